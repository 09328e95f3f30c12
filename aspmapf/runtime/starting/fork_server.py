"""For a program with threads: a server without any forks the workers. It is started once, on first use.

A request is a byte with some descriptors. The first is a socket, on which the server reads the preparation
and answers with the worker's process id. When the program shuts that socket, the server ends the worker and
answers with its exit code. The second is the worker's own socket, for its task and its findings.
"""

import atexit
import contextlib
import os
import pickle
import selectors
import signal
import socket
import subprocess
import threading
from functools import partial
from typing import NoReturn

from aspmapf.model.reporter import Reporter
from aspmapf.runtime.child import Task, run_child, wait_until_orphaned
from aspmapf.runtime.starting.interpreter import launch, pack, socket_pair, unpack
from aspmapf.runtime.starting.process import Preparation, Process, exit_code

_NUMBER_BYTES, _MOST_DESCRIPTORS = 8, 16
_HOST_CHECK_SECONDS = 1


class ServerFailed(Exception):
    pass


class _Server:
    lock = threading.Lock()
    current: "_Server | None" = None

    def __init__(self) -> None:
        self.requests, theirs = socket_pair()
        with theirs:
            self.process = launch(__name__, stdin=theirs, stdout=subprocess.DEVNULL)

    @classmethod
    def send(cls, descriptors: list[int]) -> int:
        """Returns the server's process id."""
        with cls.lock:
            if cls.current is None or cls.current.process.poll() is not None:
                cls.stop()
                cls.current = cls()
            socket.send_fds(cls.current.requests, [b"w"], descriptors)
            return cls.current.process.pid

    @classmethod
    def stop(cls) -> None:
        if server := cls.current:
            cls.current = None
            server.requests.close()
            server.process.kill()
            server.process.wait()

    @classmethod
    def forget(cls) -> None:
        """In a fork of the program, which needs a server of its own."""
        if cls.current:
            cls.current.requests.close()
            cls.current.process.returncode = 0
        cls.lock, cls.current = threading.Lock(), None


atexit.register(_Server.stop)
os.register_at_fork(after_in_child=_Server.forget)


def fork_from_server(task: Task, prepare: Preparation) -> Process:
    data, descriptors = pack(task)
    with contextlib.suppress(OSError):  # the server may have been killed just now
        return _request(data, descriptors, prepare)
    try:
        return _request(data, descriptors, prepare)
    except OSError as error:
        raise ServerFailed from error


def _request(task: bytes, descriptors: list[int], prepare: Preparation) -> Process:
    (status, their_status), (channel, their_channel) = socket_pair(), socket_pair()
    with channel, contextlib.ExitStack() as unless_started:
        unless_started.enter_context(status)
        with their_status, their_channel:
            status.sendall(pickle.dumps(prepare))
            server = _Server.send([their_status.fileno(), their_channel.fileno(), *descriptors])
        pid = _read_number(status)
        channel.sendall(task)
        unless_started.pop_all()
        return Process(pid, os.fdopen(channel.detach(), "rb", buffering=0), server, partial(_end, status))


def _end(status: socket.socket) -> int:
    with status, contextlib.suppress(OSError):
        status.shutdown(socket.SHUT_WR)
        return _read_number(status)
    return -signal.SIGKILL  # the server was killed, and its workers went with it


def _read_number(source: socket.socket) -> int:
    if len(data := source.recv(_NUMBER_BYTES, socket.MSG_WAITALL)) < _NUMBER_BYTES:
        raise ConnectionResetError
    return int.from_bytes(data, signed=True)


def _write_number(target: socket.socket, number: int) -> None:
    with contextlib.suppress(OSError):
        target.sendall(number.to_bytes(_NUMBER_BYTES, signed=True))


def main() -> NoReturn:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    requests, host = socket.socket(fileno=0), os.getppid()
    workers = selectors.PollSelector()
    workers.register(requests, selectors.EVENT_READ)
    while os.getppid() == host:
        for key, _ in workers.select(_HOST_CHECK_SECONDS):
            if key.fileobj is not requests:
                pid, status = workers.unregister(key.fileobj).data
                os.kill(pid, signal.SIGKILL)
                with status:
                    _write_number(status, exit_code(pid))
            elif descriptors := socket.recv_fds(requests, 1, _MOST_DESCRIPTORS)[1]:
                status = socket.socket(fileno=descriptors[0])
                pid = _fork(
                    status,
                    descriptors[1:],
                    [*(each.fd for each in workers.get_map().values()), descriptors[0]],
                )
                workers.register(status, selectors.EVENT_READ, (pid, status))
                _write_number(status, pid)
            else:
                os._exit(0)
    os._exit(0)


def _fork(status: socket.socket, descriptors: list[int], servers_own: list[int]) -> int:
    with status.makefile("rb") as source, contextlib.suppress(Exception):  # the task will meet the same error
        pickle.load(source)()
    server = os.getpid()
    if (pid := os.fork()) == 0:
        nothing = os.open(os.devnull, os.O_RDONLY)
        for descriptor in servers_own:
            os.dup2(nothing, descriptor)
        run_child(partial(_run_received, descriptors), descriptors[0], partial(wait_until_orphaned, server))
    for descriptor in descriptors:
        os.close(descriptor)
    return pid


def _run_received(descriptors: list[int], report: Reporter) -> None:
    with open(descriptors[0], "rb", closefd=False) as source:
        task = unpack(source, descriptors[1:])
    task(report)
