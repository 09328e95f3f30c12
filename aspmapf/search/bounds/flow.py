"""The least makespan if any agent could take any goal: a maximum flow through the map at each time.

This is the method of Yu and LaValle (2013). Each vertex at each time carries one unit. Where the agents
really are alike, the flow is a plan; otherwise it is a bound.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Ints, array, filled, ints, zeros
from aspmapf.native.kernels import expect_heavy_work, inner, kernel
from aspmapf.search.links import FAR, NONE, Links, spread
from aspmapf.search.state_graph import StateGraph

_HEAVY = 20_000  # positions


class _Network(NamedTuple):
    """The position of vertex v at time t is `t * vertices + v`."""

    links: Links
    vertices: int
    horizon: int
    togo: Ints  # by vertex, to the nearest goal
    before: Ints  # by position: the one from which the flow comes, or NONE
    after: Ints
    seen: Ints  # by position: the last round that went on from it
    stack: Ints  # positions to go on from, each with the number of ways tried


@inner
def _way(net: _Network, position: int, index: int) -> int:
    """First the wait, then each move; NONE for one that is too far from a goal."""
    time, vertex = position // net.vertices + 1, position % net.vertices
    target = net.links.ends[net.links.first[vertex] + index - 1] if index else vertex
    return time * net.vertices + target if time + net.togo[target] <= net.horizon else NONE


@inner
def _augment(net: _Network, start: int, round_number: int) -> bool:
    """Depth first. It takes over a position that carries flow, and goes on from the one before."""
    stack, depth = net.stack, 0
    stack[0], stack[1] = start, 0
    while depth >= 0 and stack[2 * depth] < net.horizon * net.vertices:
        position, index = stack[2 * depth], stack[2 * depth + 1]
        vertex, stack[2 * depth + 1] = position % net.vertices, index + 1
        ways = net.links.first[vertex + 1] - net.links.first[vertex] + 1
        if index > ways:
            depth -= 1
            continue
        onward = net.before[position]  # the last way gives this position up
        if index < ways:
            target = _way(net, position, index)
            onward = target if target == NONE or net.before[target] == NONE else net.before[target]
        if onward != NONE and net.seen[onward] != round_number:
            net.seen[onward], depth = round_number, depth + 1
            stack[2 * depth], stack[2 * depth + 1] = onward, 0
    for level in range(depth - 1, -1, -1):
        position, index = stack[2 * level], stack[2 * level + 1] - 1
        vertex = position % net.vertices
        if index > net.links.first[vertex + 1] - net.links.first[vertex]:
            net.before[position] = net.after[position] = NONE
        else:
            net.after[position] = _way(net, position, index)
            net.before[net.after[position]] = position
    return depth >= 0


@kernel
def fill(net: _Network, starts: Ints, count: int) -> int:
    """Returns how many starts are left without a way. A round shares its marks (Pothen and Fan 1990)."""
    left, round_number, gains = count, 0, True
    while gains and left:
        left, round_number, gains = 0, round_number + 1, False
        for index in range(count):
            if net.after[starts[index]] == NONE:
                net.seen[starts[index]] = round_number
                found = _augment(net, starts[index], round_number)
                left, gains = left + (not found), gains or found
    return left


class Flow:
    """Everybody may wait anywhere, and stays on its goal. The horizon is 1 or more."""

    def __init__(self, plain: StateGraph, starts: Sequence[int], goals: IntArray):
        self._plain, self._starts, size = plain, ints(starts), plain.size
        togo, queue = filled(size, FAR), zeros(size)
        array(queue)[: len(goals)] = goals
        spread(plain.backward, len(goals), togo, queue)
        self._net = _Network(plain.forward, size, 0, togo, *(filled(size, NONE) for _ in range(4)))

    def fits(self, horizon: int) -> bool:
        """Whether all can arrive by then. It goes on from the flow of the last, shorter, horizon."""
        old, size = self._net, self._plain.size
        if (positions := (horizon + 1) * size) > _HEAVY:
            expect_heavy_work()
        before, after = (
            np.append(links, filled(positions - len(links), NONE)) for links in (old.before, old.after)
        )
        parked = (
            np.flatnonzero(array(old.before)[-size:] != NONE)
            + size * np.arange(old.horizon, horizon)[:, None]
        )
        after[parked], before[parked + size] = parked + size, parked
        self._net = old._replace(
            horizon=horizon,
            before=ints(before),
            after=ints(after),
            seen=zeros(positions),
            stack=zeros(2 * positions),
        )
        return not fill(self._net, self._starts, len(self._starts))

    def paths(self) -> list[IntArray]:
        """Once all fit. Two that would swap both wait instead, and each goes on as the other would have."""
        size, after, steps = self._plain.size, array(self._net.after), [array(self._starts)]
        for time in range(self._net.horizon):
            targets = after[time * size + steps[-1]] % size
            back = after[time * size + targets]
            steps.append(np.where((back != NONE) & (back % size == steps[-1]), steps[-1], targets))
        return list(np.array(steps).T)
