"""Reachability: when an agent can be on each vertex, if it is to arrive by its horizon."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import array, filled, ints
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR, Links, spread

Mask = NDArray[np.bool_]  # a set of vertices


class Windows(NamedTuple):
    """Vertex v has the times from `first[v]` to `last[v]`. An empty window is FAR to -1."""

    first: IntArray
    last: IntArray

    @classmethod
    def between(cls, first: IntArray, last: IntArray) -> "Windows":
        empty = first > last
        return cls(np.where(empty, FAR, first), np.where(empty, -1, last))

    @classmethod
    def empty(cls, size: int) -> "Windows":
        return cls(np.full(size, FAR, np.int32), np.full(size, -1, np.int32))

    @property
    def vertices(self) -> Mask:
        return self.last >= 0

    def hull(self, other: "Windows") -> "Windows":
        return Windows(np.minimum(self.first, other.first), np.maximum(self.last, other.last))

    def beyond(self, inner: "Windows") -> Iterator[tuple[int, int, int]]:
        """The times that these windows add around `inner`, as (vertex, first, last)."""
        before = self.first, np.minimum(self.last, inner.first - 1)
        after = np.where(inner.vertices, inner.last + 1, FAR), self.last
        for first, last in (before, after):
            (vertices,) = np.nonzero(first <= last)
            yield from zip(vertices.tolist(), first[vertices].tolist(), last[vertices].tolist(), strict=True)


class Reachability:
    """With `exact` off, every vertex is open at every time. `parked` keeps agents off the goals of
    those whose horizon has passed, which only the stock rules under `stay` justify."""

    def __init__(self, distances: Distances, exact: bool = True, parked: bool = False):
        self.distances, self.exact, self.parked = distances, exact, parked
        self.instance, self.size = distances.instance, distances.size
        self.no_waiting = frozenset[int]()  # the vertices from which an edit has taken the wait
        first, ends = map(array, distances.forward)
        self.sources, self.targets = np.repeat(np.arange(self.size), np.diff(first)), ends[: first[-1]]
        self._sofar = [distances.sofar(agent) for agent in range(len(distances.dist))]

    def windows(self, horizons: Sequence[int], within: Mask | None = None) -> list[Windows]:
        """Each agent's windows, on the whole graph or on the subgraph `within`."""
        open_until = np.full(self.size, FAR, np.int32)
        if self.parked:
            open_until[self.instance.goals] = horizons
        windows = []
        for agent, horizon in enumerate(horizons):
            sofar, togo = self._distances(agent, within)
            windows.append(Windows.between(sofar, np.minimum(horizon - togo, open_until)))
        return windows

    def predecessors(self, windows: Windows, agent: int | None) -> Windows:
        """Windows that hold these, and each position of the whole graph from which a step leads into them."""
        first, last = windows.first - 1, windows.last - 1
        np.minimum.at(first, self.sources, windows.first[self.targets] - 1)
        np.maximum.at(last, self.sources, windows.last[self.targets] - 1)
        earliest = np.min(self._sofar, axis=0) if agent is None else self._sofar[agent]
        return Windows.between(np.maximum(first, earliest if self.exact else 0), last).hull(windows)

    def steps_into(self, vertex: int) -> list[int]:
        return _steps(self.distances.backward, vertex)[vertex in self.no_waiting :]

    def steps_from(self, vertex: int) -> list[int]:
        return _steps(self.distances.forward, vertex)

    def _distances(self, agent: int, within: Mask | None) -> tuple[IntArray, IntArray]:
        if not self.exact:
            nowhere = np.zeros(self.size, np.int32) if within is None else np.where(within, 0, FAR)
            return nowhere, nowhere
        if within is None:
            return self._sofar[agent], self.distances.togo(agent)
        start, goal = self.instance.starts[agent], self.instance.goals[agent]
        return _spread(self.distances.forward, start, within), _spread(self.distances.backward, goal, within)


def _steps(links: Links, vertex: int) -> list[int]:
    return [vertex, *links.ends[links.first[vertex] : links.first[vertex + 1]]]


def _spread(links: Links, source: int, within: Mask) -> IntArray:
    distance = ints(np.where(within, FAR, FAR + 1))
    spread(links, 1, distance, filled(len(within), source))
    return np.minimum(array(distance), FAR)
