"""The path search, the explanations and the cuts of the baselines, each against plain enumeration."""

import math
import random
from collections import Counter
from itertools import product

import pytest
from common import VARIANTS, random_instance

from aspmapf import Instance, Options
from aspmapf.baselines.bcp.branching import LengthBranch, VertexBranch, branches
from aspmapf.baselines.bcp.rectangle_cuts import Rectangles
from aspmapf.baselines.bcp.rows import Column, conflict_rows, goal_cuts, users
from aspmapf.baselines.conflict_avoidance import AvoidanceTable, holds, uses_of
from aspmapf.baselines.mdd import Mdd
from aspmapf.baselines.space_time_astar import BARRED, SpaceTimeAStar, Tolls
from aspmapf.model.validator import arrival, first_fault
from aspmapf.search.distances import Distances


def all_paths(instance, agent, latest):
    """Every path that arrives for good by `latest`."""
    togo = SpaceTimeAStar(Distances(instance), Options()).togo(agent)
    walks, paths = [(instance.starts[agent],)], []
    for time in range(latest + 1):
        paths += [walk for walk in walks if walk[-1] == instance.goals[agent] and arrival(walk) == time]
        walks = [
            (*walk, vertex)
            for walk in walks
            for vertex in (walk[-1], *instance.graph.successors(walk[-1]))
            if time + 1 + togo[vertex] <= latest
        ]
    return paths


def price(path, tolls, stays=True):
    cost = len(path) - 1
    too_late = tolls.latest is not None and cost > tolls.latest
    if too_late or cost < tolls.earliest or not all(holds(path, use, True) for use in tolls.required.items()):
        return math.inf
    return (
        max(cost, tolls.prepaid) * tolls.step
        + sum(toll for use, toll in tolls.uses.items() if holds(path, use, stays))
        + sum(toll for time, toll in tolls.arriving_by if cost <= time)
        + sum(toll for time, vertex, toll in tolls.visiting_from if vertex in path[time:])
    )


def some_uses(rng, paths, count):
    uses = sorted({use for path in paths for use in uses_of(path + path[-1:] * 2)})
    return rng.sample(uses, min(count, len(uses)))


@pytest.mark.parametrize("at_goal", ["stay", "vanish"])
def test_the_router_finds_the_cheapest_path(at_goal):
    outcomes = Counter()
    for seed in range(300):
        rng, instance, latest = random.Random(seed), random_instance(seed), 6
        paths = all_paths(instance, 0, latest)
        others = [vertex for vertex in range(instance.graph.size) if vertex != instance.goals[0]]
        tolls = Tolls(
            step=3,
            prepaid=rng.choice([0, 0, 4]),
            earliest=rng.choice([0, 0, 4]),
            latest=rng.choice([None, 5]),
            uses={use: rng.choice([1, 2, 5, BARRED]) for use in some_uses(rng, paths, 8)},
            required=dict(use for use in some_uses(rng, paths, seed % 3 == 0) if len(use) == 2),
            arriving_by=[(rng.randrange(5), 4)],
            visiting_from=[(rng.randrange(3), rng.choice(others), 2) for _ in range(3)],
        )
        below = (latest + 1) * tolls.step  # every path that is not enumerated costs at least this
        least = min((price(path, tolls, at_goal == "stay") for path in paths), default=math.inf)
        found = SpaceTimeAStar(Distances(instance), Options(at_goal=at_goal)).route(0, tolls, below)
        outcomes[found is None] += 1
        if least >= below:
            assert found is None, seed
        else:
            assert found.path in paths, seed
            assert found.cost == least == price(found.path, tolls, at_goal == "stay"), seed
    assert min(outcomes[True], outcomes[False]) > 50


def test_the_router_avoids_traffic_only_at_no_cost():
    instance = Instance.from_grid([[0] * 3] * 2, [((0, 0), (2, 0)), ((1, 0), (1, 0))])
    router = SpaceTimeAStar(Distances(instance), Options())
    router.route_all()
    assert instance.graph.names(router.route(0, Tolls()).path) == [(0, 0), (1, 0), (2, 0)]
    assert (1, 0) not in instance.graph.names(router.route(0, Tolls(prepaid=4)).path)


@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_traffic_agrees_with_the_validator(motion, at_goal):
    outcomes = Counter()
    for seed in range(100):
        rng, instance = random.Random(seed), random_instance(seed, agents=(2, 2))
        choices = [all_paths(instance, agent, 4) for agent in range(2)]
        avoidance = AvoidanceTable(2, Options(motion=motion, at_goal=at_goal))
        for _ in range(5) if all(choices) else ():
            paths = [rng.choice(own) for own in choices]
            avoidance.put_all(paths)
            valid = first_fault(instance, paths, Options(motion=motion, at_goal=at_goal)) is None
            assert valid == (not avoidance.collisions()) == (not avoidance.collisions_of(0, paths[0])), seed
            outcomes[valid] += 1
    assert min(outcomes[True], outcomes[False]) > 20


