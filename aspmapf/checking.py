"""`validate`: judge any plan as `solve` would. Under the stock rules that needs no clingo."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from aspmapf.model import limits
from aspmapf.model.errors import InputError, check_type, did_you_mean, warn
from aspmapf.model.fault import Fault
from aspmapf.model.instance import Instance, check_tasks
from aspmapf.model.options import JUDGING, Options
from aspmapf.model.reporter import Unproven
from aspmapf.model.result import Result
from aspmapf.model.validator import (
    Headings,
    Paths,
    arrival,
    arrival_times,
    checked_plan,
    heading_faults,
    late_fault,
    numbered,
    stock_fault,
)
from aspmapf.rules.fingerprints import edited_files, task_files

Plan = Mapping[str, Sequence[Any]]


class Verdict(NamedTuple):
    """`cost` is the objective's value for a valid plan, where rules or edits have counted it."""

    fault: Fault | None = None
    cost: int | None = None
    unproven: Unproven | None = None
    notes: Sequence[str] = ()
    arrivals: Sequence[int] = ()  # of each agent, in a valid plan


def validate(
    instance: Instance | Result,
    plan: Plan | Result | None = None,
    *,
    headings: Headings | None = None,
    **settings: Any,
) -> Fault | None:
    """The first fault of a plan, given as each agent's positions from time 0; None if it is valid.

    A `Result` brings its own settings, and its instance if it comes alone. `settings` are those in `JUDGING`.
    A plan that could be checked against some rule only up to a far step counts as valid, with a warning.
    Under `turns`, any `headings` are checked too; without them, each turn needs its time.
    """
    if isinstance(instance, Result) and plan is None:
        return validate(instance.instance, instance, headings=headings, **settings)
    check_type(instance, Instance, "validate takes a Result, or an Instance and a plan")
    assert isinstance(instance, Instance)
    for name in (name for name in settings if name not in JUDGING):
        raise InputError(f"validate does not take {name}{did_you_mean(name, JUDGING)}")
    if isinstance(plan, Result):
        if plan.vertex_paths is None:
            raise InputError(f"the result holds no plan: its status is {plan.status}")
        own = {name: getattr(plan.options, name) for name in JUDGING}
        # The stock encodings all have the same plans, and the default one takes any setting.
        if not own["encodings"]:
            del own["encoding"]
        settings, headings, plan = own | settings, plan.headings if headings is None else headings, plan.paths
    paths, headings = (
        checked_plan(plan, "a plan"),
        checked_plan({} if headings is None else headings, "headings"),
    )
    verdict = judge(instance, paths, Options.of(**settings), headings)
    if (fault := verdict.fault) and fault.place is not None:
        return replace(fault, place=instance.graph.as_nodes([fault.place])[0])
    if verdict.unproven and not fault:
        warn(verdict.unproven.reason)
    return fault


def judge(instance: Instance, plan: Plan, options: Options, headings: Headings | None = None) -> Verdict:
    check_tasks(instance, options)
    edited = edited_files(instance, options)
    if not options.rules and not edited:
        fault = stock_fault(instance, plan, options, headings)
        return Verdict(fault, arrivals=() if fault else arrival_times(instance, plan))
    paths, fault = numbered(instance, plan)
    moved = [path[: arrival(path) + 1] for path in paths]
    if fault := fault or late_fault(instance, moved, options.max_steps):
        return Verdict(fault)
    verdict = _judge_apart(instance, moved, options)
    if not verdict.fault and task_files(instance, options).keys().isdisjoint(edited):
        return verdict._replace(
            fault=next(filter(None, heading_faults(instance, paths, options, headings)), None)
        )
    return verdict


def _judge_apart(instance: Instance, paths: Paths, options: Options) -> Verdict:
    """In a worker, since grounding a bad rule may never end, and cannot be interrupted."""
    from aspmapf.runtime.isolated_call import run_isolated

    positions = len(paths) * max([options.max_steps or 0, *map(len, paths)])
    megabytes = limits.CHECK_MEGABYTES + limits.CHECK_MEGABYTES_PER_POSITION * positions
    try:
        return run_isolated(partial(_judge_by_rules, instance, paths, options), megabytes)
    except MemoryError:
        raise InputError(
            "checking the plan against the rules ran out of memory; does a rule or a range go on without end?"
        ) from None


def _judge_by_rules(instance: Instance, paths: Paths, options: Options) -> Verdict:
    from aspmapf.rules.check.plan_check import check_plan

    check = check_plan(instance, paths, options)
    if check.fault:
        return Verdict(check.fault, notes=check.notes)
    warning = [check.unproven.reason] if check.unproven else []
    notes = list(dict.fromkeys([*check.notes, *warning]))
    return Verdict(None, check.cost, check.unproven, notes, check.arrivals)
