"""The columns of an experiment: named settings of `aspmapf solve`, and other programs."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from aspmapf.asp.programs import named_program_files
from aspmapf.bench import digests, external
from aspmapf.bench.document import Fields, Value
from aspmapf.bench.external import External
from aspmapf.model.errors import InputError
from aspmapf.model.options import SPECS, Options, flag
from aspmapf.rules.fingerprints import STOCK, edited_task_files, model_files
from aspmapf.version import VERSION

_MAX_MATRIX = 1000
_PATHS = ("rules", "encodings")
_OWN_KEYS = ("matrix", "problem")


@dataclass(frozen=True)
class Solver:
    """`label` names a problem other than standard MAPF, which an edited encoding is meant to solve."""

    name: str
    options: Options
    external: External | None = None
    label: str | None = None

    @property
    def threads(self) -> int:
        return self.options.threads or 1

    def problem(self) -> dict[str, Any]:
        """Solvers with equal problems must agree on the optimum of an instance."""
        options = self.options
        # Left out when unset, since the digests of stored runs cover these keys.
        limited = {} if options.max_steps is None else {"max_steps": options.max_steps}
        tasks = {name: value for name in external.TASK_OPTIONS if (value := getattr(options, name))}
        return {
            "objective": options.objective,
            "motion": options.motion,
            "at_goal": options.at_goal,
            "rules": sorted({digests.of_program(Path(file)) for file in options.rules}),
            "label": self.label,
            **limited,
            **tasks,
        }

    def signature(self) -> str:
        """Covers all that decides this solver's results: files count by content, never by path."""
        if self.external:
            code: list[Any] = self.external.contents()
        else:
            code = [VERSION, *((file.name, digests.of_program(file)) for file in self.programs())]
        return f"{self.settings_digest()}-{digests.of_values(code)}"

    def programs(self) -> list[Path]:
        """Those of `lp/` that it reads. In a copy, a conflict's file may be deleted, and another added."""
        named = named_program_files(self.options)
        named |= {name: path for name, path in model_files(self.options).items() if name not in STOCK}
        kept = [path for name, path in named.items() if not name.startswith("conflicts/") or path.exists()]
        return [*kept, *edited_task_files(self.options)]

    def settings_digest(self) -> str:
        settings = {name: value for name, value in self.options.changed().items() if name not in _PATHS}
        other = self.external
        call = other and [other.command, other.patterns, other.exit_codes, *filter(None, [other.reads])]
        return digests.of_values(settings, self.problem(), call)

    def describe(self) -> list[str]:
        """The command, for a reader."""
        if self.external:
            return list(self.external.command)
        return ["aspmapf", "solve", *option_words(self.options)]


def option_words(options: Options) -> list[str]:
    """The options as `aspmapf solve` takes them."""
    words = []
    for name, value in options.changed().items():
        for each in value if SPECS[name].kind == "paths" else [value]:
            words += [flag(name)] if SPECS[name].kind == "flag" else [flag(name), as_word(each)]
    return words


def as_word(value: Any) -> str:
    """20.0 reads as 20, which a program that wants whole seconds takes too."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def read_solvers(listed: Value, shared: Fields, programs: Mapping[str, str]) -> list[Solver]:
    """`shared` holds the options that apply unless a solver sets its own."""
    solvers: dict[str, Solver] = {}
    for entry in listed.fields().values():
        for solver in _expand(entry, shared, programs):
            if not solver.name.strip():
                raise entry.error("a solver needs a name")
            if solvers.setdefault(solver.name, solver) is not solver:
                raise entry.error(f"two solvers are named {solver.name}")
    if not solvers:
        raise listed.error("solvers names no solver")
    return list(solvers.values())


def _expand(entry: Value, shared: Fields, programs: Mapping[str, str]) -> Iterator[Solver]:
    is_external = "command" in entry.fields()
    options = external.OPTIONS if is_external else tuple(SPECS)
    fields = entry.fields([*options, *(external.KEYS if is_external else ["command"]), *_OWN_KEYS])
    other = external.read_external(fields, programs) if is_external else None
    label = fields["problem"].text() if "problem" in fields else None
    for varied in _combinations(fields, options):
        given = {key: value for key, value in (shared | fields | varied).items() if key in options}
        solver = Solver(_name(entry.key, varied), _options(given, entry), other, label)
        if other and other.uses("memory_limit") and solver.options.memory_limit is None:
            raise fields["command"].error("the command uses {memory_limit}, but no memory_limit is set")
        yield solver


def _combinations(fields: Fields, options: tuple[str, ...]) -> list[Fields]:
    axes = fields["matrix"].fields(options) if "matrix" in fields else {}
    for key, axis in axes.items():
        if key in fields:
            raise axis.error(f"{key} is set both in the matrix and beside it")
    if math.prod(len(axis.items()) for axis in axes.values()) > _MAX_MATRIX:
        raise fields["matrix"].error(f"the size limit of a matrix is {_MAX_MATRIX:,} solvers")
    return [dict(zip(axes, row, strict=True)) for row in product(*(axis.items() for axis in axes.values()))]


def _name(name: str, varied: Fields) -> str:
    """Each value of the matrix goes where the name has `{option}`, or else at its end."""
    for key, value in varied.items():
        text = "+".join(item.text() for item in value.items()) if value.node.value else "none"
        bare = SPECS[key].kind == "choice"
        suffix = f" {text}" if bare else f" {key}={text}"
        name = name.replace(f"{{{key}}}", text) if f"{{{key}}}" in name else name + suffix
    return name


def _options(given: Fields, entry: Value) -> Options:
    values = {key: _option_value(key, value) for key, value in given.items()}
    values["threads"] = 1 if values.get("threads") is None else values["threads"]
    try:
        return Options(**values)
    except InputError as error:
        # The option table names flags; the last one that the config gives is the one at fault.
        named = [word.replace("-", "_") for word in re.findall(r"--([a-z-]+)", error.cause)]
        culprit = next((given[key] for key in reversed(named) if key in given), entry)
        cause = re.sub(r"--([a-z-]+)", lambda match: match[1].replace("-", "_"), error.cause)
        raise culprit.error(f"solver {entry.key}: {cause}") from None


def _option_value(key: str, value: Value) -> Any:
    if SPECS[key].kind == "paths":
        return [str(item.path()) for item in value.items()] if value.node.value else []
    return str(value.path()) if SPECS[key].kind == "path" else value.scalar()
