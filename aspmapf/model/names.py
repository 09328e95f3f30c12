"""Names of agents and vertices, and how they read in a message and in a logic program."""

import re
from collections.abc import Sequence

Cell = tuple[int, int]
Position = Cell | str

_NAMED_AT_MOST = 12
_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,9}")
_CONSTANT = re.compile(r"_*[a-z][A-Za-z0-9_']*")
_CELL = re.compile(r"\((0|-?[1-9][0-9]{0,9}),(0|-?[1-9][0-9]{0,9})\)")


class Term(str):
    """A name that is ground ASP syntax already, such as `f(1,"x")` from a fact file."""

    __slots__ = ()


def as_text(name: str) -> str:
    """A string that prints as another, as a member of an `Enum` does, becomes a plain one."""
    return name if type(name).__str__ is str.__str__ else str.__str__(name)


def show(name: Position) -> str:
    return name if isinstance(name, str) else f"({name[0]},{name[1]})"


def printable(text: str) -> str:
    """Without the control characters that would break a line or drive a terminal."""
    if text.isprintable():
        return text
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def listing(names: Sequence[str]) -> str:
    """As in "a, b and c". A long list ends in the number of the rest."""
    if len(names) > _NAMED_AT_MOST:
        names = [*names[: _NAMED_AT_MOST - 1], f"{len(names) - _NAMED_AT_MOST + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def as_cell(name: str) -> Cell | None:
    """The cell that `show` would write as this name, if there is one."""
    match = _CELL.fullmatch(name)
    return (int(match[1]), int(match[2])) if match else None


def to_term(name: Position) -> str:
    """The name as ASP source: a pair, a number or a constant where it reads as one, else a string."""
    if isinstance(name, Term) or not isinstance(name, str):
        return show(name)
    if _NUMBER.fullmatch(name) and abs(int(name)) < 2**31:
        return name
    if _CONSTANT.fullmatch(name) and name != "not":
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
