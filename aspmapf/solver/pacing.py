"""Shares one thread between the lower and the upper bound, by counted work and not by seconds."""

from aspmapf.solver.repair import WORK_A_TICK
from aspmapf.solver.upper_bound import UpperBound

_HEAD_START_TURNS = 40  # to find a first plan before the proof begins
# The upper bound's effort, for each tick of `core`.
_CROWDED_SHARE, _GAINING_SHARE, _STALLED_SHARE = 8.0, 1.0, 0.06
_HUGE_SHOT, _WORK_A_POSITION = 500_000, 1000  # positions; and what grounding one takes


class Pace:
    """Gives the upper bound its share of the effort that `core` spends."""

    def __init__(self, upper: UpperBound):
        self.upper, self._turns, self._credit = upper, upper.turns(), 0.0
        self._head_start = _HEAD_START_TURNS * upper.turn

    def head_start(self) -> None:
        """Look for a first plan."""
        while not self.upper.has_plan and self._head_start > 0:
            self._head_start -= next(self._turns, self._head_start)

    def before_grounding(self, positions: int) -> None:
        """A huge shot takes minutes and gigabytes, and cannot be shared. The plan gets as long, first."""
        work = positions * _WORK_A_POSITION if positions > _HUGE_SHOT else 0
        while work > 0:
            work -= next(self._turns, work)

    def while_gaining(self, for_good: bool = False) -> None:
        while (self._share() > _STALLED_SHARE or for_good) and next(self._turns, None) is not None:
            pass

    def __call__(self, ticks: int) -> None:
        self._credit += ticks * WORK_A_TICK
        while self._credit * (share := self._share()) > self.upper.turn:
            self._credit -= next(self._turns, self._credit * share) / share

    def _share(self) -> float:
        if self.upper.crowded:
            return _CROWDED_SHARE
        return _GAINING_SHARE if self.upper.gaining and not self.upper.is_near else _STALLED_SHARE
