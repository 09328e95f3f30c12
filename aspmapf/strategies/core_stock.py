"""`core` under the stock rules, with every shortcut that is proven for them and the upper bound beside it."""

from collections.abc import Callable
from typing import NamedTuple

from aspmapf.asp.layers import Layers
from aspmapf.asp.location import program_files
from aspmapf.asp.session import SOLVER_ARGUMENTS, Session
from aspmapf.asp.slices import Slices
from aspmapf.asp.terms import Terms
from aspmapf.model.reporter import Reporter
from aspmapf.strategies import core
from aspmapf.strategies.finisher import WORK_A_TICK, Router
from aspmapf.strategies.hunt import HuntingRouter
from aspmapf.strategies.problem import Problem
from aspmapf.strategies.upper_bound import UpperBound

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


def prove(
    problem: Problem,
    report: Reporter,
    on_effort: Callable[[int], None] | None = None,
    style: _Style = _FIRST,
) -> None:
    """The lower bound, up to a plan that meets it."""
    options = problem.options
    session = Session(program_files(options), SOLVER_ARGUMENTS + style.arguments)
    session.on_effort = on_effort
    terms = Terms(problem.instance, named=False)
    if options.objective == "soc":
        slices = Slices(session, problem.distances, terms)
        core.sum_of_costs(slices, Router(slices, options), problem.weights, report)
    else:
        layers = Layers(session, problem.distances, terms)
        core.makespan(layers, HuntingRouter(layers, options, report, style.penalties), report)


class _Pace:
    """Gives the upper bound its share of the effort that `core` spends."""

    def __init__(self, upper: UpperBound):
        self._upper, self._turns, self._credit = upper, upper.turns(), 0.0

    def head_start(self) -> None:
        credit = _HEAD_START_TURNS * self._upper.turn
        while not self._upper.has_plan and credit > 0:
            credit -= next(self._turns, credit)

    def while_gaining(self) -> None:
        while self._upper.gaining and next(self._turns, None) is not None:
            pass

    def __call__(self, ticks: int) -> None:
        self._credit += ticks * WORK_A_TICK * (_GAINING_SHARE if self._upper.gaining else _STALLED_SHARE)
        while self._credit > self._upper.turn:
            self._credit -= next(self._turns, self._credit)
