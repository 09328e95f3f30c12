"""`solve`: run a strategy on an instance, under limits."""

import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from aspmapf import dispatch
from aspmapf.model.errors import InputError, check_type
from aspmapf.model.instance import Instance, check_tasks
from aspmapf.model.options import Options
from aspmapf.model.result import Progress, Result
from aspmapf.model.table_size import check_table_size
from aspmapf.model.validator import checked_plan
from aspmapf.model.warm_start import WarmStart, clauses_from, routes_from
from aspmapf.runtime import machine
from aspmapf.runtime.findings import Findings
from aspmapf.runtime.supervisor import Supervisor

Earlier = Result | Mapping[str, Sequence[Any]] | str | os.PathLike[str]

_SOLVING_SHARE = 0.9  # of the time limit, after a warm start; the rest is for restoring routes


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. It ends a script as usual, and `result` holds the best found so far."""

    def __init__(self, result: Result):
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type["Interrupted"], tuple[Result]]:
        return type(self), (self.result,)


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    on_plan: Callable[[Result], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    warm_start: Earlier | None = None,
    **settings: Any,
) -> Result:
    """Solve an instance. `settings` are fields of `Options`, such as `objective="makespan"`.

    `on_plan` receives each better plan and `on_progress` the bounds, both in the calling thread.
    Setting `stop`, from a callback or from another thread, ends the run with the best result so far.
    `warm_start` is an earlier result, its paths or its file; routes are kept where that costs nothing.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve takes an Instance, not {type(instance).__name__}; use aspmapf.load for a file"
        )
    check_type(on_plan, Callable | None, "on_plan is a function")
    check_type(on_progress, Callable | None, "on_progress is a function")
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError(f"stop is a threading.Event, not {type(stop).__name__}")
    started, options = time.monotonic(), Options.of(options, **settings)
    return supervise(
        Supervisor(new_findings(instance, options, warm_start), started, on_plan, on_progress, stop)
    )


def new_findings(instance: Instance, options: Options, earlier: Earlier | None) -> Findings:
    if earlier is None:
        return Findings(instance, options)
    if options.method != "core":
        raise InputError(f"--strategy {options.method} does not take a warm start; core does")
    if isinstance(earlier, str | os.PathLike):
        from aspmapf.formats.plans import read_plan

        earlier = read_plan(earlier, instance)
    # Only a result of this program carries a proof. A file's word is not taken for one.
    clauses = clauses_from(earlier, instance, options) if isinstance(earlier, Result) else []
    plan = earlier.paths if isinstance(earlier, Result) else checked_plan(earlier, "warm_start")
    findings = Findings(instance, options, WarmStart(routes := routes_from(instance, plan), clauses))
    findings.notes += ["no path of the warm start fits an agent of this instance"] * (not routes)
    return findings


def supervise(supervisor: Supervisor) -> Result:
    """`solve`, for a caller whose clock started earlier."""
    findings = supervisor.findings
    instance, options = findings.instance, findings.options
    check_tasks(instance, options)
    check_table_size(instance, options)
    cores = min(options.threads or machine.usable_cores(), machine.usable_cores())
    warm_start, prepare = findings.warm_start, dispatch.preparation(instance, options)

    def has_enough() -> bool:
        is_late = warm_start and 0 < _SOLVING_SHARE * options.time_limit < supervisor.seconds
        return findings.good_enough or bool(is_late and findings.paths is not None)

    try:
        supervisor.run(dispatch.solving_tasks(instance, options, cores, warm_start), has_enough, prepare)
        if findings.paths is not None and has_enough() and findings.stopped is None:
            polishing = dispatch.polishing_tasks(instance, options, findings.paths, warm_start)
            supervisor.run(polishing, lambda: False, prepare)
            if not findings.good_enough:
                findings.stop_for_time()
    except KeyboardInterrupt:
        findings.stop("interrupt", "the run was interrupted")
        raise Interrupted(findings.result(supervisor.seconds)) from None
    findings.stop("incomplete", "the strategy ended without a proof")
    return findings.result(supervisor.seconds)
