"""What a reader must know before trusting the tables."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from aspmapf.bench.record import UNFOLLOWED_STAT, Record
from aspmapf.bench.store import log_name
from aspmapf.report.results import Problem, Results, Task

_OBJECTIVES = {"soc": "sum of costs", "makespan": "makespan"}


class _Claim(NamedTuple):
    """The optimum lies from `low` to `high`. Both are infinite where there is no plan at all."""

    low: float
    high: float
    who: str
    exact: bool


def conflicts(results: Results) -> list[str]:
    """One message for each problem on which two claims cannot both be true."""
    claims: dict[tuple[Problem, str], list[_Claim]] = defaultdict(list)
    places: dict[tuple[Problem, str], str] = {}
    problems = {solver: results.problem(solver) for solver in results.solvers}
    for record in results.records:
        key = problems[record.solver], record.instance_digest
        objective = _OBJECTIVES.get(results.objective(record.solver))
        place = [
            f"{record.instance}, {record.agents} agents, {objective}",
            *results.task_words(record.solver),
        ]
        places.setdefault(key, ", ".join(place))
        claims[key].append(_claim(record, results.experiment.repeats))
        if (known := results.known_optimum(record.solver, _task(record))) is not None:
            claims[key].append(_Claim(known, known, "the table of known optima", True))
    found = []
    for key, made in claims.items():
        highest, lowest = max(made, key=lambda claim: claim.low), min(made, key=lambda claim: claim.high)
        if highest.low > lowest.high:
            found.append(f"{places[key]}: {_says_at_least(highest)}, but {_says_at_most(lowest)}")
    return found


def warnings(results: Results) -> list[str]:
    """Things that do not make a cell wrong, but change what it means."""
    found = []
    for outcome in ("invalid-plan", "crash"):
        by_solver: dict[str, list[Record]] = defaultdict(list)
        for record in results.records:
            if record.outcome == outcome:
                by_solver[record.solver].append(record)
        for solver, (first, *others) in by_solver.items():
            found.append(
                f"{solver}: {outcome} on {first.instance}, {first.agents} agents: {first.message} "
                f"({log_name(first)})" + f"; and on {len(others)} more" * bool(others)
            )
    for solver in results.solvers:
        if slow := results.unfollowed(solver):
            found.append(
                f"{solver}: {slow[0].stats[UNFOLLOWED_STAT]} ({len(slow)} of its runs met such a rule)"
            )
    unchecked = Counter(
        record.solver for record in results.records if record.cost is not None and not record.validated
    )
    found += [f"{solver}: no plan was validated for {n} of its costs" for solver, n in unchecked.items()]
    found += [
        f"{solver}: the experiment is unfinished, with {count} runs or ladders to go"
        for solver, count in results.unfinished.items()
        if count
    ]
    processors = {str(record.machine.get("processor")) for record in results.records}
    if len(processors) > 1:
        found.append(f"the times come from different processors: {'; '.join(sorted(processors))}")
    if results.left_out:
        found.append(f"{results.left_out} stored results are not of the current config, and are left out")
    return found


def _task(record: Record) -> Task:
    return record.instance, record.agents


def _claim(record: Record, repeats: int) -> _Claim:
    who = record.solver + f" (repeat {record.repeat})" * (repeats > 1)
    if record.outcome == "unsolvable":
        return _Claim(math.inf, math.inf, who, True)
    low, high = record.lower_bound or 0, math.inf if record.cost is None else record.cost
    solved = record.outcome == "solved"
    return _Claim(max(low, high) if solved else low, high, who, solved and low <= high)


def _says_at_least(claim: _Claim) -> str:
    if claim.low == math.inf:
        return f"{claim.who} says that there is no plan"
    return f"{claim.who} gives {'the optimum' if claim.exact else 'a lower bound of'} {claim.low}"


def _says_at_most(claim: _Claim) -> str:
    return f"{claim.who} gives {'the optimum' if claim.exact else 'a plan of cost'} {claim.high}"
