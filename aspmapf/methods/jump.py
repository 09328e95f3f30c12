"""Model 2 of Barták and Švancara (2019), and with a horizon per agent Model 2+.

The cheapest plan of the least makespan limits how late any agent of a cheaper plan can be. So one more
minimisation, within those horizons, finds the optimum.
"""

from aspmapf.methods.bounded_program import Question
from aspmapf.methods.horizons import horizons_for, penalties, report_exhausted
from aspmapf.methods.iterative import least_makespan
from aspmapf.methods.oracle import Oracle
from aspmapf.model.reporter import Reporter
from aspmapf.rules.problem import Problem


def solve(problem: Problem, report: Reporter) -> None:
    oracle, shortest, dists = Oracle(problem, report), problem.least_cost, problem.distances.dist
    makespan = max(dists)

    def on_makespan(bound: int) -> None:
        nonlocal makespan
        makespan = bound
        report.bound(shortest + (bound - max(dists)) * min(problem.weights))  # someone is that late

    if not (paths := least_makespan(problem, oracle, on_makespan)):
        return report_exhausted(problem, report)
    problem.deliver(paths, report)
    # A cheaper plan may take longer, so the bounds of this call hold for it alone.
    paths = oracle.cheapest() or paths
    problem.deliver(paths, report)
    horizons = horizons_for(problem, penalties(problem, paths))
    if max(horizons) > makespan:
        paths = oracle.cheapest(Question(horizons), lambda bound: report.bound(shortest + bound)) or paths
        problem.deliver(paths, report)
    report.bound(shortest + penalties(problem, paths))
