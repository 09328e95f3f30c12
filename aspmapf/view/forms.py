"""The forms of a view, by extension. Asking costs none of the drawing code's imports."""

import os

# Modules of this package with `render(scene)`.
_RENDERERS = {".html": "page", ".htm": "page", ".svg": "picture", ".gif": "animation"}


def renderer_of(path: str | os.PathLike[str]) -> str | None:
    return _RENDERERS.get(os.path.splitext(path)[1].lower())


def is_view(path: str | os.PathLike[str]) -> bool:
    return renderer_of(path) is not None
