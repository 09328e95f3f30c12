"""Hands out cores, so that no two runs share one, whichever bench or Dask worker started them.

A core is a lock file. The system frees it when its holder dies, however that happens.
"""

import contextlib
import fcntl
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from aspmapf.model.errors import InputError
from aspmapf.runtime.machine import usable_cores

_RETRY_SECONDS = 0.01
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


class Abandoned(Exception):
    """Nobody waits for this run any more."""


@dataclass(frozen=True)
class Claim:
    count: int
    pinned: list[int]  # the cores to bind the run to; empty where runs are not bound


class Cores:
    """One process's share of the machine: at most `budget` cores at a time."""

    def __init__(self, budget: int):
        self._budget = budget
        self._queue = threading.Lock()
        self._share = threading.Semaphore(budget)

    @contextlib.contextmanager
    def claim(self, count: int, abandoned: Callable[[], bool]) -> Iterator[Claim]:
        usable = usable_cores()
        if count > usable:
            raise InputError(f"the run needs {count} cores, and this machine gives {usable}")
        mask = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
        cores = mask[:usable] or list(range(usable))
        with contextlib.ExitStack() as held:
            # One claimant gathers at a time, so a wide run is never starved and two never deadlock.
            with self._queue, contextlib.ExitStack() as turn:
                for _ in range(min(count, self._budget)):
                    _wait_for(lambda: self._share.acquire(timeout=_RETRY_SECONDS), abandoned)
                    held.callback(self._share.release)
                _gather([f"queue-{cores[0]}"], 1, turn, abandoned)
                mine = _gather([str(core) for core in cores], count, held, abandoned)
            # Under a quota the cores are shared with other containers, and the system places runs better.
            yield Claim(count, list(map(int, mine)) if len(mask) == usable else [])


def _gather(
    names: list[str], count: int, held: contextlib.ExitStack, abandoned: Callable[[], bool]
) -> list[str]:
    """Lock any `count` of the named files until `held` closes."""
    folder = Path(tempfile.gettempdir(), f"aspmapf-cores-{os.getuid()}-{_machine_name()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    locks: list[str] = []

    def enough() -> bool:
        for name in names:
            if len(locks) < count and name not in locks and (lock := _try_lock(folder / name)) is not None:
                locks.append(name)
                held.callback(os.close, lock)
        return len(locks) == count

    _wait_for(enough, abandoned)
    return locks


@cache
def _machine_name() -> str:
    """A cluster's nodes may share their temporary folder. Containers on one machine share its boot id."""
    with contextlib.suppress(OSError):
        return _BOOT_ID.read_text().strip()
    return os.uname().nodename


def _try_lock(file: Path) -> int | None:
    lock = os.open(file, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(lock)
        return None
    return lock


def _wait_for(ready: Callable[[], bool], abandoned: Callable[[], bool]) -> None:
    while not ready():
        if abandoned():
            raise Abandoned
        time.sleep(_RETRY_SECONDS)
