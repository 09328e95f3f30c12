"""Names and cells, as the YAML of instances and plans spells them."""

from typing import Any

from aspmapf.formats.text import quoted, whole_number
from aspmapf.formats.yaml_tree import Items, line_of, vertex_scalar
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.names import Cell, Position


def read_name(value: Any, what: str, line: int | None) -> str:
    if not isinstance(value, str) or not value or "\0" in value or "\r" in value:
        raise InputError(f"{what} must be a name, not {quoted(value)}", line=line_of(value, line))
    return value


def read_cell(value: Any, what: str, line: int | None) -> Cell:
    line = line_of(value, line)
    if not isinstance(value, Items) or len(value) != 2:
        raise InputError(f"{what} must be a list of two whole numbers, such as [4, 2]", line=line)
    return whole_number(value[0], f"x in {what}", line), whole_number(value[1], f"y in {what}", line)


def read_place(graph: Graph, value: Any, what: str, line: int | None) -> Position:
    return read_name(value, what, line) if graph.grid is None else read_cell(value, what, line)


def place_text(place: Position, on_grid: bool) -> str:
    if isinstance(place, str):
        return vertex_scalar(place)
    return f"[{place[0]}, {place[1]}]" if on_grid else f'"({place[0]},{place[1]})"'
