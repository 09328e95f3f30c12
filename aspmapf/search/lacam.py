"""A complete search over joint configurations: it finds a plan, or shows that there is none.

This is LaCAM (Okumura 2023). Depth first, each visit to a configuration asks PIBT for one more
successor, with the moves of ever more agents fixed; in the end every combination has been tried.
An agent that may vanish does so at its first arrival, since lingering can only block others.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.model.options import Options
from aspmapf.native.arrays import Ints, Longs, array, filled, ints, long_zeros, zeros
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.distances import FAR, Distances
from aspmapf.search.path_table import NONE
from aspmapf.search.pibt import GONE, UNSET, Pibt, step
from aspmapf.search.random_numbers import random_below, random_state

SEARCHING, FOUND, EXHAUSTED, FULL = 0, 1, 2, 3
_NODES, _OPEN, _WORK = 0, 1, 2
_RESTART_ONE_IN = 1000


class _Tree(NamedTuple):
    capacity: int
    places: Ints  # nodes x agents
    order: Ints  # nodes x agents, longest away from its goal first
    parent: Ints
    fixed: Ints  # how many agents' moves the next successor has fixed
    combination: Longs  # which moves those are, as one number
    table: Ints  # a hash table of node + 1, twice the capacity
    stack: Ints  # twice the capacity
    counts: Longs


@kernel
def search(state: Pibt, tree: _Tree, until: int) -> int:
    while tree.counts[_OPEN] and tree.counts[_WORK] < until:
        node = tree.stack[tree.counts[_OPEN] - 1]
        base, arrived = node * state.agents, 0
        for agent in range(state.agents):
            here = state.now[agent] = tree.places[base + agent]
            done = here == GONE or here == state.goals[agent]
            state.then[agent] = GONE if done and not state.stays else UNSET
            arrived += done
        tree.counts[_WORK] += state.agents + 1
        if arrived == state.agents:
            return FOUND
        if tree.counts[_NODES] == tree.capacity:
            return FULL
        if tree.fixed[node] > state.agents:
            tree.counts[_OPEN] -= 1
        elif _fix_moves(state, tree, node) and step(state, tree.order, base):
            _visit(state, tree, node)
    return SEARCHING if tree.counts[_OPEN] else EXHAUSTED


@inner
def _fix_moves(state: Pibt, tree: _Tree, node: int) -> bool:
    """Fix the node's next combination of moves. False if there was none left for so many agents."""
    rest = tree.combination[node]
    tree.combination[node] += 1
    for rank in range(tree.fixed[node]):
        agent = tree.order[node * state.agents + rank]
        if state.then[agent] == UNSET:
            here = state.now[agent]
            first = state.links.first[here]
            degree = state.links.first[here + 1] - first
            move = (rest + node) % (degree + 1)
            state.then[agent] = state.links.ends[first + move] if move < degree else here
            rest //= degree + 1
    if rest:
        tree.fixed[node], tree.combination[node] = tree.fixed[node] + 1, 0
    return rest == 0


@inner
def _visit(state: Pibt, tree: _Tree, parent: int) -> None:
    """Put the configuration in `then` on top of the stack, as a new node or a known one."""
    code = 0
    for agent in range(state.agents):
        if (
            state.then[agent] != GONE
            and state.togo[state.rows[agent] * state.vertices + state.then[agent]] == FAR
        ):
            return
        code = (code * 1000003 + state.then[agent] + 1) % 2147483647
    slot, node = code * 48271 % 2147483647 % (2 * tree.capacity), NONE
    while tree.table[slot] and node == NONE:
        node = tree.table[slot] - 1
        for agent in range(state.agents):
            if tree.places[node * state.agents + agent] != state.then[agent]:
                node, slot = NONE, (slot + 1) % (2 * tree.capacity)
                break
    if node == NONE:
        node = _add_node(state, tree, parent)
        tree.table[slot] = node + 1
    elif node == parent or tree.counts[_OPEN] >= tree.capacity:
        return
    elif random_below(state.random, _RESTART_ONE_IN) == 0:
        node = 0
    tree.stack[tree.counts[_OPEN]] = node
    tree.counts[_OPEN] += 1


@inner
def _add_node(state: Pibt, tree: _Tree, parent: int) -> int:
    node = tree.counts[_NODES]
    tree.counts[_NODES], tree.parent[node] = node + 1, parent
    base = rank = node * state.agents
    for arrived in range(2):
        for index in range(parent * state.agents, (parent + 1) * state.agents):
            agent = tree.order[index]
            if (state.then[agent] == GONE or state.then[agent] == state.goals[agent]) == (arrived == 1):
                tree.order[rank], tree.places[base + agent] = agent, state.then[agent]
                rank += 1
    return node


class Lacam:
    """Searches for these agents alone, in at most `memory` bytes. Each must be able to reach its goal."""

    def __init__(self, distances: Distances, options: Options, agents: Sequence[int], seed: int, memory: int):
        instance, count, size = distances.instance, len(agents), distances.size
        self._state = Pibt(
            links=distances.forward,
            vertices=size,
            agents=count,
            togo=ints(distances.table),
            rows=ints(agents),
            goals=ints([instance.goals[agent] for agent in agents]),
            stays=options.at_goal == "stay",
            pebble=options.motion == "pebble",
            may_pull=distances.undirected and options.motion == "parallel",
            now=zeros(count),
            then=zeros(count),
            holder_now=filled(size, NONE),
            holder_then=filled(size, NONE),
            choices=zeros(len(distances.forward.ends) + count),
            chain=zeros(count),
            tried=zeros(count),
            bounds=zeros(count + 1),
            partner=zeros(count),
            random=random_state(seed),
        )
        capacity = max(2, memory // (8 * count + 32))
        self._tree = tree = _Tree(
            capacity=capacity,
            places=zeros(capacity * count),
            order=zeros(capacity * count),
            parent=zeros(capacity),
            fixed=zeros(capacity),
            combination=long_zeros(capacity),
            table=zeros(2 * capacity),
            stack=zeros(2 * capacity),
            counts=long_zeros(3),
        )
        array(tree.places)[:count] = [instance.starts[agent] for agent in agents]
        array(tree.order)[:count] = np.argsort([-distances.dist[agent] for agent in agents], kind="stable")
        tree.counts[_NODES] = tree.counts[_OPEN] = 1

    @property
    def work(self) -> int:
        return self._tree.counts[_WORK]

    def advance(self, work: int) -> int:
        """Search on. Returns SEARCHING, FOUND, EXHAUSTED (a proof) or FULL (no memory left)."""
        return search(self._state, self._tree, self.work + work)

    def paths(self) -> list[IntArray]:
        """After FOUND: each agent's path up to its last arrival."""
        tree, count = self._tree, self._state.agents
        nodes = [tree.stack[tree.counts[_OPEN] - 1]]
        while nodes[-1]:
            nodes.append(tree.parent[nodes[-1]])
        paths = []
        for places, goal in zip(
            array(tree.places).reshape(-1, count)[nodes[::-1]].T, self._state.goals, strict=True
        ):
            away = np.flatnonzero((places != goal) & (places != GONE))
            paths.append(places[: away[-1] + 2 if len(away) else 1].copy())
        return paths
