"""Puts the parts of `core` together: the layers, the repair and the upper bound that suit the problem."""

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
from aspmapf.solver.pacing import Pace
from aspmapf.solver.repair import Repair, StockRepair
from aspmapf.solver.slices import Slices
from aspmapf.solver.upper_bound import UpperBound
from aspmapf.solver.upper_bound_under_rules import UpperBoundUnderRules


class _Style(NamedTuple):
    """How one of the two workers searches: clingo's arguments, and the penalties of the makespan search."""

    arguments: tuple[str, ...]
    penalties: tuple[int, int]


_FIRST, _SECOND = _Style((), (0, 1)), _Style(("--heuristic=berkmin",), (1, 1))


def solve(problem: Problem, report: Reporter) -> None:
    """Both bounds on one thread, taking turns."""
    report.bound(problem.least_cost)
    pace = Pace(_upper_bound(problem, report))
    if problem.stock:  # rules are grounded first, since that may refuse them, or be dumped
        pace.head_start()
    prove(problem, report, pace)


def improve(problem: Problem, report: Reporter) -> None:
    """For a second core: the upper bound while it gains, then a second `core` that searches differently."""
    pace = Pace(_upper_bound(problem, report))
    pace.while_gaining()
    prove(problem, report, pace, _SECOND)


def prove(problem: Problem, report: Reporter, pace: Pace | None = None, style: _Style = _FIRST) -> None:
    """The lower bound, up to a plan that meets it."""
    try:
        layers, repair = _layers_and_repair(problem, report, pace, style)
        if pace:
            pace.head_start()
        if problem.options.objective == "soc":
            has_plan = partial(_has_plan, problem, report, pace, style) if problem.stock else None
            loop.sum_of_costs(layers, repair, problem.weights, report, has_plan)
        else:
            loop.makespan(layers, repair, report)
    except Refuted:
        report.unsolvable(NO_MODEL)


def _upper_bound(problem: Problem, report: Reporter) -> UpperBound:
    return (UpperBound if problem.stock else UpperBoundUnderRules)(problem, report)


def _layers_and_repair(
    problem: Problem, report: Reporter, pace: Pace | None, style: _Style
) -> tuple[Layers, Repair]:
    options = problem.options
    if problem.rules:
        # A stock run does not wait for these imports.
        from aspmapf.solver.dump import DumpingSession
        from aspmapf.solver.layers_under_rules import LayersUnderRules
        from aspmapf.solver.repair_under_rules import RepairUnderRules

        dumps = options.dump_facts, options.dump_ground
        ruled = LayersUnderRules(DumpingSession(*dumps) if any(dumps) else Session([]), problem)
        ruled.session.on_effort = pace
        return ruled, RepairUnderRules(ruled, problem)
    if options.objective == "soc":
        layers = _new_layers(Slices, problem, pace, style)
        return layers, StockRepair(layers, options)
    layers = _new_layers(Layers, problem, pace, style)
    return layers, MakespanRepair(layers, options, report, style.penalties)


def _new_layers(kind: type[Layers], problem: Problem, pace: Pace | None, style: _Style) -> Layers:
    session = Session(program_files(problem.options), SOLVER_ARGUMENTS + style.arguments)
    session.on_effort = pace
    return kind(session, problem.distances, Terms(problem.instance, named=False), problem.options.max_steps)


def _has_plan(problem: Problem, report: Reporter, pace: Pace | None, style: _Style) -> bool:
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
