"""`core` under the stock rules, with every shortcut that is proven for them and the upper bound beside it."""

from functools import partial
from typing import NamedTuple

from aspmapf.asp.programs import program_files
from aspmapf.asp.session import SOLVER_ARGUMENTS, Refuted, Session
from aspmapf.asp.terms import Terms
from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.rules.problem import Problem
from aspmapf.solver import loop
from aspmapf.solver.layers import Layers
from aspmapf.solver.makespan_search import MakespanRepair
from aspmapf.solver.repair import WORK_A_TICK, StockRepair
from aspmapf.solver.slices import Slices
from aspmapf.solver.upper_bound import UpperBound

_HEAD_START_TURNS = 40  # to find a first plan before any grounding
_GAINING_SHARE, _STALLED_SHARE = 1.0, 0.06  # the upper bound's effort, for each tick of `core`


class _Style(NamedTuple):
    """How one of the two workers searches: clingo's arguments, and the penalties of the makespan hunt."""

    arguments: tuple[str, ...]
    penalties: tuple[int, int]


_FIRST, _SECOND = _Style((), (0, 1)), _Style(("--heuristic=berkmin",), (1, 1))


def solve(problem: Problem, report: Reporter) -> None:
    """Both bounds on one thread, taking turns."""
    report.bound((sum if problem.options.objective == "soc" else max)(problem.distances.dist))
    pace = _Pace(UpperBound(problem, report))
    pace.head_start()
    prove(problem, report, pace)


def improve(problem: Problem, report: Reporter) -> None:
    """For a second core: the upper bound while it gains, then a second `core` that searches differently."""
    pace = _Pace(UpperBound(problem, report))
    pace.while_gaining()
    prove(problem, report, pace, _SECOND)


def prove(problem: Problem, report: Reporter, pace: "_Pace | None" = None, style: _Style = _FIRST) -> None:
    """The lower bound, up to a plan that meets it."""
    options = problem.options
    layers = _new_layers(Slices if options.objective == "soc" else Layers, problem, pace, style)
    try:
        if options.objective == "soc":
            has_plan = partial(_has_plan, problem, report, pace, style)
            loop.sum_of_costs(layers, StockRepair(layers, options), problem.weights, report, has_plan)
        else:
            loop.makespan(layers, MakespanRepair(layers, options, report, style.penalties), report)
    except Refuted:
        report.unsolvable(NO_MODEL)


def _new_layers(kind: type[Layers], problem: Problem, pace: "_Pace | None", style: _Style) -> Layers:
    session = Session(program_files(problem.options), SOLVER_ARGUMENTS + style.arguments)
    session.on_effort = pace
    return kind(session, problem.distances, Terms(problem.instance, named=False), problem.options.max_steps)


def _has_plan(problem: Problem, report: Reporter, pace: "_Pace | None", style: _Style) -> bool:
    """Whether any plan keeps to --max-steps. That is a question of makespan, so it gets its own program."""
    if pace and pace.upper.has_plan:
        return True
    layers = _new_layers(Layers, problem, pace, style)
    repair = MakespanRepair(layers, problem.options, report, style.penalties)

    def take_turn(ticks: int) -> None:
        repair.take_turn(ticks)
        if repair.found or (pace and pace.upper.has_plan):
            raise _Found

    layers.session.on_effort = take_turn
    try:
        return loop.within_limit(layers, repair, report)
    except _Found:
        return True


class _Found(Exception):
    """Ends a search whose question was answered beside it."""


class _Pace:
    """Gives the upper bound its share of the effort that `core` spends."""

    def __init__(self, upper: UpperBound):
        self.upper, self._turns, self._credit = upper, upper.turns(), 0.0

    def head_start(self) -> None:
        credit = _HEAD_START_TURNS * self.upper.turn
        while not self.upper.has_plan and credit > 0:
            credit -= next(self._turns, credit)

    def while_gaining(self) -> None:
        while self.upper.gaining and next(self._turns, None) is not None:
            pass

    def __call__(self, ticks: int) -> None:
        self._credit += ticks * WORK_A_TICK * (_GAINING_SHARE if self.upper.gaining else _STALLED_SHARE)
        while self._credit > self.upper.turn:
            self._credit -= next(self._turns, self._credit)
