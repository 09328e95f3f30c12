"""What an instance may ask beyond one goal for each agent. `lp/tasks/` says what each means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.graph import Graph, as_name, is_sequence
from aspmapf.model.limits import MAX_DWELL, MAX_PATH_STEPS, MAX_STOPS
from aspmapf.model.names import Position

HEADINGS = {"east": (1, 0), "south": (0, 1), "west": (-1, 0), "north": (0, -1)}  # clockwise
NO_GOAL = -1  # in place of the vertex, for an agent that has a choice of goals


class Stop(NamedTuple):
    """The agent is there at `dwell` + 1 times in a row."""

    at: Position
    dwell: int = 0


class Closed(NamedTuple):
    """Nobody is there from time `first` to time `last`, both included."""

    at: Position
    first: int
    last: int


@dataclass(frozen=True, kw_only=True)
class Task:
    """What one agent has to do. Without a goal it ends on one of `potential_goals`; with [] anywhere."""

    stops: Sequence[Stop | Position] = ()
    heading: str = "east"
    potential_goals: Sequence[Position] | None = None


def located(graph: Graph, what: str, position: Any) -> int:
    """The vertex of a place where an agent can stand."""
    vertex = graph.find(position)
    if vertex is None:
        raise InputError(f"{what} {as_name(position)} {graph.why_missing(position)}")
    if vertex >= graph.listed:
        raise InputError(f"{what} {as_name(position)} is on a long edge, where nobody can stand")
    return vertex


def located_stops(graph: Graph, task: Task) -> tuple[tuple[int, int], ...]:
    """Each stop's vertex and dwell time."""
    stops = [stop if isinstance(stop, Stop) else Stop(stop) for stop in _listed(task.stops, "stops")]
    if len(stops) > MAX_STOPS:
        raise InputError(f"the size limit is {MAX_STOPS:,} stops for one agent")
    return tuple(
        (located(graph, "the stop", at), _steps(dwell, "a dwell time", MAX_DWELL)) for at, dwell in stops
    )


def located_goals(graph: Graph, task: Task) -> tuple[int, ...] | None:
    if task.potential_goals is None:
        return None
    places = _listed(task.potential_goals, "potential goals")
    return tuple(dict.fromkeys(located(graph, "the potential goal", place) for place in places))


def checked_heading(task: Task) -> str:
    if not isinstance(task.heading, str) or task.heading not in HEADINGS:
        hint = did_you_mean(str(task.heading).lower(), HEADINGS)
        raise InputError(f"a heading is east, south, west or north, not {task.heading!r}{hint}")
    return str(task.heading)


def located_closure(graph: Graph, closed: Any) -> tuple[int, int, int]:
    """The vertex, and the first and last time."""
    if not is_sequence(closed, 3):
        raise InputError(f"a closed place is Closed(at, first, last), not {closed!r}")
    at, *times = closed
    if (vertex := graph.find(at)) is None:
        raise InputError(f"the closed place {as_name(at)} {graph.why_missing(at)}")
    first, last = (_steps(time, f"a time at which {as_name(at)} is closed", MAX_PATH_STEPS) for time in times)
    if first > last:
        raise InputError(f"{as_name(at)} is closed from {first} to {last}, which ends before it begins")
    return vertex, first, last


def _listed(items: Any, what: str) -> list[Any]:
    if isinstance(items, str | Stop) or not isinstance(items, Iterable) or getattr(items, "shape", 0) == ():
        raise InputError(f"the {what} are a list, not {items!r}")
    return list(items)


def _steps(value: Any, what: str, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 0 <= value <= most:
        raise InputError(f"{what} is a whole number from 0 to {most:,}, not {value!r}")
    return int(value)
