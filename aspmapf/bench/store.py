"""The results folder: `experiment.json`, and a JSON file and a log for each run."""

import contextlib
import json
import os
from collections.abc import Iterator
from dataclasses import asdict, fields
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from aspmapf.bench.experiment import Column, Experiment, Row
from aspmapf.bench.record import OUTCOMES, Record
from aspmapf.formats.files import write_atomic
from aspmapf.model.errors import InputError

FORMAT_VERSION = 1

Stored = TypeVar("Stored")


class Store:
    def __init__(self, folder: Path):
        self.folder = folder
        self.notes: list[str] = []  # files that could not be read
        self._manifest, self._runs = folder / "experiment.json", folder / "runs"

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Create the folder, and keep any other bench out of it. The lock dies with the process."""
        import fcntl  # Windows has none, and can still read results

        try:
            self._runs.mkdir(parents=True, exist_ok=True)
            lock = os.open(self.folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise InputError(f"cannot write results here: {error.strerror}", self.folder) from None
        try:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another aspmapf bench is writing to this folder", self.folder) from None
            except OSError:
                pass  # some network file systems have no locks
            for draft in self._runs.glob(".aspmapf-*.tmp"):
                draft.unlink()
            yield
        finally:
            os.close(lock)

    def save_experiment(self, experiment: Experiment) -> None:
        _write(self._manifest, experiment, indent=None)

    def save(self, record: Record, log: str) -> None:
        # The result goes last: a run is done once that file exists.
        write_atomic(self.folder / log_name(record), log)
        _write(self._runs / f"{record.key}.json", record, indent=1)

    def discard(self, key: str) -> None:
        (self._runs / f"{key}.json").unlink(missing_ok=True)

    def experiment(self) -> Experiment | None:
        if not self._manifest.is_file():
            return None
        with self._noting_damage(self._manifest):
            values = _read(self._manifest)
            values["solvers"] = {name: _build(Column, each) for name, each in values["solvers"].items()}
            rows = values["instances"].items()  # those of the first release have no stride
            values["instances"] = {name: _build(Row, {"stride": 1, **each}) for name, each in rows}
            return _build(Experiment, values)
        return None

    def records(self) -> dict[str, Record]:
        """Every stored result by its key, those of earlier settings too."""
        records = {}
        for file in sorted(self._runs.glob("*.json")):
            with self._noting_damage(file):
                record = _build(Record, _read(file))
                if record.outcome not in OUTCOMES:
                    raise ValueError(f"unknown outcome {record.outcome}")
                if record.outcome in ("solved", "feasible") and record.cost is None:
                    raise ValueError(f"a run that is {record.outcome} has a cost")
                records[record.key] = record
        return records

    @contextlib.contextmanager
    def _noting_damage(self, file: Path) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            self.notes.append(f"{file} is damaged and is left out ({type(error).__name__}: {error})")


def log_name(record: Record) -> str:
    return f"runs/{record.key}.log"


def _write(file: Path, content: Any, indent: int | None) -> None:
    write_atomic(
        file, json.dumps({"format_version": FORMAT_VERSION, **asdict(content)}, indent=indent) + "\n"
    )


def _read(file: Path) -> dict[str, Any]:
    values = json.loads(file.read_bytes())
    if (version := values["format_version"]) > FORMAT_VERSION:
        cause = f"the file has format version {version}, and this aspmapf reads up to {FORMAT_VERSION}"
        raise InputError(f"{cause}; upgrade aspmapf", file)
    return dict(values)


def _build(kind: type[Stored], values: dict[str, Any]) -> Stored:
    """A dataclass from JSON. Unknown keys are skipped, so that a version may gain some."""
    for name, types in _json_types(kind).items():  # type: ignore[arg-type]
        if not isinstance(values[name], types):
            raise TypeError(f"{name} is {values[name]!r}")
    return kind(**{name: values[name] for name in _json_types(kind)})  # type: ignore[arg-type]


@cache
def _json_types(kind: Any) -> dict[str, tuple[type, ...]]:
    hints, types = get_type_hints(kind), {}
    for field in fields(kind):
        hint = hints[field.name]
        choices = [
            get_origin(each) or each for each in (get_args(hint) if isinstance(hint, UnionType) else [hint])
        ]
        types[field.name] = (*choices, int) if float in choices else tuple(choices)
    return types
