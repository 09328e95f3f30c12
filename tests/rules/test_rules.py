"""`--rules`: optimal under the rules, and a clear word for what cannot be honoured."""

import json
import random
from itertools import pairwise

import pytest
from common import CASES, OBJECTIVES, ROOT, VARIANTS, random_instance, run_cli, solve_here
from rule_samples import SAMPLES, closed_cell, waypoint
from rule_support import assert_agrees, edited_copy, remarks, write_rules

import aspmapf
from aspmapf import InputError, Instance

OPEN = Instance.from_grid([[0] * 5] * 3, [((0, 0), (4, 0)), ((0, 2), (4, 2))])
CORRIDOR = Instance.from_grid([[0] * 5], [((0, 0), (4, 0))])
METHODS = [
    {"strategy": "iterative"},
    {"strategy": "jump", "objective": "soc"},
    {"encoding": "move"},
    {"encoding": "pass", "no_reach": True},
    {"encoding": "shift", "horizons": "global"},
    {"encoding": "pass-graph"},
    {"backend": "sat"},
    {"prune": "prune-and-cut", "objective": "makespan"},
]


def solve(tmp_path, text, instance=OPEN, **settings):
    return solve_here(instance, rules=[write_rules(tmp_path, text)], give_up_above=40, **settings)


def check_sample(sample, seed, tmp_path, spellings=None, **settings):
    rng = random.Random(seed)
    instance = random_instance(seed, agents=(2, 2))
    variant, texts = sample(instance, rng)
    motion, at_goal = VARIANTS[seed // 2 % 4]
    settings = {"objective": rng.choice(OBJECTIVES), "motion": motion, "at_goal": at_goal} | settings
    for text in texts[:spellings]:
        assert_agrees(instance, variant, (seed, text), rules=[write_rules(tmp_path, text)], **settings)


@pytest.mark.parametrize("sample", SAMPLES)
def test_core_agrees_with_the_exhaustive_solver_in_every_spelling(sample, tmp_path):
    for seed in range(6):
        check_sample(sample, seed, tmp_path)


@pytest.mark.parametrize("settings", METHODS, ids=str)
def test_the_published_methods_agree_too(settings, tmp_path):
    if settings.get("backend"):
        pytest.importorskip("pysat")
    for seed in (0, 2, 3, 5):
        check_sample(waypoint if seed % 2 else closed_cell, seed, tmp_path, spellings=3, **settings)


@pytest.mark.parametrize(
    ("text", "at_goal", "cost"),
    [
        ("", "stay", 8),
        (":- not at(0,(4,0),60).", "stay", 8),  # it stands there for ever
        (":- not at(0,(4,0),7).", "vanish", 11),  # it may not wait on its goal, since it would be gone
        (":- at(0,(4,0),30).", "stay", 35),  # long after the plan would have ended
        (":- at(0,(4,0),30).", "vanish", 8),
        ("shut(5). :- at(0,(4,0),T), shut(S), T = S*S.", "stay", 30),
        ("n(1..40). :- N = #count { X : n(X) }, not at(0,(4,0),N*N).", "stay", 8),
        (":- N = #sum { 9,V : vertex(V) }, at(0,(4,0),N/5).", "stay", 32),
        ("when(25) :- at(1,(4,2),_). :- when(T), at(0,(4,0),T).", "stay", 30),
        (":- at(_,(2,0),T), T < 1000000.", "stay", 10),
        (":- at(A,(2,_),T), A = 0, T < 4. :- move(1,_,(_,1),_).", "stay", 10),
        ("cost(T*100) :- at(0,(2,0),T). :- cost(C), C < 500.", "stay", 10),
        (":- goal(0,V), at(0,V,T), #count { S : at(0,(X,0),S), X = 2, T-3 < S <= T } > 0.", "stay", 9),
        ("left :- goal(0,V), at(0,V,T), not at(0,V,T+1). :- left.", "stay", 8),
        (":- #count { T : at(0,(X,0),T), X < 4 } > 1.", "stay", 10),
        ("move(1). late(1,2). step(a,b). seen(0,(0,0),0). within(1,0). :- not late(1,2).", "stay", 8),
        ("not at(0,(2,0),T) :- T = 0..9.", "stay", 10),
        ("a :- not b. b :- not a. :- a, at(0,(2,0),_). :- b, at(_,(3,_),_).", "stay", 10),
    ],
)
def test_what_a_rule_sees(text, at_goal, cost, tmp_path):
    result = solve(tmp_path, text, at_goal=at_goal)
    assert (result.status, result.cost, result.standard, remarks(result)) == ("optimal", cost, True, ())


def test_rules_use_the_instances_own_names(tmp_path):
    graph = aspmapf.Graph.from_edges([("k", "B 1"), ("B 1", "7"), ("k", "7")], directed=False)
    instance = Instance(graph, [("A", "k", "7")])
    assert solve(tmp_path, ':- not move("A",k,"B 1",_).', instance).paths == {"A": ["k", "B 1", "7"]}


@pytest.mark.parametrize(("name", "what"), [("dock", "a vertex"), ("cart", "an agent")])
@pytest.mark.parametrize("edit", [False, True])
def test_a_constant_that_hides_a_name_gets_a_warning(name, what, edit, tmp_path):
    instance = Instance(aspmapf.Graph.from_edges([("bay", "dock")]), [("cart", "bay", "dock")])
    text = f"#const {name}=3. :- at(cart,dock,1)."
    files = (
        {"encodings": edited_copy(tmp_path, {"base.lp": text})}
        if edit
        else {"rules": write_rules(tmp_path, text)}
    )
    notes = solve_here(instance, **files).notes
    assert [note for note in notes if f"warning: {name} is the name of {what}, but" in note]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (":- at(_,(2,0),_).", "agent 0 cannot get from (0,0) to (4,0) under"),
        (":- move(0,(X,0),(X+1,0),T), X = 3.", "agent 0 cannot get from"),
        (":- at(_,(4,0),T), T > 90.", "line 1: every plan breaks this rule"),
        (":- not at(0,(3,0),2).", "cannot be at (3,0) at time 2"),
        (":- not at(0,(9,9),_).", "cannot be at (9,9)"),
        (":- not at(5,(1,0),_).", "needs agent 5"),
        (":- at(0,(3,_),_).", "agent 0 cannot get from"),
        (":- agent(0).", "every plan breaks this rule"),
        ("here :- at(0,(0,0),0). :- here.", "agent 0 cannot get from"),
        ("fast :- at(0,(4,0),3). :- not fast.", "cannot be at (4,0) at time 3"),
        (
            "here :- at(0,(0,0),0). there :- at(0,_,0). :- 2 { here; there }.",
            "the rules allow no plan",
        ),
    ],
)
@pytest.mark.parametrize("strategy", ["core", "iterative"])
def test_rules_that_admit_no_plan(text, reason, strategy, tmp_path):
    result = solve(tmp_path, text, CORRIDOR, strategy=strategy)
    assert result.status == "unsolvable" and reason in result.reason


