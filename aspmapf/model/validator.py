"""The judge of plans under the stock rules. It shares no code with any solver."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aspmapf.model.graph import IntArray, as_name
from aspmapf.model.instance import Instance
from aspmapf.model.names import Position, show
from aspmapf.model.options import Options

Paths = Sequence[Sequence[int] | IntArray]  # per agent, the vertex number at each time from 0


@dataclass(frozen=True)
class Fault:
    """What is wrong with a plan.

    `kind` is agent, place, start, move, goal, late, vertex, swap, follow or rule.
    """

    kind: str
    agents: tuple[str, ...]
    place: Position | None
    time: int | None
    message: str

    def __str__(self) -> str:
        return self.message


def stock_fault(instance: Instance, plan: Mapping[str, Sequence[Any]], options: Options) -> Fault | None:
    """The earliest fault of a plan, given as each agent's positions from time 0; None if it is valid."""
    paths, fault = numbered(instance, plan)
    if fault and not _time(fault):
        return fault
    # Until the first position off the graph the plan is readable, and may hold an earlier fault.
    before = _time(fault) if fault else None
    return first_fault(instance, paths, options.motion, options.at_goal, before, options.max_steps) or fault


def numbered(instance: Instance, plan: Mapping[str, Sequence[Any]]) -> tuple[Paths, Fault | None]:
    """The plan in vertex numbers, and the first agent or position that the instance does not have."""
    names = {agent.name for agent in instance.agents}
    for name in plan:
        if name not in names:
            return [], Fault("agent", (name,), None, None, f"the instance has no agent {name}")
    paths, faults = [], []
    for agent in instance.agents:
        if not len(plan.get(agent.name, ())):
            return [], Fault("agent", (agent.name,), None, None, f"agent {agent.name} has no path")
        vertices = [instance.graph.find(position) for position in plan[agent.name]]
        if None in vertices:
            time = vertices.index(None)
            faults.append(_misplaced(instance, agent.name, plan[agent.name][time], time))
            # A stand-in for that step, so that the agent does not seem to have stopped before it.
            vertices[time:] = [int(time > 0 and vertices[time - 1] == 0) % instance.graph.size]
        paths.append([vertex for vertex in vertices if vertex is not None])
    return paths, min(faults, key=_time, default=None)


def first_fault(
    instance: Instance,
    paths: Paths,
    motion: str,
    at_goal: str,
    before: int | None = None,
    max_steps: int | None = None,
) -> Fault | None:
    """`stock_fault` for paths of vertex numbers; `before` looks at earlier times only."""
    walks = [np.asarray(path, np.int64) for path in paths]
    if len(walks) != len(instance.agents) or not all(len(walk) for walk in walks):
        return Fault("agent", (), None, None, "the plan does not give each agent one path")
    if not walks:
        return None
    faults = list(_walk_faults(instance, walks))
    faults += _collisions(instance, walks, motion, at_goal)
    faults += filter(None, [late_fault(instance, paths, max_steps)])
    return min((f for f in faults if before is None or _time(f) < before), key=_time, default=None)


def walk_fault(instance: Instance, paths: Paths) -> Fault | None:
    """The earliest fault of a start, a move or a goal, whatever the agents do to each other."""
    return min(
        _walk_faults(instance, [np.asarray(path, np.int64) for path in paths]), key=_time, default=None
    )


def late_fault(instance: Instance, paths: Paths, max_steps: int | None) -> Fault | None:
    """The first agent that still moves after step `max_steps`. No rule or edit can excuse that."""
    if max_steps is None:
        return None
    for agent, path in zip(instance.agents, paths, strict=True):
        if (time := arrival(path)) > max_steps:
            message = f"agent {agent.name} arrives at time {time}, but --max-steps is {max_steps}"
            return Fault("late", (agent.name,), instance.graph.name(path[max_steps]), max_steps, message)
    return None


