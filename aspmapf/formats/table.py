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
from aspmapf.model.names import listing

ColumnOf = Callable[[str], str | None]  # from a title to the column that it names

_DELIMITERS = ",;\t "
_HEAD_LINES, _LONGEST_HEADER = 20, 10_000  # a caption may stand above the titles
_MOST_WRAPS = 12  # line breaks within the titles
_NOT_A_LETTER = re.compile(r"[\W_]")
_COMMENT = re.compile(r"[ \t]*#(?![A-Z/0]+[!?]|N/A)")  # not an error cell such as #REF!
_OPEN_PAIR, _PAIR_END = re.compile(r"[(\[][^()\[\]]*"), re.compile(r"[^()\[\]]*[)\]]")
_CSV_LIMIT = threading.Lock()


class Row(NamedTuple):
    line: int
    cells: dict[str, str]  # by column, with "" where the row ends early
    width: int  # up to its last cell that is not empty

    def number(self, column: str) -> int | None:
        return whole_number(self.cells[column], column, self.line) if self.cells.get(column) else None


class Header(NamedTuple):
    line: int  # its last
    delimiter: str
    titles: list[str]
    columns: list[str | None]  # for each title
    indent: int

    def rows(self, text: str, notes: list[str] | None, most: int | None = None) -> list[Row]:
        """Those below it, without empty ones and the titles over again.

        Comments are skipped only with `notes`, which then tell of any that may be a row.
        """
        for column in filter(None, self.columns):
            if self.columns.count(column) > 1:
                one, other, *_ = (t for t, c in zip(self.titles, self.columns, strict=True) if c == column)
                raise InputError(f"the columns {one!r} and {other!r} both give the {column}", line=self.line)
        with _CSV_LIMIT:
            limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
            try:
                return list(
                    islice(self._rows("".join(text.split("\n", self.line)[self.line :]), notes), most)
                )
            finally:
                csv.field_size_limit(limit)

    def _rows(self, body: str, notes: list[str] | None) -> Iterator[Row]:
        # Where every row begins with #, as with names such as #1 or with colours, that is no comment.
        full = filter(self._looks_like_a_row, body[: _HEAD_LINES * _LONGEST_HEADER].split("\n"))
        all_have_it, skipped = all(map(_COMMENT.match, full)), []

        def is_comment(line: str) -> bool:
            if notes is None:
                return False
            return bool(_COMMENT.match(line)) and not (all_have_it and self._looks_like_a_row(line))

        for line, written, cells in self._records(body, is_comment):
            if is_comment(written):
                skipped += [str(line)] * self._looks_like_a_row(written)
            elif cells and cells != self.titles:
                for cell in cells:
                    if any(map(self._looks_like_a_row, cell.split("\n")[1:])):
                        raise InputError("a quote in this row is not closed before the next row", line=line)
                cells = self._under_titles(cells, written, line)
                padded = zip(self.columns, [*cells, *[""] * len(self.columns)], strict=False)
                yield Row(line, {column: cell for column, cell in padded if column}, len(cells))
        if skipped and notes is not None:
            cause = "a row that begins with # is skipped as a comment, unless its first cell is in quotes"
            notes.append(f"{cause}: line {listing(skipped)}")

    def _records(self, body: str, is_comment: Callable[[str], bool]) -> Iterator[tuple[int, str, list[str]]]:
        """The number and the text of each one's first line, and its cells."""
        read: list[str] = []

        def lines() -> Iterator[str]:
            for line in io.StringIO(body):
                read.append(line)
                # A quote in a comment opens no cell.
                yield "#\n" if len(read) == 1 and is_comment(line) else line

        number = self.line + 1
        try:
            for written in csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True):
                cells = [cell.strip(" \t\xa0") for cell in written]  # a cell may begin with an empty line
                while cells and not cells[-1].strip():
                    cells.pop()
                yield number, read[0], cells
                number += len(read)
                read.clear()
        except csv.Error as error:
            raise InputError(f"cannot read the row: {error}", line=number) from None

    def _looks_like_a_row(self, line: str) -> bool:
        cells = [cell for cell in line.split(self.delimiter) if cell]
        return len(cells) >= sum(map(bool, self.columns)) and sum(map(_has_digit, cells)) >= 4

    def _under_titles(self, cells: list[str], written: str, line: int) -> list[str]:
        """A pair such as (4,2) is one cell even without quotes. Between blanks no cell can be empty."""
        for index in range(len(self.titles)) if len(cells) > len(self.titles) else ():
            pair = cells[index : index + 2]
            if len(pair) == 2 and _OPEN_PAIR.fullmatch(pair[0]) and _PAIR_END.fullmatch(pair[1]):
                cells[index : index + 2] = [" ".join(pair)]
        if self.delimiter == " ":
            if _indent(written) + len(cells[0]) < self.indent:  # pandas prints its index left of the titles
                del cells[0]
            if len(cells) < len(self.titles):
                cause = f"the row has {len(cells)} cells for {len(self.titles)} titles"
                raise InputError(
                    f"{cause}; only commas, semicolons or tabs can show an empty cell", line=line
                )
        return cells


def letters(title: str) -> str:
    """A title without what does not matter: case, blanks and punctuation."""
    return _NOT_A_LETTER.sub("", title.lower())


def find_header(text: str, column_of: ColumnOf) -> Header | None:
    """Among the first lines, the one that names the most columns. None if none names any."""
    head = text[: _HEAD_LINES * _LONGEST_HEADER]
    lines = [
        line[:_LONGEST_HEADER] + "\n" for line in head.split("\n")
    ]  # a tab at the start is an empty cell
    readings = (
        _header(number, lines[number - 1 : number + _MOST_WRAPS], delimiter, column_of)
        for number, _ in islice(filled_lines(head), _HEAD_LINES)
        for delimiter in _DELIMITERS
    )
    best = max(readings, key=lambda header: len({*header.columns} - {None}), default=None)
    return best if best and any(best.columns) else None


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _header(number: int, lines: list[str], delimiter: str, column_of: ColumnOf) -> Header:
    first = lines[0].removeprefix("# ") if delimiter == " " else lines[0]  # as NumPy writes the titles
    reader = csv.reader([first, *lines[1:]], delimiter=delimiter, skipinitialspace=True)
    titles = [cell.strip() for cell in next(reader)]
    while titles and not titles[-1]:
        titles.pop()
    columns = list(map(column_of, titles))
    # A title that is the column's own name wins over another spelling.
    columns = [
        None if column in titles and column != title else column
        for title, column in zip(titles, columns, strict=True)
    ]
    return Header(number + reader.line_num - 1, delimiter, titles, columns, _indent(lines[0]))
