"""The matching, the flow and the patches, each against a plain way to the same result."""

import random
from itertools import permutations

import numpy as np
import pytest
from common import random_instance
from task_exhaustive import optimum

from aspmapf import Instance, Options, Stop, Task
from aspmapf.model.validator import first_fault
from aspmapf.rules.following import journeys
from aspmapf.rules.problem import read_problem
from aspmapf.search.bounds.flow import Flow
from aspmapf.search.bounds.matching import Shortage, bottleneck, cheapest
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR


def test_a_matching_is_the_cheapest_and_its_prices_prove_it():
    shortages = 0
    for seed in range(300):
        rng = random.Random(seed)
        agents = np.arange(rng.randint(1, 4))
        goals = range(rng.randint(max(len(agents) - 1, 1), 5))
        costs = np.array([[rng.choice([FAR, *range(5)]) for _ in goals] for _ in agents], np.int32)
        ways = [costs[agents, list(way)] for way in permutations(goals, len(agents))]
        ways = [way for way in ways if way.max() < FAR]
        if isinstance(found := cheapest(costs), Shortage):
            shortages += 1
            assert not ways and len(found.goals) < len(found.agents)
            assert set(np.nonzero(costs[found.agents] < FAR)[1]) <= set(found.goals)
            continue
        assert len(set(found.goals)) == len(agents) and found.prices.min() >= 0
        least = (costs + found.prices).min(axis=1).sum() - found.prices.sum()
        assert costs[agents, found.goals].sum() == min(map(sum, ways)) == least
        assert costs[agents, bottleneck(costs, found).goals].max() == min(map(max, ways))
    assert 30 < shortages < 150


def test_the_flow_gives_the_least_makespan_of_agents_that_are_alike():
    rises = 0
    for seed in range(150):
        instance = random_instance(seed, agents=(2, 4))
        least = optimum(instance, assign=True, objective="makespan")
        flow = Flow(Distances(instance).plain, instance.starts, np.array(instance.goals, np.int32))
        found = next((horizon for horizon in range(1, 16) if flow.fits(horizon)), None)
        assert found == (None if least is None else max(least, 1)), seed
        if found:
            assert first_fault(instance, flow.paths(), Options(assign=True)) is None, seed
            rises += found > 2
    assert rises > 20


@pytest.mark.parametrize("seed", range(6))
def test_a_patch_gives_the_distances_of_a_whole_graph(seed, monkeypatch):
    rng = random.Random(seed)
    graph = Instance.from_grid([[rng.random() < 0.05 for _ in range(9)] for _ in range(8)], []).graph
    places = graph.names(range(graph.size))
    agents = list(zip(rng.sample(places, 3), rng.sample(places, 3), strict=True))
    tasks = {
        index: Task(stops=[Stop(rng.choice([*ends, *places[:20]]), rng.randint(0, 2)) for _ in range(3)])
        for index, ends in enumerate(agents)
    }

    def distances():
        return read_problem(
            Instance(graph, agents, tasks=tasks), Options(turns=bool(seed % 2)), print
        ).distances

    patched = distances()
    monkeypatch.setattr(journeys, "_SPARSE", FAR)
    whole = distances()
    assert all(each.patch for each in patched.journeys) and patched.dist == whole.dist
    for agent in range(3):
        regions = [each.region(agent, 4) for each in (patched, whole)]
        found = [sorted(zip(np.array(r.states) % graph.size, r.first, r.last, strict=True)) for r in regions]
        assert found[0] == found[1]
