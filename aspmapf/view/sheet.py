"""The size of a picture or an animation, the words above and below it, and how much detail fits."""

import textwrap
from typing import NamedTuple

import numpy as np

from aspmapf.view import style
from aspmapf.view.layout import Points
from aspmapf.view.scene import Scene

CAPTION_PIXELS = 13

_WIDTH, _HEIGHT = 960, 760  # pixels of the map, at most
_LEAST_WIDTH = 400
_LARGEST_CELL = 56
_LINE_PIXELS = 18


class Caption(NamedTuple):
    text: str
    colour: str
    middle: Points


class Sheet:
    """A point of the board is drawn at `origin + scale * point`, in pixels.

    A `still` has no clock, and can be zoomed into.
    """

    def __init__(self, scene: Scene, still: bool = False):
        size = np.array([scene.board.width, scene.board.height])
        margin = style.MARGIN + bool(scene.fault)  # a fault may lie just off the map
        scale = min(*((_WIDTH - 8, _HEIGHT - 8) / (size + 2 * margin)), _LARGEST_CELL)
        self.scale = float(int(scale) if scale >= 3 else scale)  # whole pixels keep cells equal
        width, height = np.ceil((size + 2 * margin) * self.scale).astype(int).tolist()
        self.width: int = max(width + 8, _LEAST_WIDTH)
        self.detailed = self.scale >= 7
        # Only its number tells a stop's turn, so that is worth zooming in for.
        self._least_font = 1 if still and len(scene.stops) else 6

        above = self._wrapped(": ".join(filter(None, [scene.title, scene.status])), style.INK)
        above += self._wrapped(scene.summary, style.WALL)
        above += self._wrapped("; ".join(filter(None, [scene.rules, scene.note])), style.WALL)
        below = self._wrapped(f"Invalid plan: {scene.fault}", style.ALARM) if scene.fault else []
        top = len(above) * _LINE_PIXELS + 6
        self.origin = ((self.width, height + 8) - size * self.scale) // 2 + (0, top)
        bottom = top + height + 8
        self.clock = self._line(bottom)
        bottom += _LINE_PIXELS * (scene.has_plan and not still)
        self.height: int = bottom + len(below) * _LINE_PIXELS + 4
        self.captions = [
            Caption(*line, self._line(first + row * _LINE_PIXELS))
            for first, lines in ((6, above), (bottom, below))
            for row, line in enumerate(lines)
        ]

    def at_least(self, cells: float, pixels: float) -> float:
        """A length in cells that never shrinks below some pixels."""
        return max(cells, pixels / self.scale)

    def shows(self, size: float) -> bool:
        """Whether text of this size in cells would be large enough to read."""
        return size * self.scale >= self._least_font

    def _wrapped(self, text: str, colour: str) -> list[tuple[str, str]]:
        letters = int(self.width / (0.58 * CAPTION_PIXELS))
        return [(line, colour) for line in textwrap.wrap(text, letters, max_lines=4, break_on_hyphens=False)]

    def _line(self, top: int) -> Points:
        """The middle of a line of text, in cells."""
        return (np.array([self.width / 2, top + _LINE_PIXELS / 2]) - self.origin) / self.scale
