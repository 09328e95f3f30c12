"""How a run ended. No solver is taken at its word where its plan can be checked."""

import json
import signal
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from aspmapf.bench.external import External
from aspmapf.bench.process import Ending
from aspmapf.bench.record import UNFOLLOWED_STAT, Verdict
from aspmapf.bench.solvers import Solver
from aspmapf.formats.plans import read_plan
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.reporter import UNFOLLOWED
from aspmapf.model.validator import arrival_times, stock_fault

_LIMIT_OUTCOMES = {"time": "time-out", "memory": "memory-out"}
_PROBLEM_HINT = "; if the edited encoding is meant to solve another problem, name it with `problem:`"


@dataclass
class Answer:
    """What a solver said, before it is believed."""

    cost: int | None = None
    lower_bound: int | None = None
    own_costs: int = 0  # the part of the cost that the rules add
    plan: Mapping[str, Sequence[Any]] | None = None
    optimal: bool = False
    unsolvable: bool = False
    gave_up: bool = False
    limit: str | None = None
    crash: str | None = None
    unreadable_plan: str | None = None
    message: str | None = None
    stats: dict[str, Any] = field(default_factory=dict)


def own_answer(out: str, err: str, ending: Ending) -> Answer:
    """From the JSON of `aspmapf solve`."""
    try:
        result = json.loads(out)
    except ValueError:
        return Answer(crash=_death(ending, err))
    stopped_by = result["stopped_by"]
    crash = result["reason"] if stopped_by in ("crash", "interrupt") else None
    if ending.exit_code == 1 and crash is None:  # a defect that left the result standing
        crash = _death(ending, err)
    plain = result["sum_of_costs" if result["objective"] == "soc" else "makespan"]
    slow = [(UNFOLLOWED_STAT, note) for note in result["notes"] if UNFOLLOWED in note]
    return Answer(
        cost=result["cost"],
        own_costs=max(result["cost"] - plain, 0) if result["rules"] and plain is not None else 0,
        lower_bound=result["lower_bound"],
        plan=None if result["cost"] is None else {each["name"]: each["path"] for each in result["agents"]},
        optimal=result["status"] == "optimal",
        unsolvable=result["status"] == "unsolvable",
        gave_up=stopped_by == "incomplete",
        limit=stopped_by if stopped_by in _LIMIT_OUTCOMES else None,
        crash=crash,
        message=None if stopped_by == "interrupt" else result["reason"],
        stats=result["stats"] | dict(slow),
    )


def external_answer(
    external: External, output: str, ending: Ending, plan_file: Path | None, instance: Instance
) -> Answer:
    """From a program's output, and the plan it wrote if it was asked for one."""
    answer = Answer(limit="time" if external.last_match("timeout", output) else None)
    try:
        answer.cost, answer.lower_bound = (_number(external, key, output) for key in ("cost", "lower_bound"))
    except ValueError as error:
        return Answer(crash=str(error))
    if external.last_match("unsolvable", output):
        return Answer(unsolvable=True, limit=answer.limit)
    if plan_file is not None:
        try:
            answer.plan = read_plan(plan_file, instance)
        except InputError as error:
            answer.unreadable_plan = f"its plan cannot be read: {error.cause}"
    elif answer.cost is not None and external.uses("plan"):
        answer.unreadable_plan = f"it reported a cost of {answer.cost}, but wrote no plan"
    if ending.exit_code not in external.exit_codes:
        answer.crash = _death(ending, output)
    elif answer.cost is None and plan_file is None:
        answer.crash = "it ended with no plan, and nothing in its output matches the cost pattern"
    answer.optimal = external.claims_optimal(output)
    return answer


def judge(answer: Answer, ending: Ending, solver: Solver, instance: Instance) -> Verdict:
    limit = ending.limit or answer.limit
    if limit == "output":
        return Verdict(outcome="crash", message="it was stopped for writing too much output")
    cut_short = limit is not None or answer.crash is not None
    cost, validated, fault = _check(answer, solver, instance)
    if fault and not (cut_short and solver.external):
        return Verdict(outcome="invalid-plan", limit=limit, message=fault, stats=answer.stats)
    if cut_short and solver.external and not validated:
        cost = None  # many programs print a number on a time-out too, and a killed one leaves half a plan
    message: str | None
    if limit:
        outcome = _LIMIT_OUTCOMES[limit] if cost is None else "feasible"
        message = f"the {limit} limit was reached"
    elif answer.crash:
        outcome, message = "crash", answer.crash
    else:
        outcome, message = _own_ending(answer, cost), answer.message
    bound = cost if outcome == "solved" and answer.lower_bound is None else answer.lower_bound
    return Verdict(
        outcome=outcome,
        cost=cost,
        lower_bound=bound,
        limit=limit,
        validated=validated,
        message=message,
        stats=answer.stats,
    )


def _own_ending(answer: Answer, cost: int | None) -> str:
    if answer.unsolvable:
        return "unsolvable"
    if cost is None:
        return "gave-up" if answer.gave_up else "crash"
    return "solved" if answer.optimal else "feasible"


def _check(answer: Answer, solver: Solver, instance: Instance) -> tuple[int | None, bool, str | None]:
    """The cost, whether a plan bears it out, and the fault if there is one."""
    if answer.plan is None:
        return answer.cost, False, answer.unreadable_plan
    options = solver.options
    arrivals = arrival_times(instance, answer.plan)
    cost = sum(arrivals) if options.objective == "soc" else max(arrivals, default=0)
    cost += answer.own_costs
    if solver.label is not None:  # the validator knows the standard rules only
        return cost if answer.cost is None else answer.cost, False, None
    hint = _PROBLEM_HINT if options.encodings else ""
    if fault := stock_fault(instance, answer.plan, options):
        return None, False, f"{fault}{hint}"
    if answer.cost not in (None, cost):
        return None, False, f"it reported a cost of {answer.cost}, but its plan costs {cost}{hint}"
    return cost, True, None


def _number(external: External, pattern: str, output: str) -> int | None:
    """A negative number is the usual way to print that there is none."""
    match = external.last_match(pattern, output)
    if match is None or match[1] is None:
        return None
    try:
        number = float(match[1])
    except ValueError:
        raise ValueError(f"the {pattern} pattern matched {match[1][:40]!r}, which is no number") from None
    if not 0 <= number < 2**53:
        return None
    if pattern == "cost" and not number.is_integer():
        raise ValueError(f"the cost pattern matched {match[1][:40]}, which is no whole number")
    return int(number)


def _death(ending: Ending, output: str) -> str:
    code = ending.exit_code
    how = f"exit code {code}" if code >= 0 else f"killed by signal {-code} ({signal.strsignal(-code)})"
    last_line = output.strip().rpartition("\n")[2][-300:]
    return f"{how}: {last_line}" if last_line else how
