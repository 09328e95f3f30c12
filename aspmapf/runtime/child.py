"""A worker's own side: it runs one task, and sends each finding to the parent."""

import gc
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import numpy as np

from aspmapf.model import notices
from aspmapf.model.errors import InputError
from aspmapf.model.reporter import Arrivals, Reporter, Ties, Unproven
from aspmapf.model.validator import Paths
from aspmapf.runtime.findings import SolverFault

Task = Callable[[Reporter], None]

SIZE_BYTES = 8  # before each message
STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}

_ORPHAN_CHECK_SECONDS = 0.1


class PipeReporter:
    """The child's end of the pipe: a `Reporter`."""

    def __init__(self, descriptor: int):
        self._pipe = os.fdopen(descriptor, "wb")

    def send(self, *message: Any) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._pipe.write(len(data).to_bytes(SIZE_BYTES) + data)
        self._pipe.flush()

    def bound(self, value: int) -> None:
        self.send("bound", int(value))

    def plan(
        self, paths: Paths, judged_cost: int | None = None, unproven: Unproven | None = None, ties: Ties = ()
    ) -> None:
        self.send("plan", [np.asarray(path, np.int32) for path in paths], judged_cost, unproven, ties)

    def least_ties(self, ties: Ties) -> None:
        self.send("least_ties", ties)

    def clauses(self, clauses: list[Arrivals]) -> None:
        self.send("clauses", clauses)

    def unsolvable(self, reason: str) -> None:
        self.send("unsolvable", reason)

    def give_up(self, reason: str) -> None:
        self.send("give_up", reason)

    def stats(self, **values: float | str) -> None:
        self.send("stats", values)

    def note(self, text: str) -> None:
        self.send("note", text)


def run_child(task: Task, descriptor: int, outlive_parent: Callable[[], object]) -> NoReturn:
    """The process ends when the task does, or when `outlive_parent` returns."""
    reporter = PipeReporter(descriptor)
    try:
        gc.freeze()  # the parent's garbage is not ours to finalise
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if hasattr(signal, "pthread_sigmask"):
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        notices.send_to(partial(reporter.send, "notice"))
        # clingo and the compiled kernels release the interpreter lock, so this runs during grounding too.
        threading.Thread(target=_exit_after, args=(outlive_parent,), daemon=True).start()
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


def wait_until_orphaned(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_ORPHAN_CHECK_SECONDS)


def _exit_after(wait: Callable[[], object]) -> None:
    wait()
    os._exit(1)
