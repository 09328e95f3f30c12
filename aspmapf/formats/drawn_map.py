"""A floor that is just drawn, a row to a line. A first line may give the numbers of rows and columns."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from aspmapf.formats.cell_rows import Legend, Lines, read_grid
from aspmapf.formats.text import filled_lines
from aspmapf.model.graph import Graph, check_grid_size

_SIGNS, _DIGITS = Legend(free=".GSE", blocked="#@OT", water="W"), Legend(free="0", blocked="1")
_BETWEEN = r'[ \t,;"]'
_SIZE = re.compile(rf'"?([1-9][0-9]{{0,8}}){_BETWEEN}+([1-9][0-9]{{0,8}}){_BETWEEN}*')
_ROW = re.compile(rf"(?:[{_SIGNS.signs}]|{_BETWEEN})++|(?:[01]|{_BETWEEN})++")
_MOSTLY_CELLS = re.compile(r"[.#@]{3}")
_COMMENT = re.compile(r"#+ ?[^\W\d]{2}.*[a-z].*")
_SEPARATORS = re.compile(rf"{_BETWEEN}+")
_SPACED = re.compile(rf"{_BETWEEN}*+(?:\S(?:{_BETWEEN}++|\Z))*+")


def recognises(text: str) -> bool:
    lines = [line for _, line in islice(_lines(text), 2)]
    row = lines[-1] if lines and _size(lines[0]) else lines[0] if lines else ""
    return bool(_ROW.fullmatch(row) or _MOSTLY_CELLS.match(row))


def parse(text: str, then_agents: bool = False) -> tuple[Graph, Lines]:
    """The grid, and the lines that follow it. Only `then_agents`, and under a size, may there be any."""
    lines = _lines(text)
    first = next(lines)
    if size := _size(first[1]):
        check_grid_size(*size)
        first = next(lines)
    rows = chain([first], islice(lines, size[1] - 1) if size and then_agents else lines)
    legend = _DIGITS if first[1].strip('",;')[:1].isdigit() else _SIGNS
    # Blanks or commas may stand between all cells, as in a spreadsheet.
    is_spaced = bool(_SPACED.fullmatch(first[1]))
    cells = ((number, _SEPARATORS.sub("", row) if is_spaced else row.strip(',;"')) for number, row in rows)
    return read_grid(cells, legend, size), lines


def has_agents(text: str) -> bool:
    """Whether a line with a number follows as many rows as the first line says."""
    lines = _lines(text)
    size = _size(next(lines)[1])
    return size is not None and next(islice(lines, size[1], None), (0, ""))[1].strip('"')[:1].isdigit()


def _lines(text: str) -> Iterator[tuple[int, str]]:
    return (
        (number, line)
        for number, line in filled_lines(text)
        if not _COMMENT.fullmatch(line[:200]) and not _SEPARATORS.fullmatch(line)
    )


def _size(line: str) -> tuple[int, int] | None:
    """The width and the height."""
    match = _SIZE.fullmatch(line)
    return (int(match[2]), int(match[1])) if match and not _ROW.fullmatch(line) else None
