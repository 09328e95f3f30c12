"""Where a roadmap's names go: close by, on a side that no edge leaves. A duration goes on its edge."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.lanes import Lane
from aspmapf.view import style
from aspmapf.view.layout import Points

# In order of preference. The last four are corners.
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (-1, -1), (1, -1)])
_UNITS = _SIDES / np.hypot(*_SIDES.T)[:, None]
_CLEAR = 0.35  # the cosine of the least angle to an edge that leaves a name free
_DWELL_SIDES, _BESIDE_DWELL = [2, 4, 7], 0.7  # a stop and its dwell time may be there, and count like an edge
_BARE_GAP, _MARKED_GAP = 0.38, 0.56
_LETTER_WIDTH = 0.62  # of the font's size


class Labels:
    """A text touches its anchor, and lies on one side of it: -1, 0 or 1 along each axis.

    The `marked` vertices carry a goal or the like, which their names have to clear.
    """

    def __init__(
        self,
        names: Sequence[str],
        points: Points,
        roads: NDArray[np.int64],
        lanes: Sequence[Lane],
        marked: Sequence[int],
    ):
        self.texts = [*names, *(f"{lane.steps} steps" for lane in lanes)]
        middles = points[np.array([lane[:2] for lane in lanes], np.int64).reshape(-1, 2)].mean(axis=1)
        points = points[: len(names)]
        tails, heads = np.r_[roads, roads[:, ::-1]].T
        ways = points[heads] - points[tails]
        ways /= np.maximum(np.hypot(*ways.T), 1e-9)[:, None]
        crowding = np.full((len(_SIDES), len(points)), _CLEAR)
        for row, unit in zip(crowding, _UNITS, strict=True):
            np.maximum.at(row, tails, (ways @ unit).round(2))
        at_dwell = np.ix_(np.array(_DWELL_SIDES, np.int64), np.array(list(marked), np.int64))
        crowding[at_dwell] = crowding[at_dwell].clip(min=_BESIDE_DWELL)
        chosen = crowding.argmin(axis=0)
        gaps = np.full(len(points), _BARE_GAP)
        gaps[list(marked)] = _MARKED_GAP
        self.sides = np.r_[_SIDES[chosen], np.zeros((len(lanes), 2), int)]
        self.anchors: Points = np.r_[points + _UNITS[chosen] * gaps[:, None], middles]
        lengths = np.array([len(text) for text in self.texts])
        self._widths = np.minimum(lengths * _LETTER_WIDTH * style.NAME_SIZE * 1.3, 4)
        # The pixels to a cell from which most names fit between two neighbours.
        usual = np.quantile(lengths, 0.8) if names else 0
        self.least_scale = float(np.clip(usual * _LETTER_WIDTH * style.NAME_PIXELS / 2, 14, 30))

    def ends(self) -> Points:
        """About where the names begin and end."""
        reach = np.stack([self._widths / 2, 0 * self._widths], axis=1)
        middles = self.anchors + self.sides * (reach + np.array([0, style.NAME_SIZE]))
        return np.r_[middles - reach, middles + reach]
