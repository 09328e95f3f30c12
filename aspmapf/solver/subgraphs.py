"""Prunes the map and the time for one agent: what is left lies around a few *guides*, which are paths.

Widening shortest paths ring by ring is the graph pruning of Husár, Švancara, Obermeier, Barták and
Schaub (2022).
"""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import array, filled
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR, spread

_ROUND_GOALS = 12  # steps

Positions = list[set[int]]  # the vertices at each time


class Guide(NamedTuple):
    """The agent may be so many rings off the path, and so many steps ahead of it or behind it."""

    path: Sequence[int]
    rings: int
    ahead: int
    behind: int


class Subgraphs:
    def __init__(self, distances: Distances, rng: random.Random):
        self._distances, self._rng = distances, rng
        self._towards = lru_cache(maxsize=32)(self._distances_to)
        self.steps_from = lru_cache(maxsize=1 << 16)(self._steps_from)

    def tour(self, stops: Sequence[int], round_goals: bool = False) -> list[int]:
        """A shortest path from the first to the last, by way of those between that it can reach.

        With `round_goals` it keeps off the agents' goals, on each leg where that is not much longer.
        """
        path = [stops[0]]
        for stop in (stop for stop in stops[1:] if self._towards(stops[-1], False)[stop] < FAR):
            togo, steps = self._towards(stop, False), self.steps_from(path[-1])
            if (
                round_goals
                and min(self._towards(stop, True)[steps], default=FAR) < togo[path[-1]] + _ROUND_GOALS
            ):
                togo = self._towards(stop, True)
            while path[-1] != stop and (
                onward := [v for v in self.steps_from(path[-1]) if togo[v] < min(togo[path[-1]], FAR)]
            ):
                least = min(togo[onward])
                path.append(self._rng.choice([vertex for vertex in onward if togo[vertex] == least]))
        return path

    def positions(self, agent: int, guides: Sequence[Guide], latest: int) -> Positions:
        """Those near the guides that lie on a way from the agent's start to its goal, by that time."""
        instance = self._distances.instance
        last = min(latest, max(len(guide.path) - 1 + guide.behind for guide in guides))
        near: Positions = [set() for _ in range(last + 1)]
        for path, rings, ahead, behind in guides:
            spans: dict[int, int] = {}  # by vertex: the first time that it has not got yet
            for time, centre in enumerate(path):
                for vertex in self._ball(centre, rings):
                    first, spans[vertex] = max(spans.get(vertex, 0), time - ahead), time + behind + 1
                    for level in near[first : spans[vertex]]:
                        level.add(vertex)
        near[0] = {instance.starts[agent]}
        for before, level in pairwise(near):
            level &= {target for source in before for target in self.steps_from(source)}
        onward: set[int] = set()
        for level in reversed(near):
            level -= {
                v for v in level if v != instance.goals[agent] and onward.isdisjoint(self.steps_from(v))
            }
            onward = level
        return [level for level in near if level]

    def _ball(self, centre: int, rings: int) -> set[int]:
        ball = edge = {centre}
        for _ in range(rings):
            edge = {target for source in edge for target in self.steps_from(source)} - ball
            ball = ball | edge
        return ball

    def _steps_from(self, vertex: int) -> list[int]:
        first, ends = self._distances.forward
        return [*[vertex] * self._distances.plain.waits[vertex], *ends[first[vertex] : first[vertex + 1]]]

    def _distances_to(self, vertex: int, round_goals: bool) -> IntArray:
        size = self._distances.size
        togo = filled(size, FAR)
        array(togo)[self._distances.instance.goals if round_goals else []] = FAR + 1
        spread(self._distances.backward, 1, togo, filled(size, vertex))
        return array(togo)


def windows(positions: Positions) -> Iterator[tuple[int, int, int]]:
    """Each vertex with the first and last time of a stretch in which it is there."""
    since: dict[int, int] = {}
    for time, (before, level) in enumerate(pairwise([set[int](), *positions, set[int]()])):
        since |= dict.fromkeys(level - before, time)
        yield from ((vertex, since[vertex], time - 1) for vertex in sorted(before - level))
