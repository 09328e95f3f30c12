"""A looping GIF."""

import io
import math

import numpy as np
from PIL import Image, ImageColor

from aspmapf.view import style
from aspmapf.view.boards import BLOCKED, WET, GridBoard
from aspmapf.view.closures import Zone
from aspmapf.view.drawing import Drawing
from aspmapf.view.raster_pen import OVERSIZE, RasterPen
from aspmapf.view.scene import Scene
from aspmapf.view.sheet import CAPTION_PIXELS, Sheet

_MOST_FRAMES = 300
_FRAMES_PER_STEP = 3
_FRAME_MS, _HOLD_MS = 80, 1200
_MOST_AGENTS_WITH_ROUTES = 50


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
    plain += [style.CLOSED, style.HATCH, style.CLOSED_TEXT, style.SPARE]
    pairs = [(colour, style.FLOOR) for colour in [*plain, *fills, *(paint.line for paint in style.PAINTS)]]
    pairs += [(fill, style.INK) for fill in fills]
    ends = np.array([[ImageColor.getrgb(colour) for colour in pair] for pair in pairs])
    blends = np.linspace(ends[:, 0], ends[:, 1], 3).round().astype(np.uint8).reshape(-1, 3)
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.unique(blends, axis=0).tobytes())
    return palette


class _Studio:
    def __init__(self, scene: Scene):
        self._scene, self._sheet = scene, Sheet(scene)
        size = self._sheet.width * OVERSIZE, self._sheet.height * OVERSIZE
        self._floor = Image.new("RGB", size, style.FLOOR)
        if isinstance(scene.board, GridBoard):
            self._paint_grid(scene.board)
        self._on(self._floor).captions()
        self._routes = len(scene.tracks) <= _MOST_AGENTS_WITH_ROUTES
        self._closed: list[Zone] | None = None
        self._ground = self._floor

    def frame(self, time: float) -> Image.Image:
        scene, sheet = self._scene, self._sheet
        closed = [zone for zone in scene.zones if zone.is_closed(time) or not scene.has_plan]
        if closed != self._closed:
            self._closed, self._ground = closed, self._ground_with(closed)
        image = self._ground.copy()
        drawing = self._on(image)
        if self._routes:
            drawing.routes(time)
            drawing.goals()
        drawing.stops(time)
        drawing.road_labels()
        drawing.closed_times(closed)
        drawing.agents(time)
        if time >= scene.opening_time:
            drawing.fault()
        if scene.has_plan:
            clock, size = f"time {round(time)} of {scene.last_time}", sheet.at_least(0, CAPTION_PIXELS)
            RasterPen(image, sheet).write(clock, sheet.clock, size, style.WALL)
        return image.reduce(OVERSIZE)

    def _on(self, image: Image.Image) -> Drawing:
        return Drawing(self._scene, self._sheet, RasterPen(image, self._sheet))

    def _ground_with(self, closed: list[Zone]) -> Image.Image:
        """What stays the same from frame to frame, until a place opens or closes."""
        image = self._floor.copy()
        drawing = self._on(image)
        drawing.closed(closed)
        drawing.roads()
        if not self._routes and self._sheet.detailed:
            drawing.goals()
        return image

    def _paint_grid(self, board: GridBoard) -> None:
        pen, sheet = RasterPen(self._floor, self._sheet), self._sheet
        left, top, right, bottom = map(round, pen.pixels(np.array([[0, 0], [board.width, board.height]])))
        size = max(right - left, 1), max(bottom - top, 1)

        def fill(kind: int, colour: str) -> None:
            mask = Image.fromarray((board.cells == kind).astype(np.uint8) * 255)
            self._floor.paste(colour, (left, top), mask.resize(size, Image.Resampling.BOX))

        fill(WET, style.WATER)
        if sheet.detailed:
            lines = [[(x, 0), (x, board.height)] for x in range(1, board.width)]
            lines += [[(0, y), (board.width, y)] for y in range(1, board.height)]
            pen.lines(np.array(lines), style.RULING, sheet.at_least(0, 1))
        fill(BLOCKED, style.WALL)
        frame = left - OVERSIZE, top - OVERSIZE, right + OVERSIZE - 1, bottom + OVERSIZE - 1
        pen.draw.rectangle(frame, None, style.WALL, OVERSIZE)