def test_no_plan_without_a_proof_is_unknown(tmp_path):
    text = "fast :- move(0,_,(4,0),T), T < 4. :- not fast."
    assert aspmapf.solve(CORRIDOR, rules=write_rules(tmp_path, text), time_limit=0.7).status == "unknown"


def test_an_instance_without_a_plan_has_none_under_rules(tmp_path):
    result = solve(tmp_path, ":- at(0,(1,1),1).", aspmapf.load(CASES / "corridor-swap.scen"))
    assert result.status == "unsolvable"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":- at(A,V,T) foo.", "syntax error"),
        (":- at(A,V,T), X > T.", "'X' is unsafe"),
        (":- at(é,V,T).", "past ASCII"),
        ("#maximize { 1,T : move(0,_,_,T) }.", "negative weight"),
        (":~ at(0,_,T). [1,T]", "for ever"),
        ("#script (python)\nraise SystemExit\n#end.", "#script"),
        (":- at(0,@f(1),1).", "@f"),
        ("#external open.", "#external"),
        ("#heuristic at(0,(1,1),1). [1,true]", "#heuristic"),
        ("#program later(t). :- at(0,_,t).", "the part later"),
        ('#include "nowhere.lp".', "nowhere.lp does not exist"),
        ("edge((0,0),(4,0)).", "edge/2"),
        ("{ at(0,(1,1),1) }.", "at/3"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_its_line(text, message, tmp_path):
    with pytest.raises(InputError) as refusal:
        solve(tmp_path, f"% é\n{text}\n")
    assert message in refusal.value.cause
    assert (refusal.value.file, refusal.value.line) == (str(tmp_path / "rules.lp"), 2)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (":- att(_,(1,0),_).", "nothing defines att/3, so it never holds; did you mean at/3?"),
        (":- at(_,(1,0)).", "nothing defines at/2, so it never holds; did you mean at/3?"),
        (":- at(cart,(1,0),_).", "cart is not an agent"),
        (":- at(_,(7,0),_).", "(7,0) is not a vertex: it is off the map"),
        (":- at(_,(9,9),horizon).", "horizon is a name and not a number, unless --max-steps defines it"),
        (
            "time(0..n). :- time(T), at(_,(1,0),T).",
            "n is a name and not a number, unless a #const defines it",
        ),
        ("closed((7,0)). :- closed(V), at(_,V,_).", "(7,0) is not a vertex"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, warning, tmp_path):
    result = solve(tmp_path, text)
    assert result.cost == 8
    assert [note for note in result.notes if f"rules.lp, line 1: warning: {warning}" in note]


def test_files_as_people_save_them(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "cells.lp").write_bytes("% été\r\nclosed((2,0)).\r\n".encode("utf-16"))
    (tmp_path / "sub" / "all.lp").write_bytes(
        b'\xef\xbb\xbf#include "cells.lp".\n#include "all.lp".\n#show at/3.'
    )
    files = [tmp_path / "sub" / "all.lp", write_rules(tmp_path, ":- closed(V), at(_,V,T), T < 9.")]
    assert solve_here(OPEN, rules=files).cost == 10


def test_the_command_reports_rules_and_refusals(tmp_path):
    scenario, rules = CASES / "junction-swap.scen", write_rules(tmp_path, ":- at(_,(2,1),T), T < 4. :- oops.")
    run = run_cli("solve", scenario, "--rules", rules, "--json")
    result = json.loads(run.stdout)
    assert (run.returncode, result["status"], result["cost"], result["rules"]) == (0, "optimal", 13, [rules])
    assert "oops/0" in run.stderr
    run = run_cli("solve", scenario, "--rules", write_rules(tmp_path, "\n:- at(A,V,T), X > T."))
    assert run.returncode == 2 and "rules.lp, line 2: unsafe variables" in run.stderr


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_an_agent_with_time_to_spare_does_not_dawdle(objective, tmp_path):
    instance = Instance.from_grid([[0] * 14] * 4, [((0, 0), (13, 0)), ((0, 2), (2, 2)), ((9, 3), (8, 3))])
    result = solve(tmp_path, "been :- at(1,(1,3),_). :- not been.", instance, objective=objective)
    assert (result.status, result.makespan, result.sum_of_costs) == ("optimal", 13, 18)


def _in_zone(paths, time):
    return sum(path[min(time, len(path) - 1)] in [(x, 9) for x in range(28, 33)] for path in paths)


def _ways(path):
    """Of each step; (0, 0) for a wait."""
    return [(x2 - x, y2 - y) for (x, y), (x2, y2) in pairwise(path)]


def _moves(path):
    return [way for way in _ways(path) if any(way)]


def _turns_in_time(path):
    heading, waited = (1, 0), 0
    for way in _ways(path):
        if any(way) and 1 - (way[0] * heading[0] + way[1] * heading[1]) > waited:
            return False
        heading, waited = (way, 0) if any(way) else (heading, waited + 1)
    return True


def _stays_charged(path):
    left = 24
    for before, cell in pairwise(path):
        is_charger = cell in [(9, 6), (21, 6), (33, 6), (15, 12), (27, 12)]
        if (left := left - 1 if before != cell else 24 if is_charger else left) < 0:
            return False
    return True


EXAMPLES = {
    "calls-in-order": lambda paths: (5, 3) in paths[0][paths[0].index((24, 9)) :] and (33, 12) in paths[1],
    "heading": lambda paths: all(map(_turns_in_time, paths)),
    "battery": lambda paths: all(map(_stays_charged, paths)),
    "no-u-turn": lambda paths: all(
        after != (-x, -y) for path in paths for (x, y), after in pairwise(_moves(path))
    ),
    "closed-cell": lambda paths: not any((21, 6) in (path + path[-1:] * 12)[:12] for path in paths),
    "waypoint": lambda paths: (24, 9) in paths[0],
    "one-way": lambda paths: (
        not any(
            u[1] == 6 and 4 <= u[0] <= 32 and v == (u[0] - 1, 6)
            for path in paths
            for u, v in zip(path, path[1:], strict=False)
        )
    ),
    "zone-capacity": lambda paths: all(_in_zone(paths, time) <= 1 for time in range(99)),
    "arrival-order": lambda paths: len(paths[1]) < len(paths[0]),
}


@pytest.mark.parametrize(
    "example", sorted((ROOT / "lp" / "examples").glob("*.lp")), ids=lambda path: path.stem
)
def test_each_example_binds_and_is_obeyed(example):
    instance = aspmapf.load(
        ROOT / "instances" / "warehouse.scen", agents=30 if "u-turn" in example.stem else 12
    )
    free, ruled = solve_here(instance), solve_here(instance, rules=[example])
    assert (ruled.status, remarks(ruled)) == ("optimal", ())
    assert ruled.cost > free.cost
    assert EXAMPLES[example.stem](list(ruled.paths.values()))
