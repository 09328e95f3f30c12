"""The parent's handle on a task in a process of its own.

Grounding cannot be interrupted and clingo never frees its symbols, so solving always happens in a
child that can be killed.
"""

import contextlib
import pickle
import selectors
import signal
from collections.abc import Iterable, Iterator
from typing import Any

from aspmapf.model import notices
from aspmapf.runtime import machine
from aspmapf.runtime.child import SIZE_BYTES, Task
from aspmapf.runtime.starting import choice
from aspmapf.runtime.starting.process import Preparation

Message = tuple[Any, ...]  # a kind, then its values

_FATAL_SIGNALS = {getattr(signal, f"SIG{name}", None) for name in ("SEGV", "ABRT", "BUS", "FPE", "ILL")}
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


class Worker:
    """Its last message is done, refused, out_of_memory, killed (from outside), or one of the two defects:
    crashed, and failed (a check of its own).

    In a program with threads the task and its preparation are pickled, so they cannot be closures.
    """

    def __init__(self, task: Task, prepare: Preparation = tuple):
        self._process, self._buffer = choice.start(task, prepare), bytearray()
        self.pid = self._process.pid
        self._exit_code: int | None = None
        self._was_killed = self.has_compiled = False

    def fileno(self) -> int:
        return self._process.output.fileno()

    def added_bytes(self) -> int:
        return machine.added_bytes(self.pid, self._process.forked_from)

    def receive(self) -> Iterator[Message]:
        """The messages that have arrived whole. Call it only when the worker is `ready`."""
        if not self._read():
            yield self._death()
        yield from self._whole_messages()

    def last_words(self) -> list[Message]:
        """Kill the child. Returns the messages that were not yet received, and then how it died."""
        self.kill()
        death = self._death()
        while ready([self], 0) and self._read():  # another fork of the program may hold the other end too
            pass
        return [*self._whole_messages(), death]

    def kill(self) -> None:
        if self._exit_code is None:
            self._was_killed = True
            self._process.kill()

    def close(self) -> None:
        self.kill()
        self._death()
        self._process.output.close()

    def _read(self) -> bool:
        data = b""
        with contextlib.suppress(ConnectionError):
            data = self._process.output.read(1 << 20)
        self._buffer += data
        return bool(data)

    def _whole_messages(self) -> Iterator[Message]:
        while len(self._buffer) >= (end := SIZE_BYTES + int.from_bytes(self._buffer[:SIZE_BYTES])):
            message = pickle.loads(self._buffer[SIZE_BYTES:end])
            del self._buffer[:end]
            if message[0] == "notice":
                notices.tell(message[1])
                self.has_compiled |= message[1] == notices.COMPILING
            else:
                yield message

    def _death(self) -> Message:
        if self._exit_code is None:
            self._exit_code = self._process.wait()
        code = self._exit_code
        if code == signal.SIGTERM and self._was_killed:  # on Windows the signal's number is the exit code
            code = -code
        kind = "crashed" if code > 0 or -code in _FATAL_SIGNALS else "killed"
        if code < 0:
            return kind, f"was killed by signal {-code} ({signal.strsignal(-code)})"
        return kind, f"crashed with exit code {code}"


def ready(workers: Iterable[Worker], seconds: float) -> list[Worker]:
    """Those that have something to receive, after waiting so long at most."""
    with _Selector() as selector:
        for worker in workers:
            selector.register(worker, selectors.EVENT_READ, worker)
        return [key.data for key, _ in selector.select(seconds)]
