"""A complete search over joint configurations: it finds a plan, or shows that there is none.

This is LaCAM (Okumura 2023). Depth first, each visit to a configuration asks PIBT for one more
successor, with the moves of ever more agents fixed; in the end every combination has been tried.
An agent that may vanish does so at its first arrival, since lingering can only block others.
The search knows no timetable, no margin past one step, and no claim on a goal that an agent has left. That
only makes its problem easier.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.model.options import Options
from aspmapf.native.arrays import Ints, Longs, array, filled, ints, long_zeros, zeros
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR, NONE
from aspmapf.search.routing.pibt import CHOICES, GONE, UNSET, Pibt, links_of, step, togo_from
from aspmapf.search.routing.random_numbers import random_below, random_state
from aspmapf.search.states import is_final
from aspmapf.search.timetable import keeps_to

SEARCHING, FOUND, EXHAUSTED, FULL = 0, 1, 2, 3
_NODES, _OPEN = 0, 1
_RESTART_ONE_IN = 1000


class _Tree(NamedTuple):
    capacity: int
    restarts: int  # 1 if the search now and then goes back to its first node
    places: Ints  # nodes x agents: their states
    order: Ints  # nodes x agents, longest away from its goal first
    parent: Ints
    fixed: Ints  # how many agents' moves the next successor has fixed
    combination: Longs  # which moves those are, as one number
    table: Ints  # a hash table of node + 1, twice the capacity
    stack: Ints  # twice the capacity
    counts: Longs


@kernel
def search(pibt: Pibt, tree: _Tree, until: int) -> int:
    while tree.counts[_OPEN] and pibt.work[0] < until:
        node = tree.stack[tree.counts[_OPEN] - 1]
        base, arrived = node * pibt.agents, 0
        for agent in range(pibt.agents):
            pibt.now[agent] = tree.places[base + agent]
            done = _is_done(pibt, agent, pibt.now[agent])
            pibt.then[agent] = GONE if done and not pibt.stays else UNSET
            arrived += done
        pibt.work[0] += pibt.agents + 1
        if arrived == pibt.agents:
            return FOUND
        if tree.counts[_NODES] == tree.capacity:
            return FULL
        if tree.fixed[node] > pibt.agents:
            tree.counts[_OPEN] -= 1
        elif _fix_moves(pibt, tree, node) and step(pibt, tree.order, base):
            _visit(pibt, tree, node)
    return SEARCHING if tree.counts[_OPEN] else EXHAUSTED


@inner
def _is_done(pibt: Pibt, agent: int, state: int) -> bool:
    return state == GONE or is_final(pibt.graphs, pibt.names[agent], state)


@inner
def _fix_moves(pibt: Pibt, tree: _Tree, node: int) -> bool:
    """Fix the node's next combination of moves. False if there was none left for so many agents."""
    rest = tree.combination[node]
    tree.combination[node] += 1
    for rank in range(tree.fixed[node]):
        agent = tree.order[node * pibt.agents + rank]
        if pibt.then[agent] == UNSET:
            links, here = pibt.graphs.forward, pibt.now[agent]
            first = links.first[links_of(pibt, agent)]
            degree = links.first[links_of(pibt, agent) + 1] - first
            move = (rest + node) % (degree + 1)
            pibt.then[agent] = links.ends[first + move] if move < degree else here
            rest //= degree + 1
    if rest:
        tree.fixed[node], tree.combination[node] = tree.fixed[node] + 1, 0
    return rest == 0


@inner
def _visit(pibt: Pibt, tree: _Tree, parent: int) -> None:
    """Put the configuration in `then` on top of the stack, as a new node or a known one."""
    code = 0
    for agent in range(pibt.agents):
        if pibt.then[agent] != GONE and togo_from(pibt, agent, pibt.then[agent]) == FAR:
            return
        code = (code * 1000003 + pibt.then[agent] + 1) % 2147483647
    slot, node = code * 48271 % 2147483647 % (2 * tree.capacity), NONE
    while tree.table[slot] and node == NONE:
        node = tree.table[slot] - 1
        for agent in range(pibt.agents):
            if tree.places[node * pibt.agents + agent] != pibt.then[agent]:
                node, slot = NONE, (slot + 1) % (2 * tree.capacity)
                break
    if node == NONE:
        node = _add_node(pibt, tree, parent)
        tree.table[slot] = node + 1
    elif node == parent or tree.counts[_OPEN] >= tree.capacity:
        return
    elif tree.restarts and random_below(pibt.random, _RESTART_ONE_IN) == 0:
        node = 0
    tree.stack[tree.counts[_OPEN]] = node
    tree.counts[_OPEN] += 1


