"""The cheapest way to give each agent a goal of its own, with a price for each goal that proves it.

This is the Hungarian method (Kuhn 1955), by shortest augmenting paths (Jonker and Volgenant 1987). With the
prices added, each agent has its cheapest goal. No price is negative, and a goal that nobody takes is free.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Ints, array, filled, ints, zeros
from aspmapf.native.kernels import expect_heavy_work, kernel
from aspmapf.search.links import FAR, NONE

_LONGEST = 500  # times are scaled down to this, so that their squares add up within FAR
_HEAVY = 4_000  # pairs of an agent and a goal


class _Work(NamedTuple):
    taken: Ints  # by agent
    value: Ints
    taker: Ints  # the rest by goal
    price: Ints
    distance: Ints
    parent: Ints
    reached: Ints


class Matching(NamedTuple):
    """Each agent's goal, and each goal's price."""

    goals: IntArray
    prices: IntArray


class Shortage(NamedTuple):
    """These agents have only these goals between them, which are one too few."""

    agents: list[int]
    goals: list[int]


@kernel
def augment_all(costs: Ints, agents: int, goals: int, most: int, work: _Work) -> int:
    """Returns the first agent that cannot be given a goal, or NONE."""
    for new in range(agents):
        for goal in range(goals):
            work.distance[goal], work.reached[goal] = 4 * FAR, 0
        agent, length, nearest = new, 0, NONE
        while agent != NONE:
            nearest, least = NONE, 8 * FAR
            for goal in range(goals):
                if not work.reached[goal]:
                    cost = costs[agent * goals + goal]
                    total = length + cost + work.price[goal] - work.value[agent]
                    if cost <= most and total < work.distance[goal]:
                        work.distance[goal], work.parent[goal] = total, agent
                    rank = 2 * work.distance[goal] + (work.taker[goal] != NONE)
                    if rank < least:
                        nearest, least = goal, rank
            if nearest == NONE:
                return new
            agent, length, work.reached[nearest] = work.taker[nearest], work.distance[nearest], 1
        work.value[new] = length
        for goal in range(goals):
            if work.reached[goal] and goal != nearest:
                work.price[goal] += length - work.distance[goal]
                work.value[work.taker[goal]] += length - work.distance[goal]
        while nearest != NONE:
            agent = work.taker[nearest] = work.parent[nearest]
            work.taken[agent], nearest = nearest, work.taken[agent]
    return NONE


def cheapest(costs: IntArray, most: int = FAR - 1) -> Matching | Shortage:
    """`costs[agent, goal]` counts only up to `most`."""
    agents, goals = costs.shape
    if costs.size > _HEAVY:
        expect_heavy_work()
    work = _Work(filled(agents, NONE), zeros(agents), filled(goals, NONE), *(zeros(goals) for _ in range(4)))
    if (left := augment_all(ints(costs), agents, goals, most, work)) == NONE:
        return Matching(array(work.taken), array(work.price))
    reached = np.flatnonzero(array(work.reached)[:goals])
    return Shortage(sorted([left, *array(work.taker)[reached].tolist()]), reached.tolist())


def evenest(times: IntArray, allowed: NDArray[np.bool_], kept: NDArray[np.bool_] | bool = False) -> IntArray:
    """Each agent's goal, with the least sum of squared times; those `kept` count as none. One must exist.

    Then whoever comes by first goes furthest, and finds few parked (Turpin, Michael and Kumar 2014).
    """
    scaled = times.astype(np.int64) * allowed
    scaled = scaled * min(scaled.max(), _LONGEST) // max(scaled.max(), 1)
    found = cheapest(np.where(allowed, np.where(kept, 0, scaled**2), FAR).astype(np.int32))
    assert isinstance(found, Matching)
    return found.goals


def bottleneck(costs: IntArray, found: Matching) -> Matching:
    """The cheapest of those matchings whose dearest goal costs least, given any one."""
    agents = np.arange(len(costs))
    low, high = int(costs.min(axis=1).max()), int(costs[agents, found.goals].max())
    while low < high:
        if isinstance(tried := cheapest(costs, middle := (low + high) // 2), Matching):
            found, high = tried, int(costs[agents, tried.goals].max())
        else:
            low = middle + 1
    return found
