"""The first-plan search beside `core`, under rules that it does not know.

Its plan counts only if those rules accept it. Its proof that there is none counts only while every stock
conflict is in force.
"""

from typing import cast

from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths, late_fault
from aspmapf.rules.problem import Problem
from aspmapf.rules.remaining_rules import RemainingRules
from aspmapf.solver.repair import WORK_A_TICK
from aspmapf.solver.upper_bound import UpperBound, shorten

_SHARE = 0.5  # of the effort that `core` spends
_HEAD_START_TURNS = 40


class Scout:
    """Call it with the ticks that `core` has spent. To the search it is the reporter."""

    def __init__(self, problem: Problem, custom: RemainingRules, report: Reporter):
        self._problem, self._custom, self._report = problem, custom, report
        self._upper = UpperBound(problem, cast(Reporter, self))
        self._turns, self._credit = self._upper.turns(), float(_HEAD_START_TURNS * self._upper.turn)
        self._found: Paths | None = None

    def __call__(self, ticks: int) -> None:
        if self._found is not None:
            return
        self._credit += ticks * WORK_A_TICK * _SHARE
        while self._found is None and self._credit > self._upper.turn:
            self._credit -= next(self._turns, self._credit)
        if self._found is not None and not self._custom.no_waiting and not self._custom.options.dump_ground:
            shorten(self._problem, self._found, cast(Reporter, self))
            late = late_fault(self._problem.instance, self._found, self._custom.options.max_steps)
            if not late and not self._custom.counterexample(self._found):
                self._custom.deliver(self._found, self._report)

    def plan(self, paths: Paths) -> None:
        self._found = paths

    def unsolvable(self, reason: str) -> None:
        if self._custom.keeps_conflicts:
            self._report.unsolvable(reason)
