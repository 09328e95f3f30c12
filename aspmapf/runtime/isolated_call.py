"""One call in a worker, for code that may never end: the caller keeps its memory, and obeys Ctrl-C."""

import contextlib
import select
from collections.abc import Callable
from typing import TypeVar, cast

from aspmapf.runtime import machine
from aspmapf.runtime.worker import PipeReporter, Worker

Value = TypeVar("Value")

_POLL_MILLISECONDS = 50


def run_isolated(function: Callable[[], Value], megabytes: float) -> Value:
    """What the function returns. Raises its `InputError`, and `MemoryError` if it takes too much."""
    worker = Worker(lambda report: cast(PipeReporter, report).send("value", function()))
    with contextlib.closing(worker):
        poll = select.poll()
        poll.register(worker, select.POLLIN)
        while True:
            for message in worker.receive() if poll.poll(_POLL_MILLISECONDS) else ():
                match message:
                    case ("value", value):
                        return value
                    case ("refused", error):
                        raise error
                    case ("out_of_memory",):
                        raise MemoryError
                    case (_, cause):
                        raise RuntimeError(f"a worker {cause}")
            if machine.added_bytes([worker.pid]) > megabytes * machine.MEGABYTE or machine.about_to_swap():
                raise MemoryError
