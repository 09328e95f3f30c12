"""The validator against a checker that states the rules pair by pair and step by step."""

import random
from collections import Counter
from itertools import permutations

import pytest
from common import VARIANTS, random_instance

from aspmapf import Graph, InputError, Instance, Options, validate
from aspmapf.model.validator import stock_fault


def naive_faults(instance, plan, motion, at_goal):
    """Every fault, as (time, kind, the agents, place)."""
    graph, faults = instance.graph, set()
    edges = set(zip(graph.names(graph.sources), graph.names(graph.targets), strict=True))
    vertices = set(graph.names(range(graph.size)))

    def where(agent, time):
        path = plan[agent.name]
        if at_goal == "vanish" and time > 0 and set(path[min(time, len(path)) - 1 :]) == {agent.goal}:
            return None
        return path[min(time, len(path) - 1)]

    for agent in instance.agents:
        path, who = plan[agent.name], frozenset([agent.name])
        if path[0] != agent.start:
            faults.add((0, "start", who, path[0]))
        if path[-1] != agent.goal:
            faults.add((len(path) - 1, "goal", who, path[-1]))
        for time, place in enumerate(path):
            if place not in vertices:
                faults.add((time, "place", who, place))
            elif time and place != path[time - 1] and (path[time - 1], place) not in edges:
                faults.add((time, "move", who, place))
    for one, other in permutations(instance.agents, 2):
        who = frozenset([one.name, other.name])
        for time in range(max(map(len, plan.values())) + 1):
            place = where(one, time)
            if place is not None and place == where(other, time):
                faults.add((time, "vertex", who, place))
            if place is not None and time and place == where(other, time - 1):
                if where(other, time) == where(one, time - 1):
                    faults.add((time, "swap", who, place))
                if motion == "pebble":
                    faults.add((time, "follow", who, place))
    return faults


def random_walks(seed):
    """An instance whose goals are where random walks end, and those walks, now and then damaged."""
    rng, drawn = random.Random(seed), random_instance(seed, agents=(2, 4))
    graph, plan = drawn.graph, {}
    for agent, vertex in zip(drawn.agents, drawn.starts, strict=True):
        walk = [vertex]
        for _ in range(rng.randint(0, 4)):
            walk.append(rng.choice([walk[-1], *graph.successors(walk[-1])]))
        plan[agent.name] = graph.names(walk)
    instance = Instance(graph, [(name, path[0], path[-1]) for name, path in plan.items()])
    while rng.random() < 0.3:
        path = rng.choice(list(plan.values()))
        nowhere = "nowhere" if graph.grid is None else (rng.randint(-1, 6), rng.randint(-1, 3))
        path[rng.randrange(len(path))] = rng.choice([nowhere, graph.name(rng.randrange(graph.size))])
    return instance, plan


@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_names_an_earliest_fault_exactly_when_there_is_one(motion, at_goal):
    seen = Counter()
    for seed in range(1500):
        instance, plan = random_walks(seed)
        fault = stock_fault(instance, plan, Options(motion=motion, at_goal=at_goal))
        expected = naive_faults(instance, plan, motion, at_goal)
        assert (fault is None) == (not expected), seed
        if fault:
            assert (fault.time, fault.kind, frozenset(fault.agents), fault.place) in expected, seed
            assert fault.time == min(time for time, *_ in expected), seed
        seen[fault and fault.kind] += 1
    kinds = {None, "start", "goal", "place", "move", "vertex", "swap"}
    assert set(seen) == kinds | ({"follow"} if motion == "pebble" else set())
    assert seen[None] > 100


LINE = Instance(Graph.from_edges([("a", "b"), ("b", "c")]), [("x", "b", "c"), ("y", "a", "b")])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"x": ["b", "c"]}, "agent y has no path"),
        ({"x": ["b", "c"], "y": []}, "agent y has no path"),
        ({"x": ["b", "c"], "y": ["a", "b"], "z": ["c"]}, "the instance has no agent z"),
        ({"x": ["b", "b", "c"], "y": ["a", "b"]}, "agents x and y are both at b at time 1"),
        ({"x": ["b", "c"], "y": ["a", "b", "a", "b"]}, "agent y moves from b to a at time 2, along no edge"),
    ],
)
def test_messages_name_agents_place_and_time(plan, message):
    assert str(validate(LINE, plan)) == message


def test_an_unknown_variant_is_refused():
    with pytest.raises(InputError, match="--motion takes parallel, pebble"):
        validate(LINE, {}, motion="pebbles")