@pytest.mark.parametrize("at_goal", ["stay", "vanish"])
def test_an_explanation_is_enough_and_has_nothing_to_spare(at_goal):
    sizes = Counter()
    for seed in range(800):
        rng, instance, deadline = random.Random(seed), random_instance(seed), 4
        paths = all_paths(instance, 0, deadline)
        barred = [use for use in some_uses(rng, paths, 12) if use[0] or seed % 10 == 0]

        def leaves_a_path(uses, paths=paths):
            return any(not any(holds(path, use, at_goal == "stay") for use in uses) for path in paths)

        if paths and not leaves_a_path(barred):
            needed = Mdd(
                SpaceTimeAStar(Distances(instance), Options(at_goal=at_goal)), 0, set(barred), deadline
            ).explain()
            assert set(needed) <= set(barred), seed
            assert not leaves_a_path(needed), seed
            assert all(leaves_a_path(set(needed) - {use}) for use in needed), seed
            sizes[len(needed) > 1] += 1
    assert sizes[True] > 15


def test_a_diagram_counts_the_vertices_of_each_time():
    instance = Instance.from_grid([[0] * 3] * 3, [((0, 0), (2, 2))])
    router, find = SpaceTimeAStar(Distances(instance), Options()), instance.graph.find
    assert Mdd(router, 0, set(), 4).widths(4) == [1, 2, 3, 2, 1]
    assert Mdd(router, 0, {(3, find((2, 1)))}, 4).widths(4) == [1, 2, 2, 1, 1]


def crossing_pair(rng):
    """Two agents on a small grid, each with its paths and a fractional choice among the shorter ones."""
    ends = (
        [[(0, 1), (3, 2)], [(1, 0), (2, 3)]] if rng.random() < 0.7 else [[(0, 2), (3, 2)], [(0, 0), (2, 3)]]
    )
    for pair in ends:
        if rng.random() < 0.4:
            pair[rng.randrange(2)] = rng.randrange(4), rng.randrange(4)
    flips = rng.random() < 0.5, rng.random() < 0.5
    ends = [
        [tuple(3 - c if flip else c for c, flip in zip(end, flips, strict=True)) for end in e] for e in ends
    ]
    if any(one == other for one, other in zip(*ends, strict=True)):
        return crossing_pair(rng)
    instance = Instance.from_grid([[0] * 4] * 4, ends)
    dist = SpaceTimeAStar(Distances(instance), Options()).distances.dist
    columns = [[Column(a, path) for path in all_paths(instance, a, dist[a] + 1)] for a in range(2)]
    shares, delay = Counter(), rng.randrange(2)
    for agent, share in product(range(2), (0.9, 0.1)):
        shares[rng.choice([c for c in columns[agent] if c.cost <= dist[agent] + delay])] += share
    return instance, columns, dict(shares)


def test_no_row_cuts_off_a_plan_and_each_is_priced_at_its_weight():
    kinds = Counter()
    for seed in range(400):
        instance, columns, shares = crossing_pair(random.Random(seed))
        for find in conflict_rows, goal_cuts, Rectangles(instance).cuts:
            for row in find(shares, users(shares)):
                kinds[type(row).__name__, row.limit] += 1
                tolls = [Tolls(step=0), Tolls(step=0)]
                row.charge(tolls, 1)
                weights = [{column.path: row.weight(column) for column in own} for own in columns]
                for own, toll in zip(weights, tolls, strict=True):
                    assert all(price(path, toll) == weight for path, weight in own.items()), seed
                avoidance = AvoidanceTable(2, Options())
                for one, other in product(*weights):
                    if weights[0][one] + weights[1][other] > row.limit:
                        avoidance.put(0, one)
                        assert avoidance.collisions_of(1, other), (seed, row)
    assert set(kinds) == {("ConflictRow", 1), ("GoalCut", 1), *product(["RectangleCut"], (1, 2, 3))}


def test_a_grid_with_other_edges_gets_no_rectangle_cuts():
    instance = Instance.from_grid([[0] * 4] * 4, [((0, 1), (3, 2)), ((1, 0), (2, 3))])
    shares = {Column(agent, all_paths(instance, agent, 4)[0]): 1.0 for agent in range(2)}
    graph = instance.graph.with_edges([*instance.graph.sources, 0], [*instance.graph.targets, 5])
    assert list(Rectangles(instance).cuts(shares, users(shares)))
    assert not list(Rectangles(Instance(graph, instance.agents)).cuts(shares, users(shares)))


def test_branches_cut_the_solution_off_and_bind_the_pricer_as_they_bind_the_pool():
    kinds = set()
    for seed in range(40):
        _, columns, shares = crossing_pair(random.Random(seed))
        pair = branches(shares)
        assert len(pair) == (2 if len(shares) > 2 else 0)
        for branch in pair:
            kinds.add(type(branch))
            assert not all(map(branch.allows, shares))
            assert all(pair[0].allows(column) != pair[1].allows(column) for column in columns[branch.agent])
            tolls = [Tolls(), Tolls()]
            branch.impose(tolls)
            for column in columns[0] + columns[1]:
                assert branch.allows(column) == (price(column.path, tolls[column.agent]) < math.inf)
    assert kinds == {LengthBranch, VertexBranch}
