"""Which tasks run for a set of options. Only the code of the chosen strategy is imported."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module

from aspmapf.model.instance import Instance, has_tasks
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.table_size import count_distances
from aspmapf.model.validator import Paths
from aspmapf.model.warm_start import WarmStart
from aspmapf.native import kernels
from aspmapf.rules.fingerprints import is_stock
from aspmapf.rules.problem import read_problem
from aspmapf.runtime.exchange import Exchange

Task = Callable[[Reporter], None]

_ONE_COPY = 1_000_000_000  # distances: each worker has its own, and past this many a proof is far off
_MODULES = {
    "core": "solver.wiring",
    "iterative": "methods.iterative",
    "jump": "methods.jump",
    "cbs": "baselines.cbs",
    "lazy-cbs": "baselines.lazy_cbs.core_guided_search",
    "bcp": "baselines.bcp.branch_and_price",
}


def preparation(instance: Instance, options: Options) -> Callable[[], None]:
    """Loaded once by the process that forks the workers, these serve every worker of every later call."""
    modules = ["solver.wiring"] if _is_plain_core(options) else []
    if modules and has_tasks(instance, options):
        modules += ["solver.state_layers", "rules.remaining_rules"]
    if modules and not is_stock(options):
        modules += ["solver.under_rules.upper_bound", "solver.under_rules.own_costs", "rules.remaining_rules"]
    return partial(_load, modules)


def solving_tasks(
    instance: Instance, options: Options, cores: int, warm_start: WarmStart | None = None
) -> list[Task]:
    """Only `core` has work for a second core; a published method runs as published."""
    run = partial(run_strategy, instance, options, warm_start=warm_start)
    if _is_plain_core(options) and cores > 1 and count_distances(instance, options) < _ONE_COPY:
        ends = Exchange.pair() if hasattr(os, "fork") else (None, None)
        return [
            partial(run, job=job, exchange=end) for job, end in zip(("prove", "improve"), ends, strict=True)
        ]
    return [run]


def polishing_tasks(
    instance: Instance, options: Options, paths: Paths, warm_start: WarmStart | None = None
) -> list[Task]:
    """What runs once the objective is settled: a plan should not dawdle, or change routes without need."""
    has_work = options.objective == "makespan" or (warm_start and warm_start.changes(paths))
    if has_work and instance.agents and options.method == "core":
        return [partial(_polish, instance, options, paths, warm_start)]
    return []


def run_strategy(
    instance: Instance,
    options: Options,
    report: Reporter,
    job: str = "solve",
    warm_start: WarmStart | None = None,
    **more: Exchange | None,
) -> None:
    """Run the chosen strategy in this process. `job` is the function of its module to call."""
    if not instance.agents:
        return report.plan([])
    problem = replace(read_problem(instance, options, report.note), warm_start=warm_start)
    if options.dump_facts or options.dump_ground:
        from aspmapf.solver.under_rules.dump import begin_dumps

        begin_dumps(problem)
    if problem.no_plan_because:
        return report.unsolvable(problem.no_plan_because)
    strategy = partial(getattr(import_module(f"aspmapf.{_MODULES[options.method]}"), job), problem, **more)
    if problem.rules:
        problem.rules.run(strategy, report)
    else:
        strategy(report)


def _is_plain_core(options: Options) -> bool:
    return options.method == "core" and not options.dump_facts and not options.dump_ground


def _load(modules: list[str]) -> None:
    for module in modules:
        import_module(f"aspmapf.{module}")
    kernels.load_cached()


def _polish(
    instance: Instance, options: Options, paths: Paths, warm_start: WarmStart | None, report: Reporter
) -> None:
    from aspmapf.solver.wiring import polish

    polish(replace(read_problem(instance, options, report.note), warm_start=warm_start), paths, report)
