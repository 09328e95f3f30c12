"""The judge of plans under the stock rules. It shares no code with any solver."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from aspmapf.model import task_faults
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.fault import Fault
from aspmapf.model.graph import IntArray, as_name, is_sequence
from aspmapf.model.instance import Instance
from aspmapf.model.names import show
from aspmapf.model.options import Options

Paths = Sequence[Sequence[int] | IntArray]  # per agent, the vertex number at each time from 0
Headings = Mapping[str, Sequence[str]]  # by agent, at each time from 0

_NEVER = 2**40


def stock_fault(
    instance: Instance, plan: Mapping[str, Sequence[Any]], options: Options, headings: Headings | None = None
) -> Fault | None:
    """The earliest fault of a plan, given as each agent's positions from time 0; None if it is valid."""
    paths, fault = numbered(instance, plan)
    if fault and not _time(fault):
        return fault
    # Until the first position off the graph the plan is readable, and may hold an earlier fault.
    faults = [first_fault(instance, paths, options), *heading_faults(instance, paths, options, headings)]
    return _earliest([fault, *faults])


def checked_plan(plan: Any, what: str) -> dict[str, Sequence[Any]]:
    """A caller's own paths, or headings, under the agents' names."""
    if not isinstance(plan, Mapping) or not all(map(is_sequence, plan.values())):
        raise InputError(
            f"{what} is a mapping from each agent's name to a list, not this {type(plan).__name__}"
        )
    return {as_name(name): path for name, path in plan.items()}


def numbered(instance: Instance, plan: Mapping[str, Sequence[Any]]) -> tuple[Paths, Fault | None]:
    """The plan in vertex numbers, and the first agent or position that the instance does not have."""
    names = {agent.name for agent in instance.agents}
    for name in plan:
        if name not in names:
            hint = did_you_mean(str(name), names - plan.keys())
            return [], Fault("agent", (name,), None, None, f"the instance has no agent {name}{hint}")
    paths, faults = [], []
    for agent in instance.agents:
        if not len(plan.get(agent.name, ())):
            return [], Fault("agent", (agent.name,), None, None, f"agent {agent.name} has no path")
        vertices = instance.graph.find_all(plan[agent.name])
        if None in vertices:
            time = vertices.index(None)
            faults.append(_misplaced(instance, agent.name, plan[agent.name][time], time))
            # A stand-in for that step, so that the agent does not seem to have stopped before it.
            vertices[time:] = [int(time > 0 and vertices[time - 1] == 0) % instance.graph.size]
        paths.append([vertex for vertex in vertices if vertex is not None])
    return paths, min(faults, key=_time, default=None)


def first_fault(instance: Instance, paths: Paths, options: Options) -> Fault | None:
    """`stock_fault` for paths of vertex numbers."""
    if len(paths) != len(instance.agents) or not all(len(path) for path in paths):
        return Fault("agent", (), None, None, "the plan does not give each agent one path")
    ended = to_arrival(instance, paths := _as_arrays(paths))
    return _earliest(
        [
            walk_fault(instance, paths),
            task_fault(instance, paths, options),
            collision(instance, ended, options),
            late_fault(instance, ended, options.max_steps),
        ]
    )


def walk_fault(instance: Instance, paths: Paths) -> Fault | None:
    """The earliest fault of a start or a move."""
    return _earliest(_walk_faults(instance, _as_arrays(paths)))


def task_fault(
    instance: Instance, paths: Paths, options: Options, left_out: Container[str] = ()
) -> Fault | None:
    """The earliest fault in what each agent has to do. `left_out` names files of `lp/tasks/`."""
    walks = _as_arrays(paths)
    ended = _as_arrays(to_arrival(instance, walks)) if instance.closures else walks
    lasts = [_NEVER if options.at_goal == "stay" else len(walk) - 1 for walk in ended]
    checks = {
        "lanes": task_faults.lane_faults(instance, walks),
        "turns": task_faults.turn_faults(instance, walks) if options.turns else (),
        "closed": task_faults.closed_faults(instance, ended, lasts),
        "stops": task_faults.stop_faults(instance, walks),
        "goals": task_faults.goal_faults(instance, walks, options.assign),
    }
    return _earliest(fault for name, faults in checks.items() if name not in left_out for fault in faults)


