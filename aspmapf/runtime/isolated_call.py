"""One call in a worker, for code that may never end: the caller keeps its memory, and obeys Ctrl-C."""

import contextlib
import math
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar, cast

from aspmapf.model.reporter import Reporter
from aspmapf.runtime import machine
from aspmapf.runtime.child import PipeReporter
from aspmapf.runtime.worker import Worker, ready

Value = TypeVar("Value")

_POLL_SECONDS = 0.05


def run_isolated(function: Callable[[], Value], megabytes: float, seconds: float = math.inf) -> Value:
    """What the function returns. Raises its `InputError`, or `MemoryError` or `TimeoutError` past a limit."""
    with contextlib.closing(Worker(partial(_call, function))) as worker:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            for message in worker.receive() if ready([worker], _POLL_SECONDS) else ():
                match message:
                    case ("value", value):
                        return value
                    case ("refused", error):
                        raise error
                    case ("out_of_memory",):
                        raise MemoryError
                    case (_, cause):
                        raise RuntimeError(f"a worker {cause}")
            if worker.added_bytes() > megabytes * machine.MEGABYTE or machine.about_to_swap():
                raise MemoryError
    raise TimeoutError


def _call(function: Callable[[], object], report: Reporter) -> None:
    cast(PipeReporter, report).send("value", function())
