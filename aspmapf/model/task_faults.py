"""The validator's checks of stops, goals, turns, long edges and closed places, as `lp/tasks/` has them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from aspmapf.model.fault import Fault
from aspmapf.model.graph import as_name
from aspmapf.model.instance import Instance
from aspmapf.model.names import show
from aspmapf.model.tasks import HEADINGS, NO_GOAL

_WAYS = list(HEADINGS.values())
_NAMES = list(HEADINGS)


def served(stops: Sequence[tuple[int, int]], walk: Any) -> list[int]:
    """The time at which each stop ends, up to the first that is missed. The walk's last place lasts."""
    ends, time, places = list[int](), 0, np.asarray(walk).tolist() if stops else []
    for vertex, dwell in stops:
        try:
            time = max(time, places.index(vertex, min(time, len(places) - 1)))
            while any(place != vertex for place in places[time : time + dwell + 1]):
                time = places.index(vertex, time + 1)
        except ValueError:
            break
        time += dwell
        ends.append(time)
    return ends


def stop_faults(instance: Instance, walks: Sequence[Any]) -> Iterator[Fault]:
    for agent, stops, walk in zip(instance.agents, instance.stops, walks, strict=True):
        if len(ends := served(stops, walk)) < len(stops):
            vertex, dwell = stops[len(ends)]
            place = instance.graph.name(vertex)
            how = f"is never there at {dwell + 1} times in a row" if dwell else "is never there"
            since = f" once stop {len(ends)} has ended, at time {ends[-1]}" if ends else ""
            message = f"agent {agent.name} misses stop {len(ends) + 1} at {show(place)}: it {how}{since}"
            yield Fault("stop", (agent.name,), place, len(walk) - 1, message)


def goal_faults(instance: Instance, walks: Sequence[Any], assign: bool) -> Iterator[Fault]:
    every = {*instance.goals, *(goal for listed in instance.potential_goals for goal in listed or ())}
    takers: dict[int, tuple[int, bool]] = {}  # by goal: an agent, and whether it has to have it alone
    for index, (agent, walk) in enumerate(zip(instance.agents, walks, strict=True)):
        goal, listed, end = instance.goals[index], instance.potential_goals[index], int(walk[-1])
        place, time = instance.graph.name(end), len(walk) - 1
        ends = f"agent {agent.name} ends at {show(place)} at time {time}"
        if listed == ():
            why = "on a long edge" if end >= instance.graph.listed else None
        elif assign:
            why = None if end in every else "which is not a goal"
        elif goal == NO_GOAL:
            why = None if end in (listed or ()) else "which is not one of its potential goals"
        else:
            why = None if end == goal else f"but its goal is {as_name(agent.goal)}"
        if why:
            yield Fault("goal", (agent.name,), place, time, f"{ends}, {why}")
        elif listed != ():
            other, is_alone = takers.setdefault(end, (index, assign or goal == NO_GOAL))
            if other != index and (is_alone or goal == NO_GOAL):
                names = instance.agents[other].name, agent.name
                message = f"agents {names[0]} and {names[1]} both take the goal {show(place)}"
                yield Fault("goal", names, place, max(time, len(walks[other]) - 1), message)


def lane_faults(instance: Instance, walks: Sequence[Any]) -> Iterator[Fault]:
    graph = instance.graph
    for agent, walk in zip(instance.agents, walks, strict=True) if graph.lanes else ():
        on_lane = walk >= graph.listed
        waits = np.flatnonzero(on_lane[:-1] & (walk[:-1] == walk[1:])) + 1
        turns = np.flatnonzero(on_lane[1:-1] & (walk[:-2] == walk[2:])) + 2
        for times, does in ((waits, "waits"), (turns, "turns round")):
            for time in times[:1].tolist():
                place = graph.name(walk[time - 1])
                message = f"agent {agent.name} {does} at {show(place)} at time {time}, on a long edge"
                yield Fault("lane", (agent.name,), place, time, message)


