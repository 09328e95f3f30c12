"""The last word on a plan under `--rules` or an edited model, for `solve` and `validate` alike."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from aspmapf.model.fault import Fault
from aspmapf.model.instance import Instance
from aspmapf.model.names import show
from aspmapf.model.options import Options
from aspmapf.model.reporter import Unproven
from aspmapf.model.validator import Paths, collision, late_fault, task_fault, walk_fault
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.check.rule_check import Breach, Unchecked
from aspmapf.rules.check.task_check import edited_task_faults
from aspmapf.rules.lookahead.horizon import Sizes
from aspmapf.rules.rule_files import RuleFiles


class PlanCheck(NamedTuple):
    fault: Fault | None
    cost: int
    unproven: Unproven | None
    notes: list[str]
    ties: tuple[int, ...] = ()  # the user's own costs at the levels below 0
    arrivals: Sequence[int] = ()


def check_plan(instance: Instance, paths: Paths, options: Options) -> PlanCheck:
    notes: list[str] = []
    files = RuleFiles(instance, options, notes.append)
    plan = files.to_arrival(paths)
    return check_under(files, plan)._replace(notes=notes, arrivals=[len(path) - 1 for path in plan])


def check_under(files: RuleFiles, plan: Plan, sizes: Sequence[Sizes] = ()) -> PlanCheck:
    """`sizes` only save time: the check does not take them on trust."""
    costs = [weight * (len(path) - 1) for weight, path in zip(files.weights, plan, strict=True)]
    cost = sum(costs) if files.options.objective == "soc" else max(costs, default=0)
    if not plan or (fault := _fault_of_steps(files, plan)):
        return PlanCheck(fault if plan else None, cost, None, [])
    checks = list(zip_longest(files.book.checks, sizes))
    unproven, own = None, Counter[int]()
    for check, hint in [(files.book.conflict_check, None), *checks] if files.edited else checks:
        breach, unchecked, _, costs_by_level, _ = check.verdict(plan, hint)
        own.update(costs_by_level)
        if breach:
            return PlanCheck(_fault_of(breach, unchecked, files), cost, None, [])
        if unchecked and (unproven is None or unchecked.step < unproven.checked_to):
            unproven = Unproven(unchecked.step, warning(unchecked))
    return PlanCheck(None, cost + own[0], unproven, [], tuple(own[level] for level in files.book.levels[1:]))


def warning(unchecked: Unchecked) -> str:
    return unchecked.rule.remark(
        f"warning: this rule is checked to step {unchecked.step}, and not proven for ever: {unchecked.why}; "
        f"{unchecked.advice}"
    )


def _fault_of_steps(files: RuleFiles, plan: Plan) -> Fault | None:
    instance, options, edited = files.instance, files.options, files.tasks.edited
    # An edit can change until when an agent is on the map. The text of closed.lp then judges alone.
    left_out = [*edited, *["closed"] * files.is_judge]
    faults = [walk_fault(instance, plan), task_fault(instance, plan, options, left_out)]
    faults += [collision(instance, plan, options)] if files.keeps_conflicts else []
    faults += [*edited_task_faults(files.tasks, plan), late_fault(instance, plan, options.max_steps)]
    for agent, path in zip(instance.agents, plan, strict=True) if files.no_waiting else ():
        for time, (before, vertex) in enumerate(pairwise(path), 1):
            if before == vertex and vertex in files.no_waiting:
                place = instance.graph.name(vertex)
                message = (
                    f"agent {agent.name} waits at {show(place)} at time {time}, which step/2 does not allow"
                )
                faults.append(Fault("move", (agent.name,), place, time, message))
                break
    return min(filter(None, faults), key=lambda fault: fault.time or 0, default=None)


def _fault_of(breach: Breach, unchecked: Unchecked | None, files: RuleFiles) -> Fault:
    how = (
        f", as `{breach.instance}`" if breach.instance else ": its helpers have no values that agree with it"
    )
    doubt = f" (as far as it can be checked, to step {unchecked.step})" if unchecked else ""
    message = breach.rule.remark(f"the plan breaks this rule{how}{doubt}")
    if breach.position is None:
        return Fault("rule", (), None, None, message)
    who, *_, where, when = breach.position.parts
    book, instance = files.book, files.instance
    agents = tuple(
        a.name for a, s in zip(instance.agents, book.terms.agent_symbols, strict=True) if str(s) == str(who)
    )
    vertex = book.names.vertex(where)
    return Fault("rule", agents, None if vertex is None else instance.graph.name(vertex), when.value, message)
