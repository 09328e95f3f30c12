"""One agent's part of a scene: where it is, which way it faces, and how it does its task."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile, zip_longest
from typing import Any, NamedTuple

from aspmapf.checking import Verdict
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.task_faults import headings_along, served
from aspmapf.model.tasks import HEADINGS, NO_GOAL
from aspmapf.model.validator import Headings, arrival
from aspmapf.view.boards import Board
from aspmapf.view.style import PAINTS, Paint

Plan = Mapping[str, Sequence[Any]]

_TAG = re.compile(r"[!-~]{1,4}")  # short, and in every font
_QUARTERS = {name: quarter for quarter, name in enumerate(HEADINGS)}


class Call(NamedTuple):
    """A stop, and the time at which the plan has served it."""

    place: int
    dwell: int
    end: int | None


@dataclass(frozen=True)
class Track:
    index: int
    name: str
    tag: str  # what fits inside the agent's disc
    paint: Paint
    start: int
    goal: int | None  # None if the agent has a choice, and takes none of them
    choices: list[int] | None  # its own potential goals, with [] for anywhere
    calls: list[Call]
    places: list[int]  # at each time from 0, until the agent stops
    facings: list[int]  # in quarter turns from east, at each time from 0; empty unless agents turn
    cost: int | None  # None unless the agent does its task


def goal_pool(instance: Instance) -> list[int]:
    """The vertices that are a goal, or a potential goal, of some agent."""
    listed = (goal for goals in instance.potential_goals for goal in goals or ())
    return sorted({*instance.goals, *listed} - {NO_GOAL})


def tracks_of(
    instance: Instance, board: Board, plan: Plan, options: Options, verdict: Verdict, headings: Headings
) -> Iterator[Track]:
    pool = set(board.places_of(goal_pool(instance)))
    tags = _tags([agent.name for agent in instance.agents])
    for index, agent in enumerate(instance.agents):
        path, stops, listed = plan.get(agent.name, ()), instance.stops[index], instance.potential_goals[index]
        start, *stop_places = board.places_of([instance.starts[index], *(vertex for vertex, _ in stops)])
        places = _leading(map(board.place, path))
        dwells = [dwell for _, dwell in stops]
        ends = served(list(zip(stop_places, dwells, strict=True)), places) if places else []
        end = places[-1] if places and len(places) == len(path) else None
        choices = None if listed is None else board.places_of(listed)
        if verdict.arrivals or choices == []:  # an edit may allow an end that the stock rules do not
            goal = end
        elif options.assign or choices:
            goal = end if end in (pool if options.assign else choices or ()) else None
        else:
            (goal,) = board.places_of([instance.goals[index]])
        last = verdict.arrivals[index] if verdict.arrivals else max([arrival(places), *ends, 0])
        arrives = verdict.arrivals or (end is not None and end == goal and len(ends) == len(stops))
        yield Track(
            index=index,
            name=agent.name,
            tag=tags[index],
            paint=PAINTS[index % len(PAINTS)],
            start=start,
            goal=goal,
            choices=choices,
            calls=[Call(*call) for call in zip_longest(stop_places, dwells, ends)],
            places=(places + places[-1:] * (last + 1 - len(places)))[: last + 1] or [start],
            facings=_facings(instance, index, path, headings.get(agent.name)) if options.turns else [],
            cost=last if arrives else None,
        )


def _leading(numbers: Iterator[int | None]) -> list[int]:
    """Those before the first None."""
    return [number or 0 for number in takewhile(lambda number: number is not None, numbers)]


def _facings(instance: Instance, index: int, path: Sequence[Any], given: Sequence[str] | None) -> list[int]:
    if given is None and (walk := _leading(map(instance.graph.find, path))):
        given = headings_along(instance, index, walk)
    return _leading(map(_QUARTERS.get, given or ())) or [_QUARTERS[instance.headings[index]]]


def _tags(names: list[str]) -> list[str]:
    """The first of these that tells the agents apart: the numbers in agent0, agent1, ...; short names;
    the first letter or two; the indices.
    """
    prefix = os.path.commonprefix(names).rstrip("0123456789")
    numbers = [name.removeprefix(prefix).rstrip(")") for name in names]
    choices = [names, [name[:1] for name in names], [name[:2] for name in names]]
    if all(number.isdecimal() for number in numbers):
        choices.insert(0, numbers)
    for tags in choices:
        if len(set(tags)) == len(names) and all(map(_TAG.fullmatch, tags)):
            return tags
    return [str(index) for index in range(len(names))]
