"""Proofs that some agents cannot get past each other.

Leaving agents out only makes an instance easier. So if a joint search over a few of them is exhausted,
the whole instance has no plan, however large and busy the rest of the map is.
"""

from collections.abc import Generator, Iterable, Sequence

import numpy as np

from aspmapf.model.graph import Graph
from aspmapf.model.names import listing
from aspmapf.model.options import Options
from aspmapf.search.components import components
from aspmapf.search.distances import Distances
from aspmapf.search.routing.lacam import EXHAUSTED, FOUND, Lacam

Group = tuple[int, ...]

_MAX_MEMORY = 2**28
_SHRINK_WORK = 300_000


class Deadlocks:
    def __init__(self, distances: Distances, options: Options):
        self.distances, self.options = distances, options
        self._solvable: set[Group] = set()

    def separate_groups(self) -> list[Group]:
        """The agents of each connected part of the graph, if they are not all in the same one."""
        graph, starts = self.distances.instance.graph, np.array(self.distances.instance.starts)
        ends = np.concatenate([graph.sources, graph.targets]), np.concatenate([graph.targets, graph.sources])
        parts = components(graph if self.distances.undirected else Graph(graph.size, *ends))[starts]
        groups = [tuple(np.flatnonzero(parts == part).tolist()) for part in sorted(set(parts.tolist()))]
        return groups if len(groups) > 1 else []

    def find(self, groups: Iterable[Group], work: int) -> Generator[int, None, Group | None]:
        """The smallest of these groups that is shown to be stuck. Yields the work that it spends."""
        for group in sorted(set(groups) - self._solvable, key=lambda group: (len(group), group)):
            if len(group) > 1 and work > 0:
                stuck, spent = self._try(group, work // 2)
                if stuck:
                    return group
                work -= spent
                yield spent
        return None

    def reason(self, stuck: Sequence[int]) -> str:
        """Names the agents of a stuck group, without those that a short search shows to be needless."""
        group, work = tuple(stuck), 10 * _SHRINK_WORK
        for agent in stuck:
            if len(group) > 2 and work > 0:
                fewer = tuple(other for other in group if other != agent)
                still_stuck, spent = self._try(fewer, _SHRINK_WORK)
                group, work = fewer if still_stuck else group, work - spent
        names = [self.distances.instance.agents[agent].name for agent in group]
        return f"agents {listing(names)} cannot get past each other"

    def _try(self, group: Group, work: int) -> tuple[bool, int]:
        """Whether the group is shown to be stuck, and the work spent."""
        search = Lacam(self.distances, self.options, group, self.options.seed, min(_MAX_MEMORY, 8 * work))
        outcome = search.advance(work)
        if outcome == FOUND:
            self._solvable.add(group)
        return outcome == EXHAUSTED, search.work + 500
