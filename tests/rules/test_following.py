"""Which constraints the searches follow, however they are spelt; and the line about the others."""

import pytest
from common import solve_here
from rule_support import edited_copy, write_rules

from aspmapf import Instance, Options
from aspmapf.model.reporter import UNFOLLOWED
from aspmapf.rules.problem import read_problem

HALL = Instance.from_grid([[0] * 12] * 12, [((0, 0), (4, 0)), ((0, 2), (4, 2))])


def read(tmp_path, text):
    notes = []
    return read_problem(HALL, Options(rules=[write_rules(tmp_path, text)]), notes.append), notes


@pytest.mark.parametrize(
    ("text", "soonest"),
    [
        (":- not at(0,(11,11),_).", 40),
        ("been(A,V) :- at(A,V,_). :- not been(0,(11,11)).", 40),
        ("missed :- not at(0,(11,11),_). :- missed.", 40),
        (":- #count { T : at(0,(11,11),T) } = 0.", 40),
        (":- not 1 { at(0,(11,11),T) }.", 40),
        ("dock((11,11);(0,9)). docked :- at(0,V,_), dock(V). :- not docked.", 22),
        ("ok :- at(0,(11,0),S), at(0,(0,11),T), S <= T. :- not ok.", 48),
        (":- not at(0,(0,5),30).", 39),
        (":- at(_,(4,0),T), T < 50.", 50),
        ("shut((4,0),(0,49)). :- at(_,V,T), shut(V,(S,E)), S <= T, T <= E.", 50),
        ("there(T+1) :- at(_,(4,0),T). :- there(1..50).", 50),
        (":- move(_,_,(4,0),T), T\\10 != 0.", 10),
        (":- move(0,_,_,T), T <= 20.", 24),
        (":- move(_,(X,0),(X+1,0),_).", 6),
        (":- at(A,(X,0),T), at(A,(X+1,0),T+1).", 6),
        (":- at(0,(2,0..9),_).", 24),
        ("c((11,0);(0,11)). v(V) :- at(0,V,_). done :- v(V) : c(V). :- not done.", 40),
        ("c((11,0);(0,11)). done :- at(0,V,_) : c(V). :- not done.", 40),
        (":- at(A,(X,Y),_), X = 2, Y < 10, not goal(A,(X,Y)).", 24),
    ],
)
def test_the_bound_is_exact_before_anything_is_grounded(text, soonest, tmp_path):
    problem, notes = read(tmp_path, text)
    assert (problem.soonest, notes) == ([soonest, problem.soonest[1]], [])


@pytest.mark.parametrize(
    "text",
    [
        ":- at(A,V,T), at(B,V,T+D), D = 1..2, A != B.",
        ":- at(A,V,S), at(B,V,T), A != B, S < T, T <= S+2.",
        ":- at(A,U,T), edge(U,V), at(B,V,T), A != B.",
        ":- at(A,(X,Y),T), at(B,(X2,Y2),T), A < B, |X-X2| + |Y-Y2| <= 1.",
    ],
)
def test_a_gap_between_two_agents_reaches_the_router(text, tmp_path):
    problem, notes = read(tmp_path, text)
    assert notes == [] and problem.rules.all_followed


def test_a_window_of_time_for_a_visit_counts_in_the_bound(tmp_path):
    problem, _ = read(tmp_path, "ok :- at(0,(4,9),T), 50 <= T, T <= 60. :- not ok.")
    assert problem.soonest == [59, 4]


def test_waits_can_be_forbidden_but_not_those_on_a_goal(tmp_path):
    problem, notes = read(tmp_path, ":- at(A,V,T), at(A,V,T+1), not goal(A,V).")
    waits = problem.distances.graph(0).waits
    assert notes == [] and [vertex for vertex in range(144) if waits[vertex]] == [HALL.goals[0]]
    assert "waits on its goal" in read(tmp_path, ":- at(A,V,T), at(A,V,T+1).")[0].no_plan_because


def test_two_agents_due_on_one_vertex_have_no_plan_within_a_limit(tmp_path):
    rules = [write_rules(tmp_path, ":- agent(A), not at(A,(2,1),15).")]
    assert solve_here(HALL, rules=rules, max_steps=20, give_up_above=60).status == "unsolvable"


def test_one_line_names_the_first_rule_that_is_not_followed(tmp_path):
    text = ":- at(_,(9,9),_).\n:- #count { T : move(0,_,_,T) } > 9.\n:- move(1,_,_,T), move(1,_,_,T+9)."
    (note,) = read(tmp_path, text)[1]
    assert f"rules.lp, line 2: {UNFOLLOWED} rule (nor 1 more)" in note and "docs/fast-rules.md" in note


def test_a_changed_conflict_is_named_and_a_published_method_says_nothing(tmp_path):
    copy = edited_copy(tmp_path, {"conflicts/swap.lp": None})
    assert any(f"swap.lp: {UNFOLLOWED}" in note for note in solve_here(HALL, encodings=copy).notes)
    rules = [write_rules(tmp_path, ":- #count { T : move(0,_,_,T) } > 9.")]
    assert solve_here(HALL, rules=rules, strategy="iterative").notes == ()
