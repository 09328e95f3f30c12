"""One command under a time and a memory limit, measured from outside."""

import contextlib
import math
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import psutil

from aspmapf.bench import warden
from aspmapf.bench.cores import Abandoned, Claim
from aspmapf.model.errors import InputError
from aspmapf.model.limits import MAX_FILE_BYTES
from aspmapf.runtime.machine import MEGABYTE, about_to_swap, split_resident

_POLL_SECONDS = 0.05
_RESCAN_SECONDS = 0.5  # finding a process's children reads the whole process table
_LEEWAY_SECONDS = 0.5  # for a solver that keeps the time limit itself to print what it has
_GRACE_SECONDS = {"time": 2.0, "memory": 1.0, "output": 0.0}  # from SIGTERM to SIGKILL
_RUNAWAY = 1.25  # of the memory limit: no more grace
_BYSTANDER_MEGABYTES = 256  # a run this small is not why the machine is short of memory
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True)
class Launch:
    command: list[str]
    folder: Path
    out: Path
    err: Path
    time_limit: float
    memory_limit: float | None


@dataclass(frozen=True)
class Ending:
    exit_code: int  # negative for a signal
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    limit: str | None  # time, memory or output, if the run passed one

    @property
    def killed_from_outside(self) -> bool:
        return self.limit is None and -self.exit_code in (signal.SIGKILL, signal.SIGTERM, signal.SIGINT)


def run_process(launch: Launch, claim: Claim, abandoned: Callable[[], bool]) -> Ending:
    cores = ",".join(map(str, claim.pinned))
    launch.out.write_bytes(b"")
    launch.err.write_bytes(b"")
    with subprocess.Popen(
        [sys.executable, "-I", "-S", warden.__file__, cores, launch.out, launch.err, *launch.command],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=launch.folder,
        env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(claim.count)),
        start_new_session=True,  # Ctrl-C is for the runner alone
    ) as keeper:
        assert keeper.stdout is not None and keeper.stdin is not None
        first = keeper.stdout.readline().decode(errors="replace").strip()
        if not first.isdecimal():
            raise InputError(first or "the run was killed as it started")
        watch = _Watch(int(first), launch)
        try:
            while not select.select([keeper.stdout], [], [], _POLL_SECONDS)[0]:
                if abandoned():
                    raise Abandoned
                watch.check()
            figures = keeper.stdout.readline().split()
        finally:
            watch.kill()
    return watch.ending(figures)


class _Watch:
    """Samples a run's whole process tree, and stops it at a limit."""

    def __init__(self, pid: int, launch: Launch):
        self._launch, self._started = launch, time.monotonic()
        self._root: psutil.Process | None = None
        with contextlib.suppress(psutil.Error):
            self._root = psutil.Process(pid)
        self._tree = {self._root} if self._root else set()
        self._cpu: dict[psutil.Process, float] = {}
        self._peak = 0.0
        self._limit: str | None = None
        self._rescan_at, self._kill_at = 0.0, math.inf

    def check(self) -> None:
        seconds = time.monotonic() - self._started
        if seconds >= self._rescan_at:
            self._rescan_at = seconds + min(seconds, _RESCAN_SECONDS)
            self._rescan()
        megabytes = self._sample()
        if self._limit is None and (limit := self._passed(seconds, megabytes)):
            self._limit, self._kill_at = limit, seconds + _GRACE_SECONDS[limit]
            if self._root:
                with contextlib.suppress(psutil.Error):
                    self._root.terminate()
        if seconds >= self._kill_at or megabytes > _RUNAWAY * (self._launch.memory_limit or math.inf):
            self.kill()

    def kill(self) -> None:
        """The warden kills the process group; this also reaches a child that left it."""
        # The root goes first: a shell that saw its child die would exit with a code of its own.
        for process in sorted(self._tree, key=lambda process: process is not self._root):
            with contextlib.suppress(psutil.Error):
                process.kill()

    def ending(self, figures: list[bytes]) -> Ending:
        if len(figures) != 4:  # the warden itself was killed
            figures = [b"-9", b"%f" % (time.monotonic() - self._started), b"0", b"0"]
        code, wall, cpu, peak_bytes = map(float, figures)
        # The system's own figures leave out children that nobody waited for, and never add up memory.
        cpu, peak = max(cpu, sum(self._cpu.values())), max(peak_bytes / MEGABYTE, self._peak)
        limit = self._limit
        if limit is None and peak > (self._launch.memory_limit or math.inf):
            limit = "memory"
        elif limit is None and wall > (self._launch.time_limit or math.inf):
            limit = "time"
        return Ending(int(code), round(wall, 4), round(cpu, 3), round(peak, 1), limit)

    def _rescan(self) -> None:
        if self._root:
            with contextlib.suppress(psutil.Error):
                self._tree.update(self._root.children(recursive=True))

    def _sample(self) -> float:
        """Resident megabytes, with the libraries that the processes share counted once."""
        private = shared = 0
        for process in list(self._tree):
            try:
                memory, times = process.memory_info(), process.cpu_times()
            except psutil.Error:
                self._tree.discard(process)
                continue
            self._cpu[process] = times.user + times.system
            anonymous, mapped = split_resident(memory)
            private += anonymous
            shared = max(shared, mapped)
        megabytes = (private + shared) / MEGABYTE
        self._peak = max(self._peak, megabytes)
        return megabytes

    def _passed(self, seconds: float, megabytes: float) -> str | None:
        launch = self._launch
        if megabytes > (launch.memory_limit or math.inf):
            return "memory"
        if launch.memory_limit is None and megabytes > _BYSTANDER_MEGABYTES and about_to_swap():
            return "memory"
        if launch.time_limit and seconds > launch.time_limit + _LEEWAY_SECONDS:
            return "time"
        if launch.out.stat().st_size + launch.err.stat().st_size > MAX_FILE_BYTES:
            return "output"
        return None
