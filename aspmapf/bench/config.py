"""An experiment's YAML config, read and checked whole before anything runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from aspmapf.bench.document import Fields, Value, read_document
from aspmapf.bench.optima import Optima, read_optima
from aspmapf.bench.solvers import Solver, read_solvers
from aspmapf.bench.suite import Entry, Group, load_entries, read_group
from aspmapf.formats.files import read_text
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.options import SPECS

FORMAT_VERSION = 1

_LIMITS = ("time_limit", "memory_limit")
_SIZED_KEYS = ("instances", "solvers", "options", *_LIMITS, "repeats", "success", "optima")
_KEYS = ("format_version", "name", "include", *_SIZED_KEYS, "reduced")
_MAX_RUNS, _MAX_DEPTH = 2_000_000, 8


@dataclass(frozen=True)
class Config:
    name: str
    solvers: list[Solver]
    entries: list[Entry]
    repeats: int
    success: str  # proof or plan
    optima: dict[str, Optima]


@dataclass(frozen=True)
class _Size:
    """The full or the reduced experiment, before any instance is read."""

    solvers: list[Solver]
    groups: list[Group]
    repeats: int
    success: str
    optima: list[Value]


def read_config(
    path: Path, *, data: Path | None = None, reduced: bool = False, programs: Mapping[str, str] | None = None
) -> Config:
    """`programs` maps the first word of an external solver's command to the path to run in its place."""
    if data is not None and not data.is_dir():
        raise InputError(f"--data {data} is not a folder")
    document = read_document(path, "the config", data)
    fields = _with_includes(document, [path.resolve()])
    for key in (key for key in ("instances", "solvers") if key not in fields):
        raise document.error(f"the config lacks the key {key}")
    sizes = [_read_size(fields, programs or {})]
    if "reduced" in fields:
        sizes.append(_read_size(_with_overrides(fields, fields["reduced"]), programs or {}))
    elif reduced:
        raise InputError("--reduced needs a reduced: block, and this config has none", path)
    _check_programs(programs or {}, [solver for size in sizes for solver in size.solvers])
    size = sizes[reduced]
    entries = load_entries(size.groups, size.solvers)
    if sum(len(entry.digests) for entry in entries) * len(size.solvers) * size.repeats > _MAX_RUNS:
        raise InputError(f"the size limit of an experiment is {_MAX_RUNS:,} runs", path)
    _check_syntax(size.solvers, entries)
    name = (fields["name"].text() if "name" in fields else path.stem) + " (reduced)" * reduced
    optima = read_optima(file.path() for file in size.optima)
    return Config(name, size.solvers, entries, size.repeats, size.success, optima)


def _with_includes(document: Value, chain: Sequence[Path]) -> Fields:
    """Its own keys win over included ones, and a later file over an earlier. `chain` has led here."""
    _check_version(document.fields())
    own, fields = document.fields(_KEYS), dict[str, Value]()
    for item in own["include"].items() if "include" in own else ():
        if (file := item.path()) in chain:
            raise item.error(f"{item.text()} includes this config in turn")
        if len(chain) > _MAX_DEPTH:
            raise item.error(f"the size limit is {_MAX_DEPTH} configs within each other")
        other = _with_includes(read_document(file, "the config", document.data), [*chain, file])
        fields = _merged(fields, {key: value for key, value in other.items() if key in _SIZED_KEYS})
    return _merged(fields, own)


def _merged(earlier: Fields, later: Fields) -> Fields:
    """Solvers and options add up, by name."""
    both = [key for key in ("solvers", "options") if key in earlier and key in later]
    return earlier | later | {key: _including(later[key], earlier[key]) for key in both}


def _including(value: Value, other: Value) -> Value:
    return replace(value, included=_including(value.included, other) if value.included else other)


def _check_syntax(solvers: list[Solver], entries: list[Entry]) -> None:
    """A fault in a logic program would end every run that reads it."""
    files = {file for entry in entries for file in entry.rules}
    for solver in solvers:
        files.update(map(Path, solver.options.rules), solver.programs() if solver.options.encodings else ())
    if files:
        from aspmapf.asp.statements import check_syntax

        check_syntax(sorted(files), read_text)


def _check_version(fields: Fields) -> None:
    if "format_version" in fields and (version := fields["format_version"].whole()) > FORMAT_VERSION:
        cause = f"the config has format version {version}, and this aspmapf reads up to {FORMAT_VERSION}"
        raise fields["format_version"].error(f"{cause}; upgrade aspmapf")


def _with_overrides(fields: Fields, reduced: Value) -> Fields:
    """A key of `reduced` replaces that of the config."""
    return fields | reduced.fields(_SIZED_KEYS)


def _read_size(fields: Fields, programs: Mapping[str, str]) -> _Size:
    shared = fields["options"].fields(SPECS) if "options" in fields else {}
    for key in _LIMITS:
        if key in shared:
            raise shared[key].error(f"{key} goes beside options, or in one solver's settings")
    shared |= {key: fields[key] for key in _LIMITS if key in fields}
    return _Size(
        solvers=read_solvers(fields["solvers"], shared, programs),
        groups=[read_group(item) for item in fields["instances"].items()],
        repeats=fields["repeats"].whole() if "repeats" in fields else 1,
        success=fields["success"].choice(("proof", "plan")) if "success" in fields else "proof",
        optima=fields["optima"].items() if "optima" in fields else [],
    )


def _check_programs(programs: Mapping[str, str], solvers: list[Solver]) -> None:
    named = {solver.external.command[0] for solver in solvers if solver.external}
    for name in programs:
        if name not in named:
            hint = did_you_mean(name, named) or f"; they start with {', '.join(sorted(named)) or 'nothing'}"
            raise InputError(f"--program {name}: no command of the config starts with that word{hint}")
