"""Iterative deepening: ask for a plan at the lower bound, and raise the bound until there is one.

For the sum of costs this is Model 1 of Barták and Švancara (2019), and with a horizon per agent Model 1+.
"""

import math
from collections.abc import Callable

from aspmapf.methods import pruning
from aspmapf.methods.bounded_program import Question
from aspmapf.methods.horizons import horizons_for, longest_needed, report_exhausted
from aspmapf.methods.oracle import Oracle, Plan
from aspmapf.model.reporter import Reporter
from aspmapf.rules.problem import Problem

_PATIENT_QUESTIONS = 8  # before asking whether any plan at all keeps to --max-steps


def solve(problem: Problem, report: Reporter) -> None:
    oracle = Oracle(problem, report)
    if problem.options.prune != "none":
        return pruning.solve(problem, oracle, report)
    search = least_cost if problem.options.objective == "soc" else least_makespan
    if paths := search(problem, oracle, report.bound):
        problem.deliver(paths, report)
    else:
        report_exhausted(problem, report)


def least_makespan(problem: Problem, oracle: Oracle, on_bound: Callable[[int], None]) -> Plan | None:
    dists = problem.distances.dist
    for horizon in range(max(dists), longest_needed(problem) + 1):
        on_bound(horizon)
        if paths := oracle.plan(Question([horizon] * len(dists))):
            return paths
    return None


def least_cost(problem: Problem, oracle: Oracle, on_bound: Callable[[int], None]) -> Plan | None:
    shortest, dearest = problem.least_cost, sum(problem.weights) * longest_needed(problem)
    for asked, budget in enumerate(range(0, dearest - shortest + 1, math.gcd(*problem.weights))):
        on_bound(shortest + budget)
        if asked == _PATIENT_QUESTIONS and not _may_have_plan(problem, oracle, budget):
            break
        if paths := oracle.plan(Question(horizons_for(problem, budget), budget)):
            return paths
    return None


def _may_have_plan(problem: Problem, oracle: Oracle, budget: int) -> bool:
    """False if no plan keeps to --max-steps. Doubling the horizons shows that sooner than each budget."""
    if (limit := problem.options.max_steps) is None:
        return True
    while not oracle.plan(Question(horizons := horizons_for(problem, budget))):
        if min(horizons) == limit:
            return False
        budget *= 2
    return True
