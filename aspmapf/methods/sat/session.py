"""`--backend sat`: one incremental SAT solver answers the questions of `iterative` and `jump`.

clingo only grounds. With reachability this is MDD-SAT (Surynek, Felner, Stern and Boyarski 2016), and with
lazy conflicts it is SMT-CBS (Surynek 2019).
"""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from aspmapf.asp.session import Answer, Outcome, Truth
from aspmapf.asp.statements import Statement
from aspmapf.formats.files import write_atomic
from aspmapf.methods.question_session import QuestionSession
from aspmapf.methods.sat.completion import Completion
from aspmapf.model.errors import InputError


class SatSession(QuestionSession):
    """Before each full call, the file `dimacs` gets the formula, with the assumptions as unit clauses."""

    def __init__(self, statements: Iterable[Statement], stock: bool, dimacs: str | None):
        super().__init__(statements)
        self._solver, self._dimacs = _new_solver(), dimacs
        self._clauses = 0
        self._lines: list[str] = []
        self._completion = Completion(self.control, self._add_clause, check=not stock)

    def solve(
        self, assumptions: Sequence[int], read: Callable[[Truth], Answer], conflicts: int | None = None
    ) -> Outcome[Answer]:
        literal = self._completion.literal
        assumed = [*map(literal, [*self.standing, *assumptions]), *self._close()]
        if self._dimacs and not conflicts:
            write_atomic(self._dimacs, self._formula(assumed))
        started = time.perf_counter()
        self.calls += 1
        self._solver.conf_budget(conflicts or -1)
        # So told, PySAT releases the interpreter lock and leaves Ctrl-C to the parent process.
        satisfiable = self._solver.solve_limited(assumed, expect_interrupt=True)
        outcome: Outcome[Answer] = Outcome()
        if satisfiable:
            true = set(self._solver.get_model())
            outcome.satisfiable, outcome.answer = True, read(lambda atom: literal(atom) in true)
        elif satisfiable is not None:
            core = set(self._solver.get_core() or ())
            outcome.core = [assumption for assumption in assumptions if literal(assumption) in core]
        self.solve_seconds += time.perf_counter() - started
        return outcome

    def size(self) -> dict[str, int]:
        self._close()
        program = self._completion
        return {
            "atoms": program.atoms,
            "rules": program.rules,
            "variables": program.variables,
            "clauses": self._clauses,
        }

    def _close(self) -> list[int]:
        started = time.perf_counter()
        assumed = self._completion.close()
        self.ground_seconds += time.perf_counter() - started
        return assumed

    def _add_clause(self, clause: list[int]) -> None:
        self._clauses += 1
        self._solver.add_clause(clause)
        if self._dimacs:
            self._lines.append(" ".join(map(str, [*clause, "0\n"])))

    def _formula(self, assumed: Sequence[int]) -> str:
        names = [f"c {variable} {atom}\n" for variable, atom in self._completion.positions()]
        header = f"p cnf {self._completion.variables} {self._clauses + len(assumed)}\n"
        return "".join([*names, header, *self._lines, *(f"{literal} 0\n" for literal in assumed)])


def _new_solver() -> Any:
    try:
        from pysat.solvers import Glucose4
    except ImportError:
        raise InputError(
            '--backend sat needs PySAT; in a clone of aspmapf, run: pip install ".[sat]"'
        ) from None
    return Glucose4()
