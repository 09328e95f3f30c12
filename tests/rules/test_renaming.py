"""Classical negation, and names like the solver's own, mean what they mean to plain clingo."""

import re

import pytest
from common import CASES, solve_here
from reference import Meaning, best_plan
from rule_support import edited_copy, write_rules

import aspmapf
from aspmapf import InputError

LINE = aspmapf.load(CASES / "time" / "line.lp")
INERTIA = """
holds(F,T+1) :- holds(F,T), not -holds(F,T+1)CAP.
-holds(F,T+1) :- -holds(F,T), not holds(F,T+1)CAP.
"""
RULES = {  # with the optimum under stay and under vanish
    INERTIA + "-holds(open,0). holds(open,T) :- at(_,5,T). :- at(_,2,T), -holds(open,T).": (3, 3),
    INERTIA + "-holds(lit,0). holds(lit,T) :- move(_,_,3,T). :- at(_,2,T), T > 20, -holds(lit,T).": (4, 2),
    "-at(A,2,0..30) :- agent(A).": (31, 31),
    "safe(V,T) :- at(_,V,T). -safe(2,T) :- at(_,_,T), T\\7 = 0, T < 40.": (36, 2),
    "open(7). -open(T) :- at(_,_,T), not open(T), T < 10. :- at(_,2,T), -open(T).": (10, 7),
    "{ -p(T); p(T) } = 1 :- at(_,_,T). :- p(T), T < 9. :- -p(T), at(_,2,T).": (9, 9),
    "-shut(1;3). shut(V) :- at(_,V,_).": (3, 3),
    "_settled :- at(0,5,_). :- not _settled.": (3, 3),
    "__trusted :- at(0,5,_). :- not __trusted.": (3, 3),
    "__any_broken :- at(0,2,_). :- not __any_broken.": (2, 2),
    "__classical_p :- at(0,1,_). p :- at(0,1,_). -_p. :- _p.": (2, 2),
    ":- at(_,2,__Size), __Size = 40.": (41, 2),
    ":- at(_,2,T__1), T__1 < 9, #count { T : at(0,0,T) } < 12.": (9, 9),
    "-early :- at(0,2,2). early :- at(0,1,1).": (3, 3),
}


@pytest.mark.parametrize("at_goal", ["stay", "vanish"])
@pytest.mark.parametrize("text", RULES)
def test_the_optimum_is_that_of_plain_clingo(text, at_goal, tmp_path):
    cost = RULES[text][at_goal == "vanish"]
    capped = text.replace("CAP", ", T < horizon")
    meaning = Meaning.of({"at_goal": at_goal, "max_steps": 50}, text=capped)
    assert best_plan(LINE, meaning, [50]).cost == cost
    for rules, settings in ((text.replace("CAP", ""), {}), (capped, {"max_steps": 50})):
        result = solve_here(LINE, rules=[write_rules(tmp_path, rules)], at_goal=at_goal, **settings)
        assert (result.status, result.cost) == ("optimal", cost)


def test_an_edit_may_use_classical_negation(tmp_path):
    copy = edited_copy(tmp_path, {"conflicts/mine.lp": "-at(A,2,0..30) :- agent(A)."})
    result = solve_here(LINE, encodings=copy)
    assert (result.status, result.cost) == ("optimal", 31)


def test_a_clash_is_blamed_on_the_rule_for_the_negated_atom(tmp_path):
    rules = write_rules(tmp_path, "busy(V) :- at(_,V,_).\n-busy(1).\n")
    fault = aspmapf.validate(LINE, {"0": [0, 1, 2]}, rules=rules)
    assert fault.message.endswith("line 2: the plan breaks this rule, as `:- busy(1), -busy(1).`")


def test_messages_spell_names_as_the_user_did(tmp_path):
    def notes(text):
        return solve_here(LINE, rules=[write_rules(tmp_path, text)]).notes

    assert any("nothing defines -shut/1," in note for note in notes(":- -shut(V), at(_,V,_)."))
    assert any("nothing defines _shut/1," in note for note in notes(":- _shut(V), at(_,V,_)."))
    assert not notes("#defined -shut/1. :- -shut(V), at(_,V,_).")
    assert not notes("-shut(3). :- -shut(V), at(_,V,_).")
    with pytest.raises(InputError, match=re.escape("-p(X)")):
        solve_here(LINE, encodings=edited_copy(tmp_path, {"conflicts/mine.lp": "-p(X) :- not at(0,X,1)."}))
