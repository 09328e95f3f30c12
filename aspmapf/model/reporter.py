"""How a strategy tells what it has found."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.validator import Paths

# The reason for `unsolvable` when the logic program is refuted, and no agents can be named.
NO_MODEL = "the rules allow no plan, however late the agents arrive"
# Begins the note about a rule that only clingo knows. A benchmark report looks for it.
UNFOLLOWED = "the fast searches cannot follow this"

Ties = tuple[int, ...]  # a user's own costs at the levels below 0, highest first
Arrivals = Sequence[tuple[int, int]]  # a clause: one of these agents arrives at its time here, or later


class Unproven(NamedTuple):
    """A plan obeys the rules up to step `checked_to`. `reason` names the rule that is not proven beyond."""

    checked_to: int
    reason: str


class Reporter(Protocol):
    """A worker can be killed at any moment, so it reports each finding at once."""

    def bound(self, value: int) -> None:
        """No plan costs less than this. It must be proven."""

    def plan(
        self, paths: Paths, judged_cost: int | None = None, unproven: Unproven | None = None, ties: Ties = ()
    ) -> None:
        """A plan. With `judged_cost`, changed rules accepted it at that cost, whatever the validator says.

        With `unproven` it is never called optimal, and a proof that contradicts it drops it.
        """

    def least_ties(self, ties: Ties) -> None:
        """No plan that costs as little as the bound has lower ties. It must be proven."""

    def clauses(self, clauses: list[Arrivals]) -> None:
        """For a later warm start. Each must follow from the graph and its own agents alone."""

    def unsolvable(self, reason: str) -> None:
        """There is no plan. It must be proven, and the reason names the agents and the cause."""

    def give_up(self, reason: str) -> None:
        """Why the strategy is about to return without having proven a plan optimal."""

    def stats(self, **values: float | str) -> None:
        """Set entries of the result's `stats`."""

    def note(self, text: str) -> None:
        """One line that the user should see, such as a warning."""


Strategy = Callable[[Instance, Options, Reporter], None]
