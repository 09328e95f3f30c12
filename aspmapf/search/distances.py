"""The shortest distances in every agent's state graph."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance
from aspmapf.model.pools import claims, goals_of
from aspmapf.native.arrays import Ints, array, filled, ints, zeros
from aspmapf.native.kernels import expect_heavy_work, kernel
from aspmapf.search.links import FAR, NONE, Links, spread
from aspmapf.search.rows import Rows
from aspmapf.search.spacing import spacing
from aspmapf.search.state_graph import Journey, StateGraph
from aspmapf.search.states import (
    ABOUT,
    FIRST,
    PRICES,
    States,
    goal_price,
    is_final,
    joined,
    node_of,
    togo_of,
)
from aspmapf.search.timetable import timetable

_HEAVY = 12_000  # states of all agents


class Region(NamedTuple):
    """The states that an agent can be in within some delay, each with the first and last time it can."""

    states: Ints
    first: Ints
    last: Ints
    size: int

    def copy(self) -> "Region":
        states, first, last = (array(column[: self.size]).copy().data for column in self[:3])
        return Region(states, first, last, self.size)

    def live(self) -> "Region":
        """Without the states that have no time left, and sorted by `first` again."""
        states, first, last = (array(column[: self.size]) for column in self[:3])
        order = np.flatnonzero(first <= last)
        order = order[np.argsort(first[order], kind="stable")]
        return Region(states[order].data, first[order].data, last[order].data, len(order))


@kernel
def spread_within(graphs: States, agent: int, deadline: int, entry: Ints, out: Region) -> int:
    """Breadth-first search over the states that still let the agent arrive by the deadline.

    `entry` is working memory that holds FAR everywhere, before and after. Returns the region's size.
    """
    links, start = graphs.forward, graphs.about[agent * ABOUT + FIRST]
    entry[start], out.states[0], out.first[0] = 0, start, 0
    head, size = 0, 1
    while head < size:
        state, time = out.states[head], out.first[head] + 1
        out.last[head] = deadline - togo_of(graphs, agent, state)
        head += 1
        node = node_of(graphs, agent, state)
        for edge in range(links.first[node], links.first[node + 1]):
            target = links.ends[edge]
            if entry[target] == FAR and time + togo_of(graphs, agent, target) <= deadline:
                entry[target], out.states[size], out.first[size] = size, target, time
                size += 1
    for index in range(size):
        entry[out.states[index]] = FAR
    return size


@kernel
def look_up(graphs: States, agents: Ints, states: Ints, count: int, out: Ints) -> int:
    for index in range(count):
        out[index] = togo_of(graphs, agents[index], states[index])
    return 0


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

    The `timetable` and the `spacing` start empty. They do not count in any distance. Once goals have
    prices, each distance includes that of its goal, and so does an agent's delay.
    """

    def __init__(self, instance: Instance, plain: StateGraph | None = None, journeys: Sequence[Journey] = ()):
        self.instance, self.size, count = instance, instance.graph.size, len(instance.agents)
        if (sum(journey.graph.size for journey in journeys) or self.size * count) > _HEAVY:
            expect_heavy_work()
        self.plain = plain = plain or StateGraph.of(Links.of(instance.graph))
        self.forward, self.backward = plain.forward, plain.backward
        self.undirected = all(np.array_equal(*pair) for pair in zip(self.forward, self.backward, strict=True))
        journeys = journeys or [
            Journey(plain, *ends) for ends in zip(instance.starts, instance.goals, strict=True)
        ]
        self.states, views = joined(plain, journeys)
        self.journeys = [
            journey._replace(graph=views[journey.graph], patch=journey.patch and views[journey.patch])
            for journey in journeys
        ]
        self.goals = [journey.fixed_goal for journey in journeys]
        self.matched = list(self.goals)  # for an agent with a pool, a good goal to try first
        self.claimers = [agent for agent, journey in enumerate(journeys) if claims(journey.goal)]
        self.trades = True  # whether the searches may give a claimer another goal than they are told
        self.dearest = [0] * count  # the highest price in each agent's pool
        self.most_states = most = max((journey.modes * self.size for journey in journeys), default=0)
        self._entry, self._region = filled(most, FAR), Region(zeros(most), zeros(most), zeros(most), 0)
        self._rows = Rows(instance.graph, self.states, self.journeys)
        self._togo = lru_cache(maxsize=8)(self._rows.row)
        self._whole_graph = lru_cache(maxsize=8)(Journey.whole_graph)
        self.dist = [0] * count
        self._measure(range(count))
        self.timetable, self.spacing = timetable(self.size, count), spacing(self.size, count)

    def set_prices(self, prices: IntArray) -> None:
        """By vertex, for the agents that claim their goals."""
        for agent in self.claimers:
            goals = goals_of(self.journeys[agent].goal)
            self._prices(agent)[goals], self.dearest[agent] = prices[goals], int(prices[goals].max())
        self._measure(self.claimers)

    def price(self, agent: int, goal: int) -> int:
        return goal_price(self.states, agent, goal)

    def prices(self, agent: int, goals: IntArray) -> IntArray:
        return self._prices(agent)[goals] if self.goals[agent] == NONE else 0 * goals

    def is_plain(self, agent: int) -> bool:
        """Whether the agent's states and steps are just those of the map."""
        return self.journeys[agent].graph is self.plain and self.journeys[agent].patch is None

    def is_final(self, agent: int, state: int) -> bool:
        return is_final(self.states, agent, state)

    def are_final(self, agent: int, states: IntArray) -> NDArray[np.bool_]:
        journey = self.journeys[agent]
        on_goal = (
            self._prices(agent)[states % self.size] < FAR
            if journey.pool
            else states % self.size == journey.goal
        )
        return on_goal & np.isin(states // self.size, journey.final_modes)

    def can_wait(self, agent: int, state: int) -> bool:
        return bool(self.states.waits[node_of(self.states, agent, state)])

    def graph(self, agent: int) -> StateGraph:
        """The agent's whole graph, which may be large."""
        journey = self.journeys[agent]
        return self._whole_graph(Journey(journey.graph, 0, 0, patch=journey.patch), self.size)

    def togo(self, agent: int) -> IntArray:
        """The distance from each state to a final one."""
        return self._by_state(agent, self._togo(agent))

    def togo_at(self, agents: ArrayLike, states: ArrayLike) -> IntArray:
        """`togo` for each pair of an agent and a state; either may be a single one. It reads no whole row."""
        agents, states = (ints(np.array(each)) for each in np.broadcast_arrays(agents, states))
        found = zeros(len(agents))
        look_up(self.states, agents, states, len(agents), found)
        return array(found)[: len(agents)]

    def sofar(self, agent: int) -> IntArray:
        """The distance from the agent's first state to each state."""
        row = self._rows.searched(agent, self.states.forward, ints([self.journeys[agent].first, 0]))
        return self._by_state(agent, array(row))

    def sources(self, agent: int, state: int) -> list[int]:
        """The states from which one step leads here."""
        return self._across(self.states.backward, node_of(self.states, agent, state), state)

    def targets(self, agent: int, state: int) -> list[int]:
        return self._across(self.states.forward, node_of(self.states, agent, state), state)

    def sources_on_map(self, vertex: int) -> list[int]:
        return self._across(self.states.backward, vertex, vertex)

    def arrival(self, agent: int, path: Sequence[int] | IntArray) -> int:
        """The first time from which the agent can have arrived, if it takes this path and then stays."""
        time, journey = len(path) - 1, self.journeys[agent]
        while time and path[time - 1] == path[time]:
            time -= 1
        if not journey.rests:
            return time
        states = {journey.first}
        for now in range(time + journey.modes):
            if now >= time and any(self.is_final(agent, state) for state in states):
                return now
            vertex = path[min(now + 1, time)]
            states = {
                new for state in states for new in self.targets(agent, state) if new % self.size == vertex
            }
        return time

    def allows(self, agent: int, path: IntArray, is_plain: bool) -> bool:
        """Whether the path leads from its start to a final state. `is_plain` allows any edge."""
        if is_plain:
            togo, moves = self.togo_at(agent, path), path[:-1] != path[1:]
            has_edges = self.instance.graph.has_edges(path[:-1][moves], path[1:][moves]).all()
            return bool(has_edges and togo[-1] == 0 and togo.max() < FAR)
        states = {self.journeys[agent].first}
        for vertex in path[1:].tolist():
            states = {
                new for state in states for new in self.targets(agent, state) if new % self.size == vertex
            }
        return any(self.is_final(agent, state) for state in states)

    def region(self, agent: int, delay: int) -> Region:
        """Where and when the agent can be, if it arrives at most `delay` steps late. Sorted by `first`."""
        size = spread_within(self.states, agent, self.dist[agent] + delay, self._entry, self._region)
        return self._region._replace(size=size).copy()

    def _across(self, links: Links, node: int, state: int) -> list[int]:
        return [*[state] * self.states.waits[node], *links.ends[links.first[node] : links.first[node + 1]]]

    def _measure(self, agents: Sequence[int]) -> None:
        self._rows.fill(agents, self._finals)
        self.states = self._rows.states
        self._togo.cache_clear()
        for agent in agents:
            self.dist[agent] = togo_of(self.states, agent, self.journeys[agent].first)

    def _finals(self, agent: int) -> Ints:
        """Each final state and its price, by rising price."""
        journey = self.journeys[agent]
        if journey.modes == 1 and journey.final_modes and journey.pool is None:
            return ints([journey.fixed_goal, 0])
        finals = journey.finals(self.size)
        prices = self.prices(agent, finals % self.size)
        return ints(np.stack([finals, prices], axis=1)[np.argsort(prices, kind="stable")])

    def _prices(self, agent: int) -> IntArray:
        begin = self.states.about[agent * ABOUT + PRICES]
        return array(self.states.tables[begin : begin + self.size])

    def _by_state(self, agent: int, row: IntArray) -> IntArray:
        graph, patch = self.journeys[agent].graph, self.journeys[agent].patch
        if patch is None or patch.modes == graph.modes:
            return row
        rest = np.full((patch.modes - graph.modes, self.size), FAR, np.int32)
        rest[:, patch.places] = row[graph.size :].reshape(len(rest), -1)[:, 1:]
        return np.append(row[: graph.size], rest)
