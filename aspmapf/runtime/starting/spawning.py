"""Where there is no fork, as on Windows: each worker is a new interpreter, and the two share no clauses."""

import contextlib
import os
import socket
import subprocess
import threading
from functools import partial
from typing import IO, NoReturn, cast

from aspmapf.runtime.child import Task, run_child
from aspmapf.runtime.starting.interpreter import launch, pack, socket_pair, unpack
from aspmapf.runtime.starting.process import Process


def spawn(task: Task) -> Process:
    data, _ = pack(task)
    child = launch(__name__, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    ours, theirs = socket_pair()  # Windows can wait for a socket, but not for a pipe
    threading.Thread(target=_relay, args=(child, data, theirs), daemon=True).start()
    with ours:
        return Process(child.pid, cast(IO[bytes], ours.makefile("rb", buffering=0)), None, child.wait)


def _relay(child: "subprocess.Popen[bytes]", task: bytes, target: socket.socket) -> None:
    """The child's input stays open for as long as this process lives."""
    assert child.stdin and child.stdout
    with contextlib.suppress(OSError), target, child.stdout, child.stdin:
        child.stdin.write(task)
        child.stdin.flush()
        while data := os.read(child.stdout.fileno(), 1 << 20):
            target.sendall(data)


def main() -> NoReturn:
    # Libraries must neither print into the one pipe nor wait for the other.
    source, target = os.fdopen(os.dup(0), "rb"), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    run_child(unpack(source, ()), target, partial(source.read, 1))
