"""A worker as a fork of this process: the quickest start, but safe only without other threads."""

import os
import signal
import sys
import warnings
from functools import partial

from aspmapf.runtime.child import STOP_SIGNALS, Task, run_child, wait_until_orphaned
from aspmapf.runtime.starting.process import Process, exit_code


def fork(task: Task) -> Process:
    (reader, writer), parent = os.pipe(), os.getpid()
    # Blocked across the fork, so that the parent's handlers never run in the child.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        if (pid := _fork_without_warning()) == 0:
            os.close(reader)
            run_child(task, writer, partial(wait_until_orphaned, parent))
    except OSError:
        os.close(reader)
        raise
    finally:
        os.close(writer)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return Process(pid, os.fdopen(reader, "rb", buffering=0), parent, partial(exit_code, pid))


def _fork_without_warning() -> int:
    """Python warns of native threads, which the caller deals with. The filters are shared by all threads."""
    if len(sys._current_frames()) > 1:
        return os.fork()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()
