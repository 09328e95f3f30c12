"""A still picture as SVG: every route, with the agents at their starts, or at the time of the fault."""

import html
import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from aspmapf.view import style
from aspmapf.view.boards import BLOCKED, WET, GridBoard
from aspmapf.view.drawing import Drawing
from aspmapf.view.layout import Points
from aspmapf.view.scene import Scene
from aspmapf.view.sheet import Sheet

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ANCHORS = {-1: "end", 0: "middle", 1: "start"}


def render(scene: Scene) -> str:
    sheet, pen = Sheet(scene, still=True), _Pen()
    drawing = Drawing(scene, sheet, pen)
    drawing.closed(scene.zones)
    drawing.roads()
    drawing.routes()
    drawing.goals()
    drawing.stops()
    drawing.road_labels()
    drawing.closed_times(scene.zones)
    drawing.agents(scene.opening_time)
    drawing.fault()
    drawing.captions()
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{sheet.width}" height="{sheet.height}" '
        f'viewBox="0 0 {sheet.width} {sheet.height}" font-family="Helvetica, Arial, sans-serif" '
        'font-weight="bold" font-size="20" stroke-linejoin="round">',
        "<style>text{pointer-events:none}</style>",  # so that the mark beneath shows its title
        f"<title>{_text(scene.title)}: {scene.summary}</title>",
        f'<rect width="100%" height="100%" fill="{style.FLOOR}"/>',
        f'<g transform="translate({_pairs(sheet.origin)}) scale({sheet.scale:.6g})">',
        *(_grid(scene.board, sheet) if isinstance(scene.board, GridBoard) else ()),
        *pen.parts,
        "</g>",
        "</svg>\n",
    ]
    return "\n".join(parts)


def _grid(board: GridBoard, sheet: Sheet) -> Iterator[str]:
    yield f'<path fill="{style.WATER}" d="{_runs(board.cells == WET)}"/>'
    if sheet.detailed:
        lines = [f"M{x} 0v{board.height}" for x in range(1, board.width)]
        lines += [f"M0 {y}h{board.width}" for y in range(1, board.height)]
        yield f'<path {_look(None, style.RULING, sheet.at_least(0, 1))} d="{"".join(lines)}"/>'
    yield f'<path fill="{style.WALL}" d="{_runs(board.cells == BLOCKED)}"/>'
    frame = _look(None, style.WALL, sheet.at_least(0, 1))
    yield f'<rect width="{board.width}" height="{board.height}" {frame}/>'


def _runs(mask: NDArray[np.bool_]) -> str:
    """An outline of the marked cells, with one rectangle for each run along a row."""
    rows, columns = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    runs = zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True)
    return "".join(f"M{first} {y}H{end}v1H{first}z" for y, first, end in runs)


class _Pen:
    def __init__(self) -> None:
        self.parts: list[str] = []

    def lines(self, lines: Points, colour: str, width: float) -> None:
        if len(lines):
            outline = "".join(f"M{_pairs(line)}" for line in lines)
            self._add("path", f'{_look(None, colour, width)} d="{outline}"')

    def route(self, points: Points, colour: str, width: float) -> None:
        self._add("polyline", f'{_look(None, colour, width)} stroke-opacity="0.8" points="{_pairs(points)}"')

    def shapes(
        self, shapes: Points, fill: str, rim: str | None = None, width: float = 0, titles: Iterable[str] = ()
    ) -> None:
        outlines, titles = [f"M{_pairs(shape)}z" for shape in shapes], list(titles) or [""]
        if len(titles) == 1 and outlines:
            outlines = ["".join(outlines)]
        for outline, title in zip(outlines, titles, strict=False):
            self._add("path", f'{_look(fill, rim, width)} d="{outline}"', title)

    def disc(
        self, centre: Points, radius: float, fill: str | None, rim: str | None, width: float, title: str = ""
    ) -> None:
        x, y = centre
        self._add("circle", f'cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}" {_look(fill, rim, width)}', title)

    def square(self, centre: Points, radius: float, rim: str, title: str) -> None:
        x, y = centre - radius
        box = f'x="{x:.2f}" y="{y:.2f}" width="{2 * radius:.2f}" height="{2 * radius:.2f}"'
        self._add("rect", f'{box} rx="{radius / 3:.2f}" {_look(style.FLOOR, rim, radius / 6)}', title)

    def write(
        self, text: str, at: Points, size: float, colour: str, side: int = 0, halo: bool = False
    ) -> None:
        """Set large and scaled down, since many programs round a font size below one."""
        place = (
            f'transform="translate({_pairs(at)}) scale({size / 20:.4g})" y="7" text-anchor="{_ANCHORS[side]}"'
        )
        # Not every program knows paint-order, so the halo is a text of its own.
        for look in [_look(style.FLOOR, style.FLOOR, 6)] * halo + [_look(colour, None, 0)]:
            self.parts.append(f"<text {place} {look}>{_text(text)}</text>")

    def _add(self, tag: str, attributes: str, title: str = "") -> None:
        end = f"><title>{_text(title)}</title></{tag}>" if title else "/>"
        self.parts.append(f"<{tag} {attributes}{end}")


def _look(fill: str | None, rim: str | None, width: float) -> str:
    return f'fill="{fill or "none"}"' + (f' stroke="{rim}" stroke-width="{width:.3g}"' if rim else "")


def _pairs(points: Points) -> str:
    return " ".join(f"{x:.7g},{y:.7g}" for x, y in points.reshape(-1, 2).round(2).tolist())


def _text(text: str) -> str:
    return html.escape(_NOT_IN_XML.sub("\ufffd", text))
