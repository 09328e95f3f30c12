"""Which tasks run for a set of options. Only the code of the chosen strategy is imported."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.native import kernels
from aspmapf.rules.problem import Problem, is_stock
from aspmapf.search import proofs

Task = Callable[[Reporter], None]

_BASELINES = {"cbs": "cbs", "lazy-cbs": "lazy_cbs.core_guided_search", "bcp": "bcp.branch_and_price"}


def solving_tasks(instance: Instance, options: Options, cores: int) -> list[Task]:
    """Only `core` under the stock rules has work for a second core; a published method runs as published."""
    jobs = ["solve"]
    if _has_upper_bound(options):
        # Loaded here once, these serve every worker of every later call.
        import_module("aspmapf.solver.wiring")
        kernels.load_cached()
        jobs = ["prove", "improve"] if cores > 1 else jobs
    return [partial(run_strategy, instance, options, job=job) for job in jobs]


def polishing_tasks(instance: Instance, options: Options, paths: Paths) -> list[Task]:
    """What runs once the objective is settled: a plan of least makespan should not dawdle."""
    if options.objective == "makespan" and instance.agents and _has_upper_bound(options):
        return [partial(_shorten, instance, options, paths)]
    return []


def run_strategy(instance: Instance, options: Options, report: Reporter, job: str = "solve") -> None:
    """Run the chosen strategy in this process. `job` is the function of its module to call."""
    if not instance.agents:
        return report.plan([])
    problem = Problem.prepare(instance, options, report)
    if reason := problem.evident_reason() or proofs.distant_goal(problem.distances, options.max_steps):
        report.unsolvable(reason)
    elif options.method in _BASELINES:
        import_module(f"aspmapf.baselines.{_BASELINES[options.method]}").solve(instance, options, report)
    else:
        core = "solver.wiring" if problem.stock else "solver.repair_under_rules"
        module = import_module(f"aspmapf.{core if options.method == 'core' else 'methods.' + options.method}")
        if problem.custom:
            problem.custom.run(partial(getattr(module, job), problem), report)
        else:
            getattr(module, job)(problem, report)


def _has_upper_bound(options: Options) -> bool:
    return options.method == "core" and is_stock(options)


def _shorten(instance: Instance, options: Options, paths: Paths, report: Reporter) -> None:
    from aspmapf.solver.upper_bound import shorten

    shorten(Problem.prepare(instance, options, report), paths, report)
