"""A task in a child process of its own, which sends its findings to the parent through a pipe.

Grounding cannot be interrupted and clingo never frees its symbols, so solving always happens in a
child that can be killed. Forking needs no `__main__` guard and no second interpreter start.
"""

import contextlib
import gc
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np

from aspmapf.model.errors import InputError
from aspmapf.model.reporter import Reporter, Ties, Unproven
from aspmapf.model.validator import Paths
from aspmapf.runtime.findings import SolverFault

Task = Callable[[Reporter], None]
Message = tuple[Any, ...]  # a kind, then its values

_SIZE_BYTES = 8
_ORPHAN_CHECK_SECONDS = 0.1
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
_FATAL_SIGNALS = {signal.SIGSEGV, signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL}


class PipeReporter:
    """The child's end of the pipe: a `Reporter`."""

    def __init__(self, descriptor: int):
        self._pipe = os.fdopen(descriptor, "wb")

    def send(self, *message: Any) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._pipe.write(len(data).to_bytes(_SIZE_BYTES) + data)
        self._pipe.flush()

    def bound(self, value: int) -> None:
        self.send("bound", int(value))

    def plan(
        self, paths: Paths, judged_cost: int | None = None, unproven: Unproven | None = None, ties: Ties = ()
    ) -> None:
        self.send("plan", [np.asarray(path, np.int32) for path in paths], judged_cost, unproven, ties)

    def least_ties(self, ties: Ties) -> None:
        self.send("least_ties", ties)

    def unsolvable(self, reason: str) -> None:
        self.send("unsolvable", reason)

    def give_up(self, reason: str) -> None:
        self.send("give_up", reason)

    def stats(self, **values: float | str) -> None:
        self.send("stats", values)

    def note(self, text: str) -> None:
        self.send("note", text)


class Worker:
    """The parent's handle on one child.

    Its last message is done, refused, out_of_memory, killed (from outside), or one of the two defects:
    crashed, and failed (a check of its own).
    """

    def __init__(self, task: Task):
        self._reader, writer = os.pipe()
        self._buffer = bytearray()
        self._alive = True
        self._exit_code = 0  # also where the host program leaves it unknown
        parent = os.getpid()
        # Blocked across the fork, so that the parent's handlers never run in the child.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # the child uses no other thread's locks
                self.pid = os.fork()
            if self.pid == 0:
                os.close(self._reader)
                _run_child(task, PipeReporter(writer), parent)
        finally:
            os.close(writer)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def fileno(self) -> int:
        return self._reader

    def receive(self) -> Iterator[Message]:
        """The messages that have arrived whole. Call it only when the pipe is readable."""
        data = os.read(self._reader, 1 << 20)
        if not data:
            yield self._death()
        self._buffer += data
        yield from self._whole_messages()

    def last_words(self) -> list[Message]:
        """Kill the child. Returns the messages that were not yet received, and then how it died."""
        self.kill()
        death = self._death()
        os.set_blocking(self._reader, False)  # a fork in another thread may hold the other end too
        with contextlib.suppress(BlockingIOError):
            while data := os.read(self._reader, 1 << 20):
                self._buffer += data
        return [*self._whole_messages(), death]

    def kill(self) -> None:
        if self._alive:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._reap()
        os.close(self._reader)

    def _whole_messages(self) -> Iterator[Message]:
        while len(self._buffer) >= (end := _SIZE_BYTES + int.from_bytes(self._buffer[:_SIZE_BYTES])):
            message = pickle.loads(self._buffer[_SIZE_BYTES:end])
            del self._buffer[:end]
            yield message

    def _reap(self) -> None:
        if self._alive:
            with contextlib.suppress(ChildProcessError):  # the host program ignores SIGCHLD
                self._exit_code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            self._alive = False

    def _death(self) -> Message:
        self._reap()
        code = self._exit_code
        kind = "crashed" if code > 0 or -code in _FATAL_SIGNALS else "killed"
        if code < 0:
            return kind, f"was killed by signal {-code} ({signal.strsignal(-code)})"
        return kind, f"crashed with exit code {code}"


def _run_child(task: Task, reporter: PipeReporter, parent: int) -> NoReturn:
    try:
        gc.freeze()  # the parent's garbage is not ours to finalise
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        threading.Thread(target=_exit_when_orphaned, args=(parent,), daemon=True).start()
        task(reporter)
        reporter.send("done")
    except InputError as error:
        reporter.send("refused", error)
    except MemoryError:
        reporter.send("out_of_memory")
    except BaseException as error:
        if os.environ.get("ASPMAPF_DEBUG"):
            import traceback

            traceback.print_exc()
        kind = "failed" if isinstance(error, SolverFault | AssertionError) else "crashed"
        reporter.send(kind, f"crashed: {type(error).__name__}: {error}")
    finally:
        os._exit(0)


def _exit_when_orphaned(parent: int) -> None:
    # clingo and the compiled kernels release the interpreter lock, so this runs during grounding too.
    while os.getppid() == parent:
        time.sleep(_ORPHAN_CHECK_SECONDS)
    os._exit(1)
