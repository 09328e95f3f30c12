"""A directed graph as flat arrays, and breadth-first search in it."""

from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import Graph, IntArray
from aspmapf.native.arrays import Ints, array, ints, zeros
from aspmapf.native.kernels import kernel

FAR = 1 << 28  # unreachable; a few of these still add up within 32 bits
NONE = -1


class Links(NamedTuple):
    """The neighbours of v are `ends[first[v]]` up to `ends[first[v + 1]]`."""

    first: Ints
    ends: Ints

    @classmethod
    def of(cls, graph: Graph) -> "Links":
        return cls(ints(graph.first_edge), ints(graph.targets))

    @classmethod
    def of_pairs(cls, size: int, nodes: IntArray, ends: IntArray) -> "Links":
        order = np.argsort(nodes, kind="stable")
        return cls(ints(nodes[order].searchsorted(np.arange(size + 1))), ints(ends[order]))

    def pairs(self) -> tuple[IntArray, IntArray]:
        """Each link's node and end."""
        first = array(self.first)
        nodes = np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))
        return nodes, array(self.ends)[first[0] : first[-1]]

    def reversed(self) -> "Links":
        size = len(self.first) - 1
        backward = Links(zeros(size + 1), zeros(self.first[size])[: self.first[size]])
        reverse(self, size, backward)
        return backward


@kernel
def reverse(links: Links, size: int, out: Links) -> int:
    for edge in range(links.first[size]):
        out.first[links.ends[edge]] += 1
    for node in range(size):
        out.first[node + 1] += out.first[node]
    for node in range(size - 1, -1, -1):
        for edge in range(links.first[node], links.first[node + 1]):
            out.first[links.ends[edge]] -= 1
            out.ends[out.first[links.ends[edge]]] = node
    return 0


@kernel
def spread(links: Links, sources: int, distance: Ints, queue: Ints) -> int:
    """Breadth-first search from the first entries of the queue, into the nodes whose distance is FAR."""
    for index in range(sources):
        distance[queue[index]] = 0
    head, tail = 0, sources
    while head < tail:
        node = queue[head]
        head += 1
        further = distance[node] + 1
        for edge in range(links.first[node], links.first[node + 1]):
            neighbour = links.ends[edge]
            if distance[neighbour] == FAR:
                distance[neighbour], queue[tail] = further, neighbour
                tail += 1
    return tail
