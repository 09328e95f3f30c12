"""Reading text as people save it, and writing it so that nothing is ever half written."""

import codecs
import contextlib
import gc
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import BinaryIO

from aspmapf.model.errors import InputError, check_type
from aspmapf.model.limits import MAX_FILE_BYTES
from aspmapf.model.names import printable

PathLike = str | os.PathLike[str]

# What the command line's `-` stands for. An extension after the second says what to write.
STANDARD_INPUT, STANDARD_OUTPUT = "<stdin>", "<stdout>"

_PIECE_BYTES = 1 << 20
_OTHER_FILES = {
    b"PK\x03\x04": "a spreadsheet or a zip archive (save a spreadsheet as CSV, and unpack an archive)",
    b"\xd0\xcf\x11\xe0": "a spreadsheet (save it as CSV)",
    b"\x1f\x8b": "compressed (unpack it)",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"P5\n": "a picture",
}
_NOT_IN_A_PATH = re.compile("[\\0\\ud800-\\udc7f\\udd00-\\udfff]")  # the other surrogates stand for bytes
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class NotText(InputError):
    """The caller knows which formats to name in its place."""


def check_path(path: object, taker: str) -> None:
    check_type(path, str | os.PathLike, f"{taker} takes the path of a file")
    if not isinstance(name := os.fspath(path), str) or _NOT_IN_A_PATH.search(name):  # type: ignore[call-overload]
        raise InputError(f"{taker} takes the path of a file, not {name!r}")


def read_text(path: PathLike, max_bytes: int = MAX_FILE_BYTES) -> str:
    """The file's text in UTF-8, UTF-16 or UTF-32, with every line end as a line feed."""
    try:
        data = _read_bytes(path, max_bytes)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", path) from None
    if data is None:
        raise InputError(f"the file is past the size limit of {max_bytes // 2**20} MB", path)
    for kind in (kind for mark, kind in _OTHER_FILES.items() if data.startswith(mark)):
        raise NotText(f"the file is not text, but {kind}", path)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if b"\0" in data and _encoding(data) == "utf-8-sig":
            raise NotText("the file is not text", path) from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError("the file is not UTF-8 or UTF-16 text; save it as UTF-8", path, line) from None
    if "\0" in text:
        raise NotText("the file is not text", path, text.count("\n", 0, text.index("\0")) + 1)
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextlib.contextmanager
def in_file(path: PathLike) -> Iterator[None]:
    """Give each `InputError` that names no file this one."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            raise InputError(error.cause, path, error.line) from None
        raise


@contextlib.contextmanager
def on_line(line: int | None) -> Iterator[None]:
    """Give each `InputError` that names no line this one."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.file, error.line or line) from None


@contextlib.contextmanager
def without_collector() -> Iterator[None]:
    """A reader makes millions of objects and no cycles; looking for cycles would double its time."""
    if not gc.isenabled():  # by the host program, or by a reader in another thread
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse an output path before any work is spent on it, and one that would replace one of `inputs`."""
    if is_printed(path):
        return
    target = Path(os.path.realpath(path))
    if os.path.isfile(target) and any(os.path.isfile(file) and target.samefile(file) for file in inputs):
        raise InputError("cannot write the file: it is an input of this command", path)
    if os.path.isdir(target):
        raise InputError("cannot write the file: it is a folder", path)
    if _is_stream(path):
        return
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write the file: there is no folder {target.parent}", path)
    if not os.access(target.parent, os.W_OK):
        raise InputError("cannot write the file: permission denied", path)


def write_atomic(path: PathLike, content: str | bytes) -> None:
    """Replace the file whole, or leave it as it was."""
    if is_printed(path):
        return _print(content)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".aspmapf-{os.urandom(6).hex()}.tmp"
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def is_printed(path: PathLike) -> bool:
    return os.path.splitext(path)[0] == STANDARD_OUTPUT


def _print(content: str | bytes) -> None:
    if sys.stdout.isatty():
        if isinstance(content, bytes):
            raise InputError("this is no text for a terminal; send it to a file or a pipe")
        content = "\n".join(map(printable, content.split("\n")))
    sys.stdout.flush()
    sys.stdout.buffer.write(
        content.encode(errors="backslashreplace") if isinstance(content, str) else content
    )
    sys.stdout.buffer.flush()


def _read_bytes(path: PathLike, most: int) -> bytes | None:
    """None if there are more."""
    if path == STANDARD_INPUT:
        data = _standard_input()
    else:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > most:
                return None
            data = _read_up_to(file, most + 1)
    return data if len(data) <= most else None


def _read_up_to(file: BinaryIO, count: int) -> bytes:
    """In pieces, since Windows takes time over all the memory that one large read asks for."""
    pieces = []
    while count > 0 and (piece := file.read(min(count, _PIECE_BYTES))):
        pieces.append(piece)
        count -= len(piece)
        if len(piece) < _PIECE_BYTES:  # a terminal would wait for a second end of file
            break
    return b"".join(pieces)


@cache
def _standard_input() -> bytes:
    return _read_up_to(sys.stdin.buffer, MAX_FILE_BYTES + 1) if sys.stdin else b""


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe, which a rename would destroy."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and data[0] and data[2] and data[1] == data[3] == 0:
        return "utf-16-le"
    if len(data) >= 4 and data[1] and data[3] and data[0] == data[2] == 0:
        return "utf-16-be"
    return "utf-8-sig"
