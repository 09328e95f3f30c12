"""The exhaustive solver checks each injected clause: no plan has all its agents earlier than it says."""

import random
from collections import Counter

import pytest
import state_graphs
from common import VARIANTS, random_instance
from exhaustive import optimum
from generated_cases import solvable_instance
from reference import term
from rule_support import write_rules

from aspmapf import Graph, Instance, Options
from aspmapf.rules.problem import read_problem
from aspmapf.search.bounds.injected_bounds import InjectedBounds
from aspmapf.search.bounds.proofs import evident_reason
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR


def can_keep_to(instance, distances, delays, motion, at_goal):
    """Whether these agents alone can all arrive within these delays."""
    alone = Instance(instance.graph, [instance.agents[agent] for agent in delays])
    latest = [distances.dist[agent] + delay for agent, delay in delays.items()]
    return optimum(alone, "makespan", motion, at_goal, latest=latest) is not None


def questions(at_goal, seeds):
    for seed in seeds:
        instance, rng = random_instance(seed, agents=(3, 4)), random.Random(seed)
        distances = Distances(instance)
        if not evident_reason(distances, at_goal):
            yield instance, distances, [rng.choice([0, 0, 1, 2]) for _ in instance.agents], rng


@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_every_clause_holds_in_every_plan(motion, at_goal):
    kinds = Counter()
    for instance, distances, delays, rng in questions(at_goal, range(110)):
        bounds = InjectedBounds(distances, Options(motion=motion, at_goal=at_goal))
        for movers in (1, 2, 2):
            clause = bounds.against(rng.sample(range(len(delays)), movers), delays)
            if clause and (len(clause) < 3 or max(late for _, late in clause) < 12):
                assert all(late > delays[agent] for agent, late in clause)
                earlier = {agent: late - 1 for agent, late in clause}
                assert not can_keep_to(instance, distances, earlier, motion, at_goal), (instance, clause)
                kinds[movers, len(clause)] += 1
    assert kinds[2, 2]
    assert bool(kinds[1, 2]) == (at_goal == "stay")


@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_every_clause_holds_over_states_and_a_timetable(motion, at_goal, tmp_path):
    settings, kinds = {"motion": motion, "at_goal": at_goal}, Counter()
    for seed in range(30):
        rng = random.Random(f"{seed} {settings}")
        instance = solvable_instance(rng, 2 if seed % 6 else 3, settings, contested=True)
        memory, agents = state_graphs.random_memory(rng, instance, "k"), range(len(instance.agents))
        closed = {(rng.randrange(instance.graph.size), rng.randint(1, 5)) for _ in range(rng.choice([0, 4]))}
        shut = "".join(f":- at(_,{term(instance, vertex)},{time})." for vertex, time in closed)
        rules = write_rules(tmp_path, state_graphs.INCLUDE + memory.text(instance) + shut)
        problem = read_problem(instance, Options(rules=[rules], **settings), [].append)
        if problem.no_plan_because:
            assert state_graphs.optimum(instance, [memory], **settings, closed=closed) is None, seed
            continue
        bounds, dist = InjectedBounds(problem.distances, problem.options), problem.distances.dist
        clauses = [[item] for item in problem.least_delays.items()]
        for movers in (1, 2, 2):
            delays = [problem.least_delays.get(agent, 0) + rng.choice([0, 0, 1, 2]) for agent in agents]
            clauses.append(bounds.against(rng.sample(agents, movers), delays))
        for clause in {tuple(sorted(clause)) for clause in clauses if clause}:
            # Only the agents that the clause names: it has to hold wherever the others are.
            alone = Instance(instance.graph, [instance.agents[agent] for agent, _ in clause])
            firsts = {new: memory.firsts[old] for new, (old, _) in enumerate(clause) if old in memory.firsts}
            latest = [dist[agent] + min(late, 12) - 1 for agent, late in clause]
            own = [memory._replace(firsts=firsts)]
            assert state_graphs.optimum(alone, own, **settings, latest=latest, closed=closed) is None, seed
            kinds[min(len(clause), 2)] += 1
    assert kinds[1] and kinds[2] >= (10 if at_goal == "stay" else 2)


@pytest.mark.parametrize("motion", ["parallel", "pebble"])
def test_the_sweep_is_exact_for_two_agents_that_stay(motion):
    for instance, _, delays, _ in questions("stay", range(300, 420)):
        pair = instance.first(2)
        distances = Distances(pair)
        clause = InjectedBounds(distances, Options(motion=motion)).against([0, 1], delays)
        assert (clause is None) == can_keep_to(pair, distances, dict(enumerate(delays[:2])), motion, "stay")


def clause_on(rows, agents, movers):
    instance = Instance(Graph.from_grid([[cell == "@" for cell in row] for row in rows]), agents)
    return sorted(InjectedBounds(Distances(instance), Options()).against(movers, [0] * len(agents)) or [])


@pytest.mark.parametrize("side", [5, 40, 80])
def test_a_rectangle_costs_one_step_however_many_words_it_spans(side):
    last, rows = side - 1, ["." * side] * side
    assert clause_on(rows, [((0, 1), (last, last - 1)), ((1, 0), (last - 1, last))], [0, 1]) == [
        (0, 1),
        (1, 1),
    ]
    assert clause_on(rows, [((0, 2), (last, last - 1)), ((1, 0), (last - 1, last))], [0, 1]) == []


def test_goal_bypass_gives_the_exact_wait_and_the_exact_detour():
    rows = [".......", ".@@@@@.", "......."]
    # The owner is home at 1 and the visitor passes at 4, or goes round by the lower row.
    assert clause_on(rows, [((5, 0), (4, 0)), ((0, 0), (6, 0))], [1]) == [(0, 4), (1, 4)]


def test_distances_follow_the_direction_of_edges():
    graph = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "a"), ("d", "a")])
    distances = Distances(Instance(graph, [("b", "a"), ("a", "d")]))
    assert distances.dist == [2, FAR]
    assert distances.sofar(0).tolist() == [2, 0, 1, FAR]
