"""Prunes one agent's state graph and the time: what is left lies around a few *guides*, which are paths.

Widening shortest paths ring by ring is the graph pruning of Husár, Švancara, Obermeier, Barták and
Schaub (2022).
"""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import array, filled, zeros
from aspmapf.search.distances import Distances, distances_along
from aspmapf.search.links import FAR, NONE, spread
from aspmapf.search.state_graph import StateGraph

_ROUND_GOALS = 12  # steps


class Guide(NamedTuple):
    """The agent may be so many rings off the path, and so many steps ahead of it or behind it."""

    path: Sequence[int]
    rings: int
    ahead: int
    behind: int


def with_wait(path: Sequence[int], time: int, steps: int) -> list[int]:
    return [*path[:time], *[path[time]] * steps, *path[time:]]


def waiting_until(path: Sequence[int], vertex: int, time: int) -> list[int]:
    """On that vertex, or on the start if the path does not come by it."""
    there = path.index(vertex) if vertex in path else 0
    return with_wait(path, there, time - there)


class Subgraph(NamedTuple):
    """The agent may be in `states[i]` at time t if `is_open[t, i]`. The `steps` are pairs of states."""

    states: IntArray
    is_open: NDArray[np.bool_]
    steps: IntArray
    finals: Sequence[int]

    def windows(self) -> Iterator[tuple[int, int, int]]:
        """Each state with the first and last time of a stretch in which it is open."""
        places, times = np.nonzero(np.diff(self.is_open.T, prepend=False, append=False))
        columns = self.states[places[::2]], times[::2], times[1::2] - 1
        return zip(*(column.tolist() for column in columns), strict=True)


