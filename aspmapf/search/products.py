"""Multiplies the map by a table of modes, into a state graph or a patch for one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Ints, array, ints, zeros
from aspmapf.native.kernels import kernel
from aspmapf.search.links import Links
from aspmapf.search.state_graph import StateGraph, states_on

Table = Sequence[Sequence[Sequence[int]]]  # by mode and label: the next modes


class _Switches(NamedTuple):
    """A step with label l leads from mode m to each neighbour of `m * labels + l` in `modes`."""

    labels: int
    modes: Links
    of_move: Ints  # the label of each edge
    of_wait: Ints  # the label of a wait on each vertex


class _Places(NamedTuple):
    size: int
    vertices: Ints
    modes: Ints  # how many each has; the states past those get no links


@kernel
def multiply(
    links: Links,
    may_wait: Ints,
    vertices: int,
    modes: int,
    switches: _Switches,
    places: _Places,
    out: Links,
    waits: Ints,
) -> int:
    """The links out of the states on these places. Returns their number."""
    count = 0
    for mode in range(modes):
        for place in range(places.size):
            vertex, node = places.vertices[place], mode * places.size + place
            state, last = mode * vertices + vertex, links.first[vertex + 1]
            for edge in range(
                links.first[vertex], last + may_wait[vertex] if mode < places.modes[place] else 0
            ):
                target = links.ends[edge] if edge < last else vertex
                row = mode * switches.labels + (
                    switches.of_move[edge] if edge < last else switches.of_wait[vertex]
                )
                for index in range(switches.modes.first[row], switches.modes.first[row + 1]):
                    after = switches.modes.ends[index] * vertices + target
                    if after == state:
                        waits[node] = 1
                    else:
                        out.ends[count] = after
                        count += 1
            out.first[node + 1] = count
    return count


def count_links(table: Table, labels: IntArray) -> int:
    """How many links the steps with these labels can give."""
    uses = np.bincount(labels, minlength=len(table[0])).tolist()
    return sum(len(after) * times for row in table for after, times in zip(row, uses, strict=True))


def product(plain: StateGraph, table: Table, labels: IntArray) -> StateGraph:
    """`labels` has one for each edge, and then for each wait."""
    every = np.arange(plain.size, dtype=np.int32)
    forward, waits = _multiplied(
        plain, table, labels, every, np.full(plain.size, len(table)), count_links(table, labels)
    )
    return StateGraph(len(table), forward, forward.reversed(), waits)


def patch(
    plain: StateGraph, table: Table, labels: IntArray, core: Sequence[int], shared_modes: int
) -> StateGraph:
    """For a graph that differs from a shared one only in steps to the `core`, where its other modes are."""
    size, modes = plain.size, len(table)
    places = _with_neighbours(core, plain.forward, plain.backward)
    ring = _with_neighbours(places.tolist(), plain.backward)
    steps = len(ring) + int((array(plain.forward.first)[ring + 1] - array(plain.forward.first)[ring]).sum())
    room = steps * sum(max(map(len, row)) for row in table)
    links, waits = _multiplied(
        plain, table, labels, ring, np.where(np.isin(ring, core), modes, shared_modes), room
    )
    nodes, targets = links.pairs()
    sources = states_on(ring, range(modes), size)[nodes]

    def links_of(states: IntArray, ends: IntArray) -> Links:
        slots = places.searchsorted(states % size).clip(max=len(places) - 1)
        keep = places[slots] == states % size
        return Links.of_pairs(modes * len(places), (states // size * len(places) + slots)[keep], ends[keep])

    own_waits = ints(array(waits).reshape(modes, -1)[:, ring.searchsorted(places)])
    return StateGraph(modes, links_of(sources, targets), links_of(targets, sources), own_waits, places)


def _with_neighbours(vertices: Sequence[int], *directions: Links) -> IntArray:
    near = (other for first, ends in directions for v in vertices for other in ends[first[v] : first[v + 1]])
    return np.array(sorted({*vertices, *near}), np.int32)


def _multiplied(
    plain: StateGraph, table: Table, labels: IntArray, places: IntArray, modes: IntArray, room: int
) -> tuple[Links, Ints]:
    rows, edges = [after for row in table for after in row], plain.forward.first[plain.size]
    nexts = Links(ints(np.cumsum([0, *map(len, rows)])), ints([mode for after in rows for mode in after]))
    switches = _Switches(len(table[0]), nexts, ints(labels[:edges]), ints(labels[edges:]))
    size, where = len(table) * len(places), _Places(len(places), ints(places), ints(modes))
    links, waits = Links(zeros(size + 1), zeros(room)), zeros(size)
    count = multiply(plain.forward, plain.waits, plain.size, len(table), switches, where, links, waits)
    return links._replace(ends=links.ends[:count]), waits