@inner
def _add_node(pibt: Pibt, tree: _Tree, parent: int) -> int:
    node = tree.counts[_NODES]
    tree.counts[_NODES], tree.parent[node] = node + 1, parent
    base = rank = node * pibt.agents
    for arrived in range(2):
        for index in range(parent * pibt.agents, (parent + 1) * pibt.agents):
            agent = tree.order[index]
            if _is_done(pibt, agent, pibt.then[agent]) == (arrived == 1):
                tree.order[rank], tree.places[base + agent] = agent, pibt.then[agent]
                rank += 1
    return node


class Lacam:
    """Searches for these agents alone, in at most `memory` bytes. Each must be able to reach its goal."""

    def __init__(
        self,
        distances: Distances,
        options: Options,
        agents: Sequence[int],
        seed: int,
        memory: int,
        restarts: bool = True,
    ):
        self._distances, count, size = distances, len(agents), distances.size
        graphs = {distances.journeys[agent].graph for agent in agents}
        moves_freely = all(graph.links >= graph.modes * distances.plain.links for graph in graphs)
        self._pibt = Pibt(
            graphs=distances.states,
            agents=count,
            names=ints(agents),
            stays=options.at_goal == "stay",
            pebble=options.margin > 0,
            may_pull=distances.undirected and moves_freely and not options.margin,
            now=zeros(count),
            then=zeros(count),
            holder_now=filled(size, NONE),
            holder_then=filled(size, NONE),
            choices=zeros(CHOICES * count + 1),
            ranks=long_zeros(CHOICES + 1),
            chain=zeros(count),
            tried=zeros(count),
            bounds=zeros(count + 1),
            partner=zeros(count),
            wishes=filled(count, NONE),
            work=long_zeros(1),
            random=random_state(seed),
        )
        capacity = max(2, memory // (8 * count + 32))
        self._tree = tree = _Tree(
            capacity=capacity,
            restarts=restarts,
            places=zeros(capacity * count),
            order=zeros(capacity * count),
            parent=zeros(capacity),
            fixed=zeros(capacity),
            combination=long_zeros(capacity),
            table=zeros(2 * capacity),
            stack=zeros(2 * capacity),
            counts=long_zeros(2),
        )
        array(tree.places)[:count] = [distances.journeys[agent].first for agent in agents]
        array(tree.order)[:count] = np.argsort([-distances.dist[agent] for agent in agents], kind="stable")
        tree.counts[_NODES] = tree.counts[_OPEN] = 1

    @property
    def work(self) -> int:
        return self._pibt.work[0]

    def advance(self, work: int) -> int:
        """Search on. Returns SEARCHING, FOUND, EXHAUSTED (a proof) or FULL (no memory left)."""
        return search(self._pibt, self._tree, self.work + work)

    def advice(self) -> tuple[Ints, Ints, Ints]:
        """The states that the next step starts from, the agents by priority, and the wishes for that step."""
        tree, count = self._tree, self._pibt.agents
        base = tree.stack[tree.counts[_OPEN] - 1] * count
        return tree.places[base : base + count], tree.order[base : base + count], self._pibt.wishes

    def paths(self, pace: int = 1) -> list[IntArray]:
        """Each agent's path up to its last arrival; an empty one if it may not take it, or is not there yet.

        Each joint step takes `pace` steps.
        """
        tree, count = self._tree, self._pibt.agents
        nodes = [tree.stack[tree.counts[_OPEN] - 1]]
        while nodes[-1]:
            nodes.append(tree.parent[nodes[-1]])
        walks = array(tree.places).reshape(-1, count)[nodes[::-1]].T
        return [
            self._path(agent, np.repeat(states[states != GONE], pace)[pace - 1 :])
            for agent, states in zip(self._pibt.names, walks, strict=True)
        ]

    def _path(self, agent: int, states: IntArray) -> IntArray:
        distances = self._distances
        path, timetable = states % distances.size, distances.timetable
        away = np.flatnonzero(~distances.are_final(agent, states) | (path != path[-1]))
        if len(away) and away[-1] == len(path) - 1:
            return path[:0]
        states, path = (each[: away[-1] + 2 if len(away) else 1] for each in (states, path))
        waits = (
            distances.can_wait(agent, state) for state in set(states[1:][states[1:] == states[:-1]].tolist())
        )
        allowed = all(waits) and keeps_to(timetable, agent, path, bool(self._pibt.stays))
        return path if allowed else path[:0]
