"""What one agent can be and do. A *state* is a vertex and a *mode*, such as a heading or the calls made.

State s is on vertex `s % vertices`, in mode `s // vertices`. Under the stock rules there is one mode, and a
state is its vertex.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Ints, array, filled, ints, zeros
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.links import Links


@dataclass(frozen=True, eq=False)
class StateGraph:
    """The steps between states, which several agents may share. A step that changes nothing is no link."""

    modes: int
    forward: Links
    backward: Links
    waits: Ints  # by state: 1 if a wait can leave the mode as it is

    @classmethod
    def of(cls, links: Links, no_waiting: Sequence[int] = ()) -> "StateGraph":
        """The graph with one mode."""
        waits = filled(len(links.first) - 1, 1)
        array(waits)[list(no_waiting)] = 0
        return cls(1, links, links.reversed(), waits)

    @property
    def size(self) -> int:
        return len(self.forward.first) - 1

    @property
    def links(self) -> int:
        return self.forward.first[-1] - self.forward.first[0]

    def without_entries(self, inside: NDArray[np.bool_]) -> "StateGraph":
        """Without the steps that lead from another vertex to one that is `inside`."""
        first = array(self.forward.first)
        sources = np.repeat(np.arange(self.size), np.diff(first))
        targets = array(self.forward.ends)[first[0] : first[-1]]
        keep = inside[sources % len(inside)] | ~inside[targets % len(inside)]
        forward = Links(ints(sources[keep].searchsorted(np.arange(self.size + 1))), ints(targets[keep]))
        return StateGraph(self.modes, forward, forward.reversed(), self.waits)


class Journey(NamedTuple):
    """An agent's way through a state graph. It has arrived once it stays in a final state for good."""

    graph: StateGraph
    first: int
    finals: Sequence[int]


class Switches(NamedTuple):
    """A step with label l leads from mode m to each neighbour of `m * labels + l` in `modes`."""

    labels: int
    modes: Links
    of_move: Ints  # the label of each edge
    of_wait: Ints  # the label of a wait on each vertex


@inner
def vertex_of(state: int, vertices: int) -> int:
    return state if state < vertices else state % vertices


@kernel
def multiply(
    links: Links, may_wait: Ints, vertices: int, modes: int, switches: Switches, out: Links, waits: Ints
) -> int:
    """The product of the graph and the switches. Returns the number of its links."""
    count = 0
    for mode in range(modes):
        for vertex in range(vertices):
            state, last = mode * vertices + vertex, links.first[vertex + 1]
            for edge in range(links.first[vertex], last + may_wait[vertex]):
                target = links.ends[edge] if edge < last else vertex
                row = mode * switches.labels + (
                    switches.of_move[edge] if edge < last else switches.of_wait[vertex]
                )
                for index in range(switches.modes.first[row], switches.modes.first[row + 1]):
                    after = switches.modes.ends[index] * vertices + target
                    if after == state:
                        waits[state] = 1
                    else:
                        out.ends[count] = after
                        count += 1
            out.first[state + 1] = count
    return count


def count_links(table: Sequence[Sequence[Sequence[int]]], labels: IntArray) -> int:
    """How many links `product` needs room for."""
    uses = np.bincount(labels, minlength=len(table[0])).tolist()
    return sum(len(after) * times for row in table for after, times in zip(row, uses, strict=True))


def product(plain: StateGraph, table: Sequence[Sequence[Sequence[int]]], labels: IntArray) -> StateGraph:
    """`table[mode][label]` holds the next modes. `labels` has one for each edge, and then for each wait."""
    rows, edges = [after for row in table for after in row], plain.forward.first[plain.size]
    modes = Links(ints(np.cumsum([0, *map(len, rows)])), ints([mode for after in rows for mode in after]))
    switches = Switches(len(table[0]), modes, ints(labels[:edges]), ints(labels[edges:]))
    size = len(table) * plain.size
    forward, waits = Links(zeros(size + 1), zeros(count_links(table, labels))), zeros(size)
    count = multiply(plain.forward, plain.waits, plain.size, len(table), switches, forward, waits)
    forward = forward._replace(ends=forward.ends[:count])
    return StateGraph(len(table), forward, forward.reversed(), waits)
