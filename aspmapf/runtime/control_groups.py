"""The limits that Linux control groups put on this process, as in a container or a batch job."""

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path

_ROOT, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def core_quotas() -> Iterator[int]:
    for folder in _folders("cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
            with contextlib.suppress(OSError, ValueError):
                quota, period = (int(word) for file in files for word in (folder / file).read_text().split())
                if quota > 0:
                    yield math.ceil(quota / period)


def memory_limits() -> Iterator[tuple[int, int]]:
    """Each limit in bytes, and how much of it is taken by memory that cannot be dropped."""
    for folder in _folders("memory"):
        for file, key in (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")):  # versions 2 and 1
            with contextlib.suppress(OSError, ValueError, KeyError):
                limit = int((folder / file).read_text())
                used = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
                yield limit, int(used[key])


def _folders(controller: str) -> Iterator[Path]:
    """This process's groups and those above them; a limit may sit on any. A container sees its own on top."""
    with contextlib.suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                for mount in {controllers, controllers and controller}:
                    yield from (_ROOT / mount / folder for folder in (own, *own.parents))