class Subgraphs:
    def __init__(self, distances: Distances, rng: random.Random):
        self._distances, self._rng = distances, rng
        self._towards = lru_cache(maxsize=32)(self._distances_to)
        self._ball = lru_cache(maxsize=1 << 12)(self._vertices_round)

    def tour(
        self,
        agent: int,
        goal: int,
        stops: Sequence[int] = (),
        round_goals: bool = False,
        ends: Sequence[int] = (),
    ) -> list[int]:
        """A shortest path for the agent, by way of those stops that it can reach. `ends` are two states.

        It ends on that goal, or with NONE on any. With `round_goals` it keeps off the agents' goals, on
        each leg where that is not much longer.
        """
        graph, journey, size = (
            self._distances.graph(agent),
            self._distances.journeys[agent],
            self._distances.size,
        )
        finals = (journey if goal == NONE else journey._replace(goal=goal)).finals(size).tolist()
        states, last = [*ends[:1]] or [journey.first], (*ends[1:],) or (*finals,)
        for stop in stops:
            on_stop = np.arange(stop, graph.size, size)
            steps = self._towards(graph, last, False)[on_stop]
            if graph.modes > 1:
                steps = steps + distances_along(graph.forward, states[-1])[on_stop]
            if steps.min() < FAR:
                self._walk(graph, states, (int(on_stop[steps.argmin()]),), round_goals)
        self._walk(graph, states, last, round_goals)
        return [state % size for state in states]

    def meeting(self, agent: int, goal: int, other: Sequence[int]) -> list[int]:
        """A path that waits where the agent can soonest be in time to meet the other path."""
        distances = self._distances
        sofar, togo = (
            each.reshape(-1, distances.size)[:, other]
            for each in (distances.sofar(agent), distances.togo(agent))
        )
        times = np.arange(len(other))
        ends = np.where((sofar <= times) | (times == times[-1]), np.maximum(sofar, times) + togo, 2 * FAR)
        time = int(ends.min(axis=0).argmin())
        return waiting_until(self.tour(agent, goal, [other[time]]), other[time], time)

    def around(self, agent: int, guides: Sequence[Guide], latest: int) -> Subgraph:
        """What is near the guides, on a way from the agent's first state to a final one by that time."""
        graph, first, size = (
            self._distances.graph(agent),
            self._distances.journeys[agent].first,
            self._distances.size,
        )
        vertices, near = self._near(guides, latest)
        states = (np.arange(graph.modes)[:, None] * size + vertices).ravel()
        sources, targets = _steps_among(graph, states)
        is_open, is_final = np.tile(near, graph.modes), self._distances.are_final(agent, states)
        is_open[0] = states == first
        for time in range(1, len(is_open)):
            is_open[time] &= np.bincount(targets[is_open[time - 1][sources]], minlength=len(states)) > 0
        onward = np.zeros(len(states), bool)
        for level in is_open[::-1]:
            level &= is_final | (np.bincount(sources[onward[targets]], minlength=len(states)) > 0)
            onward = level
        used = np.logical_or.reduce(is_open)
        steps = states[np.stack([sources, targets], axis=1)[used[sources] & used[targets]]]
        return Subgraph(
            states[used], is_open[is_open.any(axis=1)][:, used], steps, states[used & is_final].tolist()
        )

    def _near(self, guides: Sequence[Guide], latest: int) -> tuple[IntArray, NDArray[np.bool_]]:
        """Some vertices, and for each time whether they are near a guide."""
        balls = [[self._ball(centre, guide.rings) for centre in guide.path] for guide in guides]
        vertices = np.unique(np.concatenate([ball for each in balls for ball in each]))
        last = min(latest, max(len(guide.path) - 1 + guide.behind for guide in guides))
        near = np.zeros((last + 1, len(vertices)), bool)
        for guide, each in zip(guides, balls, strict=True):
            for time, ball in enumerate(each):
                near[max(time - guide.ahead, 0) : time + guide.behind + 1, vertices.searchsorted(ball)] = True
        return vertices, near

    def _walk(
        self, graph: StateGraph, states: list[int], targets: tuple[int, ...], round_goals: bool
    ) -> None:
        togo, (first, ends) = self._towards(graph, targets, False), graph.forward
        if round_goals:
            apart, steps = (
                self._towards(graph, targets, True),
                ends[first[states[-1]] : first[states[-1] + 1]],
            )
            togo = apart if min(apart[list(steps)], default=FAR) < togo[states[-1]] + _ROUND_GOALS else togo
        while togo[state := states[-1]] and (
            onward := [
                new for new in ends[first[state] : first[state + 1]] if togo[new] < min(togo[state], FAR)
            ]
        ):
            least = min(togo[onward])
            states.append(self._rng.choice([new for new in onward if togo[new] == least]))

    def _vertices_round(self, centre: int, rings: int) -> IntArray:
        first, ends = self._distances.forward
        ball = edge = {centre}
        for _ in range(rings):
            edge = {target for source in edge for target in ends[first[source] : first[source + 1]]} - ball
            ball = ball | edge
        return np.array(sorted(ball))

    def _distances_to(self, graph: StateGraph, targets: tuple[int, ...], round_goals: bool) -> IntArray:
        togo, queue = filled(graph.size, FAR), zeros(graph.size)
        if round_goals:
            array(togo).reshape(graph.modes, -1)[
                :, [goal for goal in self._distances.matched if goal != NONE]
            ] = FAR + 1
        array(queue)[: len(targets)] = targets
        spread(graph.backward, len(targets), togo, queue)
        return array(togo)


def _steps_among(graph: StateGraph, states: IntArray) -> tuple[IntArray, IntArray]:
    """The steps between these states, which are sorted, waits included; as their places in the list."""
    first = array(graph.forward.first)
    counts = first[states + 1] - first[states]
    sources = np.repeat(np.arange(len(states)), counts)
    links = first[states][sources] + np.arange(len(sources)) - (np.cumsum(counts) - counts)[sources]
    ends = array(graph.forward.ends)[links]
    inside, waits = np.isin(ends, states), np.flatnonzero(array(graph.waits)[states])
    return np.concatenate([sources[inside], waits]), np.concatenate(
        [states.searchsorted(ends[inside]), waits]
    )
