"""CBS, Lazy CBS and BCP against the exhaustive solver, against each other and against listed optima."""

import csv
import json
import random
import subprocess
import sys

import pytest
from common import CASES, DATA, OBJECTIVES, VARIANTS, needs_data, random_instance, run_cli, solve_here
from exhaustive import optimum

import aspmapf
from aspmapf import Graph, InputError, Instance, Options
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR

STRATEGIES = ["cbs", "lazy-cbs", "bcp"]
ACCEPTED = [
    *[("cbs", objective, *variant) for objective in OBJECTIVES for variant in VARIANTS],
    *[("lazy-cbs", "soc", *variant) for variant in VARIANTS],
    ("bcp", "soc", "parallel", "stay"),
]
every_variant = pytest.mark.parametrize(("strategy", "objective", "motion", "at_goal"), ACCEPTED)
every_strategy = pytest.mark.parametrize("strategy", STRATEGIES)


def check(instance, best, strategy, objective="soc", motion="parallel", at_goal="stay"):
    """Whether the run went on to a proof. One that would take long is stopped, and its bound is checked."""
    dist = Distances(instance).dist
    if max(dist) >= FAR:
        return False
    patience = 1 if best is None else 2 if objective == "makespan" else 5 if strategy == "cbs" else 10
    limit = patience + (sum(dist) if objective == "soc" else max(dist))
    settings = {"objective": objective, "motion": motion, "at_goal": at_goal}
    result = solve_here(instance, strategy=strategy, give_up_above=limit, **settings)
    if best is None:
        assert result.cost is None
    elif best <= limit:
        assert (result.status, result.cost) == ("optimal", best)
    else:
        assert limit < result.lower_bound <= best
    return result.status == "optimal"


def random_grid(seed, side, agents):
    rng = random.Random(seed)
    graph = Graph.from_grid([[rng.random() < 0.12 for _ in range(side)] for _ in range(side)])
    cells = graph.names(range(graph.size))
    return Instance(graph, zip(rng.sample(cells, agents), rng.sample(cells, agents), strict=True))


@every_variant
def test_tiny_instances_match_the_exhaustive_solver(strategy, objective, motion, at_goal):
    proven = 0
    for seed in range(150 if strategy == "bcp" else 40):
        instance = random_instance(seed, shared_goals=at_goal == "vanish")
        best = optimum(instance, objective, motion, at_goal)
        proven += check(instance, best, strategy, objective, motion, at_goal)
    assert proven >= 15


@every_variant
def test_the_known_traps(strategy, objective, motion, at_goal):
    rows = csv.DictReader((CASES / "expected.csv").read_text().splitlines())
    proven = 0
    for row in (row for row in rows if (row["motion"], row["at_goal"]) == (motion, at_goal)):
        listed = row["sum_of_costs" if objective == "soc" else "makespan"]
        if listed != "unsolvable":
            instance = aspmapf.load(CASES / row["instance"])
            proven += check(instance, int(listed), strategy, objective, motion, at_goal)
    assert proven >= 3


def test_the_three_agree_on_crowded_grids():
    branched = 0
    for seed in range(25):
        instance = random_grid(seed, side=7, agents=9)
        if max(Distances(instance).dist) < FAR:
            result = solve_here(instance, strategy="bcp", give_up_above=sum(Distances(instance).dist) + 8)
            if result.status == "optimal":
                branched += result.stats["nodes"] > 1
                check(instance, result.cost, "cbs")
                assert check(instance, result.cost, "lazy-cbs")
    assert branched >= 3


def test_a_rectangle_cut_settles_a_crossing_without_branching():
    instance = Instance.from_grid([[0] * 7] * 7, [((0, 1), (6, 5)), ((1, 0), (5, 6))])
    result = solve_here(instance, strategy="bcp")
    assert (result.status, result.cost, result.stats["nodes"]) == ("optimal", optimum(instance), 1)


def test_cbs_takes_a_bypass_in_place_of_a_split():
    # Agent 0 is routed first, by one of two equal ways. In one of the instances that is agent 1's goal.
    results = [
        solve_here(Instance.from_grid([[0] * 3] * 3, [((0, 0), (1, 1)), ends]), strategy="cbs")
        for ends in [((2, 0), (1, 0)), ((0, 2), (0, 1))]
    ]
    assert [result.cost for result in results] == [3, 3]
    assert sorted(result.stats["bypasses"] for result in results) == [0, 1]


@every_strategy
def test_a_time_limit_leaves_a_proven_bound(strategy):
    instance = random_grid(2, side=8, agents=45)
    result = aspmapf.solve(instance, strategy=strategy, time_limit=1.5)
    assert (result.status, result.stopped_by) == ("unknown", "time")
    assert result.lower_bound >= sum(Distances(instance).dist)


@pytest.mark.parametrize(
    ("strategy", "setting", "named"),
    [
        ("cbs", {"rules": ["extra.lp"]}, "--rules"),
        ("lazy-cbs", {"objective": "makespan"}, "--objective makespan"),
        ("bcp", {"objective": "makespan"}, "--objective makespan"),
        ("bcp", {"motion": "pebble"}, "--motion pebble"),
        ("bcp", {"at_goal": "vanish"}, "--at-goal vanish"),
    ],
)
def test_what_a_baseline_cannot_honour_is_refused_by_name(strategy, setting, named):
    with pytest.raises(InputError, match=f"--strategy {strategy} does not take {named}"):
        Options(strategy=strategy, **setting)


def test_bcp_without_highs_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(InputError, match=r'pip install "\.\[bcp\]"'):
        aspmapf.solve(aspmapf.load(CASES / "junction-swap.scen"), strategy="bcp")


def test_bcp_runs_in_a_program_that_has_used_highs_with_more_threads():
    program = """
import sys, aspmapf, highspy
highs = highspy.Highs()
highs.silent()
highs.setOptionValue("threads", 2)
highs.run()
sys.exit(aspmapf.solve(aspmapf.load(sys.argv[1]), strategy="bcp").cost != 7)
"""
    subprocess.run([sys.executable, "-c", program, CASES / "junction-swap.scen"], check=True)


@every_strategy
def test_the_command_prints_nothing_but_the_result(strategy):
    run = run_cli("solve", CASES / "junction-swap.scen", "--strategy", strategy, "--seed", 2**40, "--json")
    result = json.loads(run.stdout)
    assert (run.returncode, result["status"], result["cost"]) == (0, "optimal", 7)


@needs_data
@every_strategy
def test_ladder_rungs_have_their_listed_optima(strategy):
    most = {"empty-8-8": 16, "room-32-32-4": 15, "maze-32-32-2": 10, "random-32-32-10": 20, "den312d": 10}
    rows = csv.DictReader((DATA / "ladder.csv").read_text().splitlines())
    rungs = [row for row in rows if int(row["agents"]) == most.get(row["scenario"].rsplit("-", 2)[0])]
    assert len(rungs) == 2 * len(most)
    for row in rungs:
        instance = aspmapf.load(DATA / "movingai" / row["scenario"], agents=int(row["agents"]))
        result = solve_here(instance, strategy=strategy)
        assert (result.status, result.cost) == ("optimal", int(row["sum_of_costs"])), row
