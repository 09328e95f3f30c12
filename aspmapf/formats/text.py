"""Small pieces that the readers of several formats share."""

import csv
import re
from collections.abc import Iterator, Sequence

from aspmapf.model.errors import InputError

_WHOLE = re.compile(r"([+-]?[0-9]{1,18})(?:[.,]0{0,2}|\.0+)?")  # 1,000 could be a thousand
_SCIENTIFIC = re.compile(r"[+-]?[0-9](?:[.,][0-9]{1,20})?[eE][+-]0[0-9]")
_FILLED_LINE = re.compile(r"\S[^\n]*")
_PAIR = re.compile(r"\(\s*(-?[0-9]{1,9})\s*,\s*(-?[0-9]{1,9})\s*\)")
_WORD = re.compile(r'[^\s,;"]+')
_QUOTED_LENGTH = 40


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its number, and without the blanks around it."""
    number, position = 1, 0
    for match in _FILLED_LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.start()
        yield number, match[0].rstrip()


def first_line(text: str, comments: tuple[str, ...] = ("#",)) -> str:
    return next((line for _, line in filled_lines(text) if not line.startswith(comments)), "")


def has_yaml_key(text: str, keys: str) -> bool:
    """Whether one of the keys, written as `a|b`, starts a line or stands in a mapping in braces."""
    before = r"[{,]\s*" if first_line(text, ("#", "---")).startswith("{") else r"^ *"
    return re.search(rf"""{before}["']?(?:{keys})["']? *:(?!-)""", text, re.MULTILINE) is not None


def whole_number(word: object, what: str, line: int | None) -> int:
    """Spreadsheets and scripts also write 5 as 5.0, as 5,0 or as 5.0e+00."""
    text = word.strip() if isinstance(word, str) else ""
    if text.isdigit() and text.isascii() and len(text) < 19:  # a plan may have millions
        return int(text)
    if match := _WHOLE.fullmatch(text):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return int(number)
    raise InputError(f"{what} must be a whole number, not {quoted(word)}", line=line)


def words_of(line: str) -> list[str]:
    """What stands between blanks, commas, semicolons and quotes, in a line of a few numbers."""
    return _WORD.findall(line[:1000])


def agent_numbers(words: Sequence[str], columns: Sequence[str], line: int) -> list[int]:
    if len(words) != len(columns):
        raise InputError(f"an agent is {len(columns)} numbers: {', '.join(columns)}", line=line)
    return [whole_number(word, f"the {column}", line) for word, column in zip(words, columns, strict=True)]


def read_pairs(text: str, separator: str, line: int) -> list[tuple[int, int]]:
    """Pairs such as `(4,2)`, with a separator between them and maybe after the last."""
    pieces = _PAIR.split(text)
    for gap in pieces[::3]:
        if gap.strip() not in ("", separator):
            raise InputError(
                f"a position must read like (4,2), not {quoted(gap.strip().removeprefix(separator))}",
                line=line,
            )
    return list(zip(map(int, pieces[1::3]), map(int, pieces[2::3]), strict=True))


def split_row(row: str, delimiter: str, line: int) -> list[str]:
    """One line of a table, whose cells may be in quotes."""
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"cannot read the row: {error}", line=line) from None
    return [cell.strip() for cell in cells]


def quoted(value: object) -> str:
    """A piece of a file, short enough for a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a mapping"
    text = repr(value)
    return text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "..."
