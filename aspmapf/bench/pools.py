"""Where runs are made. The runner sees a `Pool`, whether that is this machine or a cluster."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from aspmapf.bench.cores import Cores
from aspmapf.bench.execute import Run, execute
from aspmapf.bench.solvers import Solver
from aspmapf.model.errors import InputError
from aspmapf.runtime.machine import usable_cores


@dataclass(frozen=True)
class Pool:
    """`submit` returns a future of a record and its log. At most `capacity` runs are submitted at a time."""

    submit: Callable[[Run], Any]
    capacity: int


def local_cores(jobs: int | None) -> int:
    return min(jobs or usable_cores(), usable_cores())


def check_fits(widest: Solver | None, cores: int) -> None:
    if widest and widest.threads > cores:
        raise InputError(
            f"solver {widest.name} takes {widest.threads} cores, and a run can have only {cores}; "
            "choose other solvers with --solver"
        )


@contextlib.contextmanager
def local_pool(budget: int) -> Iterator[Pool]:
    """A thread waits on each run's process. Leaving the block kills the runs that are left."""
    cores, closing = Cores(budget), threading.Event()
    with ThreadPoolExecutor(budget) as threads:
        try:
            yield Pool(lambda run: threads.submit(execute, run, cores, closing.is_set), budget)
        finally:
            closing.set()
