"""A session that answers one question at a time."""

import time
from collections.abc import Callable, Iterable, Sequence

from aspmapf.asp.session import Answer, Outcome, Session, Truth
from aspmapf.asp.statements import Statement, add_statements

# clingo's default for answer set programs, for every encoding alike, less a scoring pass before each call.
_ARGUMENTS = ("--configuration=tweety", "--no-init-moms")


class QuestionSession(Session):
    """Every call assumes `standing`, which no core mentions: an empty core refutes the question."""

    def __init__(self, statements: Iterable[Statement]):
        super().__init__([], _ARGUMENTS)
        self.standing: list[int] = []
        add_statements(self.control, statements)

    def solve(
        self, assumptions: Sequence[int], read: Callable[[Truth], Answer], conflicts: int | None = None
    ) -> Outcome[Answer]:
        outcome = super().solve([*self.standing, *assumptions], read, conflicts)
        if outcome.core is not None:
            asked = set(assumptions)
            outcome.core = [literal for literal in outcome.core if literal in asked]
        return outcome

    def size(self) -> dict[str, int]:
        """The atoms and rules so far. Only a call counts them, so this makes one that fails at once."""
        started = time.perf_counter()
        self.control.solve(assumptions=[1, -1])
        self.solve_seconds += time.perf_counter() - started
        counts = self.control.statistics["problem"]["lp"]
        return {"atoms": int(counts["atoms"]), "rules": int(counts["rules"])}
