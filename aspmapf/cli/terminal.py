"""Everything that a command says goes through here, so that no name in it can drive the terminal."""

import sys
from collections.abc import Iterable
from typing import TextIO

from aspmapf.model.names import printable


def say(*lines: str, to: TextIO | None = None) -> None:
    print(*map(printable, lines), sep="\n", file=to or sys.stdout, flush=True)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"aspmapf: {note}", to=sys.stderr)
