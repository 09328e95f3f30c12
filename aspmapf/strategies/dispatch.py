"""Which tasks run for a set of options. Solver code is imported in the worker that needs it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths

Task = Callable[[Reporter], None]

# Each module has `solve(instance, options, report)`.
_MODULES = {
    "core": "strategies.core",
    "iterative": "strategies.iterative",
    "jump": "strategies.jump",
    "cbs": "baselines.cbs",
    "lazy-cbs": "baselines.lazy_cbs",
    "bcp": "baselines.bcp",
}


def solving_tasks(instance: Instance, options: Options, cores: int) -> list[Task]:
    return [partial(run_strategy, instance, options)]


def polishing_tasks(instance: Instance, options: Options, paths: Paths) -> list[Task]:
    return []


def run_strategy(instance: Instance, options: Options, report: Reporter) -> None:
    """Run the chosen strategy in this process."""
    if not instance.agents:
        return report.plan([])
    import_module(f"aspmapf.{_MODULES[options.method]}").solve(instance, options, report)
