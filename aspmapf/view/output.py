"""Writing a view to a file, in the form that its extension names."""

from importlib import import_module
from pathlib import PurePath
from typing import Any

from aspmapf.formats.files import PathLike, check_writable, write_atomic
from aspmapf.model.errors import InputError
from aspmapf.model.fault import Fault
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.view.scene import Scene
from aspmapf.view.tracks import Plan

# Modules of this package with `render(scene)`, imported on use because one of them needs Pillow.
_RENDERERS = {".html": "page", ".htm": "page", ".svg": "picture", ".gif": "animation"}


def check_view_path(path: PathLike) -> None:
    if PurePath(path).suffix.lower() not in _RENDERERS:
        raise InputError(
            "a view is written as .html (a player), .svg (a picture) or .gif (an animation)", path
        )
    check_writable(path)


def write_scene(scene: Scene, path: PathLike) -> None:
    check_view_path(path)
    renderer = import_module(f"aspmapf.view.{_RENDERERS[PurePath(path).suffix.lower()]}")
    write_atomic(path, renderer.render(scene))


def write_view(instance: Instance, paths: Plan, path: PathLike, **settings: Any) -> Fault | None:
    """`paths` gives each agent's positions by its name, and may be empty. Returns the fault it marked.

    `settings` are fields of `Options`.
    """
    scene = Scene(instance, paths, Options.of(**settings))
    write_scene(scene, path)
    return scene.fault
