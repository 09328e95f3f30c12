"""Lazy CBS (Gange, Harabor and Stuckey 2019).

A clause-learning solver decides who may use each contested place and how late each agent may be. The
path search is its propagator: an agent that is left without a path names the restrictions to blame,
so that dead end is never entered again. Each unsatisfiable core over the delays raises the lower bound
by one, and each collision in a model makes another place contested.
"""

from collections.abc import Collection
from contextlib import suppress
from functools import partial

from aspmapf.asp.session import Refuted
from aspmapf.baselines.conflict_avoidance import Use, holds
from aspmapf.baselines.lazy_cbs.master import LazyMaster
from aspmapf.baselines.mdd import Mdd
from aspmapf.baselines.space_time_astar import SpaceTimeAStar, Tolls
from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.rules.problem import Problem
from aspmapf.solver.cores import CoreGuided


def solve(problem: Problem, report: Reporter) -> None:
    instance, options = problem.instance, problem.options
    router = SpaceTimeAStar(problem.distances, options)
    shortest = sum(router.distances.dist)
    report.bound(shortest)
    router.route_all()
    master = LazyMaster(instance, options, router.distances.dist, partial(_reroute, router))
    cores = CoreGuided(master.late, [1] * len(instance.agents), lambda delay: report.bound(shortest + delay))
    with suppress(Refuted):
        while paths := cores.optimum(lambda _: list(router.avoidance.paths)):
            router.avoidance.put_all(paths)
            collisions = router.avoidance.collisions()
            contested = len({place for _, place in master.contested})
            report.stats(contested_places=contested, **master.session.stats())
            if not collisions:
                return report.plan(paths)
            master.contest(claim for collision in collisions for claim in collision)
    assert options.max_steps is not None, "an agent that may be late without limit can wait out any obstacle"
    report.unsolvable(NO_MODEL)


def _reroute(
    router: SpaceTimeAStar, agent: int, barred: Collection[Use], delay: int | None
) -> list[Use] | None:
    """Give the agent a path under these restrictions, or return barred uses that leave it none."""
    deadline = None if delay is None else router.distances.dist[agent] + delay
    path = router.avoidance.paths[agent]
    in_time = deadline is None or len(path) - 1 <= deadline
    if in_time and not any(holds(path, use, router.stays) for use in barred):
        return None
    found = router.route(agent, Tolls.barring(barred, latest=deadline))
    if found is None:
        return Mdd(router, agent, barred, deadline).explain()
    router.avoidance.put(agent, found.path)
    return None
