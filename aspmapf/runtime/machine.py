"""The cores and memory that this process may use."""

import contextlib
import mmap
import os
from pathlib import Path
from typing import Any

from aspmapf.runtime import control_groups

MEGABYTE = 2**20
_RESERVE = 400 * MEGABYTE  # more than a worker allocates between two checks


def usable_cores() -> int:
    """The cores in this process's affinity mask, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *control_groups.core_quotas()])


def thread_count() -> int:
    """Of this process, with those that Python does not know of."""
    with contextlib.suppress(OSError):
        return len(os.listdir("/proc/self/task"))
    import psutil

    return psutil.Process().num_threads()


def resident_bytes() -> int:
    return sum(_resident(os.getpid()))


def added_bytes(pid: int, forked_from: int | None) -> int:
    """The resident memory that a worker has, beyond the pages of the process that forked it."""
    return max(_anonymous_bytes(pid) - (_anonymous_bytes(forked_from) if forked_from else 0), 0)


def split_resident(memory: Any) -> tuple[int, int]:
    """psutil's `memory_info` as anonymous bytes and those of mapped files. Only Linux tells them apart."""
    mapped = getattr(memory, "shared", 0)
    return memory.rss - mapped, mapped


def _anonymous_bytes(pid: int) -> int:
    """Without mapped files: a fork leaves those out of the child's count, which would hide its growth."""
    return _resident(pid)[0]


def _resident(pid: int) -> tuple[int, int]:
    """Like `split_resident`. On Linux without psutil, whose import is a tenth of a small solve."""
    with contextlib.suppress(OSError, ValueError):
        _, resident, mapped, *_ = map(int, Path(f"/proc/{pid}/statm").read_bytes().split())
        return (resident - mapped) * mmap.PAGESIZE, mapped * mmap.PAGESIZE
    import psutil

    with contextlib.suppress(psutil.Error):
        return split_resident(psutil.Process(pid).memory_info())
    return 0, 0


def _available_and_total() -> tuple[int, int]:
    with contextlib.suppress(OSError, ValueError, KeyError):
        kilobytes = dict(line.split()[:2] for line in Path("/proc/meminfo").read_text().splitlines())
        return int(kilobytes["MemAvailable:"]) * 1024, int(kilobytes["MemTotal:"]) * 1024
    import psutil

    machine = psutil.virtual_memory()
    return machine.available, machine.total


def about_to_swap() -> bool:
    """Whether the machine, or the container, has next to no memory left."""
    available, total = _available_and_total()
    limits = [(total, total - available), *control_groups.memory_limits()]
    return any(limit - used < min(_RESERVE, limit // 8) for limit, used in limits)
