"""Makes a region consistent again, after some of its times were ruled out."""

from collections.abc import Iterable

import numpy as np

from aspmapf.native.arrays import Ints, array, filled
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.distances import FAR, Distances, Links, Region


@inner
def _live_entry(region: Region, entry: Ints, vertex: int) -> int:
    index = entry[vertex]
    return index if index != FAR and region.first[index] <= region.last[index] else -1


@kernel
def prune(forward: Links, backward: Links, region: Region, goal: int, closed: Ints, entry: Ints) -> int:
    """The first visit to a vertex follows one to a predecessor, and the last precedes one to a successor.

    `entry` holds FAR everywhere, before and after. Returns 0 if the agent can no longer arrive.
    """
    for index in range(region.size):
        entry[region.vertices[index]] = index
        region.last[index] = min(region.last[index], closed[region.vertices[index]] - 1)
    changed = True
    while changed:
        changed = False
        for index in range(1, region.size):
            vertex, first = region.vertices[index], FAR
            for edge in range(backward.first[vertex], backward.first[vertex + 1]):
                source = _live_entry(region, entry, backward.ends[edge])
                first = min(first, FAR if source < 0 else region.first[source] + 1)
            if region.first[index] < first and region.first[index] <= region.last[index]:
                region.first[index], changed = first, True
        for index in range(region.size - 1, -1, -1):
            vertex, last = region.vertices[index], -1
            for edge in range(forward.first[vertex], forward.first[vertex + 1]):
                target = _live_entry(region, entry, forward.ends[edge])
                last = max(last, -1 if target < 0 else region.last[target] - 1)
            if last < region.last[index] and region.first[index] <= region.last[index] and vertex != goal:
                region.last[index], changed = last, True
    arrives = _live_entry(region, entry, goal) >= 0 and region.last[0] >= 0
    for index in range(region.size):
        entry[region.vertices[index]] = FAR
    return int(arrives)


class RegionPruner:
    def __init__(self, distances: Distances):
        self.distances, self.work = distances, 0
        self._closed, self._entry = filled(distances.size, FAR), filled(distances.size, FAR)

    def prune(self, agent: int, region: Region, closed: Iterable[tuple[int, int]] = ()) -> Region | None:
        """What is left of the region, which it overwrites; None if the agent can no longer arrive.

        `closed` gives vertices, each with the time from which it is blocked for ever.
        """
        distances, blocked = self.distances, dict(closed)
        for vertex, time in blocked.items():
            self._closed[vertex] = time
        goal = distances.instance.goals[agent]
        arrives = prune(distances.forward, distances.backward, region, goal, self._closed, self._entry)
        for vertex in blocked:
            self._closed[vertex] = FAR
        self.work += region.size // 2 + 300
        if not arrives:
            return None
        vertices, first, last = map(array, region[:3])
        live = np.flatnonzero(first <= last)
        order = live[np.argsort(first[live], kind="stable")]
        return Region(vertices[order].data, first[order].data, last[order].data, len(order))
