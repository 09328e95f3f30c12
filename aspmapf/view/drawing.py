"""The marks that the picture and the animation share, drawn with either one's pen."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from aspmapf.view import style
from aspmapf.view.boards import RoadBoard
from aspmapf.view.closures import Zone
from aspmapf.view.layout import Points
from aspmapf.view.scene import Scene
from aspmapf.view.sheet import CAPTION_PIXELS, Sheet

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_DIAMOND = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
_STRIPES = np.array([[(-1, 0), (0, -1)], [(-1, 1), (1, -1)], [(0, 1), (1, 0)]]) / 2
_BRACKETS = _SQUARE[:, None, :] * np.array([(0.4, 1), (1, 1), (1, 0.4)])
_DASHES = np.linspace(0, 1, 18).reshape(-1, 2, 1)


class Pen(Protocol):
    """Lengths are in cells. A `title` is for a pointer that rests on the mark."""

    def lines(self, lines: Points, colour: str, width: float) -> None: ...

    def route(self, points: Points, colour: str, width: float) -> None: ...

    def shapes(
        self, shapes: Points, fill: str, rim: str | None = None, width: float = 0, titles: Iterable[str] = ()
    ) -> None:
        """With one title for all of the shapes, or one for each."""

    def disc(
        self, centre: Points, radius: float, fill: str | None, rim: str | None, width: float, title: str = ""
    ) -> None: ...

    def square(self, centre: Points, radius: float, rim: str, title: str) -> None: ...

    def write(
        self, text: str, at: Points, size: float, colour: str, side: int = 0, halo: bool = False
    ) -> None:
        """The text lies left of, around or right of `at`, for a `side` of -1, 0 or 1."""


class Drawing:
    def __init__(self, scene: Scene, sheet: Sheet, pen: Pen):
        self._scene, self._board, self._sheet, self._pen = scene, scene.board, sheet, pen

    def captions(self) -> None:
        for text, colour, middle in self._sheet.captions:
            self._pen.write(text, middle, self._sheet.at_least(0, CAPTION_PIXELS), colour)

    def roads(self) -> None:
        """Also the steps that an edit adds to a grid."""
        board, pen, width = self._board, self._pen, self._sheet.at_least(0.05, 0.5)
        tails, heads = board.points(board.doors.T)[:, :, None, None]
        pen.lines((tails + (heads - tails) * _DASHES).reshape(-1, 2, 2), style.WALL, width)
        if isinstance(board, RoadBoard):
            pen.lines(board.points(board.roads), style.ROAD, width)
            pen.shapes(board.arrowheads(), style.WALL)
            for name, point in zip(board.names, board.vertices, strict=False):
                pen.disc(point, style.VERTEX_RADIUS, style.ROAD, None, 0, name)

    def road_labels(self) -> None:
        board, size = self._board, self._sheet.at_least(style.NAME_SIZE, style.NAME_PIXELS)
        if not isinstance(board, RoadBoard) or self._sheet.scale < board.labels.least_scale:
            return
        labels = board.labels
        for text, anchor, (right, down) in zip(labels.texts, labels.anchors, labels.sides, strict=True):
            self._pen.write(text, anchor + np.array([0, down * size / 2]), size, style.WALL, right, halo=True)

    def closed(self, zones: Sequence[Zone]) -> None:
        sheet, radius = self._sheet, self._sheet.at_least(0.5, 1)
        for zone in zones:
            points, fill = self._board.points(zone.places), style.CLOSED if sheet.detailed else style.HATCH
            self._pen.shapes(_strips(points, radius), fill, titles=[zone.description])
            if sheet.detailed:
                stripes = (points[:, None, None] + _STRIPES).reshape(-1, 2, 2)
                self._pen.lines(stripes, style.HATCH, sheet.at_least(0.03, 1))

    def closed_times(self, zones: Sequence[Zone]) -> None:
        sheet, size = self._sheet, self._sheet.at_least(style.NAME_SIZE, 10)
        beside, patches = sheet.scale < style.LEAST_SCALE_FOR_TIMES, self._scene.patch_count
        for zone in () if beside and patches > style.MOST_TIMES_BESIDE else zones:
            for x, y, right in zone.patches:
                at = np.array([right + sheet.at_least(0, 3) if beside else x, y])
                self._pen.write(zone.label(patches), at, size, style.CLOSED_TEXT, beside, halo=True)

    def routes(self, time: float | None = None) -> None:
        """Each whole route, or what is left of it at a time."""
        width, points = self._sheet.at_least(style.ROUTE_WIDTH, 0.6), self._scene.points_at(time or 0)
        for index, track in enumerate(self._scene.tracks):
            if ahead := track.places[int(time or 0) + 1 :]:
                route = corners(np.vstack([points[index], self._board.points(ahead)]))
                self._pen.route(route + style.lane(index), track.paint.line, width)

    def goals(self) -> None:
        pen, radius = self._pen, self._sheet.at_least(style.GOAL_RADIUS, 2)
        for place, owner in self._scene.spare_goals.items():
            point = self._board.points(place)
            pen.lines(
                point + 0.9 * radius * _BRACKETS, owner.paint.line if owner else style.SPARE, radius / 10
            )
            if owner:
                self._tag(owner.tag, point, style.SPARE)
        for track in self._scene.tracks:
            if track.goal is not None:
                point = self._board.points(track.goal)
                pen.square(point, radius, track.paint.line, f"goal of agent {track.name}")
                self._tag(track.tag, point, style.WALL)

    def stops(self, time: float = -1) -> None:
        """Those that have been served by this time turn grey, and get a tick."""
        stops, pen, sheet = self._scene.stops, self._pen, self._sheet
        if not len(stops):
            return
        radii, are_served = np.maximum(stops.radii, sheet.at_least(0, 2.5)), stops.ends <= time
        shapes, width = stops.points[:, None] + radii[:, None, None] * _DIAMOND, sheet.at_least(0.06, 0.7)
        pen.shapes(shapes[are_served], style.RULING, style.ROAD, width / 2)
        if sheet.detailed:
            pen.lines(
                (stops.points[:, None] + radii[:, None, None] * style.TICK)[are_served], style.SPARE, width
            )
        for number, paint in enumerate(style.PAINTS):
            own = np.flatnonzero(~are_served & (stops.agents % len(style.PAINTS) == number))
            pen.shapes(shapes[own], style.FLOOR, paint.line, width, map(self._stop_in_words, own.tolist()))
        for index in np.flatnonzero(~are_served).tolist() if sheet.shows(style.STOP_RADIUS) else ():
            self._stop_text(index)

    def agents(self, time: float) -> None:
        scene, pen, radius = self._scene, self._pen, self._sheet.at_least(style.AGENT_RADIUS, 2.5)
        points, present = scene.points_at(time), scene.present_at(time)
        if scene.options.turns and present:
            noses = np.exp(1j * scene.angles_at(time))[:, None] * (
                np.array(style.NOSE) @ (radius, 1j * radius)
            )
            pen.shapes((points[:, None] + np.stack([noses.real, noses.imag], axis=-1))[present], style.INK)
        for index in present:
            track, rim = scene.tracks[index], style.INK if self._sheet.detailed else None
            pen.disc(points[index], radius, track.paint.fill, rim, radius / 14, f"agent {track.name}")
            self._tag(track.tag, points[index], track.paint.text)
        stops = scene.stops
        for index in np.flatnonzero((stops.ends - stops.dwells < time) & (time <= stops.ends)).tolist():
            done = 1 - (stops.ends[index] - time) / stops.dwells[index]
            angles = np.linspace(0, 2 * np.pi * done, 24)
            ring = style.DWELL_RING * radius * np.stack([np.sin(angles), -np.cos(angles)], axis=1)
            pen.lines((points[stops.agents[index]] + ring)[None], style.INK, radius / 5)

    def fault(self) -> None:
        if (point := self._scene.fault_point) is not None:
            radius = self._sheet.at_least(style.ALARM_RADIUS, 12)
            self._pen.disc(point, radius, None, style.ALARM, radius / 8, str(self._scene.fault))

    def _tag(self, tag: str, point: Points, colour: str) -> None:
        if self._sheet.shows(size := style.font_size(tag)):
            self._pen.write(tag, point, size, colour)

    def _stop_text(self, index: int) -> None:
        """Its number; its dwell time below it; and above it the agent, once colours no longer tell."""
        stops, tracks, pen = self._scene.stops, self._scene.tracks, self._pen
        point, radius, number = stops.points[index], stops.radii[index], str(stops.numbers[index])
        if self._sheet.shows(size := 2.1 * radius * style.font_size(number)):
            pen.write(number, point, size, style.INK)
        if not self._sheet.shows(size := style.STOP_NOTE_SIZE):
            return
        if dwell := stops.dwells[index]:
            pen.write(f"+{dwell}", point + radius * np.array([0.6, 0.8]), size, style.INK, 1, halo=True)
        if len(tracks) > len(style.PAINTS):
            pen.write(
                tracks[stops.agents[index]].tag,
                point - radius * np.array([0.6, 0.8]),
                size,
                style.WALL,
                -1,
                halo=True,
            )

    def _stop_in_words(self, index: int) -> str:
        stops = self._scene.stops
        words = f"stop {stops.numbers[index]} of agent {self._scene.tracks[stops.agents[index]].name}"
        words += f", dwell {stops.dwells[index]}" if stops.dwells[index] else ""
        return words + (f", served at time {stops.ends[index]:.0f}" if stops.ends[index] < np.inf else "")


def corners(points: Points) -> Points:
    """A route without its waits and without the points along its straight stretches."""
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    turns = np.diff(points, n=2, axis=0).any(axis=1)
    return points[np.r_[True, turns, True]] if len(points) > 2 else points


def _strips(points: Points, radius: float) -> Points:
    """Squares around the points, as one rectangle for each run along a row."""
    breaks = (np.diff(points, axis=0) != (1, 0)).any(axis=1)
    firsts, lasts = points[np.r_[True, breaks]], points[np.r_[breaks, True]]
    return np.stack([firsts, lasts, lasts, firsts], axis=1) + radius * _SQUARE
