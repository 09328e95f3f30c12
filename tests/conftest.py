"""Many tests solve in this process, not in a worker that ends. What they leave behind slows every fork."""

import ctypes
import gc
import os
import platform

import pytest

from aspmapf.runtime.starting import choice, forking

_M_MMAP_THRESHOLD = -3

# The searches ask for large arrays and touch little of them. These keep the rest unmapped.
os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
if platform.libc_ver()[0] == "glibc":
    ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 1 << 17)


def _fork(task, prepare):
    prepare()
    return forking.fork(task)


# A worker has to see what a test has patched, though pytest-xdist has a thread. `tests/hosts` tries the rest.
choice._fork_if_alone = _fork


@pytest.fixture(autouse=True)
def _free_the_arrays_in_cycles():
    yield
    gc.collect()
    gc.freeze()  # so that the next collection has little to look at
