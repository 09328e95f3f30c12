"""Puts the parts of `core` together: the layers, the repair and the upper bound that suit the problem."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from aspmapf.asp.lateness import Clause
from aspmapf.asp.programs import program_files
from aspmapf.asp.session import SOLVER_ARGUMENTS, Refuted, Session
from aspmapf.asp.terms import Terms
from aspmapf.model.instance import has_tasks
from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.problem import Problem
from aspmapf.runtime.exchange import Exchange
from aspmapf.search.bounds.joint_search import suits_joint_search
from aspmapf.solver import loop
from aspmapf.solver.deadlines import MOST_WEIGHT, Deadlines
from aspmapf.solver.joint_bound import JointBound
from aspmapf.solver.layers import Layers
from aspmapf.solver.makespan_search import MakespanRepair
from aspmapf.solver.pacing import Pace
from aspmapf.solver.repair import Repair, StockRepair
from aspmapf.solver.slices import Slices
from aspmapf.solver.upper_bound import UpperBound


class _Style(NamedTuple):
    """How one of the two workers searches: clingo's arguments, and the penalties of the makespan search."""

    arguments: tuple[str, ...]
    penalties: tuple[int, int]


_FIRST, _SECOND = _Style((), (0, 1)), _Style(("--heuristic=berkmin",), (1, 1))


def solve(problem: Problem, report: Reporter) -> None:
    """Both bounds on one thread, taking turns."""
    report.bound(problem.first_bound)
    pace = Pace(_upper_bound(problem, report))
    if not problem.options.dump_facts:  # or a first plan could end the run with nothing to dump
        pace.head_start()
    prove(problem, report, pace=pace)


def improve(problem: Problem, report: Reporter, exchange: Exchange | None = None) -> None:
    """For a second core: the upper bound while it gains, then a share in the proof, with another seed.

    Under a rule that the searches cannot follow, a proof is far off, and the upper bound keeps the core.
    """
    pace = Pace(_upper_bound(problem, report))
    pace.while_gaining(for_good=bool(problem.rules and not problem.rules.all_followed))
    reseeded = replace(problem, options=replace(problem.options, seed=problem.options.seed ^ 1))
    prove(reseeded, report, exchange, pace, _SECOND)


def prove(
    problem: Problem,
    report: Reporter,
    exchange: Exchange | None = None,
    pace: Pace | None = None,
    style: _Style = _FIRST,
) -> None:
    """The lower bound, up to a plan that meets it."""
    report.bound(problem.first_bound)
    try:
        if problem.rules:
            _prove_under_rules(problem, report, exchange, pace, style)
        elif problem.options.objective == "soc":
            layers = _new_layers(problem, pace, style, has_slices=True)
            repair = StockRepair(layers, problem, exchange=exchange)
            has_plan = partial(_has_plan, problem, report, pace, style)
            _sum_of_costs(repair, repair, layers, problem, report, pace, has_plan)
        else:
            layers = _new_layers(problem, pace, style, has_slices=False)
            loop.makespan(layers, MakespanRepair(layers, problem, report, style.penalties), problem, report)
    except Refuted:
        report.unsolvable(NO_MODEL)


def polish(problem: Problem, paths: Paths, report: Reporter) -> None:
    """At no cost to the objective: shorten the paths under makespan, and restore those of a warm start."""
    if problem.options.objective == "makespan":
        paths = _upper_bound(problem, report).shorten(paths)
    if problem.warm_start:
        from aspmapf.solver.earlier_routes import restore_routes

        restore_routes(problem, paths, report)


def _upper_bound(problem: Problem, report: Reporter) -> UpperBound:
    if problem.stock:
        return UpperBound(problem, report)
    from aspmapf.solver.under_rules.upper_bound import UpperBoundUnderRules

    return UpperBoundUnderRules(problem, report)


def _prove_under_rules(
    problem: Problem, report: Reporter, exchange: Exchange | None, pace: Pace | None, style: _Style
) -> None:
    # A stock run does not wait for these imports.
    from aspmapf.solver.under_rules import own_costs
    from aspmapf.solver.under_rules.dump import DumpingSession
    from aspmapf.solver.under_rules.layers import LayersUnderRules
    from aspmapf.solver.under_rules.repair import RepairUnderRules

    assert problem.rules is not None
    dumps = problem.options.dump_facts, problem.options.dump_ground
    session = DumpingSession(*dumps) if any(dumps) else Session([], SOLVER_ARGUMENTS + style.arguments)
    layers = LayersUnderRules(session, problem)
    session.on_effort, repair = pace, RepairUnderRules(layers, problem, exchange)

    def has_plan() -> bool:
        return bool(pace and pace.upper.has_plan) or loop.within_limit(layers, repair, report)

    if problem.rules.book.has_costs:
        own_costs.minimise(layers, repair, problem, report, has_plan)
    elif problem.options.objective == "soc":
        _sum_of_costs(repair, repair.stock, layers, problem, report, pace, has_plan)
    else:
        loop.makespan(layers, repair, problem, report)


def _sum_of_costs(
    repair: Repair,
    stock: StockRepair | None,
    layers: Layers,
    problem: Problem,
    report: Reporter,
    pace: Pace | None,
    has_plan: Callable[[], bool],
) -> None:
    """`stock` is the part of the repair that knows the stock conflicts, if those hold."""
    limit, clauses = loop.StepLimit(layers, has_plan), list[Clause]()
    if stock and problem.earlier_routes:
        stock.draft.place(problem.earlier_routes)
    elif stock and pace and pace.upper.is_near:
        stock.draft.place(dict(enumerate(pace.upper.draft.paths())))
    if stock and stock.groups and 0 < min(problem.weights) <= max(problem.weights) <= MOST_WEIGHT:
        if suits_joint_search(problem.distances, problem.options):
            layers.session.on_effort = JointBound(problem, report, layers.session.on_effort)
        deadlines = Deadlines(stock, problem, report, limit)
        if deadlines.settle():
            return
        clauses += deadlines.clauses
        if pace:
            pace.before_grounding(stock.groups.widest_pair)
    loop.sum_of_costs(layers, repair, problem, report, limit, clauses)


def _new_layers(problem: Problem, pace: Pace | None, style: _Style, has_slices: bool) -> Layers:
    session = Session(program_files(problem.options), SOLVER_ARGUMENTS + style.arguments)
    session.on_effort, terms = pace, Terms(problem.instance, named=False)
    if has_tasks(problem.instance, problem.options):
        from aspmapf.solver.state_layers import StateLayers

        return StateLayers(session, problem, terms, has_slices)
    return (Slices if has_slices else Layers)(session, problem.distances, terms, problem.options.max_steps)


def _has_plan(problem: Problem, report: Reporter, pace: Pace | None, style: _Style) -> bool:
    """Whether any plan keeps to --max-steps. That is a question of makespan, so it gets its own program."""
    if pace and pace.upper.has_plan:
        return True
    layers = _new_layers(problem, pace, style, has_slices=False)
    repair = MakespanRepair(layers, problem, report, style.penalties)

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
