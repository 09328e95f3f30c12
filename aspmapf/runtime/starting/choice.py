"""Chooses the quickest way that is safe."""

import os
import sys

from aspmapf.model import notices
from aspmapf.runtime import machine
from aspmapf.runtime.child import Task
from aspmapf.runtime.starting.forking import fork
from aspmapf.runtime.starting.process import Preparation, Process

_has_native_threads = False  # once seen, no more forks are tried


def start(task: Task, prepare: Preparation) -> Process:
    if not hasattr(os, "fork"):
        from aspmapf.runtime.starting.spawning import spawn

        return spawn(task)
    if process := _fork_if_alone(task, prepare):
        return process
    from aspmapf.runtime.starting.fork_server import ServerFailed, fork_from_server

    try:
        return fork_from_server(task, prepare)
    except ServerFailed:  # as in a frozen program, which has no interpreter to start
        notices.tell("no helper process starts, so this program is forked; with threads that may hang")
        prepare()
        return fork(task)


def _fork_if_alone(task: Task, prepare: Preparation) -> Process | None:
    """A fork copies every lock as it is, but not the thread that would release it."""
    global _has_native_threads
    if _has_native_threads or len(sys._current_frames()) > 1:
        return None
    prepare()
    process = fork(task)
    # Counted afterwards, since a library that expects forks, as NumPy's does, ends its threads for one.
    if _has_native_threads := machine.thread_count() > 1:
        process.kill()
        process.wait()
        process.output.close()
        return None
    return process
