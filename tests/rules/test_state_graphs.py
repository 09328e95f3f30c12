"""Declared state graphs: the optimum of an exhaustive search, warnings for slips, and the size limit."""

import random
import shutil
from collections import Counter

import pytest
from common import OBJECTIVES, ROOT, VARIANTS, solve_here
from generated_cases import solvable_instance
from rule_support import edited_copy, remarks, write_rules
from state_graphs import INCLUDE, optimum, random_memory

import aspmapf
from aspmapf import Instance
from aspmapf.model import limits
from aspmapf.model.reporter import UNFOLLOWED

OPEN = Instance.from_grid([[0] * 5] * 3, [((0, 0), (4, 0)), ((0, 2), (4, 2))])
ONE_CALL = "first_mode(0,k,before). event(k,(2,1),call). switch(k,before,call,after). final_mode(k,after).\n"
NO_EFFECT = "line 2: warning: the memory k has no effect: "


def solve(tmp_path, text, instance=OPEN, **settings):
    return solve_here(instance, rules=[write_rules(tmp_path, text)], **{"give_up_above": 40} | settings)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_random_state_graphs_give_the_exhaustive_optimum(objective, motion, at_goal, tmp_path):
    settings, seen = {"objective": objective, "motion": motion, "at_goal": at_goal}, Counter()
    for seed in range(8):
        rng = random.Random(f"{seed} {settings}")
        instance = solvable_instance(rng, 2 if seed else 3, settings, contested=True)
        free = optimum(instance, [], **settings)
        for _ in range(25):  # most memories make no difference, or leave no plan
            memories = [random_memory(rng, instance, name) for name in "km"[: rng.choice([1, 1, 2])]]
            if (best := optimum(instance, memories, **settings)) not in (None, free):
                break
        text = INCLUDE + "\n".join(memory.text(instance) for memory in memories)
        result = solve(tmp_path, text, instance, give_up_above=best or free + 4, **settings)
        assert (result.cost, result.status == "optimal") == (best, best is not None), (seed, text)
        assert not any(UNFOLLOWED in note for note in result.notes)
        seen[best not in (None, free)] += 1
    assert seen[True] >= 4


def test_a_declaration_that_no_path_fulfils_is_unsolvable_at_once(tmp_path):
    result = solve(tmp_path, INCLUDE + ONE_CALL + "barred(k,before,call).")
    assert result.status == "unsolvable"
    assert "agent 0 cannot get from (0,0) to (4,0) under" in result.reason and "line 2" in result.reason


def test_a_rule_can_read_the_modes(tmp_path):
    result = solve(tmp_path, INCLUDE + ONE_CALL + ":- mode(0,k,after,T), T < 6.")
    assert (result.status, result.cost) == ("optimal", 13)
    assert result.paths["0"].index((2, 1)) == 6


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (ONE_CALL, 'line 1: warning: first_mode/3 has no effect without #include "state-graph.lp"'),
        (INCLUDE + ONE_CALL + "first_mode(7,k,before).", "line 3: warning: 7 is not an agent"),
        (INCLUDE + ONE_CALL + "event(k,(9,9),call).", "line 3: warning: (9,9) is not a vertex"),
        (INCLUDE + ONE_CALL + "final_mode(kk,after).", "line 3: warning: first_mode/3 gives no agent the"),
        (INCLUDE + ONE_CALL + "barred(k,after,cal).", "line 3: warning: nothing is an event cal"),
        (INCLUDE + ONE_CALL + "barred(k,after).", "line 3: warning: barred/2 has no effect; a state graph"),
        (INCLUDE + ONE_CALL + "switch(k,after,1,call).", "line 3: warning: nothing is an event 1"),
        (INCLUDE + ONE_CALL.replace("final_mode", "final"), f"{NO_EFFECT}it has neither barred/3 nor"),
        (INCLUDE + "first_mode(0,k,full). event(k,(1,1),e). barred(k,0,e).", f"{NO_EFFECT}no switch/4 and"),
        (INCLUDE + "first_mode(0,k,0). event(k,(0,0),(2,2),e). barred(k,0,e).", f"{NO_EFFECT}no edge leads"),
    ],
)
def test_a_slip_in_a_declaration_gets_one_warning(text, warning, tmp_path):
    (note,) = solve(tmp_path, text).notes
    assert f"rules.lp, {warning}" in note


def test_a_released_file_may_use_the_same_names_for_its_own_helpers(tmp_path):
    text = "first_mode(0,(2,1),3). event(1,2,3). :- first_mode(A,V,T), not at(A,V,T)."
    result = solve(tmp_path, text)
    assert (result.status, result.cost, result.notes) == ("optimal", 10, ())


@pytest.mark.parametrize("limit", ["MAX_MODES", "MAX_SWITCHES", "MAX_STATES", "MAX_STATE_DISTANCES"])
@pytest.mark.parametrize("text", [INCLUDE + ONE_CALL, "\n:- not at(0,(2,1),_)."], ids=["declared", "visit"])
def test_past_the_size_limit_clingo_takes_the_rule(limit, text, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    result = solve(tmp_path, text)
    assert (result.status, result.cost) == ("optimal", 10)
    assert f"line 2: {UNFOLLOWED} rule, since its state graph would pass the size limit" in result.notes[0]


def test_an_edited_library_means_what_its_text_says(tmp_path):
    library = (ROOT / "lp" / "state-graph.lp").read_text()
    write_rules(tmp_path, library + "mode_is_final(0,k) :- at(0,(0,1),1), at(0,(1,1),2).", "state-graph.lp")
    result = solve(tmp_path, INCLUDE + ONE_CALL.replace("(2,1)", "(2,2)"))
    assert (result.status, result.cost) == ("optimal", 10)
    assert UNFOLLOWED in result.notes[0]


def test_a_state_graph_runs_on_a_released_copy_and_beside_an_edit(tmp_path):
    released = shutil.copytree(ROOT / "tests" / "stored" / "v1" / "lp", tmp_path / "released")
    result = solve(tmp_path, INCLUDE + ONE_CALL, encodings=str(released))
    assert (result.status, result.cost, result.notes) == ("optimal", 10, ())
    door = edited_copy(tmp_path, {"base.lp": "step((0,0),(2,1))."})
    result = solve(tmp_path, INCLUDE + ONE_CALL, encodings=door)
    assert (result.status, result.cost) == ("optimal", 8) and result.notes == remarks(result)


def test_validate_holds_a_plan_against_the_declaration(tmp_path):
    rules = write_rules(tmp_path, INCLUDE + ONE_CALL)
    assert aspmapf.validate(OPEN, solve_here(OPEN, rules=[rules]).paths, rules=rules) is None
    assert "mode_is_final(0,k)" in aspmapf.validate(OPEN, solve_here(OPEN).paths, rules=rules).message
