"""A new Python process with this very copy of the package, and a task in a form that can be sent to it."""

import io
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

from aspmapf.model.networkx_nodes import Nodes
from aspmapf.runtime.child import Task
from aspmapf.runtime.exchange import Exchange

_BOOT = """\
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
_, home, module, *path = sys.argv
sys.path[:] = [home, *path]
import aspmapf
sys.path[:] = path
__import__(module, fromlist=["main"]).main()
"""


def launch(module: str, **streams: Any) -> "subprocess.Popen[bytes]":
    """Runs the `main` of that module. With -P, no file in the working folder shadows a module."""
    path = [entry for entry in sys.path if isinstance(entry, str)]
    command = [_python(), "-P", "-c", _BOOT, str(Path(__file__).parents[3]), module, *path]
    return subprocess.Popen(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, **streams)


def socket_pair() -> tuple[socket.socket, socket.socket]:
    one, other = socket.socketpair()
    one.setblocking(True)  # whatever the program's default time-out is
    other.setblocking(True)
    return one, other


def pack(task: Task) -> tuple[bytes, list[int]]:
    """The task, with the folder and the settings that a fork would have, and its descriptors."""
    packer = _Packer(data := io.BytesIO())
    try:
        folder = os.getcwd()
    except OSError:
        folder = os.sep
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    packer.dump((task, folder, dict(os.environ), cores))
    return data.getvalue(), packer.descriptors


def unpack(source: IO[bytes], descriptors: Sequence[int]) -> Task:
    task, folder, environment, cores = _Unpacker(source, descriptors).load()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    if cores:
        os.sched_setaffinity(0, cores)
    return task


def _python() -> str:
    """In a program that embeds Python, `sys.executable` may be that program."""
    name = f"python{sys.version_info.major}.{sys.version_info.minor}"
    # On Windows the one in a virtual environment is only a launcher, with another process id.
    own = getattr(sys, "_base_executable", "") if os.name == "nt" else sys.executable
    for path in (Path(own or ""), Path(sys.exec_prefix, "bin", name), Path(sys.exec_prefix, "python.exe")):
        if path.name.lower().startswith("python") and path.is_file():
            return str(path)
    raise FileNotFoundError(f"there is no {name} to start a worker with")


class _Packer(pickle.Pickler):
    def __init__(self, file: IO[bytes]):
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.descriptors: list[int] = []

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Exchange):
            self.descriptors += value.descriptors
            return _exchange, (len(self.descriptors) - 2, value.is_second)
        if isinstance(value, Nodes):
            return Nodes, ((),)
        # The user's own subclasses may be in a module that must not be imported.
        kind = type(value)
        ours = next(
            (base for base in kind.__mro__ if base is str or base.__module__.startswith("aspmapf.")), kind
        )
        if ours is kind:
            return NotImplemented
        return (
            (str, (str.__str__(value),)) if issubclass(ours, str) else (object.__new__, (ours,), vars(value))
        )


def _exchange(index: int, is_second: bool) -> None:
    """Stands for the one that `_Unpacker` makes."""


class _Unpacker(pickle.Unpickler):
    def __init__(self, file: IO[bytes], descriptors: Sequence[int]):
        super().__init__(file)
        self._descriptors = descriptors

    def find_class(self, module: str, name: str) -> Callable[..., Any]:
        if (module, name) != (__name__, _exchange.__name__) or not (ends := self._descriptors):
            return super().find_class(module, name)
        return lambda index, is_second: Exchange(ends[index], ends[index + 1], is_second)