def heading_faults(
    instance: Instance, paths: Paths, options: Options, headings: Headings | None
) -> Iterator[Fault | None]:
    for index, agent in enumerate(instance.agents if options.turns and headings else ()):
        if headings and agent.name in headings:
            yield task_faults.heading_fault(instance, index, paths[index], headings[agent.name])


def late_fault(instance: Instance, paths: Paths, max_steps: int | None) -> Fault | None:
    """For paths that end at their arrival: the first that ends after `max_steps`. No rule excuses that."""
    for agent, path in zip(instance.agents, paths, strict=True):
        if max_steps is not None and (time := len(path) - 1) > max_steps:
            message = f"agent {agent.name} arrives at time {time}, but --max-steps is {max_steps}"
            return Fault("late", (agent.name,), instance.graph.name(path[max_steps]), max_steps, message)
    return None


def to_arrival(instance: Instance, paths: Paths) -> Paths:
    """Each path up to its arrival: without needless waits at the end, and with those that a stop needs."""
    ended = []
    for stops, path in zip(instance.stops, paths, strict=True):
        time = max([arrival(path), *task_faults.served(stops, path)])
        ended.append(path[: time + 1] if time < len(path) else [*path, *[path[-1]] * (time + 1 - len(path))])
    return ended


def arrival_times(instance: Instance, plan: Mapping[str, Sequence[Any]]) -> list[int]:
    """What each path costs under the stock rules."""
    paths, fault = numbered(instance, plan)
    return (
        [*map(arrival, plan.values())] if fault else [len(path) - 1 for path in to_arrival(instance, paths)]
    )


def arrival(path: Sequence[Any] | IntArray) -> int:
    """The time of the last move, which is the arrival of an agent without stops."""
    time = len(path) - 1
    while time > 0 and path[time - 1] == path[-1]:
        time -= 1
    return time


def _as_arrays(paths: Paths) -> list[Any]:
    return [np.asarray(path, np.int64) for path in paths]


def _earliest(faults: Iterable[Fault | None]) -> Fault | None:
    return min(filter(None, faults), key=_time, default=None)


def _time(fault: Fault) -> int:
    return fault.time or 0


def _misplaced(instance: Instance, name: str, position: Any, time: int) -> Fault:
    why = instance.graph.why_missing(position)
    place = tuple(position) if isinstance(position, list) else position
    message = f"agent {name} is at {as_name(position)} at time {time}, which {why}"
    return Fault("place", (name,), place, time, message)


def _walk_faults(instance: Instance, walks: list[Any]) -> Iterator[Fault]:
    graph = instance.graph
    if not walks:
        return
    # All walks at once, one after the other.
    lengths, positions = np.array([len(walk) for walk in walks]), np.concatenate(walks)
    ends = np.cumsum(lengths)
    is_jump = np.append(
        (positions[:-1] != positions[1:]) & ~graph.has_edges(positions[:-1], positions[1:]), False
    )
    is_jump[ends - 1] = False
    is_faulty = np.logical_or.reduceat(is_jump, ends - lengths) | (
        positions[ends - lengths] != instance.starts
    )
    for index in np.flatnonzero(is_faulty).tolist():
        agent, start, walk = instance.agents[index], instance.starts[index], walks[index]
        who = f"agent {agent.name}"
        if walk[0] != start:
            place = graph.name(walk[0])
            message = f"{who} is at {show(place)} at time 0, but its start is {show(agent.start)}"
            yield Fault("start", (agent.name,), place, 0, message)
        jumps = np.flatnonzero(is_jump[ends[index] - len(walk) : ends[index]])
        if len(jumps):
            time = int(jumps[0]) + 1
            source, place = graph.names(walk[time - 1 : time + 1])
            message = f"{who} moves from {show(source)} to {show(place)} at time {time}, along no edge"
            yield Fault("move", (agent.name,), place, time, message)


