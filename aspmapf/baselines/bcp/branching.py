"""How BCP splits a node whose solution is fractional: on a path's length if it can, else on a vertex."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from aspmapf.baselines.bcp.rows import Column, Shares, users
from aspmapf.baselines.conflict_avoidance import holds
from aspmapf.baselines.space_time_astar import BARRED, Tolls


class LengthBranch(NamedTuple):
    """The agent arrives for good by `time`, or it does not."""

    agent: int
    time: int
    taken: bool

    def allows(self, column: Column) -> bool:
        return column.agent != self.agent or (column.cost <= self.time) == self.taken

    def impose(self, tolls: Sequence[Tolls]) -> None:
        own = tolls[self.agent]
        if self.taken:
            own.latest = self.time if own.latest is None else min(own.latest, self.time)
        else:
            own.earliest = max(own.earliest, self.time + 1)


class VertexBranch(NamedTuple):
    """The agent is on the vertex at `time`, and so no other agent is; or it is not there."""

    agent: int
    time: int
    vertex: int
    taken: bool

    def allows(self, column: Column) -> bool:
        there = holds(column.path, (self.time, self.vertex), True)
        return there == self.taken if column.agent == self.agent else not (there and self.taken)

    def impose(self, tolls: Sequence[Tolls]) -> None:
        for agent, toll in enumerate(tolls):
            if (agent == self.agent) != self.taken:
                toll.uses[self.time, self.vertex] = BARRED
        if self.taken:
            tolls[self.agent].required[self.time] = self.vertex


Branch = LengthBranch | VertexBranch


def branches(shares: Shares) -> list[Branch]:
    """Two branches that each cut a fractional solution off and together lose no plan; else none."""
    columns = defaultdict(list)
    for column in shares:
        columns[column.agent].append(column)
    return _on_length(shares, columns) or _on_vertex(shares, columns)


def _on_length(shares: Shares, columns: dict[int, list[Column]]) -> list[Branch]:
    candidates = []
    for agent, own in columns.items():
        for time in sorted({column.cost for column in own})[:-1]:
            share = sum(shares[column] for column in own if column.cost <= time)
            candidates.append((abs(share - 0.5), time, agent))
    if not candidates:
        return []
    _, time, agent = min(candidates)
    return [LengthBranch(agent, time, taken) for taken in (False, True)]


def _on_vertex(shares: Shares, columns: dict[int, list[Column]]) -> list[Branch]:
    """Prefer a vertex that another agent wants too, and then an even split."""
    candidates = []
    for use, there in users(shares).items():
        agents = {column.agent for column in there}
        for agent in agents if len(use) == 2 else ():
            own = [shares[column] for column in there if column.agent == agent]
            if len(own) < len(columns[agent]):
                candidates.append((len(agents) == 1, abs(sum(own) - 0.5), use, agent))
    if not candidates:
        return []
    *_, (time, vertex), agent = min(candidates)
    return [VertexBranch(agent, time, vertex, taken) for taken in (False, True)]
