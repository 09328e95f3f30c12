"""Replanning from an earlier result: the same optimum, and routes left alone."""

import random

import numpy as np
import pytest
from common import ROOT, VARIANTS, random_instance, solve_here
from cross_check import verdicts
from exhaustive import optimum
from followed_cases import followed_case
from generated_cases import edit_case
from judgement import FAILURES
from provers import PROVERS
from task_roads import case_under_rules
from warm_starts import start_warm

import aspmapf
from aspmapf import Graph, Instance, Options, Task
from aspmapf.generate.instances import generate
from aspmapf.model.warm_start import clauses_from


def changed(instance, rng):
    """With an agent taken out or put in, another goal, or an edge less or more."""
    graph, ends = instance.graph, [agent[1:] for agent in instance.agents]
    places = graph.names(range(graph.size))
    starts, goals = ([place for place in places if place not in taken] for taken in zip(*ends, strict=True))
    match rng.randrange(5):
        case 0:
            del ends[rng.randrange(len(ends))]
        case 1 if len(ends) < 4:
            ends.insert(0, (rng.choice(starts), rng.choice(goals)))
        case 2:
            ends[0] = ends[0][0], rng.choice(goals)
        case 3:
            kept = np.arange(len(graph.sources)) != rng.randrange(len(graph.sources) + 1)
            graph = graph.with_edges(graph.sources[kept], graph.targets[kept])
        case _:
            more = rng.sample(range(graph.size), 2)
            graph = graph.with_edges([*graph.sources, more[0]], [*graph.targets, more[1]])
    return Instance(graph, ends)


@pytest.mark.parametrize("prover", ["all_parts", "group_search"])
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_each_clause_follows_from_its_own_agents_alone(prover, motion, at_goal, monkeypatch):
    PROVERS[prover](monkeypatch)
    monkeypatch.setattr("aspmapf.solver.wiring.suits_joint_search", lambda *_: False)
    count = 0
    for seed in range(28):
        instance = random_instance(seed, agents=(3, 4))
        for clause in solve_here(instance, give_up_above=22, motion=motion, at_goal=at_goal).clauses[:12]:
            own = instance.part(instance.graph, [agent for agent, _ in clause])
            latest = [time - 1 for _, time in clause]
            assert optimum(own, "soc", motion, at_goal, latest=latest) is None, (seed, clause)
            count += len(clause) < len(instance.agents)
    assert count > 12


@pytest.mark.parametrize("objective", ["soc", "makespan"])
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_a_warm_start_changes_no_optimum(objective, motion, at_goal):
    settings, tried = {"objective": objective, "motion": motion, "at_goal": at_goal}, 0
    for seed in range(14):
        before = random_instance(seed)
        after = changed(before, random.Random(seed))
        if None not in (optimum(before, **settings), best := optimum(after, **settings)):
            result = aspmapf.solve(after, warm_start=solve_here(before, **settings), threads=1, **settings)
            assert (result.status, result.cost) == ("optimal", best), seed
            tried += 1
    assert tried > 3


@pytest.fixture(scope="module")
def crowded():
    return generate("random", width=16, height=16, agents=31, seed=3)


def test_clauses_are_kept_only_where_nothing_has_become_easier(crowded):
    earlier, blocked = aspmapf.solve(crowded), crowded.graph.grid < 0
    assert clauses_from(earlier, crowded, Options()) == list(map(list, earlier.clauses)) != []
    gone = earlier.clauses[0][0][0]
    without = crowded.part(crowded.graph, [agent for agent in range(31) if agent != gone])
    assert len(clauses_from(earlier, without, Options())) == sum(
        gone not in dict(each) for each in earlier.clauses
    )
    opened = Instance(Graph.from_grid(blocked & False), crowded.agents)
    assert not clauses_from(earlier, opened, Options())
    for settings in ({"at_goal": "vanish"}, {"assign": True}, {"encodings": ROOT / "lp"}):
        assert not clauses_from(earlier, crowded, Options(**settings))
    for settings in ({"max_steps": 60}, {"robust": 1}, {"rules": ":- at(0,V,50), vertex(V), V < 0."}):
        assert not aspmapf.solve(crowded.first(12), **settings).clauses


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"threads": 1},
        {"objective": "makespan"},
        {"turns": True},
        {"assign": True},
        {"rules": ":- at(A,(0,0),9)."},
    ],
    ids=str,
)
def test_an_optimal_plan_stays_as_it_is(crowded, settings):
    instance = crowded.first(20)
    earlier = aspmapf.solve(instance, seed=7, **settings)
    for warm_start in (earlier, earlier.paths):
        assert aspmapf.solve(instance, warm_start=warm_start, **settings).paths == earlier.paths


def test_a_new_agent_leaves_most_routes_alone(crowded):
    earlier = aspmapf.solve(crowded.first(30), seed=7, threads=1)
    cold, warm = (aspmapf.solve(crowded, warm_start=start, threads=1) for start in (None, earlier))
    moved = [sum(each.paths[name] != path for name, path in earlier.paths.items()) for each in (cold, warm)]
    assert cold.cost == warm.cost and moved[1] <= 3 < moved[0] and warm.stats["routes_kept"] == 30 - moved[1]


def test_agents_that_have_driven_a_part_keep_the_rest_under_any_names(crowded):
    earlier = aspmapf.solve(crowded, seed=7)
    rests = [path[min(5, len(path) - 1) :] for path in reversed(earlier.paths.values())]
    later = Instance(crowded.graph, [(rest[0], rest[-1]) for rest in rests])
    assert list(aspmapf.solve(later, warm_start=earlier).paths.values()) == rests


def test_a_route_that_no_longer_does_the_task_is_dropped():
    plain = Instance.from_grid([[0, 0, 0], [0, 0, 0]], [((0, 0), (2, 0))])
    earlier = aspmapf.solve(plain)
    for more in ({"tasks": {0: Task(stops=[(1, 1)])}}, {"closed": [((1, 0), 0, 9)]}):
        assert aspmapf.solve(Instance(plain.graph, plain.agents, **more), warm_start=earlier).cost == 4
    assert aspmapf.solve(plain, warm_start={"0": [(0, 0), (2, 0)]}).cost == 2
    assert aspmapf.solve(plain, warm_start={"0": [(9, 9)]}).notes == (
        "no path of the warm start fits an agent of this instance",
    )


def test_a_limit_leaves_time_to_restore_routes():
    instance = generate("random", width=24, height=24, agents=200, seed=1)
    earlier = aspmapf.solve(instance, time_limit=1)
    result = aspmapf.solve(instance, time_limit=1, warm_start=earlier)
    assert (result.status, result.stopped_by) == ("feasible", "time") and result.cost <= earlier.cost


@pytest.mark.parametrize("make", [case_under_rules, followed_case, edit_case])
def test_paths_that_nearly_fit_lead_to_no_wrong_answer(make, monkeypatch):
    start_warm(monkeypatch)
    kinds = [verdict.kind for _, verdict in verdicts(make, range(8))]
    assert not set(kinds) & set(FAILURES) and kinds.count("optimal") > 3, kinds
