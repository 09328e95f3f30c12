"""A clingo propagator that asks a path search whether each agent can still arrive, and learns why not."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

import clingo

Place = tuple[int, ...]  # (t, v) for a vertex, (t, v, u) for a move from u

# Given an agent, the places it is barred from and the most it may be late (None for any amount):
# None if it has a path, else some of those places that already leave it none.
PathSearch = Callable[[int, Collection[Place], int | None], Iterable[Place] | None]


class Restriction(NamedTuple):
    """While its literal is true, the agent keeps off a place (a tuple) or within a delay (a number)."""

    agent: int
    what: Place | int


class PathPropagator(clingo.Propagator):
    """For one solver thread. An open literal restricts nothing, so a path outlives backtracking."""

    def __init__(self, agents: int, search: PathSearch):
        self._search = search
        self._new: list[tuple[int, Restriction]] = []
        self._meaning: dict[int, list[Restriction]] = {}  # by solver literal
        # Per agent, the restrictions in force and their solver literals.
        self._barred: list[dict[Place, int]] = [{} for _ in range(agents)]
        self._delays: list[dict[int, int]] = [{} for _ in range(agents)]
        self._unchecked: set[int] = set()

    def watch(self, program_literal: int, restriction: Restriction) -> None:
        """It takes effect with the next call of the solver."""
        self._new.append((program_literal, restriction))

    def init(self, init: clingo.PropagateInit) -> None:
        init.check_mode = clingo.PropagatorCheckMode.Both
        for program_literal, restriction in self._new:
            literal = init.solver_literal(program_literal)
            self._meaning.setdefault(literal, []).append(restriction)
            init.add_watch(literal)
            if init.assignment.is_true(literal):
                self._enforce(literal)  # a literal that is watched and true already is not reported again
        self._new.clear()

    def propagate(self, control: clingo.PropagateControl, changes: Sequence[int]) -> None:
        for literal in changes:
            self._enforce(literal)

    def undo(self, thread_id: int, assignment: clingo.Assignment, changes: Sequence[int]) -> None:
        for literal in changes:
            for agent, what in self._meaning[literal]:
                if isinstance(what, int):
                    del self._delays[agent][what]
                else:
                    del self._barred[agent][what]

    def check(self, control: clingo.PropagateControl) -> None:
        """Searching waits for this call, when all cheaper propagation is done."""
        for agent in sorted(self._unchecked):
            barred, delays = self._barred[agent], self._delays[agent]
            delay = min(delays, default=None)
            obstacles = self._search(agent, barred.keys(), delay)
            if obstacles is not None:
                deadline = [] if delay is None else [delays[delay]]
                control.add_nogood([*deadline, *(barred[place] for place in obstacles)], lock=True)
                return
            self._unchecked.remove(agent)

    def _enforce(self, literal: int) -> None:
        for agent, what in self._meaning[literal]:
            self._unchecked.add(agent)
            if isinstance(what, int):
                self._delays[agent][what] = literal
            else:
                self._barred[agent][what] = literal
