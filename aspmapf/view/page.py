"""The player: one HTML file that holds its data, style and script, and asks the network for nothing."""

import base64
import html
import json
import math
import zlib
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aspmapf.model.result import Result
from aspmapf.view import style
from aspmapf.view.boards import Board, GridBoard
from aspmapf.view.closures import Zone
from aspmapf.view.scene import Scene

_SCRIPTS = ("boards", "scene", "shortest", "camera", "pen", "painter", "task_painter", "inspector", "player")


def render(scene: Scene) -> str:
    return Template(_asset("page.html")).substitute(
        title=html.escape(scene.title),
        status=html.escape(scene.status),
        summary=html.escape(scene.summary),
        rules=html.escape("; ".join(filter(None, [scene.rules, scene.note]))),
        style=_asset("page.css"),
        # Without a "<" no name can end the element that holds the data.
        data=json.dumps(_data(scene), separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )


def notebook_frame(result: Result) -> str:
    """The page in a frame of its own, which shares no name or style with the notebook or other results."""
    return (
        f'<iframe title="{html.escape(repr(result))}" sandbox="allow-scripts" '
        'style="width:100%;height:540px;border:1px solid #d5dae1;border-radius:6px;box-sizing:border-box" '
        f'srcdoc="{html.escape(render(Scene.of(result)))}"></iframe>'
    )


def _asset(name: str) -> str:
    return files("aspmapf.view").joinpath(name).read_text(encoding="utf-8")


def _data(scene: Scene) -> dict[str, Any]:
    places = np.array([place for track in scene.tracks for place in track.places], np.int64)
    return {
        "style": {name: value for name, value in vars(style).items() if name.isupper()},
        "board": _board(scene.board),
        "agents": _agents(scene),
        "moves": _packed(np.diff(places, prepend=0), "<i4"),  # differences repeat, so they pack well
        "facings": _packed([facing for track in scene.tracks for facing in track.facings], "u1"),
        "stopMarks": _packed(np.c_[scene.stops.points, scene.stops.radii], "<f4"),
        "spareGoals": list(scene.spare_goals),
        "spareOwners": [owner and owner.index for owner in scene.spare_goals.values()],
        "zones": [_zone(zone, scene.patch_count) for zone in scene.zones],
        "closed": _packed(
            np.diff([place for zone in scene.zones for place in zone.places], prepend=0), "<i4"
        ),
        "assign": scene.options.assign,
        "turns": scene.options.turns,
        "hasPlan": scene.has_plan,
        "vanish": scene.vanish,
        "lastTime": scene.last_time,
        "openingTime": scene.opening_time,
        "fault": _fault(scene),
    }


def _board(board: Board) -> dict[str, Any]:
    common = {
        "width": board.width,
        "height": board.height,
        "added": _pairs(board.added),
        "removed": _pairs(board.removed),
        "doors": board.doors.tolist(),
    }
    if isinstance(board, GridBoard):
        return {**common, "cells": _packed(board.cells, "u1")}
    return {
        **common,
        "names": board.names,
        "vertices": _packed(board.vertices, "<f4"),
        "edges": _pairs(board.edges),
        "roads": _pairs(board.roads),
        "lanes": [lane[:4] for lane in board.lanes],
        "anchors": _packed(board.labels.anchors, "<f4"),
        "durations": board.labels.texts[len(board.names) :],
        "sides": _packed(board.labels.sides, "i1"),
        "nameScale": board.labels.least_scale,
        "arrowheads": _packed(board.arrowheads(), "<f4"),
    }


def _agents(scene: Scene) -> list[dict[str, Any]]:
    return [
        {
            "name": track.name,
            "tag": track.tag,
            "font": round(style.font_size(track.tag), 2),
            "lane": round(style.lane(track.index), 3),
            "start": track.start,
            "goal": track.goal,
            "length": len(track.places),
            "cost": track.cost,
        }
        | ({"stops": track.calls} if track.calls else {})
        | ({"facings": len(track.facings)} if track.facings else {})
        | ({"choices": track.choices} if track.choices is not None else {})
        for track in scene.tracks
    ]


def _zone(zone: Zone, among: int) -> dict[str, Any]:
    return {
        "size": len(zone.places),
        "spans": [(first, None if last == math.inf else last) for first, last in zone.spans],
        "label": zone.label(among),
        "description": zone.description,
        "patches": zone.patches,
    }


def _fault(scene: Scene) -> dict[str, Any] | None:
    if scene.fault is None:
        return None
    point = scene.fault_point
    return {
        "message": scene.fault.message,
        "agents": scene.culprits,
        "point": None if point is None else point.tolist(),
    }


def _pairs(pairs: NDArray[Any]) -> str:
    """Each as its difference from the one before."""
    return _packed(np.diff(pairs, axis=0, prepend=0), "<i4")


def _packed(numbers: ArrayLike, dtype: str) -> str:
    return base64.b64encode(zlib.compress(np.asarray(numbers).astype(dtype).tobytes())).decode()
