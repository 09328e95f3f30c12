"""Keeps compiled kernels on disk, under names that change with their sources."""

import contextlib
import os
import re
import stat
import sys
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_BUILT = _PACKAGE / "compiled"


def read(module: str, name: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            data = (folder / _file_name(module, name)).read_bytes()
            if data[4:] and data[:4] == zlib.crc32(data[4:]).to_bytes(4):
                return data[4:]
    return None


def write(module: str, name: str, code: bytes) -> bool:
    """False if no folder takes it."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            file = folder / _file_name(module, name)
            draft = file.with_suffix(f".{os.getpid()}.tmp")
            draft.write_bytes(zlib.crc32(code).to_bytes(4) + code)
            draft.replace(file)
            if folder == _BUILT:  # no other installation uses these, so old versions can go
                for stale in set(folder.glob(f"{name}-*.bin")) - {file}:
                    stale.unlink()
            return True
    return False


def _folders() -> Iterator[Path]:
    """Beside the package, or else in the user's cache, or else among the temporary files."""
    if chosen := os.environ.get("ASPMAPF_CACHE"):
        yield Path(chosen)
        return
    yield _BUILT
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "aspmapf")
    if hasattr(os, "getuid"):
        folder = Path(os.environ.get("TMPDIR") or "/tmp", f"aspmapf-kernels-{os.getuid()}")
        if _is_private(folder):
            yield folder


def _is_private(folder: Path) -> bool:
    """Its files are run as code, so nobody else may be able to put one there."""
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        return stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o022
    return False


@cache
def _file_name(module: str, name: str) -> str:
    return f"{name}-{_version(module)}.bin"


@cache
def _version(module: str) -> str:
    """The code needs nothing of the compiler that made it, so that compiler's version has no part in this."""
    sources = b"".join(sorted(_sources(module) | _sources("aspmapf.native.compiler")))
    machine = os.uname().machine if hasattr(os, "uname") else os.environ.get("PROCESSOR_ARCHITECTURE")
    return f"{zlib.crc32(sources):08x}{zlib.adler32(sources):08x}-{sys.platform}-{machine}"


@cache
def _sources(module: str) -> frozenset[bytes]:
    """The text of a module, and of all the modules with compiled code that it imports."""
    text = _PACKAGE.parents[1].joinpath(*module.split(".")).with_suffix(".py").read_bytes()
    imported = re.findall(rb"\nfrom (aspmapf\.(?:search|native)\.[\w.]+) import", text)
    return frozenset([text]).union(*(_sources(name.decode()) for name in imported))
