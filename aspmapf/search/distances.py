"""Shortest distances, computed when they are first needed and only as far as they are needed."""

from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance
from aspmapf.native.arrays import Ints, array, filled, ints, zeros
from aspmapf.native.kernels import expect_heavy_work, kernel

FAR = 1 << 28  # unreachable; a few of these still add up within 32 bits
_HEAVY = 12_000  # vertices x agents


class Links(NamedTuple):
    """The neighbours of v are `ends[first[v]]` up to `ends[first[v + 1]]`."""

    first: Ints
    ends: Ints

    @classmethod
    def of(cls, graph: Graph) -> "Links":
        return cls(ints(graph.first_edge), ints(graph.targets))


class Region(NamedTuple):
    """The vertices that an agent can visit within some delay, each with the first and last time it can."""

    vertices: Ints
    first: Ints
    last: Ints
    size: int

    def copy(self) -> "Region":
        vertices, first, last = (array(column[: self.size]).copy().data for column in self[:3])
        return Region(vertices, first, last, self.size)


@kernel
def spread(links: Links, source: int, distance: Ints, queue: Ints) -> int:
    """Breadth-first search into the vertices whose distance is FAR. Returns how many it put in the queue."""
    distance[source], queue[0] = 0, source
    head, tail = 0, 1
    while head < tail:
        vertex = queue[head]
        head += 1
        further = distance[vertex] + 1
        for edge in range(links.first[vertex], links.first[vertex + 1]):
            neighbour = links.ends[edge]
            if distance[neighbour] == FAR:
                distance[neighbour], queue[tail] = further, neighbour
                tail += 1
    return tail


@kernel
def spread_within(links: Links, start: int, togo: Ints, deadline: int, entry: Ints, out: Region) -> int:
    """Breadth-first search over the vertices that still let the agent arrive by the deadline.

    `entry` is working memory that holds FAR everywhere, before and after. Returns the region's size.
    """
    entry[start], out.vertices[0], out.first[0] = 0, start, 0
    head, size = 0, 1
    while head < size:
        vertex, time = out.vertices[head], out.first[head] + 1
        out.last[head] = deadline - togo[vertex]
        head += 1
        for edge in range(links.first[vertex], links.first[vertex + 1]):
            target = links.ends[edge]
            if entry[target] == FAR and time + togo[target] <= deadline:
                entry[target], out.vertices[size], out.first[size] = size, target, time
                size += 1
    for index in range(size):
        entry[out.vertices[index]] = FAR
    return size


def distances_from(graph: Graph, source: int) -> IntArray:
    """FAR where there is no way."""
    distances = filled(graph.size, FAR)
    spread(Links.of(graph), source, distances, zeros(graph.size))
    return array(distances)


class Distances:
    """`dist[a]` is agent a's shortest distance, or FAR. Row a of `table` is its distance to go."""

    def __init__(self, instance: Instance):
        graph = instance.graph
        if graph.size * len(instance.agents) > _HEAVY:
            expect_heavy_work()
        self.instance, self.size = instance, graph.size
        self.forward = Links.of(graph)
        self.backward = Links.of(Graph(graph.size, graph.targets, graph.sources))
        self.undirected = all(np.array_equal(*pair) for pair in zip(self.forward, self.backward, strict=True))
        self._queue, self._entry = zeros(graph.size), filled(graph.size, FAR)
        self._region = Region(zeros(graph.size), zeros(graph.size), zeros(graph.size), 0)
        self.table = np.empty((len(instance.agents), graph.size), np.int32)
        for row, goal in zip(self.table, instance.goals, strict=True):
            row.fill(FAR)
            spread(self.backward, goal, ints(row), self._queue)
        self.dist = [int(row[start]) for row, start in zip(self.table, instance.starts, strict=True)]

    def togo(self, agent: int) -> IntArray:
        return self.table[agent]

    def sofar(self, agent: int) -> IntArray:
        """The distance from the agent's start to each vertex."""
        distance = filled(self.size, FAR)
        spread(self.forward, self.instance.starts[agent], distance, self._queue)
        return array(distance)

    def region(self, agent: int, delay: int) -> Region:
        """Where and when the agent can be, if it arrives at most `delay` steps late. Sorted by `first`."""
        start, deadline = self.instance.starts[agent], self.dist[agent] + delay
        size = spread_within(self.forward, start, self.table[agent].data, deadline, self._entry, self._region)
        return self._region._replace(size=size).copy()
