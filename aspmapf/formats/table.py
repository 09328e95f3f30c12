"""Tables as spreadsheets and scripts save them. The titles say which column is which."""

import csv
import io
import re
import threading
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from aspmapf.formats.text import filled_lines, whole_number
from aspmapf.model.errors import InputError

# From a title's letters and digits, in lower case, to the column that it names.
ColumnOf = Callable[[str], str | None]

_DELIMITERS = ",;\t "
_HEAD_LINES, _LONGEST_HEADER = 20, 10_000  # a caption may stand above the titles
_NOT_A_LETTER, _UNIT = re.compile(r"[\W_]"), re.compile(r"\(.*?\)|\[.*?\]")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|[0-9])")  # not an error cell such as #REF!, or a name such as #1
_CSV_LIMIT = threading.Lock()


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by column, with "" where the row ends early
    width: int  # up to its last cell that is not empty

    def number(self, column: str) -> int | None:
        return whole_number(self.cells[column], column, self.line) if self.cells.get(column) else None


class Header(NamedTuple):
    line: int
    delimiter: str
    titles: list[str]
    columns: list[str | None]  # for each title

    def rows(self, text: str, most: int | None = None) -> list[Row]:
        """Those below it, without empty ones, comments, and the titles over again."""
        for column in filter(None, self.columns):
            if self.columns.count(column) > 1:
                one, other, *_ = (t for t, c in zip(self.titles, self.columns, strict=True) if c == column)
                raise InputError(f"the columns {one!r} and {other!r} both give the {column}", line=self.line)
        with _CSV_LIMIT:
            limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
            try:
                return list(islice(self._rows("".join(text.split("\n", self.line)[self.line :])), most))
            finally:
                csv.field_size_limit(limit)

    def _rows(self, body: str) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(body), delimiter=self.delimiter, skipinitialspace=True)
        line = self.line + 1
        try:
            for written in reader:
                cells = [cell.strip(" \t\xa0") for cell in written]  # a cell may begin with an empty line
                while cells and not cells[-1].strip():
                    cells.pop()
                if cells and not _COMMENT.match(cells[0]) and cells != self.titles:
                    padded = zip(self.columns, [*cells, *[""] * len(self.columns)], strict=False)
                    yield Row(line, {column: cell for column, cell in padded if column}, len(cells))
                line = self.line + 1 + reader.line_num
        except csv.Error as error:
            raise InputError(f"cannot read the row: {error}", line=line) from None


def find_header(text: str, column_of: ColumnOf) -> Header | None:
    """Among the first lines, the one that names the most columns. None if none names any."""
    readings = (
        _header(number, line[:_LONGEST_HEADER], delimiter, column_of)
        for number, line in islice(_whole_lines(text), _HEAD_LINES)
        for delimiter in _DELIMITERS
    )
    best = max(readings, key=lambda header: len({*header.columns} - {None}), default=None)
    return best if best and any(best.columns) else None


def _whole_lines(text: str) -> Iterator[tuple[int, str]]:
    """With any tab at the start, since that is an empty cell."""
    head = text[: _HEAD_LINES * _LONGEST_HEADER]
    lines = head.split("\n")
    return ((number, lines[number - 1]) for number, _ in filled_lines(head))


def _header(number: int, line: str, delimiter: str, column_of: ColumnOf) -> Header:
    line = line.removeprefix("# ") if delimiter == " " else line  # as NumPy writes the titles
    titles = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    while titles and not titles[-1]:
        titles.pop()

    def column(title: str) -> str | None:
        spellings = (_NOT_A_LETTER.sub("", each.lower()) for each in (title, _UNIT.sub("", title)))
        return next(filter(None, map(column_of, spellings)), None)

    return Header(number, delimiter, titles, list(map(column, titles)))
