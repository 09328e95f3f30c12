"""Two workers that prove the same bound tell each other their clauses over lateness."""

import contextlib
import os
import weakref
from array import array
from collections.abc import Sequence

_WHOLE = 512  # bytes that any system writes to a pipe whole or not at all


class Exchange:
    """One worker's ends of two pipes. Neither ever waits: a clause that does not fit is dropped."""

    def __init__(self, reader: int, writer: int, is_second: bool):
        self._reader, self._writer, self.is_second = reader, writer, is_second
        for descriptor in (reader, writer):
            os.set_blocking(descriptor, False)
            weakref.finalize(self, os.close, descriptor)

    @property
    def descriptors(self) -> tuple[int, int]:
        return self._reader, self._writer

    @classmethod
    def pair(cls) -> tuple["Exchange", "Exchange"]:
        one, other = os.pipe(), os.pipe()
        return cls(one[0], other[1], False), cls(other[0], one[1], True)

    def send(self, clause: Sequence[tuple[int, int]]) -> None:
        data = array("i", [len(clause), *(number for pair in clause for number in pair)]).tobytes()
        if len(data) <= _WHOLE:
            with contextlib.suppress(BlockingIOError, BrokenPipeError):
                os.write(self._writer, data)

    def receive(self) -> list[list[tuple[int, int]]]:
        data = b""
        with contextlib.suppress(BlockingIOError):
            while more := os.read(self._reader, 1 << 16):
                data += more
        numbers = iter(array("i", data))
        return [[(next(numbers), next(numbers)) for _ in range(size)] for size in numbers]