def arrival(path: Sequence[Any] | IntArray) -> int:
    """The time of the last arrival: waits at the end of a path cost nothing."""
    time = len(path) - 1
    while time > 0 and path[time - 1] == path[-1]:
        time -= 1
    return time


def _time(fault: Fault) -> int:
    return fault.time or 0


def _misplaced(instance: Instance, name: str, position: Any, time: int) -> Fault:
    why = instance.graph.why_missing(position)
    place = tuple(position) if isinstance(position, list) else position
    message = f"agent {name} is at {as_name(position)} at time {time}, which {why}"
    return Fault("place", (name,), place, time, message)


def _walk_faults(instance: Instance, walks: list[Any]) -> Iterator[Fault]:
    graph = instance.graph
    edges = np.append(graph.sources.astype(np.int64) * graph.size + graph.targets, graph.size**2)
    for agent, start, goal, walk in zip(instance.agents, instance.starts, instance.goals, walks, strict=True):
        who = f"agent {agent.name}"
        if walk[0] != start:
            place = graph.name(walk[0])
            message = f"{who} is at {show(place)} at time 0, but its start is {show(agent.start)}"
            yield Fault("start", (agent.name,), place, 0, message)
        steps = walk[:-1] * graph.size + walk[1:]
        jumps = np.flatnonzero((walk[:-1] != walk[1:]) & (edges[np.searchsorted(edges, steps)] != steps))
        if len(jumps):
            time = int(jumps[0]) + 1
            source, place = graph.names(walk[time - 1 : time + 1])
            message = f"{who} moves from {show(source)} to {show(place)} at time {time}, along no edge"
            yield Fault("move", (agent.name,), place, time, message)
        if walk[-1] != goal:
            place, time = graph.name(walk[-1]), len(walk) - 1
            message = f"{who} ends at {show(place)} at time {time}, but its goal is {show(agent.goal)}"
            yield Fault("goal", (agent.name,), place, time, message)


def _collisions(instance: Instance, walks: list[Any], motion: str, at_goal: str) -> list[Fault]:
    """The earliest collision, if any, found by playing the plan one step at a time."""
    lengths = np.array([len(walk) for walk in walks])
    offsets, positions = np.cumsum(lengths) - lengths, np.concatenate(walks)
    last = np.full(len(walks), lengths.max())
    if at_goal == "vanish":
        for index, walk in enumerate(walks):
            if walk[-1] == instance.goals[index]:
                last[index] = arrival(walk)
    holder = np.full(instance.graph.size, -1)  # who stood on each vertex one step before
    previous = positions[offsets]
    for time in range(int(lengths.max())):
        current = positions[offsets + np.minimum(time, lengths - 1)]
        agents = np.flatnonzero(time <= last)
        places = current[agents]
        ahead = holder[places]
        holder[previous] = -1
        holder[places] = agents
        follows = (ahead >= 0) & (ahead != agents)
        swaps = follows & (current[ahead] == previous[agents]) & (time <= last[ahead])
        checks = [("vertex", holder[places] != agents, holder[places]), ("swap", swaps, ahead)]
        if motion == "pebble":
            checks.append(("follow", follows, ahead))
        for kind, hits, others in checks:
            if hits.any():
                hit = int(hits.argmax())
                pair = (int(agents[hit]), int(others[hit]))
                return [_collision(instance, kind, pair, (previous[pair[0]], places[hit]), time)]
        previous = current
    return []


def _collision(
    instance: Instance, kind: str, pair: tuple[int, int], step: tuple[int, int], time: int
) -> Fault:
    one, other = (instance.agents[index].name for index in pair)
    source, place = instance.graph.names(step)
    message = {
        "vertex": f"agents {one} and {other} are both at {show(place)} at time {time}",
        "swap": f"agents {one} and {other} swap between {show(source)} and {show(place)} at time {time}",
        "follow": f"agent {one} enters {show(place)} at time {time}, where agent {other} was a step before",
    }[kind]
    return Fault(kind, (one, other), place, time, message)
