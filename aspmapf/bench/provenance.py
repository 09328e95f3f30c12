"""The machine and the versions that a result came from."""

import contextlib
import platform
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from aspmapf.runtime.machine import MEGABYTE, usable_cores
from aspmapf.version import VERSION

_LIBRARIES = ("clingo", "numpy", "numba", "python-sat", "highspy")


@cache
def versions() -> dict[str, str]:
    found = {"aspmapf": VERSION, "python": platform.python_version()}
    for library in _LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[library] = metadata.version(library)
    return found


@cache
def machine() -> dict[str, Any]:
    return {
        "host": platform.node(),
        "processor": _processor(),
        "cores": usable_cores(),
        "memory_megabytes": psutil.virtual_memory().total // MEGABYTE,
        "system": f"{platform.system()} {platform.machine()}",
    }


def _processor() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
