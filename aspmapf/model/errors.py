"""The one error that means "bad input or usage" (exit code 2)."""

import os
import sys
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import Any

_MOST_COMPARED = 50_000


class InputError(ValueError):
    """Bad input. Reads as `FILE, line N: cause`, with the parts that are known."""

    def __init__(self, cause: str, file: str | os.PathLike[str] | None = None, line: int | None = None):
        cause = str(cause)  # clingo raises a callback's error again, with the error itself as the argument
        self.cause, self.file, self.line = cause, None if file is None else os.fspath(file), line
        where = ", ".join(filter(None, [self.file, None if line is None else f"line {line}"]))
        super().__init__(f"{where}: {cause}" if where else cause)

    def __reduce__(self) -> tuple[type["InputError"], tuple[str, str | None, int | None]]:
        return type(self), (self.cause, self.file, self.line)


def check_type(value: object, kinds: Any, wanted: str) -> None:
    """`wanted` reads as in "solve takes an Instance"."""
    if not isinstance(value, kinds) or getattr(value, "shape", None) == ():  # NumPy calls a scalar iterable
        raise InputError(f"{wanted}, not {type(value).__name__}")


def warn(message: str) -> None:
    """In the name of the caller's own line, however deep in this package it is noticed."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("aspmapf."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message, or nothing when no known word is close."""
    from difflib import get_close_matches

    close = get_close_matches(word[:200], list(islice(known, _MOST_COMPARED)), n=1)
    return f"; did you mean {close[0]}?" if close else ""
