"""Tells the stock logic programs, for which the Python shortcuts are proven, from edited ones.

`python -m aspmapf.rules.fingerprints` declares the installed `lp/` to be stock, in `fingerprints.json`.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from aspmapf.asp.programs import named_program_files, program_path, stock_folder
from aspmapf.formats.files import read_text, write_atomic
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.options import TAKES, Options
from aspmapf.model.tasks import NO_GOAL

_TABLE = Path(__file__).with_suffix(".json")


class Fingerprint(NamedTuple):
    """Hashes of a file's text, and of each of its statements."""

    text: str
    statements: list[str]


STOCK = {name: Fingerprint(**entry) for name, entry in json.loads(_TABLE.read_bytes()).items()}


def folder_of(options: Options) -> Path:
    return Path(options.encodings) if options.encodings else stock_folder()


def model_files(options: Options) -> dict[str, Path]:
    """The files that these options select, by name. Any new file in `conflicts/` is one of them."""
    folder, files = folder_of(options), named_program_files(options)
    if "encodings" not in TAKES[options.method]:  # a baseline has the default model built in
        files |= named_program_files(replace(options, strategy="core"))
    added = {_name(path, folder): path for path in sorted(folder.glob("conflicts/[!.]*.lp"))}
    return files | {name: path for name, path in added.items() if name not in STOCK}


def task_files(instance: Instance, options: Options) -> dict[str, Path]:
    """Those that the instance's tasks select, by name. That of --robust is a conflict, and in the model."""
    wanted = {
        "stops": any(instance.stops),
        "turns": options.turns,
        "lanes": instance.graph.lanes,
        "closed": instance.closures,
        "goals": options.assign or NO_GOAL in instance.goals,
    }
    return {f"tasks/{task}.lp": program_path(f"tasks/{task}.lp", options) for task in wanted if wanted[task]}


def edited_task_files(options: Options) -> list[Path]:
    """Whatever instance they may come to serve."""
    paths = {name: program_path(name, options) for name in STOCK if name.startswith("tasks/")}
    return [path for name, path in paths.items() if not is_unchanged(name, path)]


def edited_files(instance: Instance, options: Options) -> list[str]:
    """By name, among those of the model and of the instance's tasks."""
    files = model_files(options) | task_files(instance, options)
    return [name for name, path in files.items() if not is_unchanged(name, path)]


def is_stock(options: Options) -> bool:
    """Whether the model is the one that the Python shortcuts were proven for, with no rules added.

    A dump takes the same road as added rules, for the instance's own names and a single worker.
    """
    if options.rules or options.dump_facts or options.dump_ground:
        return False
    return all(
        is_unchanged(name, path) and clingo_can_load(path) for name, path in model_files(options).items()
    )


def is_unchanged(name: str, path: Path) -> bool:
    """Whether the file says what the stock file of that name says, comments and layout aside."""
    text_hash, statements = STOCK.get(name, Fingerprint("", []))
    try:
        return _text_hash(path) == text_hash or sorted(_statement_hashes(path)) == sorted(statements)
    except (InputError, OSError):
        return False


def installed_program(name: str) -> Path:
    """A file that serves the searches, and that no copy of `lp/` has a say in."""
    if not is_unchanged(name, path := stock_folder() / name):
        raise InputError("this file may not be edited, since the solver counts on it as it is", path)
    return path


def clingo_can_load(path: Path) -> bool:
    """clingo stumbles over a byte order mark, UTF-16 and a lone carriage return. An #include ends a part."""
    data = path.read_bytes().replace(b"\r\n", b"\n")
    return data[:1].isascii() and not any(mark in data for mark in (b"\0", b"\r", b"#include"))


def unread_edits(options: Options, also_read: Iterable[Path]) -> Iterator[str]:
    """A line for each edited or new file in the folder that this run does not read."""
    folder, known = (
        folder_of(options),
        {path.resolve() for path in (*model_files(options).values(), *also_read)},
    )
    for name, path in _programs(folder, "**/*.lp" if options.encodings else None).items():
        if path.resolve() not in known and not is_unchanged(name, path):
            state = "edited" if name in STOCK else "new"
            yield f"{path} is {state}, but a run with these options does not read it"


def current_table() -> dict[str, Fingerprint]:
    files = _programs(stock_folder(), "**/*.lp")
    return {name: Fingerprint(_text_hash(path), _statement_hashes(path)) for name, path in files.items()}


def _programs(folder: Path, pattern: str | None) -> dict[str, Path]:
    """The files that match, or else the stock ones, without the examples."""
    paths = sorted(folder.glob(pattern)) if pattern else [folder / name for name in STOCK]
    named = {_name(path, folder): path for path in paths if path.is_file()}
    return {name: path for name, path in named.items() if not name.startswith("examples/")}


def _name(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()


def _text_hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def _statement_hashes(path: Path) -> list[str]:
    from aspmapf.asp.statements import read_statements

    return [statement.fingerprint for statement in read_statements([path], read_text)]


def _write_table() -> None:
    table = {name: fingerprint._asdict() for name, fingerprint in current_table().items()}
    write_atomic(_TABLE, json.dumps(table, indent=2) + "\n")


if __name__ == "__main__":
    _write_table()
