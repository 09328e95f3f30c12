"""A grid from rows of text with a sign for each cell."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size

Lines = Iterator[tuple[int, str]]


class Legend(NamedTuple):
    free: str
    blocked: str
    water: str = ""

    @property
    def signs(self) -> str:
        return "".join(self)

    def __str__(self) -> str:
        meanings = zip(self, ("free", "blocked", "water"), strict=True)
        return ", ".join(f"{meaning}: {' '.join(signs)}" for signs, meaning in meanings if signs)


def read_grid(lines: Lines, legend: Legend, size: tuple[int, int] | None) -> Graph:
    """`size` is the width and the height, where a header gives them."""
    rows = _read_rows(lines, legend, size)
    cells = "".join(rows).encode()

    def where(signs: str) -> NDArray[np.bool_]:
        table = bytes(chr(code) in signs for code in range(256))
        return np.frombuffer(cells.translate(table), np.bool_).reshape(len(rows), -1)

    has_water = legend.water and legend.water.encode() in cells
    return Graph.from_grid(where(legend.blocked), water=where(legend.water) if has_water else None)


def _read_rows(lines: Lines, legend: Legend, size: tuple[int, int] | None) -> list[str]:
    rows, known, (width, height) = list[str](), re.compile(f"[{legend.signs}]*"), size or (0, None)
    for number, row in lines:
        width = width or len(row)
        if len(rows) == height:
            raise InputError(f"the header promises {height} rows, but there are more", line=number)
        if not known.fullmatch(row):
            column = len(row) - len(row.lstrip(legend.signs))
            raise InputError(f"{row[column]!r} at x = {column} is no cell ({legend})", line=number)
        if len(row) != width:
            hint = "; are height and width swapped?" if len(row) == height and not rows else ""
            raise InputError(f"the row has {len(row)} cells, but the width is {width}{hint}", line=number)
        rows.append(row)
        check_grid_size(width, len(rows))
    if height and len(rows) < height:
        raise InputError(f"the header promises {height} rows, but {len(rows)} were found")
    return rows
