"""A looping GIF. Each frame is drawn oversize and shrunk, because Pillow's shapes have hard edges."""

import io
import math
from functools import cache

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from aspmapf.view import style
from aspmapf.view.boards import BLOCKED, WET, GridBoard, RoadBoard
from aspmapf.view.layout import Points
from aspmapf.view.scene import Scene, corners
from aspmapf.view.sheet import Sheet

_OVERSIZE = 2
_MOST_FRAMES = 300
_FRAMES_PER_STEP = 3
_FRAME_MS, _HOLD_MS = 80, 1200
_MOST_AGENTS_WITH_ROUTES = 50
_CAPTION_PIXELS = 13


def render(scene: Scene) -> bytes:
    times = _times(scene.opening_time if scene.fault and scene.opening_time else scene.last_time)
    studio, palette = _Studio(scene), _palette()
    frames = (studio.frame(time).quantize(palette=palette, dither=Image.Dither.NONE) for time in times)
    durations = [_HOLD_MS if time in (times[0], times[-1]) else _FRAME_MS for time in times]
    output = io.BytesIO()
    next(frames).save(
        output,
        "GIF",
        save_all=True,
        append_images=frames,
        loop=0,
        duration=durations if times[-1] else _HOLD_MS,
    )
    return output.getvalue()


def _times(last: int) -> list[float]:
    """Several frames a step for a short plan, several steps a frame for a long one."""
    per_step = min(_FRAMES_PER_STEP, _MOST_FRAMES // max(last, 1))
    if per_step:
        return [frame / per_step for frame in range(last * per_step + 1)]
    return [*range(0, last, math.ceil(last / _MOST_FRAMES)), last]


def _palette() -> Image.Image:
    """The scene's colours and their blends at edges. One palette for all frames keeps the file small."""
    fills = [paint.fill for paint in style.PAINTS]
    plain = [style.WALL, style.WATER, style.RULING, style.ROAD, style.INK, style.ALARM]
    pairs = [(colour, style.FLOOR) for colour in [*plain, *fills, *(paint.line for paint in style.PAINTS)]]
    pairs += [(fill, style.INK) for fill in fills]
    ends = np.array([[ImageColor.getrgb(colour) for colour in pair] for pair in pairs])
    blends = np.linspace(ends[:, 0], ends[:, 1], 3).round().astype(np.uint8).reshape(-1, 3)
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.unique(blends, axis=0).tobytes())
    return palette


