"""The player: one HTML file that holds its data, style and script, and asks the network for nothing."""

import base64
import html
import json
import zlib
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aspmapf.checking import Verdict
from aspmapf.model.result import Result
from aspmapf.view import style
from aspmapf.view.boards import Board, GridBoard
from aspmapf.view.scene import Scene

_SCRIPTS = ("scene.js", "camera.js", "painter.js", "inspector.js", "player.js")


def render(scene: Scene, verdict: str | None = None) -> str:
    return Template(_asset("page.html")).substitute(
        title=html.escape(scene.title),
        summary=html.escape(f"{verdict}; {scene.summary}" if verdict else scene.summary),
        style=_asset("page.css"),
        # Without a "<" no name can end the element that holds the data.
        data=json.dumps(_data(scene), separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(map(_asset, _SCRIPTS)),
    )


def notebook_frame(result: Result) -> str:
    """The page in a frame of its own, which shares no name or style with the notebook or other results."""
    # A result holds only a plan that its own rules have accepted.
    scene = Scene(result.instance, result.paths, at_goal=result.options.at_goal, verdict=Verdict())
    verdict = result.status + (f" ({result.reason})" if result.reason else "")
    return (
        f'<iframe title="{html.escape(repr(result))}" sandbox="allow-scripts" '
        'style="width:100%;height:540px;border:1px solid #d5dae1;border-radius:6px;box-sizing:border-box" '
        f'srcdoc="{html.escape(render(scene, verdict))}"></iframe>'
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
        "hasPlan": scene.has_plan,
        "vanish": scene.vanish,
        "lastTime": scene.last_time,
        "openingTime": scene.opening_time,
        "fault": _fault(scene),
    }


def _board(board: Board) -> dict[str, Any]:
    size = {"width": board.width, "height": board.height}
    if isinstance(board, GridBoard):
        return {**size, "cells": _packed(board.cells, "u1")}
    return {
        **size,
        "names": board.names,
        "vertices": _packed(board.vertices, "<f4"),
        "edges": _packed(board.edges, "<i4"),
        "arrowheads": _packed(board.arrowheads(), "<f4"),
    }


def _agents(scene: Scene) -> list[dict[str, Any]]:
    return [
        {
            "name": track.name,
            "tag": track.tag,
            "font": round(style.font_size(track.tag), 2),
            "lane": round(style.lane(index), 3),
            "start": track.start,
            "goal": track.goal,
            "length": len(track.places),
            "cost": track.cost,
        }
        for index, track in enumerate(scene.tracks)
    ]


def _fault(scene: Scene) -> dict[str, Any] | None:
    if scene.fault is None:
        return None
    point = scene.fault_point
    return {
        "message": scene.fault.message,
        "agents": scene.culprits,
        "point": None if point is None else point.tolist(),
    }


def _packed(numbers: ArrayLike, dtype: str) -> str:
    return base64.b64encode(zlib.compress(np.asarray(numbers).astype(dtype).tobytes())).decode()
