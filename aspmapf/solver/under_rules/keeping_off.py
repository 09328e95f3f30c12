"""A rule about a region, such as its capacity, is often obeyed once all who can have kept off it."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.problem import Problem
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR
from aspmapf.search.routing.draft import Draft
from aspmapf.search.routing.lns import Lns

_TRIES, _ROOM = 24, 32


def rerouted_round(problem: Problem, plan: Plan, region: Sequence[int], work: int) -> tuple[Plan | None, int]:
    """A plan in which only those enter the region who must, if the router finds one; and the work spent."""
    distances, entering = _without_entries(problem.distances, region)
    draft, places = Draft(distances, problem.options), set(region)
    draft.place({a: path for a, path in enumerate(plan) if a in entering or places.isdisjoint(path)})
    latest = max(*map(len, plan), *distances.dist) + _ROOM
    latest = min(latest, problem.options.max_steps or latest)
    draft.set_deadlines([latest] * len(plan))
    if not draft.repair(_TRIES, penalties=(1, 1), work=work) or draft.colliding():
        return None, draft.work
    draft.forget_weights()
    Lns(draft, problem.options.seed).one_by_one(latest)
    return [path.tolist() for path in draft.paths()], draft.work


def _without_entries(distances: Distances, region: Sequence[int]) -> tuple[Distances, set[int]]:
    """Also the agents that cannot do without the region. They keep their graphs."""
    inside = np.zeros(distances.size, bool)
    inside[list(region)] = True
    without = cache(lambda graph: graph and graph.without_entries(inside))
    journeys = [
        each._replace(graph=without(each.graph), patch=without(each.patch)) for each in distances.journeys
    ]
    found = Distances(distances.instance, distances.plain, journeys)
    if entering := {agent for agent, steps in enumerate(found.dist) if steps == FAR}:
        journeys = [distances.journeys[a] if a in entering else each for a, each in enumerate(journeys)]
        found = Distances(distances.instance, distances.plain, journeys)
    found.matched, found.trades = distances.matched, distances.trades
    found.timetable, found.spacing = distances.timetable, distances.spacing
    return found, entering
