"""Every agent's state graph in the form that the kernels take, and the shortest distances in it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance
from aspmapf.native.arrays import Ints, Longs, array, filled, ints, zeros
from aspmapf.native.kernels import expect_heavy_work, kernel
from aspmapf.search.links import FAR, Links, spread
from aspmapf.search.spacing import spacing
from aspmapf.search.state_graph import Journey, StateGraph
from aspmapf.search.timetable import timetable

_HEAVY = 12_000  # states of all agents


class States(NamedTuple):
    """The state graphs, one after another. The first is the map itself. A final state has nothing to go."""

    vertices: int
    forward: Links
    backward: Links
    waits: Ints
    base: Longs  # by agent: where its graph begins in those three
    modes: Ints  # by agent
    first: Ints  # by agent: its first state
    row: Longs  # by agent: where its distances begin in `togo`
    togo: Ints


class Region(NamedTuple):
    """The states that an agent can be in within some delay, each with the first and last time it can."""

    states: Ints
    first: Ints
    last: Ints
    size: int

    def copy(self) -> "Region":
        states, first, last = (array(column[: self.size]).copy().data for column in self[:3])
        return Region(states, first, last, self.size)


@kernel
def spread_within(graphs: States, agent: int, deadline: int, entry: Ints, out: Region) -> int:
    """Breadth-first search over the states that still let the agent arrive by the deadline.

    `entry` is working memory that holds FAR everywhere, before and after. Returns the region's size.
    """
    links, base, row = graphs.forward, graphs.base[agent], graphs.row[agent]
    entry[graphs.first[agent]], out.states[0], out.first[0] = 0, graphs.first[agent], 0
    head, size = 0, 1
    while head < size:
        state, time = out.states[head], out.first[head] + 1
        out.last[head] = deadline - graphs.togo[row + state]
        head += 1
        for edge in range(links.first[base + state], links.first[base + state + 1]):
            target = links.ends[edge]
            if entry[target] == FAR and time + graphs.togo[row + target] <= deadline:
                entry[target], out.states[size], out.first[size] = size, target, time
                size += 1
    for index in range(size):
        entry[out.states[index]] = FAR
    return size


def distances_from(graph: Graph, source: int) -> IntArray:
    """FAR where there is no way."""
    return distances_along(Links.of(graph), source)


def distances_along(links: Links, source: int) -> IntArray:
    size = len(links.first) - 1
    distances = filled(size, FAR)
    spread(links, 1, distances, filled(size, source))
    return array(distances)


class Distances:
    """`dist[a]` is agent a's shortest distance, or FAR. By default all agents have the `plain` graph.

    The `timetable` and the `spacing` start empty. They do not count in any distance.
    """

    def __init__(self, instance: Instance, plain: StateGraph | None = None, journeys: Sequence[Journey] = ()):
        self.instance, self.size, count = instance, instance.graph.size, len(instance.agents)
        if (sum(journey.graph.size for journey in journeys) or self.size * count) > _HEAVY:
            expect_heavy_work()
        self.plain = plain = plain or StateGraph.of(Links.of(instance.graph))
        self.forward, self.backward = plain.forward, plain.backward
        self.undirected = all(np.array_equal(*pair) for pair in zip(self.forward, self.backward, strict=True))
        self.journeys = list(journeys) or [
            Journey(plain, start, [goal]) for start, goal in zip(instance.starts, instance.goals, strict=True)
        ]
        self.states = _joined(plain, self.journeys)
        self.journeys = _within(self.states, plain, self.journeys)
        self.most_states = most = max((journey.graph.size for journey in self.journeys), default=0)
        self._entry, self._region = filled(most, FAR), Region(zeros(most), zeros(most), zeros(most), 0)
        queue = zeros(most)
        for agent, (graph, _, finals) in enumerate(self.journeys):
            self.togo(agent).fill(FAR)
            array(queue)[: len(finals)] = finals
            spread(graph.backward, len(finals), self.togo(agent).data, queue)
        self.dist = [int(self.togo(agent)[journey.first]) for agent, journey in enumerate(self.journeys)]
        self.timetable, self.spacing = timetable(self.size, count), spacing(self.size, count)

    def is_plain(self, agent: int) -> bool:
        """Whether the agent's states and steps are just those of the map."""
        return self.journeys[agent].graph is self.plain

    def togo(self, agent: int) -> IntArray:
        """The distance from each state to a final one."""
        return array(self.states.togo[self.states.row[agent] : self.states.row[agent + 1]])

    def sofar(self, agent: int) -> IntArray:
        """The distance from the agent's first state to each state."""
        return distances_along(self.journeys[agent].graph.forward, self.journeys[agent].first)

    def sources(self, graph: StateGraph, state: int) -> list[int]:
        """The states from which one step leads here."""
        first, ends = graph.backward
        return [*[state] * graph.waits[state], *ends[first[state] : first[state + 1]]]

    def region(self, agent: int, delay: int) -> Region:
        """Where and when the agent can be, if it arrives at most `delay` steps late. Sorted by `first`."""
        size = spread_within(self.states, agent, self.dist[agent] + delay, self._entry, self._region)
        return self._region._replace(size=size).copy()


def _joined(plain: StateGraph, journeys: Sequence[Journey]) -> States:
    graphs = list(dict.fromkeys([plain, *(journey.graph for journey in journeys)]))
    bases = dict(zip(graphs, np.cumsum([0, *(graph.size for graph in graphs)]).tolist(), strict=False))
    rows = np.cumsum([0, *(journey.graph.size for journey in journeys)], dtype=np.int64)
    return States(
        vertices=plain.size,
        forward=_chained([graph.forward for graph in graphs]),
        backward=_chained([graph.backward for graph in graphs]),
        waits=ints(np.concatenate([graph.waits for graph in graphs])),
        base=np.array([bases[journey.graph] for journey in journeys], np.int64).data,
        modes=ints([journey.graph.modes for journey in journeys]),
        first=ints([journey.first for journey in journeys]),
        row=rows.data,
        togo=np.empty(max(rows[-1], 1), np.int32).data,
    )


def _within(states: States, plain: StateGraph, journeys: Sequence[Journey]) -> list[Journey]:
    """The same journeys on views of the joined arrays, so that the graphs are not kept twice."""
    views = {plain: plain}
    for base, (graph, _, _) in zip(states.base, journeys, strict=True):
        if graph not in views:
            end = base + graph.size
            links = (Links(first[base : end + 1], ends) for first, ends in (states.forward, states.backward))
            views[graph] = StateGraph(graph.modes, next(links), next(links), states.waits[base:end])
    return [journey._replace(graph=views[journey.graph]) for journey in journeys]


def _chained(parts: Sequence[Links]) -> Links:
    if len(parts) == 1:
        return parts[0]
    degrees = np.concatenate([np.zeros(1, np.int32), *(np.diff(part.first) for part in parts)])
    ends = np.concatenate([array(part.ends)[part.first[0] : part.first[-1]] for part in parts])
    return Links(ints(np.cumsum(degrees, dtype=np.int32)), ints(ends))
