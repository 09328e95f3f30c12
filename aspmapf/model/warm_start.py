"""What an earlier plan, for a slightly different instance, still says about this one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance, has_tasks
from aspmapf.model.options import Options
from aspmapf.model.reporter import Arrivals
from aspmapf.model.result import Result
from aspmapf.model.tasks import NO_GOAL
from aspmapf.model.validator import Paths, arrival

_GONE = -1  # a place that the graph no longer has


class WarmStart(NamedTuple):
    routes: Mapping[int, IntArray]  # by agent; they may collide, or break a rule
    clauses: Sequence[Arrivals] = ()  # proven for this instance too

    def changes(self, paths: Paths) -> int:
        """How many agents these paths take off their routes."""
        return sum(not is_same_route(route, paths[agent]) for agent, route in self.routes.items())


def is_same_route(one: Sequence[int] | IntArray, other: Sequence[int] | IntArray) -> bool:
    return np.array_equal(one[: arrival(one) + 1], other[: arrival(other) + 1])


def routes_from(instance: Instance, plan: Mapping[str, Sequence[Any]]) -> dict[int, IntArray]:
    """Paths go to agents by where they start and end, since names shift when an agent is taken out.

    If the agents have driven part of the plan, its rest is taken.
    """
    walks = [_vertices(instance.graph, path) for path in plan.values() if len(path)]
    starters = {start: agent for agent, start in enumerate(instance.starts)}
    ends = set(instance.goals)

    def taker(walk: list[int], time: int) -> int | None:
        agent = starters.get(walk[time])
        # Under --assign, or with a choice of goals, only the solver knows where an agent may end.
        fits = agent is not None and (instance.goals[agent] in (walk[-1], NO_GOAL) or walk[-1] in ends)
        return agent if fits else None

    fitting = [
        (time, agent, index)
        for index, walk in enumerate(walks)
        for time, vertex in enumerate(walk)
        if vertex in starters and (agent := taker(walk, time)) is not None
    ]
    votes = Counter(
        time for time, agent, index in fitting if instance.goals[agent] in (walks[index][-1], NO_GOAL)
    )
    now = min(votes, key=lambda time: (-votes[time], time), default=0)
    routes, used = {}, set()
    for time, agent, index in sorted(
        fitting, key=lambda each: (instance.goals[each[1]] != walks[each[2]][-1], abs(each[0] - now))
    ):
        is_own = instance.goals[agent] == walks[index][-1] or time == now
        if is_own and agent not in routes and index not in used and _GONE not in walks[index][time:]:
            routes[agent] = np.array(walks[index][time:], np.int32)
            used.add(index)
    return routes


def clauses_from(earlier: Result, instance: Instance, options: Options) -> list[Arrivals]:
    """Those that still hold. Each follows from its own agents alone, and fewer edges speed nobody up."""
    if not earlier.clauses or not shares_clauses(instance, options):
        return []
    old, same = earlier.instance, ("motion", "at_goal")
    if any(getattr(options, name) != getattr(earlier.options, name) for name in same):
        return []
    before = _vertices_before(instance.graph, old.graph)
    graph = instance.graph
    if (before == _GONE).any() or not old.graph.has_edges(before[graph.sources], before[graph.targets]).all():
        return []
    ends = zip(before[instance.starts].tolist(), before[instance.goals].tolist(), strict=True)
    by_ends = {pair: agent for agent, pair in enumerate(ends)}
    now = [by_ends.get(pair, _GONE) for pair in zip(old.starts, old.goals, strict=True)]
    renumbered = ([(now[agent], time) for agent, time in clause] for clause in earlier.clauses)
    return [clause for clause in renumbered if all(agent != _GONE for agent, _ in clause)]


def shares_clauses(instance: Instance, options: Options) -> bool:
    """Whether nothing but the graph, the starts and the goals can be behind a clause."""
    is_plain = options.objective == "soc" and options.max_steps is None
    return is_plain and not (has_tasks(instance, options) or options.rules or options.encodings)


def _vertices(graph: Graph, places: Sequence[Any]) -> list[int]:
    return [_GONE if vertex is None else vertex for vertex in graph.find_all(places)]


def _vertices_before(graph: Graph, old: Graph) -> IntArray:
    """The number that each vertex had in the old graph."""
    if graph.grid is not None and old.grid is not None and graph.grid.shape == old.grid.shape:
        return old.grid[graph.grid >= 0]
    found = _vertices(old, graph.names(range(graph.size)))
    return np.array(found if len(set(found)) == len(found) else [_GONE], np.int32)
