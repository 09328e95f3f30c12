"""What there is to draw, whatever the output: the board, each agent's track, and the plan's first fault."""

from collections import defaultdict
from functools import cached_property
from pathlib import PurePath

import numpy as np

from aspmapf.checking import Verdict, judge
from aspmapf.model.errors import InputError
from aspmapf.model.fault import Fault
from aspmapf.model.instance import Instance, check_tasks
from aspmapf.model.options import Options
from aspmapf.model.result import Result
from aspmapf.model.validator import Headings
from aspmapf.rules.map_changes import KNOWN_STEPS, MapChanges, map_changes, unread
from aspmapf.view.boards import Board, board_for
from aspmapf.view.closures import zones_of
from aspmapf.view.header import Outcome, rules_in_force
from aspmapf.view.layout import Points
from aspmapf.view.stop_marks import StopMarks
from aspmapf.view.tracks import Plan, Track, goal_pool, tracks_of


class Scene:
    """`plan` may be empty, which shows the instance alone, or invalid in any way.

    The `verdict` and the `changes` follow from the options, and are for a caller that has them already.
    """

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        options: Options | None = None,
        *,
        headings: Headings | None = None,
        outcome: Outcome | None = None,
        verdict: Verdict | None = None,
        changes: MapChanges | None = None,
    ):
        self.instance, self.options = instance, (options := options or Options())
        check_tasks(instance, options)
        verdict = verdict or (judge(instance, plan, options, headings) if plan else Verdict())
        changes = changes or map_changes(instance, options)
        self.title = PurePath(instance.source.get("file", "aspmapf")).name
        self.board: Board = board_for(instance, changes)
        self.has_plan, self.vanish = bool(plan), options.at_goal == "vanish"
        self.fault: Fault | None = verdict.fault
        self.tracks = list(tracks_of(instance, self.board, plan, options, verdict, headings or {}))
        # An invalid plan opens on its fault.
        self.opening_time = (self.fault.time or 0) if self.fault else 0
        self.last_time = max([self.opening_time, *(len(track.places) - 1 for track in self.tracks)])
        known = max(KNOWN_STEPS, self.last_time + 1) if options.max_steps is None else options.max_steps
        self.zones = zones_of(instance, self.board, changes.closed, known)
        self.rules, self.note = rules_in_force(instance, options), changes.note
        self._verdict, self._outcome = verdict, outcome

    @classmethod
    def of(cls, result: Result) -> "Scene":
        """A result holds only a plan that its own rules have accepted."""
        instance, options, paths = result.instance, result.options, result.named_paths
        changes = MapChanges()
        try:
            # A run that was stopped without a plan may still have been reading its rules.
            if paths or not result.stopped_by:
                changes = map_changes(instance, options)
        except InputError as error:
            changes = unread(error.cause)
        return cls(
            instance,
            paths,
            options,
            headings=result.headings,
            outcome=Outcome(result.status, result.cost, result.lower_bound, None if paths else result.reason),
            verdict=Verdict(cost=result.cost, arrivals=[len(path) - 1 for path in paths.values()]),
            changes=changes,
        )

    @property
    def status(self) -> str:
        """Empty where the summary says all that is known."""
        if self.fault or not (self._outcome or self.has_plan):
            return ""
        if unproven := self._verdict.unproven:
            return f"valid as far as checked, to step {unproven.checked_to:,}"
        return self._outcome.in_words if self._outcome else "valid"

    @property
    def summary(self) -> str:
        agents = f"{len(self.tracks):,} agent{'s' * (len(self.tracks) != 1)}"
        if not self.has_plan or self.fault:
            return f"{agents}, {'invalid plan' if self.fault else 'no plan'}"
        total, cost = sum(track.cost or 0 for track in self.tracks), self._verdict.cost
        is_plain = cost in (None, total if self.options.objective == "soc" else self.last_time)
        weighted = "" if is_plain else f"cost {cost:,}, "
        return f"{agents}, {weighted}sum of costs {total:,}, makespan {self.last_time:,}"

    @cached_property
    def spare_goals(self) -> dict[int, Track | None]:
        """The goals that nobody takes, each with the one agent that could have, if it is only one."""
        wanted = defaultdict(list)
        for track in () if self.options.assign else self.tracks:
            for place in track.choices or ():
                wanted[place].append(track)
        spare = set(self.board.places_of(goal_pool(self.instance))) - {track.goal for track in self.tracks}
        return {place: wanted[place][0] if len(wanted[place]) == 1 else None for place in sorted(spare)}

    @cached_property
    def patch_count(self) -> int:
        return sum(len(zone.patches) for zone in self.zones)

    @cached_property
    def stops(self) -> StopMarks:
        return StopMarks(self.board, self.tracks)

    @property
    def culprits(self) -> list[int]:
        """The agents that the fault names."""
        names = self.fault.agents if self.fault else ()
        return [index for index, track in enumerate(self.tracks) if track.name in names]

    @cached_property
    def fault_point(self) -> Points | None:
        """Where the fault happens; a swap happens half way along its edge."""
        if self.fault is None or not self.culprits:
            return None
        if self.fault.kind == "swap":
            return self.points_at(self.opening_time)[self.culprits].mean(axis=0)
        if self.fault.kind in ("stop", "lane") and (place := self.board.place(self.fault.place)) is not None:
            return self.board.points(place)  # the agent is elsewhere by the time that these show
        culprit = next(index for index in self.culprits if self.tracks[index].name == self.fault.agents[0])
        return self.points_at(self.opening_time)[culprit]

    def points_at(self, time: float) -> Points:
        """Where each agent is; between two steps, part of the way."""
        before, after = map(self.board.points, _around([track.places for track in self.tracks], time))
        return before + (after - before) * (time % 1)

    def angles_at(self, time: float) -> Points:
        """If agents turn: the way that each faces, clockwise from east."""
        before, after = map(np.array, _around([track.facings for track in self.tracks], time))
        return (before + ((after - before + 1) % 4 - 1) * (time % 1)) * np.pi / 2

    def present_at(self, time: float) -> list[int]:
        """The agents that have not vanished."""
        gone = [self.vanish and track.cost is not None and time >= track.cost + 1 for track in self.tracks]
        return [index for index, vanished in enumerate(gone) if not vanished]


def _around(rows: list[list[int]], time: float) -> list[list[int]]:
    """Each row's value at the steps before and after this time. A row's last value lasts."""
    return [[row[min(step, len(row) - 1)] for row in rows] for step in (int(time), int(time) + 1)]
