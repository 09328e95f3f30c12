"""The animation's pen. A frame is drawn oversize and then shrunk, because Pillow's shapes have hard edges."""

from collections.abc import Iterable
from functools import cache, lru_cache

from PIL import Image, ImageDraw, ImageFont

from aspmapf.view import style
from aspmapf.view.layout import Points
from aspmapf.view.sheet import Sheet

OVERSIZE = 2

_ANCHORS = {-1: "rm", 0: "mm", 1: "lm"}
_MOST_LETTERS = 200  # more would not fit on a sheet


class RasterPen:
    """Draws on an oversize image, in cells."""

    def __init__(self, image: Image.Image, sheet: Sheet):
        self.draw, self._sheet = ImageDraw.Draw(image), sheet

    def pixels(self, points: Points) -> list[float]:
        return self._scaled(points).ravel().tolist()

    def lines(self, lines: Points, colour: str, width: float) -> None:
        pixels = self._length(width)
        for line in self._each(lines):
            self.draw.line(line, colour, pixels)

    def route(self, points: Points, colour: str, width: float) -> None:
        self.draw.line(self.pixels(points), colour, self._length(width))

    def shapes(
        self, shapes: Points, fill: str, rim: str | None = None, width: float = 0, titles: Iterable[str] = ()
    ) -> None:
        pixels = self._length(width)
        for shape in self._each(shapes):
            self.draw.polygon(shape, fill)
            if rim:  # a polygon's own wide outline costs a mask of the whole image
                self.draw.line(shape + shape[:4], rim, pixels)

    def disc(
        self, centre: Points, radius: float, fill: str | None, rim: str | None, width: float, title: str = ""
    ) -> None:
        self.draw.ellipse(self._box(centre, radius), fill, rim, self._length(width))

    def square(self, centre: Points, radius: float, rim: str, title: str) -> None:
        box, corner = self._box(centre, radius * 13 / 12), self._length(radius / 3)
        self.draw.rounded_rectangle(box, corner, style.FLOOR, rim, self._length(radius / 6))

    def write(
        self, text: str, at: Points, size: float, colour: str, side: int = 0, halo: bool = False
    ) -> None:
        (x, y), pixels = map(round, self.pixels(at)), self._length(1.1 * size)
        for stroke, paint in [(max(pixels // 6, 1), style.FLOOR)] * halo + [(0, colour)]:
            mask, left, top = _lettering(text[:_MOST_LETTERS], pixels, _ANCHORS[side], stroke)
            self.draw.bitmap((x + left, y + top), mask, paint)

    def _scaled(self, points: Points) -> Points:
        return (self._sheet.origin + points * self._sheet.scale) * OVERSIZE

    def _each(self, figures: Points) -> list[list[float]]:
        return self._scaled(figures).reshape(len(figures), -1).tolist() if len(figures) else []

    def _length(self, cells: float) -> int:
        return max(1, round(cells * self._sheet.scale * OVERSIZE))

    def _box(self, centre: Points, radius: float) -> tuple[int, int, int, int]:
        (x, y), reach = map(round, self.pixels(centre)), self._length(radius)
        return x - reach, y - reach, x + reach - 1, y + reach - 1


@lru_cache(maxsize=4096)
def _lettering(text: str, pixels: int, anchor: str, stroke: int) -> tuple[Image.Image, int, int]:
    """The text as a mask, and where that begins. Most texts recur in every frame, and setting is slow."""
    text, font = " ".join(text.split()), _font(pixels)
    left, top, right, bottom = map(int, font.getbbox(text, anchor=anchor, stroke_width=stroke))
    mask = Image.new("L", (right - left + 1, bottom - top + 1))
    ImageDraw.Draw(mask).text((-left, -top), text, 255, font, anchor=anchor, stroke_width=stroke)
    return mask, left, top


@cache
def _font(pixels: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(pixels)
