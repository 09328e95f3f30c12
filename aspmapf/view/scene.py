"""What there is to draw, whatever the output: the board, each agent's track, and the plan's first fault."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np

from aspmapf.checking import Verdict
from aspmapf.model.fault import Fault
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.validator import arrival, stock_fault
from aspmapf.view.boards import Board, board_for
from aspmapf.view.layout import Points
from aspmapf.view.style import PAINTS, Paint

Plan = Mapping[str, Sequence[Any]]

_TAG = re.compile(r"[!-~]{1,4}")  # short, and in every font


@dataclass(frozen=True)
class Track:
    name: str
    tag: str  # what fits inside the agent's disc
    paint: Paint
    start: int
    goal: int
    places: list[int]  # at each time from 0, until the agent stops
    cost: int | None  # None unless the path ends on the goal


class Scene:
    """`plan` may be empty, which shows the instance alone, or invalid in any way.

    Without a `verdict` it is judged by the stock rules.
    """

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        motion: str = "parallel",
        at_goal: str = "stay",
        verdict: Verdict | None = None,
    ):
        self.instance = instance
        self.title = PurePath(instance.source.get("file", "aspmapf")).name
        self.board: Board = board_for(instance)
        self.has_plan, self.vanish = bool(plan), at_goal == "vanish"
        if verdict is None and plan:
            verdict = Verdict(stock_fault(instance, plan, Options(motion=motion, at_goal=at_goal)))
        self.fault: Fault | None = verdict.fault if verdict else None
        tags = _tags([agent.name for agent in instance.agents])
        self.tracks = [self._track(index, tag, plan) for index, tag in enumerate(tags)]
        # An invalid plan opens on its fault.
        self.opening_time = (self.fault.time or 0) if self.fault else 0
        self.last_time = max([self.opening_time, *(len(track.places) - 1 for track in self.tracks)])

    @property
    def summary(self) -> str:
        agents = f"{len(self.tracks):,} agent{'s' * (len(self.tracks) != 1)}"
        if not self.has_plan or self.fault:
            return f"{agents}, {'invalid plan' if self.fault else 'no plan'}"
        total = sum(track.cost or 0 for track in self.tracks)
        return f"{agents}, sum of costs {total:,}, makespan {self.last_time:,}"

    @property
    def culprits(self) -> list[int]:
        """The agents that the fault names."""
        names = self.fault.agents if self.fault else ()
        return [index for index, track in enumerate(self.tracks) if track.name in names]

    @property
    def fault_point(self) -> Points | None:
        """Where the fault happens; a swap happens half way along its edge."""
        if self.fault is None or not self.culprits:
            return None
        if self.fault.kind == "swap":
            return self.points_at(self.opening_time)[self.culprits].mean(axis=0)
        culprit = next(index for index in self.culprits if self.tracks[index].name == self.fault.agents[0])
        return self.points_at(self.opening_time)[culprit]

    def points_at(self, time: float) -> Points:
        """Where each agent is; between two steps, part of the way."""
        step = int(time)
        before, after = (
            self.board.points([track.places[min(moment, len(track.places) - 1)] for track in self.tracks])
            for moment in (step, step + 1)
        )
        return before + (after - before) * (time - step)

    def present_at(self, time: float) -> list[int]:
        """The agents that have not vanished."""
        gone = [self.vanish and track.cost is not None and time >= track.cost + 1 for track in self.tracks]
        return [index for index, vanished in enumerate(gone) if not vanished]

    def _track(self, index: int, tag: str, plan: Plan) -> Track:
        agent, place = self.instance.agents[index], self.board.place
        start, goal = place(agent.start), place(agent.goal)
        assert start is not None and goal is not None
        path = plan.get(agent.name, ())
        places = []
        for position in path:
            if (found := place(position)) is None:
                break
            places.append(found)
        arrives = len(places) == len(path) and places[-1:] == [goal]
        places = places[: arrival(places) + 1] or [start]
        cost = len(places) - 1 if arrives else None
        return Track(agent.name, tag, PAINTS[index % len(PAINTS)], start, goal, places, cost)


def corners(points: Points) -> Points:
    """A route without its waits and without the points along its straight stretches."""
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    turns = np.diff(points, n=2, axis=0).any(axis=1)
    return points[np.r_[True, turns, True]] if len(points) > 2 else points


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
