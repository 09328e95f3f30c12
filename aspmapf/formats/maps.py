"""Read a map in any format."""

import os

from aspmapf.formats import drawn_map, movingai_map
from aspmapf.formats.files import NotText, PathLike, in_file, read_text
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph

_KINDS = "a MovingAI map, rows of . and # (or @), or rows of 0 and 1"


def read_map(path: PathLike) -> Graph:
    with in_file(path):
        try:
            return parse(read_text(path))
        except NotText as error:
            raise InputError(f"{error.cause}; a map is {_KINDS}") from None


def parse(text: str) -> Graph:
    if not text or text.isspace():
        raise InputError("the file is empty")
    if movingai_map.recognises(text):
        return movingai_map.parse(text)
    if drawn_map.recognises(text):
        return drawn_map.parse(text)[0]
    raise InputError(f"the file is not a map in a format that aspmapf reads: {_KINDS}")


def holds(path: PathLike, graph: Graph) -> bool:
    """Whether the file is there, and is a map of this grid."""
    try:
        return os.path.isfile(path) and movingai_map.render(read_map(path)) == movingai_map.render(graph)
    except InputError:
        return False
