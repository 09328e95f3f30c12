"""Proofs that one agent cannot do its task, even alone."""

from aspmapf.model.instance import way_of
from aspmapf.model.names import show
from aspmapf.search.distances import Distances, distances_along
from aspmapf.search.links import FAR
from aspmapf.search.timetable import closed_steps, open_until

_MOST_POSITIONS = 20_000  # of the search for a way out


def unreachable_stop(distances: Distances) -> str | None:
    """Names the first leg that the map does not allow, of the first agent that cannot arrive."""
    instance = distances.instance
    for agent in [agent for agent, dist in enumerate(distances.dist) if dist == FAR][:1]:
        who, here = instance.agents[agent], instance.starts[agent]
        if (pool := distances.journeys[agent].pool) and not len(pool.goals):
            return f"too few goals: none is left for agent {who.name}"
        for number, (stop, _) in enumerate(instance.stops[agent], 1):
            if distances_along(distances.forward, here)[stop] == FAR:
                source, place = map(show, instance.graph.names([here, stop]))
                way = f"from {source} to its stop {number} at {place}"
                return f"unreachable stop: agent {who.name} cannot get {way}"
            here = stop
        if instance.stops[agent]:
            return f"unreachable goal: agent {who.name} cannot get {way_of(who)} by way of its stops"
    return None


def shut_in(distances: Distances, agent: int, stays: bool) -> str | None:
    """Follows the agent step by step until it has a place to wait out the timetable, or nowhere to be."""
    table, size, first = distances.timetable, distances.size, distances.journeys[agent].first
    steps, time, seen = [(first, first)], 0, 0
    if open_until(table, agent, first % size, -1) == FAR:
        return None
    togo = distances.togo(agent)
    while seen < _MOST_POSITIONS:
        closed = set(closed_steps(table, agent, [(u % size, v % size, time) for u, v in steps]))
        states = {v for u, v in steps if (u % size, v % size, time) not in closed and togo[v] < FAR}
        if not states:
            who = distances.instance.agents[agent]
            if time == 0:
                return f"closed in: agent {who.name} starts at {show(who.start)}, which is closed at time 0"
            return f"closed in: agent {who.name} cannot get to any place that is open at time {time}"
        for state in states:
            for_good = open_until(table, agent, state % size, time) == FAR
            if (for_good and distances.can_wait(agent, state)) or (
                distances.is_final(agent, state) and (for_good or not stays)
            ):
                return None
        steps = [(state, target) for state in states for target in distances.targets(agent, state)]
        time, seen = time + 1, seen + len(states)
    return None
