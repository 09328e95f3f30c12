"""A floor that is just drawn, a row to a line. A first line may give the numbers of rows and columns."""

import re
from itertools import chain, islice

from aspmapf.formats.cell_rows import Legend, Lines, read_grid
from aspmapf.formats.text import filled_lines
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size

_SIGNS, _DIGITS = Legend(free=".GSE", blocked="#@OTXx", water="W"), Legend(free="0", blocked="1")
_BETWEEN = r'[ \t,;"]'
_SIZE = re.compile(rf'"?([1-9][0-9]{{0,8}}){_BETWEEN}+([1-9][0-9]{{0,8}}){_BETWEEN}*+(?:#.*)?')
_ROW = re.compile(rf"(?:[{_SIGNS.signs}]|{_BETWEEN})++|(?:[01]|{_BETWEEN})++")
_MOSTLY_CELLS = re.compile(r"[.#@](?:[ ,;\t]?[.#@]){2}")
_COMMENT = re.compile(r'(?:#+ |//).*|"?sep=.?"?')
_FRACTION = re.compile(r"(?<=[01])(?:(?:\.0++)?[eE]\+00|\.0++)(?![0-9])")
_COMMA_FRACTION = re.compile(_FRACTION.pattern.replace(r"\.", "[.,]"))
_BOOLEAN = re.compile(r"\b(?:true|false)\b", re.IGNORECASE)
_SEPARATORS = re.compile(rf"{_BETWEEN}+")
_SPACED = re.compile(rf"{_BETWEEN}*+(?:\S(?:{_BETWEEN}++|\Z))*+")
_NO_CELL = re.compile(r'[,;\t][ "]*[,;\t]')
_FILL_IT = "write . or 0 in each free cell"


def recognises(text: str) -> bool:
    lines = [line for _, line in islice(_lines(text), 2)]
    row = "".join(lines[1:] if lines and _size(lines[0]) else lines[:1])
    return bool(_ROW.fullmatch(row) or _MOSTLY_CELLS.match(row) or _numbers_columns(row))


def parse(text: str, then_agents: bool = False) -> tuple[Graph, Lines]:
    """The grid, and the lines that follow it. Only `then_agents`, and under a size, may there be any."""
    lines = _lines(text)
    first = next(lines)
    if size := _size(first[1]):
        check_grid_size(*size)
        first = next(lines)
    elif _numbers_columns(first[1]):  # as pandas does, and then mostly the rows too
        width = len(_words(first[1]))
        lines = ((number, _without_index(row, width)) for number, row in lines)
        first = next(lines, first)
    rows = chain([first], islice(lines, size[1] - 1) if size and then_agents else lines)
    legend = _DIGITS if first[1].strip('",;')[:1].isdigit() else _SIGNS
    if _SPACED.fullmatch(first[1]):
        cells = _without_separators(rows, text)
    else:
        cells = ((number, row.strip(',;"')) for number, row in rows)
    if not (graph := read_grid(cells, legend, size)).size:
        raise InputError(f"the map has no free cell; {_FILL_IT}")
    return graph, lines


def has_agents(text: str) -> bool:
    """Whether a line with a number follows as many rows as the first line says."""
    lines = _lines(text)
    size = _size(next(lines)[1])
    return size is not None and next(islice(lines, size[1], None), (0, ""))[1].strip('"')[:1].isdigit()


def _lines(text: str) -> Lines:
    width = 0
    for number, line in filled_lines(text):
        if not _is_comment(line, width) and not _SEPARATORS.fullmatch(line):
            width = len(line)
            yield number, _as_digits(line)


def _is_comment(line: str, width: int) -> bool:
    """A line that is spaced like a row, or as wide as the one above it, is a row with a wrong sign."""
    if not _COMMENT.fullmatch(line[:200]):
        return False
    return not (len(line) == width or _SPACED.fullmatch(line) or _ROW.fullmatch(line))


def _as_digits(line: str) -> str:
    """0 and 1, as NumPy, pandas and spreadsheets write them."""
    if _BOOLEAN.search(line, 0, 30):
        return _BOOLEAN.sub(lambda word: str(int(word[0][0] in "tT")), line)
    if not line.lstrip('"')[:1].isdigit():
        return line
    return (_COMMA_FRACTION if ";" in line or "\t" in line else _FRACTION).sub("", line)


def _without_separators(rows: Lines, text: str) -> Lines:
    """Blanks or commas may stand between all cells. Empty cells may only lie around the map."""
    lines, margin, previous = text.split("\n"), None, None
    for number, row in rows:
        # Where tabs do not separate the cells, they are just blanks.
        delimiters = "\t" if "\t" in row else ",;"
        for between in range(previous or number, number):
            if (other := lines[between - 1].strip(' "')) and not other.strip(delimiters):
                raise InputError(f"the row is empty; {_FILL_IT}", line=between)
        own_margin = len(lines[number - 1]) - len(lines[number - 1].lstrip(delimiters))
        margin, previous = own_margin if margin is None else margin, number
        if own_margin != margin or _NO_CELL.search(row.strip(',; \t"')):
            raise InputError(f"the row has an empty cell; {_FILL_IT}", line=number)
        if "," in row.strip(",") and (";" in row or "\t" in row):
            raise InputError("the row has a fraction, but a cell is 0 or 1", line=number)
        yield number, _SEPARATORS.sub("", row)


def _numbers_columns(line: str) -> bool:
    words = _words(line)
    return len(words) > 2 and all(word == str(index) for index, word in enumerate(words))


def _without_index(row: str, width: int) -> str:
    return _SEPARATORS.split(row.lstrip('"'), maxsplit=1)[-1] if len(_words(row)) > width else row


def _words(line: str) -> list[str]:
    return _SEPARATORS.split(line.strip(',;"'))


def _size(line: str) -> tuple[int, int] | None:
    """The width and the height. Two ones are a row."""
    match = _SIZE.fullmatch(line)
    return (int(match[2]), int(match[1])) if match and match.groups() != ("1", "1") else None
