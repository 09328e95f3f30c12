"""Starts and goals. A scenario is a stream of agents, so the first k never depend on how many follow."""

from collections.abc import Callable, Iterator
from itertools import cycle

import numpy as np

from aspmapf.generate.random_choices import RandomChoices
from aspmapf.model.graph import Graph, IntArray
from aspmapf.search.components import components
from aspmapf.search.distances import distances_from

Trips = Iterator[tuple[int, int]]  # the start and goal vertex of each agent

_TOLERANCE = 0.1  # how far from the common distance a crossing may be before another start is tried
_TRIES = 5


def largest_region(graph: Graph) -> IntArray:
    """The vertices of the largest connected part of a grid; of equal ones, the first."""
    if graph.water is not None and graph.grid is not None:  # there is no way back into the water
        wet = graph.water[graph.grid >= 0]
        both_ways = wet[graph.sources] == wet[graph.targets]
        graph = graph.with_edges(graph.sources[both_ways], graph.targets[both_ways])
    roots = components(graph)
    return np.flatnonzero(roots == np.bincount(roots, minlength=1).argmax()).astype(np.int32)


def anywhere(graph: Graph, region: IntArray, choices: RandomChoices) -> Trips:
    """Uniform starts and goals. No agent starts on its goal, unless that is the last goal left."""
    goals = choices.shuffled(len(region))
    goal = next(goals)
    for start in choices.shuffled(len(region)):
        spare = next(goals, goal)
        if goal == start:
            goal, spare = spare, goal
        yield int(region[start]), int(region[goal])
        goal = spare


def crossing(graph: Graph, region: IntArray, choices: RandomChoices) -> Trips:
    """In turn left to right, top to bottom, and back along each, all over about the same distance."""
    assert graph.coordinates is not None
    shuffled = region[np.fromiter(choices.shuffled(len(region)), np.int64)]
    xs, ys = graph.coordinates[shuffled].T
    left, top, right, bottom = (_Side(shuffled, depths) for depths in (xs, ys, -xs, -ys))
    used_starts, used_goals = np.zeros(graph.size, bool), np.zeros(graph.size, bool)
    routes = [(left, right), (top, bottom), (right, left), (bottom, top)]
    common = max(_usual_distance(graph, near, far) for near, far in routes[:2])
    for near, far in cycle(routes):
        goals = far.outermost(used_goals)
        if not len(goals):
            return
        start, goal = _best_trip(graph, near.outermost(used_starts), goals, common, choices)
        used_starts[start] = used_goals[goal] = True
        yield start, goal


PLACERS: dict[str, Callable[[Graph, IntArray, RandomChoices], Trips]] = {
    "random": anywhere,
    "crossing": crossing,
}


class _Side:
    """The cells in order of their depth from one side of the map."""

    def __init__(self, cells: IntArray, depths: IntArray):
        self.cells = cells[np.argsort(depths, kind="stable")]
        self.line = max(2, len(cells) // int(np.ptp(depths) + 1))  # the cells of an average row

    def outermost(self, used: np.ndarray) -> IntArray:
        """A row's worth of unused cells, which moves inward as the side fills up."""
        cells = self.cells[: self.line + np.count_nonzero(used)]
        return cells[~used[cells]][: self.line]


def _usual_distance(graph: Graph, near: _Side, far: _Side) -> int:
    starts, goals = near.cells[: min(near.line, _TRIES)], far.cells[: far.line]
    return int(np.median([distances_from(graph, int(start))[goals] for start in starts]))


def _best_trip(
    graph: Graph, starts: IntArray, goals: IntArray, distance: int, choices: RandomChoices
) -> tuple[int, int]:
    trips = []
    for _, index in zip(range(_TRIES), choices.shuffled(len(starts)), strict=False):
        start = int(starts[index])
        misses = np.abs(distances_from(graph, start)[goals] - distance)
        misses[goals == start] = graph.size
        trips.append((int(misses.min()), start, int(goals[misses.argmin()])))
        if trips[-1][0] <= _TOLERANCE * distance:
            break
    return min(trips)[1:]
