"""For makespan with a choice of goals: a bound by a flow, where cores would have to learn to count."""

import numpy as np

from aspmapf.model.pools import goals_of
from aspmapf.model.reporter import Reporter
from aspmapf.rules.problem import Problem
from aspmapf.search.bounds.flow import Flow

_MOST_POSITIONS = 20_000_000


def flow_bound(problem: Problem, horizon: int, report: Reporter) -> int:
    """The first horizon from this one on that the flow allows. Reports it, and a plan if the flow is one."""
    distances, options = problem.distances, problem.options
    if len(distances.claimers) < 2 or not horizon or not problem.parks or not problem.keeps_conflicts:
        return horizon
    pools = {distances.journeys[agent].goal for agent in distances.claimers}
    starts = [problem.instance.starts[agent] for agent in distances.claimers]
    flow = Flow(distances.plain, starts, np.unique(np.concatenate(list(map(goals_of, pools)))))
    # A flow that fails for longer than this may fail for ever, which is for the other proofs to show.
    while (horizon + 1) * distances.size <= _MOST_POSITIONS and horizon <= len(starts) + distances.size:
        if flow.fits(horizon):
            are_alike = len(pools) == 1 and all(map(distances.is_plain, range(len(distances.dist))))
            is_whole = problem.stock and not options.margin and not distances.timetable.size
            in_time = options.max_steps is None or horizon <= options.max_steps
            if are_alike and is_whole and in_time and len(starts) == len(distances.dist):
                report.plan(flow.paths())
            break
        report.bound(horizon := horizon + 1)
    return horizon
