"""One clingo `Control` that grows shot by shot."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import clingo

from aspmapf.model.errors import InputError

Answer = TypeVar("Answer")
Truth = Callable[[int], bool]  # whether a literal holds in a model

# Scoring every variable before each of thousands of short calls costs more than it saves.
SOLVER_ARGUMENTS = ("--configuration=trendy", "--sat-prepro=no", "--no-init-moms")

# Effort is told in ticks of roughly a microsecond, estimated from counts that are the same in every run.
_TICKS_A_CHARACTER = 2  # of facts to ground
_CHARACTERS_A_TICK = 60  # of all facts so far, at each call
_TICKS_A_CALL = 300
_TICKS_A_CONFLICT = 100
_FIRST_STRETCH = 2000  # conflicts, before `on_effort` gets a turn


class Refuted(LookupError):
    """An atom is missing because the program has no model: clingo then grounds nothing more."""


@dataclass
class Outcome(Generic[Answer]):
    """A model's answer, or a core of the assumptions, or neither if the conflicts ran out."""

    satisfiable: bool = False
    answer: Answer | None = None
    core: list[int] | None = None


class Session:
    def __init__(self, files: Iterable[Path], arguments: Sequence[str] = SOLVER_ARGUMENTS):
        self.messages: list[str] = []
        self.control = clingo.Control(["--warn=none", *arguments], logger=self._log)
        # Both walk the whole program at every call. One model a call needs neither.
        self.control.enable_cleanup = False
        self.control.enable_enumeration_assumption = False
        self.shots = self.calls = 0
        self.ground_seconds = self.solve_seconds = 0.0
        self.on_effort: Callable[[int], None] | None = None  # called between shots and calls
        self._conflict_limit: int | None = None
        self._size = 0
        try:
            for path in files:
                self.control.load(str(path))
        except RuntimeError as error:
            raise self._refusal(error) from None
        self.control.add("base", [], "#show.")

    @property
    def next_shot(self) -> int:
        """The `k` of the next call to `ground`."""
        return self.shots + 1

    def ground(self, facts: str, parts: Iterable[str]) -> None:
        """One shot: add the facts, and ground these parts. All but `base` take the shot's number."""
        started = time.perf_counter()
        self.shots += 1
        name, shot = f"facts_{self.shots}", [clingo.Number(self.shots)]
        try:
            self.control.add(name, [], facts)
            self.control.ground([(name, []), *((part, [] if part == "base" else shot) for part in parts)])
        except RuntimeError as error:
            raise self._refusal(error) from None
        self.ground_seconds += time.perf_counter() - started
        self._size += len(facts)
        if self.on_effort:
            self.on_effort(len(facts) * _TICKS_A_CHARACTER)

    def find(self, symbol: clingo.Symbol) -> int | None:
        """The atom's literal; None if it was never grounded, and so is false."""
        atom = self.control.symbolic_atoms[symbol]
        return (atom.literal or None) if atom is not None else None

    def literal(self, symbol: clingo.Symbol) -> int:
        """Like `find`, but loud: assuming an atom that does not exist would fake a proof."""
        literal = self.find(symbol)
        if literal is None:
            raise (Refuted if self.control.is_conflicting else LookupError)(f"{symbol} was never grounded")
        return literal

    def add_clauses(self, clauses: Iterable[Iterable[int]]) -> None:
        clauses = list(clauses)  # making them may ground, which the backend does not allow
        with self.control.backend() as backend:
            for clause in clauses:
                backend.add_rule([], [-literal for literal in clause])

    def free_literal(self) -> int:
        """A new literal that may hold or not."""
        with self.control.backend() as backend:
            atom = backend.add_atom()
            backend.add_rule([atom], choice=True)
        return atom

    def at_least(self, count: int, literals: Sequence[int]) -> int:
        """A new literal that holds when at least so many of these do."""
        with self.control.backend() as backend:
            atom = backend.add_atom()
            backend.add_weight_rule([atom], count, [(literal, 1) for literal in literals])
        return atom

    def solve(
        self, assumptions: Sequence[int], read: Callable[[Truth], Answer], conflicts: int | None = None
    ) -> Outcome[Answer]:
        """Solve, for at most so many conflicts. `read` makes an answer of the model while that is valid."""
        stretch = _FIRST_STRETCH
        while True:
            limit = conflicts or (stretch if self.on_effort else None)
            outcome = self._call(assumptions, read, limit)
            undecided = not outcome.satisfiable and outcome.core is None
            if self.on_effort:
                self.on_effort(
                    self._size // _CHARACTERS_A_TICK + undecided * (limit or 0) * _TICKS_A_CONFLICT
                )
            if conflicts or not undecided:
                return outcome
            stretch += stretch // 2

    def _call(
        self, assumptions: Sequence[int], read: Callable[[Truth], Answer], conflicts: int | None
    ) -> Outcome[Answer]:
        started = time.perf_counter()
        self.calls += 1
        if conflicts != self._conflict_limit:
            self._conflict_limit = conflicts
            self.control.configuration.solve.solve_limit = str(conflicts or "umax")  # type: ignore[union-attr]
        outcome: Outcome[Answer] = Outcome()
        with self.control.solve(assumptions=assumptions, yield_=True) as handle:
            if (model := handle.model()) is not None:
                outcome.satisfiable, outcome.answer = True, read(model.is_true)
            elif handle.get().unsatisfiable:
                outcome.core = list(handle.core())
        if outcome.core and self.control.is_conflicting:
            outcome.core = []  # clingo then gives a stale core, of an earlier call's assumptions
        self.solve_seconds += time.perf_counter() - started
        return outcome

    def stats(self) -> dict[str, float]:
        return {
            "ground_seconds": round(self.ground_seconds, 3),
            "solve_seconds": round(self.solve_seconds, 3),
            "shots": self.shots,
            "solve_calls": self.calls,
        }

    def _log(self, code: clingo.MessageCode, message: str) -> None:
        self.messages.append(message.strip())

    def _refusal(self, error: RuntimeError) -> InputError:
        return InputError("\n".join(self.messages) or str(error))
