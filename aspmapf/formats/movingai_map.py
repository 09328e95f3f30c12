"""MovingAI maps (Sturtevant 2012). The League of Robot Runners adds the free cell E."""

import re

import numpy as np

from aspmapf.formats.cell_rows import Legend, Lines, read_grid
from aspmapf.formats.text import filled_lines, first_line, quoted, whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size

_LEGEND = Legend(free=".GSE", blocked="@OT#", water="W")
_HEADER = re.compile(r"(type|height|width)(?:\s*[:=]\s*|\s+)([\w.+-]+)", re.IGNORECASE)


def recognises(text: str) -> bool:
    return _HEADER.fullmatch(first_line(text)) is not None


def parse(text: str) -> Graph:
    lines = filled_lines(text)
    return read_grid(lines, _LEGEND, _read_header(lines))


def render(graph: Graph) -> str:
    assert graph.grid is not None
    height, width = graph.grid.shape
    cells = np.full((height, width + 1), ord("\n"), np.uint8)
    cells[:, :width] = ord(".")
    if graph.water is not None:
        cells[:, :width][graph.water] = ord(_LEGEND.water)
    cells[:, :width][graph.grid < 0] = ord("@")
    return f"type octile\nheight {height}\nwidth {width}\nmap\n{cells.tobytes().decode()}"


def _read_header(lines: Lines) -> tuple[int, int]:
    sizes: dict[str, int] = {}
    for number, line in lines:
        if line.lower() in ("map", "map:"):
            break
        if line.startswith("#"):
            continue
        match = _HEADER.fullmatch(line)
        if match is None:
            expected = "a MovingAI map starts with the lines type, height, width and map"
            raise InputError(f"{expected}, but here is {quoted(line)}", line=number)
        word = match[1].lower()
        if word in sizes:
            raise InputError(f"the {word} is given twice", line=number)
        if word != "type":
            sizes[word] = whole_number(match[2], f"the {word}", number)
            if sizes[word] < 1:
                raise InputError(f"the {word} must be at least 1", line=number)
    for word in ("height", "width"):
        if word not in sizes:
            raise InputError(f"the header gives no {word}")
    check_grid_size(sizes["width"], sizes["height"])
    return sizes["width"], sizes["height"]
