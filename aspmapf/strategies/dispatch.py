"""Which tasks run for a set of options. Solver code is imported in the worker that needs it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths

Task = Callable[[Reporter], None]

_BASELINES = {"cbs": "cbs", "lazy-cbs": "lazy_cbs", "bcp": "bcp"}


def solving_tasks(instance: Instance, options: Options, cores: int) -> list[Task]:
    return [partial(run_strategy, instance, options)]


def polishing_tasks(instance: Instance, options: Options, paths: Paths) -> list[Task]:
    return []


def run_strategy(instance: Instance, options: Options, report: Reporter) -> None:
    """Run the chosen strategy in this process."""
    if not instance.agents:
        return report.plan([])
    from aspmapf.strategies.problem import Problem

    problem = Problem.prepare(instance, options, report)
    if reason := problem.evident_reason():
        return report.unsolvable(reason)
    if options.method in _BASELINES:
        return import_module(f"aspmapf.baselines.{_BASELINES[options.method]}").solve(
            instance, options, report
        )
    core = "core_stock" if problem.stock else "core_custom"
    module = core if options.method == "core" else options.method
    import_module(f"aspmapf.strategies.{module}").solve(problem, report)
