"""The rows of BCP's master problem besides "one path each", and how violated ones are found.

Every plan satisfies every row, so one pool of rows serves the whole tree.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple, Protocol

from aspmapf.baselines.conflict_avoidance import Path, Use, holds, uses_of
from aspmapf.baselines.space_time_astar import Tolls

TOLERANCE = 1e-6  # a share below this is none
LEAST_VIOLATION = 1e-3  # of a cut; one that is violated by less is not worth a row


class Column(NamedTuple):
    agent: int
    path: Path

    @property
    def cost(self) -> int:
        return len(self.path) - 1


Shares = dict[Column, float]  # a solution of the master problem, without its zeros


class Row(Protocol):
    """The shares of the columns, each times its weight, sum to at most `limit`."""

    @property
    def limit(self) -> int: ...

    def weight(self, column: Column) -> int: ...

    def charge(self, tolls: Sequence[Tolls], price: int) -> None:
        """Add to each agent's tolls, so that a path pays the price times its weight."""


def is_violated(cut: Row, shares: Shares) -> bool:
    return sum(cut.weight(column) * share for column, share in shares.items()) > cut.limit + LEAST_VIOLATION


@dataclass(frozen=True)
class ConflictRow:
    """At most one agent is on a vertex, or crosses an edge in either direction, at one time."""

    uses: tuple[Use, ...]
    limit = 1

    def weight(self, column: Column) -> int:
        return holds(column.path, self.uses[0], True) or holds(column.path, self.uses[-1], True)

    def charge(self, tolls: Sequence[Tolls], price: int) -> None:
        for use in self.uses:
            for toll in tolls:
                toll.uses[use] = toll.uses.get(use, 0) + price


def users(shares: Shares) -> dict[Use, list[Column]]:
    """The columns that make each use, up to the time when the last one arrives."""
    duration = max((len(column.path) for column in shares), default=0)
    found = defaultdict(list)
    for column in shares:
        for use in uses_of(column.path + column.path[-1:] * (duration - len(column.path))):
            found[use].append(column)
    return found


def conflict_rows(shares: Shares, using: dict[Use, list[Column]]) -> Iterator[Row]:
    for use, columns in using.items():
        if len(use) == 2:
            uses: tuple[Use, ...] = (use,)
        elif (back := (use[0], use[2], use[1])) in using and use < back:
            uses, columns = (use, back), columns + using[back]
        else:
            continue
        if len(columns) > 1 and sum(shares[column] for column in columns) > 1 + TOLERANCE:
            yield ConflictRow(uses)


@dataclass(frozen=True)
class GoalCut:
    """The owner arrives for good by `time`, or the passer is on its goal at `time` or later; not both."""

    owner: int
    passer: int
    goal: int
    time: int
    limit = 1

    def weight(self, column: Column) -> int:
        if column.agent == self.owner:
            return column.cost <= self.time
        return column.agent == self.passer and self.goal in column.path[self.time :]

    def charge(self, tolls: Sequence[Tolls], price: int) -> None:
        tolls[self.owner].arriving_by.append((self.time, price))
        tolls[self.passer].visiting_from.append((self.time, self.goal, price))


def goal_cuts(shares: Shares, using: dict[Use, list[Column]]) -> Iterator[Row]:
    cuts: dict[GoalCut, None] = {}
    for use, columns in using.items():
        for owner, passer in permutations(columns, 2) if len(use) == 2 else ():
            if owner.agent != passer.agent and owner.cost <= use[0]:
                # The arrival asks the most of the passer, and the visit asks the most of the owner.
                for time in (owner.cost, use[0]):
                    cuts[GoalCut(owner.agent, passer.agent, use[1], time)] = None
    return (cut for cut in cuts if is_violated(cut, shares))
