"""One joint step for all agents, by priority inheritance with backtracking.

This is PIBT (Okumura, Machida, Défago and Tamura 2022), with the manoeuvre by which two agents pass
each other at a junction (Okumura 2023). It only proposes: `step` checks whatever comes out.
"""

from typing import NamedTuple

from aspmapf.native.arrays import Ints, Longs
from aspmapf.native.kernels import inner
from aspmapf.search.distances import Links
from aspmapf.search.path_table import NONE
from aspmapf.search.random_numbers import random_below

GONE = -1  # the place of an agent that has vanished
UNSET = -2
_JUNCTION = -2


class Pibt(NamedTuple):
    links: Links
    vertices: int
    agents: int
    togo: Ints
    rows: Ints  # each agent's row in `togo`
    goals: Ints
    stays: int
    pebble: int
    may_pull: int  # 1 if every move can be reversed, and followed
    now: Ints
    then: Ints
    holder_now: Ints
    holder_then: Ints
    choices: Ints  # a stack of each pushed agent's vertices, best first
    chain: Ints  # the agents that push each other; the next three are by place in it
    tried: Ints
    bounds: Ints
    partner: Ints
    random: Longs


@inner
def step(state: Pibt, order: Ints, base: int) -> bool:
    """Fill the entries of `then` that are UNSET, in the order from `base` on. True if the step is legal."""
    for agent in range(state.agents):
        if state.now[agent] != GONE:
            state.holder_now[state.now[agent]] = agent
        if state.then[agent] >= 0:
            state.holder_then[state.then[agent]] = agent
    for rank in range(state.agents):
        if state.then[order[base + rank]] == UNSET:
            _push_from(state, order[base + rank])
    legal = True
    for agent in range(state.agents):
        if state.then[agent] != GONE:
            ahead = state.holder_now[state.then[agent]]
            follows = ahead != NONE and ahead != agent
            clashes = follows and (state.pebble == 1 or state.then[ahead] == state.now[agent])
            legal = legal and not clashes and state.holder_then[state.then[agent]] == agent
    for agent in range(state.agents):
        if state.now[agent] != GONE:
            state.holder_now[state.now[agent]] = state.holder_then[state.now[agent]] = NONE
        if state.then[agent] != GONE:
            state.holder_then[state.then[agent]] = NONE
    return legal


@inner
def _togo(state: Pibt, agent: int, vertex: int) -> int:
    return state.togo[state.rows[agent] * state.vertices + vertex]


@inner
def _reserve(state: Pibt, agent: int, vertex: int) -> None:
    state.then[agent], state.holder_then[vertex] = vertex, agent


@inner
def _push_from(state: Pibt, root: int) -> None:
    """Give the root its best vertex, pushing its holder on, and so forth; back up where that fails."""
    depth, placed = 0, False
    _list_choices(state, 0, root)
    while depth >= 0:
        agent, index = state.chain[depth], state.bounds[depth] + state.tried[depth]
        here, partner = state.now[agent], state.partner[depth]
        if placed or index == state.bounds[depth + 1]:
            pulls = partner != NONE and state.tried[depth] == 1
            if not placed:
                _reserve(state, agent, here)
            elif pulls and state.then[partner] == UNSET and state.holder_then[here] == NONE:
                _reserve(state, partner, here)
            depth -= 1
            continue
        state.tried[depth] += 1
        vertex = state.choices[index]
        holder = state.holder_now[vertex] if vertex != here else NONE
        if state.holder_then[vertex] != NONE and state.holder_then[vertex] != agent:
            continue
        if (vertex == here and depth > 0) or (holder != NONE and state.then[holder] == here):
            continue
        # A pebble cannot follow, so it waits while the holder makes way.
        _reserve(state, agent, here if state.pebble and holder != NONE else vertex)
        placed = holder == NONE or state.then[holder] != UNSET
        if not placed:
            depth += 1
            _list_choices(state, depth, holder)


@inner
def _list_choices(state: Pibt, depth: int, agent: int) -> None:
    here, low = state.now[agent], state.bounds[depth]
    first, choices = state.links.first[here], state.choices
    high = low + state.links.first[here + 1] - first + 1
    for index in range(low, high):
        other = low + random_below(state.random, index - low + 1)
        choices[index] = choices[other]
        choices[other] = state.links.ends[first + index - low] if index < high - 1 else here
    for index in range(low + 1, high):
        vertex, slot = choices[index], index
        while slot > low and _togo(state, agent, choices[slot - 1]) > _togo(state, agent, vertex):
            choices[slot] = choices[slot - 1]
            slot -= 1
        choices[slot] = vertex
    partner = _must_pass(state, agent, choices[low]) if state.may_pull and choices[low] != here else NONE
    for index in range((high - low) // 2 if partner != NONE else 0):  # back away, and pull the partner along
        choices[low + index], choices[high - 1 - index] = choices[high - 1 - index], choices[low + index]
    state.chain[depth], state.tried[depth], state.partner[depth] = agent, 0, partner
    state.bounds[depth + 1] = high


@inner
def _must_pass(state: Pibt, agent: int, best: int) -> int:
    """A neighbour with which the agent has to trade order, and can at a junction behind it; or NONE."""
    here, found = state.now[agent], NONE
    ahead = state.holder_now[best]
    if ahead != NONE and state.then[ahead] == UNSET and _pushing_fails(state, agent, ahead, here, best):
        found = ahead
    for edge in range(state.links.first[here], state.links.first[here + 1]):
        behind = state.holder_now[state.links.ends[edge]]
        if (
            found == NONE
            and behind != NONE
            and behind != ahead
            and _pushing_fails(state, behind, agent, here, best)
        ):
            found = behind
    back, front = best, here
    for _ in range(state.vertices if found != NONE else 0):
        back, front = front, _way_on(state, back, front)
        if front == _JUNCTION:
            return found
        if front == NONE or front == best:
            break
    return NONE


@inner
def _way_on(state: Pibt, back: int, front: int) -> int:
    """The one way on along a corridor, else NONE or _JUNCTION. A dead end with its owner in it is no way."""
    way = NONE
    for edge in range(state.links.first[front], state.links.first[front + 1]):
        vertex = state.links.ends[edge]
        holder, dead_end = (
            state.holder_now[vertex],
            state.links.first[vertex + 1] == state.links.first[vertex] + 1,
        )
        if vertex != back and not (dead_end and holder != NONE and state.goals[holder] == vertex):
            way = vertex if way == NONE else _JUNCTION
    return way


@inner
def _pushing_fails(state: Pibt, pusher: int, pushed: int, back: int, front: int) -> bool:
    """Whether pushing along this corridor ends with the two still in each other's way."""
    while _togo(state, pusher, front) < _togo(state, pusher, back):
        way = _way_on(state, back, front)
        if way == _JUNCTION:
            return False
        if way == NONE:
            break
        back, front = front, way
    wants_back = _togo(state, pushed, back) < _togo(state, pushed, front)
    return wants_back and (
        _togo(state, pusher, back) == 0 or _togo(state, pusher, front) < _togo(state, pusher, back)
    )
