"""A still picture as SVG: every route, with the agents at their starts, or at the time of the fault."""

import html
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from aspmapf.view import style
from aspmapf.view.boards import BLOCKED, WET, GridBoard, RoadBoard
from aspmapf.view.layout import Points
from aspmapf.view.scene import Scene, corners
from aspmapf.view.sheet import Sheet

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CAPTION_PIXELS = 14


def render(scene: Scene) -> str:
    sheet, board = Sheet(scene), scene.board
    warning = sheet.warning_lines(_CAPTION_PIXELS)
    height = sheet.height + (len(warning) + 0.5) * 1.3 * _CAPTION_PIXELS * bool(warning)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{sheet.width}" height="{height:.0f}" '
        f'viewBox="0 0 {sheet.width} {height:.0f}" font-family="Helvetica, Arial, sans-serif" '
        'font-weight="bold" stroke-linejoin="round">',
        f"<title>{_text(scene.title)}: {scene.summary}</title>",
        f'<rect width="100%" height="100%" fill="{style.FLOOR}"/>',
        f'<g transform="translate({_pairs(sheet.origin)}) scale({sheet.scale:.6g})">',
        *(_grid(board, sheet) if isinstance(board, GridBoard) else _roads(board, sheet)),
        *_routes(scene, sheet),
        *_goals(scene, sheet),
        *_agents(scene, sheet),
        *_fault(scene, sheet),
        "</g>",
        *(
            _label(
                line,
                (sheet.width / 2, sheet.height + (row + 0.5) * 1.3 * _CAPTION_PIXELS),
                _CAPTION_PIXELS,
                style.ALARM,
            )
            for row, line in enumerate(warning)
        ),
        "</svg>\n",
    ]
    return "\n".join(parts)


def _grid(board: GridBoard, sheet: Sheet) -> Iterator[str]:
    yield f'<path fill="{style.WATER}" d="{_runs(board.cells == WET)}"/>'
    if sheet.detailed:
        lines = [f"M{x} 0v{board.height}" for x in range(1, board.width)]
        lines += [f"M0 {y}h{board.width}" for y in range(1, board.height)]
        yield f'<path {_pen(style.RULING, sheet.at_least(0, 1))} d="{"".join(lines)}"/>'
    yield f'<path fill="{style.WALL}" d="{_runs(board.cells == BLOCKED)}"/>'
    yield f'<rect width="{board.width}" height="{board.height}" {_pen(style.WALL, sheet.at_least(0, 1))}/>'


def _runs(mask: NDArray[np.bool_]) -> str:
    """An outline of the marked cells, with one rectangle for each run along a row."""
    rows, columns = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    runs = zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True)
    return "".join(f"M{first} {y}H{end}v1H{first}z" for y, first, end in runs)


def _roads(board: RoadBoard, sheet: Sheet) -> Iterator[str]:
    roads = "".join(f"M{_pairs(ends)}" for ends in board.points(board.roads))
    yield f'<path {_pen(style.ROAD, sheet.at_least(0.05, 0.5))} d="{roads}"/>'
    heads = "".join(f"M{_pairs(triangle)}z" for triangle in board.arrowheads())
    yield f'<path fill="{style.WALL}" d="{heads}"/>'
    right, down = style.NAME_OFFSET
    for name, (x, y) in zip(board.names, board.vertices, strict=True):
        yield _circle((x, y), style.VERTEX_RADIUS, f'fill="{style.ROAD}"', name)
        if sheet.names_vertices:
            yield _label(name, (x + right, y + down), sheet.at_least(0.22, 11), style.WALL, "start")


def _routes(scene: Scene, sheet: Sheet) -> Iterator[str]:
    width = sheet.at_least(style.ROUTE_WIDTH, 0.6)
    for index, track in enumerate(scene.tracks):
        if len(track.places) > 1:
            points = _pairs(corners(scene.board.points(track.places)) + style.lane(index))
            yield f'<polyline {_pen(track.paint.line, width)} stroke-opacity="0.8" points="{points}"/>'


def _goals(scene: Scene, sheet: Sheet) -> Iterator[str]:
    radius = sheet.at_least(style.GOAL_RADIUS, 2)
    for track in scene.tracks:
        x, y = scene.board.points(track.goal)
        paint = _pen(track.paint.line, radius / 6, style.FLOOR)
        yield (
            f'<rect x="{x - radius:.2f}" y="{y - radius:.2f}" width="{2 * radius:.2f}" '
            f'height="{2 * radius:.2f}" rx="{radius / 3:.2f}" {paint}/>'
        )
        if sheet.shows(track.tag):
            yield _label(track.tag, (x, y), style.font_size(track.tag), style.WALL)


def _agents(scene: Scene, sheet: Sheet) -> Iterator[str]:
    radius, points = sheet.at_least(style.AGENT_RADIUS, 2.5), scene.points_at(scene.opening_time)
    for index in scene.present_at(scene.opening_time):
        track = scene.tracks[index]
        yield _circle(
            points[index], radius, _pen(style.INK, radius / 14, track.paint.fill), f"agent {track.name}"
        )
        if sheet.shows(track.tag):
            yield _label(track.tag, points[index], style.font_size(track.tag), track.paint.text)


def _fault(scene: Scene, sheet: Sheet) -> Iterator[str]:
    if scene.fault_point is not None:
        radius = sheet.at_least(style.ALARM_RADIUS, 12)
        paint = _pen(style.ALARM, radius / 8, style.ALARM) + ' fill-opacity="0.15"'
        yield _circle(scene.fault_point, radius, paint, str(scene.fault))


def _circle(centre: Points | tuple[float, float], radius: float, paint: str, title: str) -> str:
    x, y = centre
    return (
        f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}" {paint}><title>{_text(title)}</title></circle>'
    )


def _label(
    text: str, centre: Points | tuple[float, float], size: float, colour: str, anchor: str = "middle"
) -> str:
    """Set large and scaled down, since many programs round a font size below one."""
    place = f"translate({_pairs(np.array(centre))}) scale({size / 20:.4g})"
    look = f'font-size="20" text-anchor="{anchor}" fill="{colour}"'
    return f'<text transform="{place}" y="7" {look}>{_text(text)}</text>'


def _pen(colour: str, width: float, fill: str = "none") -> str:
    return f'fill="{fill}" stroke="{colour}" stroke-width="{width:.3g}"'


def _pairs(points: Points) -> str:
    return " ".join(f"{x:.7g},{y:.7g}" for x, y in points.reshape(-1, 2).round(2).tolist())


def _text(text: str) -> str:
    return html.escape(_NOT_IN_XML.sub("\ufffd", text))