def closed_faults(instance: Instance, walks: Sequence[Any], lasts: Sequence[int]) -> Iterator[Fault]:
    """`lasts` has the last time at which each agent is on the map."""
    closures: dict[int, list[tuple[int, int]]] = {}
    for vertex, first, last in instance.closures:
        closures.setdefault(vertex, []).append((first, last))
    for agent, walk, gone in zip(instance.agents, walks, lasts, strict=True) if closures else ():
        for vertex in closures.keys() & set(walk.tolist()):
            for first, last in closures[vertex]:
                times = (np.flatnonzero(walk[first : last + 1] == vertex) + first).tolist()
                times += [first] * (bool(walk[-1] == vertex) and first >= len(walk))
                if times and times[0] <= gone:
                    place = instance.graph.name(vertex)
                    message = f"agent {agent.name} is at {show(place)} at time {times[0]}"
                    when = f"while it is closed, from {first} to {last}"
                    yield Fault("closed", (agent.name,), place, times[0], f"{message}, {when}")


def turn_faults(instance: Instance, walks: Sequence[Any]) -> Iterator[Fault]:
    """A plan without headings has to wait long enough for each turn."""
    for index, (agent, walk) in enumerate(zip(instance.agents, walks, strict=True)):
        times, ways = _moves(instance, walk)
        before = np.append(_NAMES.index(instance.headings[index]), ways[:-1])
        quarters = np.minimum((ways - before) % 4, (before - ways) % 4)
        for move in np.flatnonzero(quarters >= np.diff(times, prepend=0))[:1].tolist():
            time, count = int(times[move]), int(quarters[move])
            source, place = instance.graph.names(walk[time - 1 : time + 1])
            does = f"moves {_NAMES[ways[move]]} from {show(source)} to {show(place)} at time {time}"
            needs = f"the turn from {_NAMES[before[move]]} takes {count} step{'s' * (count > 1)}"
            waited = time - 1 - (int(times[move - 1]) if move else 0)
            message = f"agent {agent.name} {does}, but {needs} and it has had {waited}"
            yield Fault("turn", (agent.name,), place, time, message)


def turns_in_time(instance: Instance, paths: Sequence[Any]) -> bool:
    return not any(turn_faults(instance, list(map(np.asarray, paths))))


def heading_fault(instance: Instance, index: int, walk: Any, headings: Sequence[str]) -> Fault | None:
    """The first fault in the headings that a plan gives for one agent."""
    name, moves = instance.agents[index].name, dict(zip(*_moves(instance, np.asarray(walk)), strict=True))
    before = instance.headings[index]
    for time, vertex in enumerate(walk):
        now, why = headings[time] if time < len(headings) else None, None
        if now is None or now not in _NAMES:
            now, why = before, "has no heading"
        elif time == 0 and now != before:
            why = f"starts facing {before}, but faces {now}"
        elif time in moves and before != _NAMES[moves[time]]:
            why = f"faces {before}, but moves {_NAMES[moves[time]]}"
        elif time in moves and now != before:
            why = f"turns from {before} to {now} while it moves"
        elif (_NAMES.index(now) - _NAMES.index(before)) % 4 == 2:
            why = f"turns from {before} to {now} in one step"
        if why:
            place = instance.graph.name(vertex)
            return Fault("turn", (name,), place, time, f"agent {name} {why} at {show(place)} at time {time}")
        before = now
    return None


def headings_along(instance: Instance, index: int, walk: Any) -> list[str]:
    """The way that an agent faces at each time, if it makes each turn just before the move that needs it."""
    facing = [_NAMES.index(instance.headings[index])]
    for time, way in zip(*(column.tolist() for column in _moves(instance, np.asarray(walk))), strict=True):
        old = facing[-1]
        turn = [[], [way], [(old + 1) % 4, way], [way]][(way - old) % 4]
        waits = time - len(facing)
        facing += [*[old] * (waits - len(turn)), *turn[:waits], way]
    return [_NAMES[way] for way in facing + facing[-1:] * (len(walk) - len(facing))]


def _moves(instance: Instance, walk: Any) -> tuple[Any, Any]:
    """When each move to a neighbouring cell ends, and the place of its way among the headings."""
    assert instance.graph.cells is not None
    steps = np.diff(instance.graph.cells[walk], axis=0)
    times, ways = np.nonzero((steps[:, None, :] == np.array(_WAYS)).all(axis=2))
    return times + 1, ways
