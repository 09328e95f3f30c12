"""Writing a view to a file, in the form that its extension names."""

from importlib import import_module

from aspmapf.formats.files import PathLike, check_writable, write_atomic
from aspmapf.model.errors import InputError
from aspmapf.view.forms import is_view, renderer_of
from aspmapf.view.scene import Scene


def check_view_path(path: PathLike) -> None:
    if not is_view(path):
        raise InputError(
            "a view is written as .html (a player), .svg (a picture) or .gif (an animation)", path
        )
    check_writable(path)


def write_scene(scene: Scene, path: PathLike) -> None:
    check_view_path(path)
    write_atomic(path, import_module(f"aspmapf.view.{renderer_of(path)}").render(scene))
