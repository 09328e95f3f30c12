"""Runs the hot loops as machine code, without paying for Numba at every start.

A kernel is a plain Python function over integers, flat arrays (see `arrays`) and named tuples of those. Numba
compiles it once into object code, which is cached on disk and loaded in milliseconds; importing Numba
alone takes longer than a small solve. While the cache is empty, short work runs interpreted, so that
a tiny instance never waits for the compiler. Both ways give the same results.

Compiled code checks no array bounds. ASPMAPF_INTERPRET=1 runs every kernel interpreted, with checks.
"""

import contextlib
import ctypes
import os
import threading
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, TypeVar, cast

import numpy as np

from aspmapf.model import notices
from aspmapf.native import cache
from aspmapf.native.loader import address_of

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERPRET_SECONDS = 0.5
_LOADING = threading.Lock()
_NUMBA_SETTINGS = {"NUMBA_OPT": "0", "NUMBA_DISABLE_JIT": "0"}  # a whole kernel is optimised once, at the end
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)


def inner(function: Function) -> Function:
    """Mark a function that kernels call. It is compiled into them."""
    function.__dict__["compilable"] = True
    return function


def inlined(function: Function) -> Function:
    """Like `inner`, for the hottest: a call would copy each field of the tuples that it is given."""
    function.__dict__["is_inlined"] = True
    return inner(function)


def kernel(function: Function) -> Function:
    """Mark a function that Python calls. It returns an integer, and other kernels do not call it."""
    return cast(Function, Kernel(inner(function)))


class Kernel:
    all: list["Kernel"] = []
    interpreted_seconds = 0.0
    can_compile = True
    interpret_always = bool(os.environ.get("ASPMAPF_INTERPRET"))

    def __init__(self, function: Callable[..., int]):
        self.function = function
        self.module = function.__module__
        self.name = f"{self.module.rpartition('.')[2]}_{function.__name__}"
        self._entry: Callable[[bytes], int] | None = None
        self._called = False
        self._packed: dict[int, tuple[object, bytes]] = {}
        Kernel.all.append(self)

    def __call__(self, *arguments: Any) -> int:
        if self._entry is None and not Kernel.interpret_always:
            worth_compiling = Kernel.can_compile and Kernel.interpreted_seconds > _INTERPRET_SECONDS
            if worth_compiling or not self._called:
                self.prepare(compile_missing=worth_compiling)
            self._called = True
        if self._entry is not None and not Kernel.interpret_always:
            return self._entry(b"".join(map(self._pack_at, range(len(arguments)), arguments)))
        started = time.process_time()
        result = self.function(*arguments)
        Kernel.interpreted_seconds += time.process_time() - started
        return result

    def prepare(self, compile_missing: bool) -> None:
        if self._entry is not None:
            return
        code = cache.read(self.module, self.name)
        if code is None and compile_missing and Kernel.can_compile:
            code = _compile(self)
        if code is not None:
            self._entry = _SIGNATURE(address_of(code, self.name))

    def _pack_at(self, index: int, argument: Any) -> bytes:
        if not isinstance(argument, tuple):
            return _pack(argument)
        # The same tuple comes in call after call, and finding its addresses is the slow part.
        if index not in self._packed or self._packed[index][0] is not argument:
            self._packed[index] = argument, _pack(argument)
        return self._packed[index][1]


def expect_heavy_work() -> None:
    """Compile what is missing from now on: a single interpreted call could outlast the compiler."""
    Kernel.interpreted_seconds = float("inf")


def load_cached() -> None:
    """Load the imported kernels that are in the cache, for this process and those that it forks."""
    with _LOADING:
        for each in Kernel.all:
            each.prepare(compile_missing=False)


def warm_up(package: str, first: str = "") -> None:
    """Fill the cache with that package's kernels, so that no later run waits for the compiler.

    It begins with those of the subpackage `first`, and takes from the cache what another process adds.
    """
    import pkgutil

    for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
        import_module(module.name)
    for each in sorted(Kernel.all, key=lambda each: not each.module.startswith(f"{package}.{first}")):
        each.prepare(compile_missing=True)


def _pack(value: Any) -> bytes:
    """Eight bytes for each integer and each array's address, in order."""
    if isinstance(value, tuple):
        return b"".join(map(_pack, value))
    if isinstance(value, memoryview) and value.readonly:  # a map that joblib shares; no kernel writes one
        return bytes(ctypes.c_int64(np.asarray(value).ctypes.data))
    if isinstance(value, memoryview):
        return bytes(ctypes.c_int64(ctypes.addressof((ctypes.c_char * 0).from_buffer(value))))
    return bytes(ctypes.c_int64(value))


@contextlib.contextmanager
def _numba_settings() -> Iterator[None]:
    """Numba reads them from the environment, where they must not stay for other programs to find."""
    before = {name: os.environ.get(name) for name in _NUMBA_SETTINGS}
    os.environ.update(_NUMBA_SETTINGS)
    try:
        yield
    finally:
        for name, value in before.items():
            del os.environ[name]
            os.environ.update({} if value is None else {name: value})


def _compile(kernel: Kernel) -> bytes | None:
    """None if the compiler does not work here; then all that is missing runs interpreted."""
    notices.tell(notices.COMPILING)
    try:
        with _numba_settings():
            from aspmapf.native.compiler import object_code

            code = object_code(kernel.function, kernel.name)
    except Exception as error:
        if os.environ.get("ASPMAPF_DEBUG"):
            raise
        cause = f"{type(error).__name__}: {str(error).strip().partition(os.linesep)[0]}"
        notices.tell(f"the compiler failed ({cause}), so the searches run in Python, about 100 times slower")
        Kernel.can_compile = False
        return None
    if not cache.write(kernel.module, kernel.name, code):
        notices.tell(
            "the compiled code cannot be saved for the next run; set ASPMAPF_CACHE to a writable folder"
        )
    return code