def collision(instance: Instance, paths: Paths, options: Options) -> Fault | None:
    """For paths that end at their arrival: the earliest collision."""
    if not paths:
        return None
    lengths = np.array([len(path) for path in paths])
    offsets, positions = np.cumsum(lengths) - lengths, np.concatenate(_as_arrays(paths))
    if (soonest := _soonest_collision(positions, lengths, options)) is None:
        return None
    begin = max(soonest - options.robust - 2, 0)  # from here on, one step at a time, to find who and how
    last = np.full(len(paths), _NEVER) if options.at_goal == "stay" else lengths - 1
    # Who stood on each vertex last, and when.
    holder, held = np.full(instance.graph.size, -1), np.full(instance.graph.size, -_NEVER)
    previous = positions[offsets + np.minimum(begin, lengths - 1)]
    for time in range(begin, int(lengths.max())):
        current = positions[offsets + np.minimum(time, lengths - 1)]
        agents = np.flatnonzero(time <= last)
        places = current[agents]
        ahead, gaps = holder[places], time - held[places]
        holder[places], held[places] = agents, time
        follows = (gaps == 1) & (ahead != agents)
        swaps = follows & (current[ahead] == previous[agents]) & (time <= last[ahead])
        checks = [("vertex", holder[places] != agents, holder[places]), ("swap", swaps, ahead)]
        if options.motion == "pebble":
            checks.append(("follow", follows, ahead))
        if options.robust:
            checks.append(("robust", (gaps <= options.robust) & (ahead != agents), ahead))
        for kind, hits, others in checks:
            if hits.any():
                hit = int(hits.argmax())
                pair, step = (int(agents[hit]), int(others[hit])), (previous[agents[hit]], places[hit])
                return _collision(instance, kind, pair, step, time, time - int(gaps[hit]))
        previous = current
    return None


def _soonest_collision(positions: Any, lengths: Any, options: Options) -> int | None:
    """Nothing collides before this time. It looks at each vertex's visits in order, which is far quicker."""
    agents = np.repeat(np.arange(len(lengths)), lengths)
    ends = np.cumsum(lengths)
    times = np.arange(len(positions)) - (ends - lengths)[agents]
    time_bits, agent_bits = int(lengths.max()).bit_length(), len(lengths).bit_length()
    if int(positions.max()).bit_length() + time_bits + agent_bits > 63:
        return 0
    visits = np.sort((positions << time_bits | times) << agent_bits | agents)
    vertices, agents = visits >> time_bits + agent_bits, visits & (1 << agent_bits) - 1
    pairs = np.flatnonzero((vertices[:-1] == vertices[1:]) & (agents[:-1] != agents[1:]))
    one, other = agents[pairs], agents[pairs + 1]
    before, after = (visits[pairs + shift] >> agent_bits & (1 << time_bits) - 1 for shift in (0, 1))
    has_arrived = before == lengths[one] - 1
    collides = after - before <= max(options.robust, options.motion == "pebble")
    collides |= has_arrived & (options.at_goal == "stay")
    follows = (after - before == 1) & ~has_arrived
    goes_to = positions[((ends - lengths)[one] + after)[follows]]
    collides[follows] |= goes_to == positions[((ends - lengths)[other] + before)[follows]]
    return int(after[collides].min()) if collides.any() else None


def _collision(
    instance: Instance, kind: str, pair: tuple[int, int], step: tuple[int, int], time: int, before: int
) -> Fault:
    one, other = (instance.agents[index].name for index in pair)
    source, place = instance.graph.names(step)
    enters = f"agent {one} enters {show(place)} at time {time}, where agent {other} was"
    message = {
        "vertex": f"agents {one} and {other} are both at {show(place)} at time {time}",
        "swap": f"agents {one} and {other} swap between {show(source)} and {show(place)} at time {time}",
        "follow": f"{enters} a step before",
        "robust": f"{enters} at time {before}, which is too soon for --robust",
    }[kind]
    return Fault(kind, (one, other), place, time, message)
