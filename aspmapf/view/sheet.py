"""The size of a picture or an animation, and how much detail fits on it."""

import textwrap

import numpy as np

from aspmapf.view import style
from aspmapf.view.scene import Scene

_WIDTH, _HEIGHT = 960, 760  # pixels, at most
_LEAST_WIDTH = 320
_LARGEST_CELL = 56


class Sheet:
    """A point of the board is drawn at `origin + scale * point`, in pixels."""

    def __init__(self, scene: Scene):
        self._fault = scene.fault
        size = np.array([scene.board.width, scene.board.height])
        margin = style.MARGIN + bool(scene.fault)  # a fault may lie just off the map
        scale = min(*((_WIDTH - 8, _HEIGHT - 8) / (size + 2 * margin)), _LARGEST_CELL)
        self.scale = float(int(scale) if scale >= 3 else scale)  # whole pixels keep cells equal
        width, height = np.ceil((size + 2 * margin) * self.scale).astype(int).tolist()
        self.width: int = max(width + 8, _LEAST_WIDTH)
        self.height: int = height + 8
        self.origin = ((self.width, self.height) - size * self.scale) // 2
        self.detailed = self.scale >= 7
        self.names_vertices = self.scale >= 22

    def at_least(self, cells: float, pixels: float) -> float:
        """A length in cells that never shrinks below some pixels."""
        return max(cells, pixels / self.scale)

    def shows(self, tag: str) -> bool:
        """Whether a label inside an agent would be large enough to read."""
        return style.font_size(tag) * self.scale >= 6

    def warning_lines(self, font_pixels: int) -> list[str]:
        """The fault in words, wrapped to the sheet."""
        if self._fault is None:
            return []
        return textwrap.wrap(
            f"Invalid plan: {self._fault}", int(self.width / (0.6 * font_pixels)), max_lines=4
        )
