"""The times at which a vertex or a move is closed, to one agent or to all."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Ints, ints, zeros
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.links import FAR, NONE

ANY = -1  # as an agent or a vertex
STANDING, MOVING = -2, -3  # as a source: however the agent got there, and by any move

_AGENT, _SOURCE, _SPARED, _BEGIN, _END, _ROW = 0, 1, 2, 3, 4, 5

Times = tuple[int, ...]  # closed from the first on, open from the second on, and so forth


class Closure(NamedTuple):
    """The agent may not be on the vertex at these times, having come from the source."""

    agent: int
    source: int
    vertex: int
    times: Times
    spared: int = NONE  # the one vertex that ANY leaves out


class Timetable(NamedTuple):
    size: int  # the number of rows
    vertices: int
    first: Ints  # where the rows of each vertex begin; then those of each agent that hold on any vertex
    rows: Ints
    times: Ints
    soonest: Ints  # by agent: the first time at which it may arrive for good


def timetable(
    vertices: int, agents: int, closures: Iterable[Closure] = (), soonest: Sequence[int] = ()
) -> Timetable:
    lists: list[tuple[int, ...]] = []
    spans: dict[Times, tuple[int, int]] = {}
    times: list[int] = []
    for agent, source, vertex, closed, spared in closures:
        if closed not in spans:
            spans[closed] = len(times), len(times) + len(closed)
            times += closed
        owners = range(agents) if agent == ANY else [agent]
        keys = [vertices + owner for owner in owners] if vertex == ANY else [vertex]
        lists += [(key, agent, source, spared, *spans[closed]) for key in keys]
    if not lists:
        return Timetable(0, vertices, zeros(0), zeros(0), zeros(0), ints(soonest or [0] * agents))
    rows = np.array(sorted(set(lists)))
    first = np.searchsorted(rows[:, 0], np.arange(vertices + agents + 1))
    return Timetable(
        len(rows), vertices, ints(first), ints(rows[:, 1:]), ints(times), ints(soonest or [0] * agents)
    )


def reopenings(closures: Iterable[Closure], goals: Mapping[int, int]) -> dict[int, int]:
    """For each of these agents, the time from which it may stand on its goal for ever."""
    found = dict.fromkeys(goals, 0)
    owners: dict[int, list[int]] = {ANY: list(goals)}
    for agent, goal in goals.items():
        owners.setdefault(goal, []).append(agent)
    for closure in (item for item in closures if item.source == STANDING):
        for agent in owners.get(closure.vertex, ()):
            if closure.agent in (ANY, agent) and closure.spared != goals[agent]:
                found[agent] = max(found[agent], closure.times[-1])
    return found


@inner
def _next_change(table: Timetable, row: int, time: int) -> int:
    """Where the row's first time after this one stands, or else its end."""
    low, high = table.rows[row + _BEGIN], table.rows[row + _END]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if table.times[middle] <= time else (low, middle)
    return low


@inner
def _applies(table: Timetable, row: int, agent: int, source: int, vertex: int) -> bool:
    whom, origin = table.rows[row + _AGENT], table.rows[row + _SOURCE]
    arrives = origin == STANDING or origin == source or (origin == MOVING and source != vertex)
    return arrives and (whom == ANY or whom == agent) and table.rows[row + _SPARED] != vertex


@inner
def open_from(table: Timetable, agent: int, source: int, vertex: int, time: int) -> int:
    """The first time, from this one on, at which the agent may end a step from the source on the vertex."""
    before = -1
    while table.size and time != before:
        before = time
        for which in range(2):
            key = table.vertices + agent if which else vertex
            for row in range(table.first[key] * _ROW, table.first[key + 1] * _ROW, _ROW):
                if _applies(table, row, agent, source, vertex):
                    index = _next_change(table, row, time)
                    time = table.times[index] if (index - table.rows[row + _BEGIN]) & 1 else time
    return time


@inner
def open_until(table: Timetable, agent: int, vertex: int, time: int) -> int:
    """The last time up to which the agent may wait on a vertex that is open now, or FAR."""
    until = FAR
    for which in range(2 if table.size else 0):
        key = table.vertices + agent if which else vertex
        for row in range(table.first[key] * _ROW, table.first[key + 1] * _ROW, _ROW):
            if _applies(table, row, agent, vertex, vertex):
                index = _next_change(table, row, time)
                until = min(until, table.times[index] - 1) if index < table.rows[row + _END] else until
    return until


@kernel
def mark_closed(table: Timetable, agent: int, steps: Ints, count: int, closed: Ints) -> int:
    """Each step is a source, a vertex and a time."""
    for index in range(count):
        source, vertex, time = steps[3 * index], steps[3 * index + 1], steps[3 * index + 2]
        closed[index] = open_from(table, agent, source, vertex, time) != time
    return 0


def keeps_to(table: Timetable, agent: int, path: IntArray, stays: bool) -> bool:
    """Whether the agent may take each step of this path, and arrive at its end."""
    if len(path) <= table.soonest[agent]:
        return False
    if not table.size:
        return True
    steps = list(zip(path[[0, *range(len(path) - 1)]], path, range(len(path)), strict=True))
    can_stay = not stays or open_until(table, agent, int(path[-1]), len(path) - 1) == FAR
    return can_stay and not closed_steps(table, agent, steps)


def closed_steps(
    table: Timetable, agent: int, steps: Sequence[tuple[int, int, int]]
) -> list[tuple[int, int, int]]:
    """Those of these steps that the agent may not take."""
    closed = zeros(len(steps))
    if table.size:
        mark_closed(table, agent, ints(steps), len(steps), closed)
    return [steps[index] for index in np.flatnonzero(closed).tolist()]