@cache
def _font(pixels: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(pixels)


class _Pen:
    """Draws on an oversize image, in cells."""

    def __init__(self, image: Image.Image, sheet: Sheet):
        self.draw, self._sheet = ImageDraw.Draw(image), sheet

    def pixels(self, points: Points) -> list[float]:
        return ((self._sheet.origin + points * self._sheet.scale) * _OVERSIZE).ravel().tolist()

    def length(self, cells: float) -> int:
        return max(1, round(cells * self._sheet.scale * _OVERSIZE))

    def box(self, centre: Points, radius: float) -> tuple[int, int, int, int]:
        (x, y), reach = map(round, self.pixels(centre)), self.length(radius)
        return x - reach, y - reach, x + reach - 1, y + reach - 1

    def line(self, points: Points, colour: str, width: float) -> None:
        self.draw.line(self.pixels(points), colour, self.length(width))

    def disc(self, centre: Points, radius: float, fill: str | None, rim: str | None, width: float) -> None:
        self.draw.ellipse(self.box(centre, radius), fill, rim, self.length(width))

    def write(self, text: str, centre: Points, size: float, colour: str, anchor: str = "mm") -> None:
        x, y = map(round, self.pixels(centre))
        self.draw.text((x, y), " ".join(text.split()), colour, _font(self.length(size)), anchor=anchor)


class _Studio:
    def __init__(self, scene: Scene):
        self._scene, self._sheet = scene, Sheet(scene)
        self._warning = self._sheet.warning_lines(_CAPTION_PIXELS)
        height = self._sheet.height + (len(self._warning) + 1) * (_CAPTION_PIXELS + 6)
        self._ground = Image.new("RGB", (self._sheet.width * _OVERSIZE, height * _OVERSIZE), style.FLOOR)
        if isinstance(scene.board, GridBoard):
            self._paint_grid(scene.board)
        else:
            self._paint_roads(scene.board)
        self._routes = len(scene.tracks) <= _MOST_AGENTS_WITH_ROUTES
        if not self._routes and self._sheet.detailed:
            self._paint_goals(_Pen(self._ground, self._sheet))

    def frame(self, time: float) -> Image.Image:
        image, scene = self._ground.copy(), self._scene
        pen, points = _Pen(image, self._sheet), scene.points_at(time)
        if self._routes:
            self._paint_routes(pen, points, time)
            self._paint_goals(pen)
        radius = self._sheet.at_least(style.AGENT_RADIUS, 2.5)
        rim = style.INK if self._sheet.detailed else None
        for index in scene.present_at(time):
            track = scene.tracks[index]
            pen.disc(points[index], radius, track.paint.fill, rim, radius / 14)
            self._paint_tag(pen, track.tag, points[index], track.paint.text)
        if time >= scene.opening_time and scene.fault_point is not None:
            radius = self._sheet.at_least(style.ALARM_RADIUS, 12)
            pen.disc(scene.fault_point, radius, None, style.ALARM, radius / 8)
        self._paint_captions(pen, time)
        return image.reduce(_OVERSIZE)

    def _paint_grid(self, board: GridBoard) -> None:
        pen, sheet = _Pen(self._ground, self._sheet), self._sheet
        left, top, right, bottom = map(round, pen.pixels(np.array([[0, 0], [board.width, board.height]])))
        size = max(right - left, 1), max(bottom - top, 1)

        def fill(kind: int, colour: str) -> None:
            mask = Image.fromarray((board.cells == kind).astype(np.uint8) * 255)
            self._ground.paste(colour, (left, top), mask.resize(size, Image.Resampling.BOX))

        fill(WET, style.WATER)
        if sheet.detailed:
            for x in range(1, board.width):
                pen.line(np.array([[x, 0], [x, board.height]]), style.RULING, sheet.at_least(0, 1))
            for y in range(1, board.height):
                pen.line(np.array([[0, y], [board.width, y]]), style.RULING, sheet.at_least(0, 1))
        fill(BLOCKED, style.WALL)
        frame = left - _OVERSIZE, top - _OVERSIZE, right + _OVERSIZE - 1, bottom + _OVERSIZE - 1
        pen.draw.rectangle(frame, None, style.WALL, _OVERSIZE)

    def _paint_roads(self, board: RoadBoard) -> None:
        pen, sheet = _Pen(self._ground, self._sheet), self._sheet
        for ends in board.points(board.roads):
            pen.line(ends, style.ROAD, sheet.at_least(0.05, 0.5))
        for triangle in board.arrowheads():
            pen.draw.polygon(pen.pixels(triangle), style.WALL)
        for name, point in zip(board.names, board.vertices, strict=True):
            pen.disc(point, style.VERTEX_RADIUS, style.ROAD, None, 0)
            if sheet.names_vertices:
                pen.write(name, point + style.NAME_OFFSET, sheet.at_least(0.24, 12), style.WALL, "lm")

    def _paint_routes(self, pen: _Pen, points: Points, time: float) -> None:
        """What is left of each route."""
        width = self._sheet.at_least(style.ROUTE_WIDTH, 0.6)
        for index, track in enumerate(self._scene.tracks):
            if ahead := track.places[int(time) + 1 :]:
                route = corners(np.vstack([points[index], self._scene.board.points(ahead)]))
                pen.line(route + style.lane(index), track.paint.line, width)

    def _paint_goals(self, pen: _Pen) -> None:
        radius = self._sheet.at_least(style.GOAL_RADIUS + 0.04, 2)
        for track in self._scene.tracks:
            point = self._scene.board.points(track.goal)
            box, corner, width = pen.box(point, radius), pen.length(radius / 3), pen.length(radius / 6)
            pen.draw.rounded_rectangle(box, corner, style.FLOOR, track.paint.line, width)
            self._paint_tag(pen, track.tag, point, style.WALL)

    def _paint_tag(self, pen: _Pen, tag: str, point: Points, colour: str) -> None:
        if self._sheet.shows(tag):
            pen.write(tag, point, 1.1 * style.font_size(tag), colour)

    def _paint_captions(self, pen: _Pen, time: float) -> None:
        scene, sheet = self._scene, self._sheet
        clock = f"time {int(time)} of {scene.last_time}" if scene.has_plan else scene.summary
        lines = [(clock, style.WALL), *((line, style.ALARM) for line in self._warning)]
        for row, (text, colour) in enumerate(lines):
            where = sheet.width / 2 * _OVERSIZE, (sheet.height + row * (_CAPTION_PIXELS + 6)) * _OVERSIZE
            pen.draw.text(where, text, colour, _font(_CAPTION_PIXELS * _OVERSIZE), anchor="ma")
