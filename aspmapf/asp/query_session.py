"""A session that answers one question at a time, and can hold the conflict rules back."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from clingo import ast

from aspmapf.asp.session import Answer, Outcome, Session, Truth

CONFLICTS = "conflicts"  # the program part of the conflict rules, while they are held back


class QuerySession(Session):
    """Every call assumes `standing`, which no core mentions: an empty core refutes the question."""

    def __init__(self, files: Sequence[Path], lazy: bool):
        held_back = [path for path in files if lazy and path.parent.name == "conflicts"]
        super().__init__(path for path in files if path not in held_back)
        self.standing: list[int] = []
        with ast.ProgramBuilder(self.control) as builder:
            for path in held_back:
                ast.parse_files([str(path)], lambda statement: builder.add(_held_back(statement)))

    def solve(
        self, assumptions: Sequence[int], read: Callable[[Truth], Answer], conflicts: int | None = None
    ) -> Outcome[Answer]:
        outcome = super().solve([*self.standing, *assumptions], read, conflicts)
        if outcome.core is not None:
            asked = set(assumptions)
            outcome.core = [literal for literal in outcome.core if literal in asked]
        return outcome

    def size(self) -> dict[str, int]:
        """The atoms and rules so far. clingo counts them as a call begins, so this makes one that fails at once."""
        started = time.perf_counter()
        self.control.solve(assumptions=[1, -1])
        self.solve_seconds += time.perf_counter() - started
        counts = self.control.statistics["problem"]["lp"]
        return {"atoms": int(counts["atoms"]), "rules": int(counts["rules"])}


def _held_back(statement: ast.AST) -> ast.AST:
    is_grow = statement.ast_type == ast.ASTType.Program and statement.name == "grow"
    return statement.update(name=CONFLICTS) if is_grow else statement
