"""Stands between the runner and one run: `python warden.py CORES OUT ERR PROGRAM [ARGUMENT...]`.

It exists for two reasons. A run must die with the runner, even when that gets SIGKILL: the warden kills it
when its own standard input closes. And a child starts with its parent's peak memory on its account, so
the parent has to be small. For the same reason, and to start at once, it imports next to nothing.

It prints the run's process id, and at its end: exit code, wall seconds, CPU seconds and peak bytes.
"""

import _thread
import os
import sys
import time

_SIGKILL, _SIGPIPE, _SIGXFSZ = 9, 13, 25


def main(cores: str, out: str, err: str, *command: str) -> None:
    if cores:
        os.sched_setaffinity(0, map(int, cores.split(",")))
    write = os.O_WRONLY | os.O_CREAT | os.O_APPEND
    streams = [(0, os.devnull, os.O_RDONLY), (1, out, write), (2, err, write)]
    actions = [(os.POSIX_SPAWN_OPEN, number, file, flags, 0o600) for number, file, flags in streams]
    started = time.monotonic()
    try:
        pid = os.posix_spawn(
            command[0], command, os.environ, file_actions=actions, setpgroup=0, setsigdef=(_SIGPIPE, _SIGXFSZ)
        )
    except OSError as error:
        sys.exit(f"cannot start {command[0]}: {error.strerror}")
    try:
        _thread.start_new_thread(_kill_when_orphaned, (pid,))
        os.write(1, f"{pid}\n".encode())
        _, status, usage = os.wait4(pid, 0)
        seconds = time.monotonic() - started
    finally:
        _kill_group(pid)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(os.waitstatus_to_exitcode(status), seconds, usage.ru_utime + usage.ru_stime, peak, flush=True)


def _kill_when_orphaned(pid: int) -> None:
    os.read(0, 1)
    _kill_group(pid)


def _kill_group(pid: int) -> None:
    try:  # noqa: SIM105 (contextlib is slow to import)
        os.killpg(pid, _SIGKILL)
    except OSError:
        pass


if __name__ == "__main__":
    main(*sys.argv[1:])
