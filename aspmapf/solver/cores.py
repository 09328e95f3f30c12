"""Raises a lower bound on the weighted sum of delays, one unsatisfiable core at a time.

This is OLL (Andres, Kaufmann, Matheis and Schaub 2012). Assume that no penalty holds. A core is a set
of penalties of which one must: the bound rises by their least weight, and each gives way to its
successor, "one step later" or "one more of that core". Cores are collected until the rest is
satisfiable and only then relaxed (Berg and Järvisalo 2017), which keeps them small.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from aspmapf.asp.lateness import Clause, Lateness
from aspmapf.asp.session import Truth

Answer = TypeVar("Answer")

_PROBE_CONFLICTS = 20


class _Penalty(NamedTuple):
    """`subject` reaches `least`: an agent's delay, or the number of true literals in a core."""

    subject: int | tuple[int, ...]
    least: int
    weight: int


class CoreGuided:
    """`bound` is proven for the program so far, and so for every program that it grows into."""

    def __init__(
        self,
        late: Lateness,
        weights: Sequence[int],
        on_bound: Callable[[int], None],
        least: Mapping[int, int] = {},
    ):
        """The program already holds that these agents are at `least` so late."""
        self.late, self.session, self._on_bound = late, late.session, on_bound
        self.bound = sum(weights[agent] * delay for agent, delay in least.items())
        self._penalties: dict[int, _Penalty] = {}  # by literal, while its successor is not yet assumed
        self._soft: dict[int, int] = {}  # the weight that each literal still carries
        self._frontier = [1] * len(weights)  # the largest delay of each agent that is a penalty
        self._cores: list[tuple[list[int], int]] = []  # found, and not yet relaxed
        self._clauses: list[Clause] = []
        self._add(
            [
                _Penalty(agent, least.get(agent, 0) + 1, weight)
                for agent, weight in enumerate(weights)
                if weight
            ]
        )
        self._untouched = set(self._soft)
        on_bound(self.bound)

    def require(self, clauses: Sequence[Clause]) -> None:
        """Add clauses that every plan satisfies."""
        most = self.late.most  # cores would climb through every delay past the limit on steps
        clauses = [[(agent, min(delay, most[agent] + 1)) for agent, delay in clause] for clause in clauses]
        self.late.require(clauses)
        self._clauses += clauses

    def charge(self, penalties: Iterable[tuple[int, int]]) -> None:
        """Each of these literals costs its weight from now on."""
        for literal, weight in penalties:
            self._soft[literal] = weight

    def harden(self) -> None:
        """After `optimum`: forbid every model that costs more than the bound."""
        self.session.add_clauses([-literal] for literal in self._soft)

    def optimum(self, read: Callable[[Truth], Answer]) -> Answer | None:
        """What `read` makes of a model that costs exactly `bound`; None if there is no model at all."""
        self._take_evident_cores()
        while True:
            assumptions = [-literal for literal in self._soft]
            outcome = self.session.solve(assumptions, (lambda _: None) if self._cores else read)
            if outcome.core is not None:
                core = self._shrink([-literal for literal in outcome.core])
                if not core:
                    return None
                self._pay(core)
            elif self._cores:
                self._relax()
                self._take_evident_cores()
            else:
                return outcome.answer

    def _take_evident_cores(self) -> None:
        """A clause is a core as it stands while none of its agents may be that late. That needs no call."""
        while True:
            self._clauses = [
                c for c in self._clauses if all(self._frontier[agent] <= late for agent, late in c)
            ]
            for clause in self._clauses:
                core = [self.late.literal(agent, self._frontier[agent]) for agent, _ in clause]
                if all(literal in self._soft for literal in core):
                    self._pay(core)
            if not self._cores:
                return
            self._relax()

    def _shrink(self, core: list[int]) -> list[int]:
        """Drop each literal without which a short search still finds a conflict."""
        needed: list[int] = []
        # Agents that no core has touched yet are mostly bystanders, so they are tried first.
        rest = sorted(core, key=lambda literal: literal in self._untouched)
        while len(core) > 2 and rest and len(needed) + len(rest) > 1:
            candidate = rest.pop()
            outcome = self.session.solve(
                [-literal for literal in needed + rest], lambda _: None, _PROBE_CONFLICTS
            )
            if outcome.core is None:
                needed.append(candidate)
            else:
                smaller = set(outcome.core)
                rest = [literal for literal in rest if -literal in smaller]
        return needed + rest

    def _pay(self, core: list[int]) -> None:
        weight = min(self._soft[literal] for literal in core)
        for literal in core:
            self._soft[literal] -= weight
            if not self._soft[literal]:
                del self._soft[literal]
        self._cores.append((core, weight))
        self.bound += weight
        self._on_bound(self.bound)

    def _relax(self) -> None:
        successors = []
        for core, weight in self._cores:
            met = [self._penalties.pop(literal) for literal in core if literal in self._penalties]
            successors += [penalty._replace(least=penalty.least + 1) for penalty in met]
            successors.append(_Penalty(tuple(core), 2, weight))
        self._cores.clear()
        self._add(successors)

    def _add(self, penalties: Iterable[_Penalty]) -> None:
        penalties = list(penalties)
        self.late.reserve({subject: count for subject, count, _ in penalties if isinstance(subject, int)})
        for penalty in penalties:
            subject, count, weight = penalty
            if isinstance(subject, int):
                literal, self._frontier[subject] = self.late.literal(subject, count), count
            elif count <= len(subject):
                literal = self.session.at_least(count, subject)
            else:
                continue
            self._penalties[literal], self._soft[literal] = penalty, weight
