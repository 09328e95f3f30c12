"""What a worker's process offers, however it was started."""

import contextlib
import os
import signal
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

Preparation = Callable[[], object]  # loads what a task needs, in the process that forks, once for all tasks


@dataclass
class Process:
    pid: int
    output: IO[bytes]  # without a buffer, and fit for `select`
    forked_from: int | None  # the process whose pages it shares
    wait: Callable[[], int]  # for the exit code: negative for a signal, and 0 where it cannot be known

    def kill(self) -> None:
        """Only before `wait`, after which the number may be another process's."""
        with contextlib.suppress(OSError):
            os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def exit_code(pid: int) -> int:
    with contextlib.suppress(ChildProcessError):  # the host program ignores SIGCHLD
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    return 0
