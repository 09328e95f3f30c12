"""The one table of solver options. It serves the command line, the Python API and benchmark configs."""

import os
import sys
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any, NamedTuple

from aspmapf.model.errors import InputError, check_type, did_you_mean
from aspmapf.model.limits import MAX_PATH_STEPS, MAX_ROBUST
from aspmapf.model.rule_text import text_or_path


class Spec(NamedTuple):
    """`kind` is choice, int, float, flag, path or paths."""

    kind: str
    help: str
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: int | None = None
    metavar: str | None = None


def _option(default: Any, kind: str, help: str, **details: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(kind, help, **details)})


def _choice(default: str | None, choices: str, help: str) -> Any:
    return _option(default, "choice", help, choices=tuple(choices.split()))


@dataclass(frozen=True, kw_only=True)
class Options:
    """What to solve and how. A value or a combination that makes no sense raises `InputError`."""

    objective: str = _choice("soc", "soc makespan", "minimise the sum of costs, or the latest arrival")
    motion: str = _choice("parallel", "parallel pebble", "pebble forbids following another agent")
    at_goal: str = _choice("stay", "stay vanish", "whether an agent that has arrived blocks its goal")
    assign: bool = _option(False, "flag", "any agent may take any of the goals, one each")
    turns: bool = _option(False, "flag", "agents move only forward, and a quarter turn takes a step")
    robust: int = _option(
        0,
        "int",
        "nobody enters a vertex that another held in the K steps before",
        minimum=0,
        maximum=MAX_ROBUST,
        metavar="K",
    )
    max_steps: int | None = _option(
        None, "int", "every agent arrives by step N", minimum=0, maximum=MAX_PATH_STEPS, metavar="N"
    )
    time_limit: float = _option(60.0, "float", "seconds of wall clock; 0 for none", minimum=0, metavar="S")
    memory_limit: float | None = _option(
        None, "float", "megabytes (default: stop before the machine swaps)", minimum=1, metavar="MB"
    )
    threads: int | None = _option(None, "int", "cores to use at most (default: all)", minimum=1, metavar="N")
    seed: int = _option(0, "int", "seed of every random choice", minimum=0, metavar="N")
    suboptimality: float = _option(1.0, "float", "stop once cost <= W x lower bound", minimum=1, metavar="W")
    strategy: str | None = _choice(
        None,
        "core iterative jump cbs lazy-cbs bcp",
        "the method (default: core, or iterative with an option that core does not take)",
    )
    encoding: str = _choice("at", "at move pass shift pass-graph shift-graph", "the movement encoding")
    horizons: str | None = _choice(
        None, "per-agent global", "a horizon per agent (the default for soc), or one for all"
    )
    prune: str = _choice("none", "none prune-and-cut makespan-add combined", "graph pruning, for makespan")
    conflicts: str = _choice("eager", "eager lazy", "ground all conflicts at once, or each when it occurs")
    backend: str = _choice("clingo", "clingo sat", "the solver behind iterative and jump")
    dimacs: str | None = _option(None, "path", "with --backend sat, write the last formula", metavar="FILE")
    no_reach: bool = _option(False, "flag", "ground without reachability")
    rules: tuple[str, ...] = _option(
        (), "paths", "extra rules in ASP: a file, or their text; repeatable", metavar="FILE"
    )
    encodings: str | None = _option(None, "path", "an edited copy of lp/", metavar="DIR")
    dump_facts: str | None = _option(None, "path", "write the facts that clingo is given", metavar="FILE")
    dump_ground: str | None = _option(None, "path", "write the ground program", metavar="FILE")

    def __post_init__(self) -> None:
        for name, spec in SPECS.items():
            value = getattr(self, name)
            if value is not None or DEFAULTS[name] is not None:
                object.__setattr__(self, name, _checked(name, spec, value))
        _check_combination(self)

    @classmethod
    def of(cls, base: "Options | None" = None, /, **values: Any) -> "Options":
        """`base` with some values changed; an unknown name is refused with the nearest known one."""
        check_type(base, Options | None, "the options are an Options, or keywords such as time_limit=10")
        for name in values:
            if name not in SPECS:
                raise InputError(f"unknown option {name}{did_you_mean(name, SPECS)}")
        return replace(base, **values) if base else cls(**values)

    @property
    def method(self) -> str:
        """The strategy that runs, whether it was named or not."""
        return self.strategy or ("iterative" if set(self.changed()) & _PUBLISHED else "core")

    @property
    def margin(self) -> int:
        """How many steps a vertex stays shut to others after an agent has held it."""
        return max(self.robust, int(self.motion == "pebble"))

    @property
    def per_agent_horizons(self) -> bool:
        return self.objective == "soc" and self.horizons != "global"

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {name: getattr(self, name) for name in SPECS if getattr(self, name) != DEFAULTS[name]}


SPECS: dict[str, Spec] = {option.name: option.metadata["spec"] for option in fields(Options)}
DEFAULTS: dict[str, Any] = {option.name: option.default for option in fields(Options)}

# Those that decide whether a plan is valid.
JUDGING = ("motion", "at_goal", "assign", "turns", "robust", "max_steps", "rules", "encodings", "encoding")

_EVERYWHERE = {"time_limit", "memory_limit", "threads", "seed", "suboptimality", "strategy"}
_VARIANTS = {"motion", "at_goal", "max_steps"}
_TASKS = {"assign", "turns", "robust"}
_PROGRAMS = {"rules", "encodings"}
_PUBLISHED = {"encoding", "horizons", "prune", "conflicts", "backend", "dimacs", "no_reach"}

# The options that each strategy honours at values other than their defaults.
TAKES: dict[str, set[str]] = {
    "core": {"objective", "dump_facts", "dump_ground"} | _TASKS | _VARIANTS | _PROGRAMS,
    "iterative": {"objective"} | _VARIANTS | _PROGRAMS | _PUBLISHED,
    "jump": _VARIANTS | _PROGRAMS | (_PUBLISHED - {"prune"}),
    "cbs": {"objective"} | _VARIANTS,
    "lazy-cbs": set(_VARIANTS),
    "bcp": set(),
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _checked(name: str, spec: Spec, value: Any) -> Any:
    """The value in its stored type."""
    if spec.kind == "choice":
        if not isinstance(value, str) or value not in spec.choices:
            raise InputError(f"{flag(name)} takes {', '.join(spec.choices)}, not {value!r}")
        return value
    if spec.kind == "flag":
        if not isinstance(value, bool):
            raise InputError(f"{flag(name)} is true or false, not {value!r}")
        return value
    if spec.kind in ("path", "paths"):
        paths = value if spec.kind == "paths" and isinstance(value, list | tuple) else [value]
        if not all(isinstance(path, str | os.PathLike) and "\0" not in str(path) for path in paths):
            raise InputError(f"{flag(name)} takes a path, not {value!r}")
        if spec.kind == "path":
            return os.fspath(value)
        return tuple(text_or_path(path) for path in paths if str(path).strip())  # an empty text has no rules
    whole = spec.kind == "int"
    number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    beyond = (2**63 if whole else sys.float_info.max) if spec.maximum is None else spec.maximum + 1
    if not number or not spec.minimum <= value < beyond:
        kind = "a whole number" if whole else "a number"
        end = "up" if spec.maximum is None else f"to {spec.maximum:,}"
        raise InputError(f"{flag(name)} takes {kind} from {spec.minimum} {end}, not {value!r}")
    return int(value) if whole else float(value)


def other_strategies(options: Options, name: str) -> str:
    """For a message: those that take this option, and what would then have to go."""
    others = [other for other in options.changed() if other not in _EVERYWHERE]
    takers = [strategy for strategy, taken in TAKES.items() if name in taken]
    if fitting := [strategy for strategy in takers if TAKES[strategy].issuperset(others)]:
        return f"{fitting[0]} does" if len(fitting) == 1 else f"these do: {', '.join(fitting)}"
    refused = " or ".join(_as_given(options, other) for other in others if other not in TAKES[takers[0]])
    return f"{takers[0]} does, but not with {refused}"


def _as_given(options: Options, name: str) -> str:
    return f"{flag(name)} {getattr(options, name)}" if SPECS[name].kind == "choice" else flag(name)


def _check_combination(options: Options) -> None:
    for name in options.changed():
        if name not in _EVERYWHERE | TAKES[options.method]:
            refusal = f"--strategy {options.method} does not take {_as_given(options, name)}"
            raise InputError(f"{refusal}; {other_strategies(options, name)}")
    if options.objective == "makespan" and options.horizons == "per-agent":
        raise InputError("--horizons per-agent is for --objective soc; makespan takes --horizons global")
    if options.objective == "soc" and options.prune != "none":
        raise InputError(f"--prune {options.prune} needs --objective makespan")
    if options.dimacs is not None and options.backend != "sat":
        raise InputError("--dimacs needs --backend sat")
    if options.encoding == "shift-graph" and (options.backend == "sat" or options.rules):
        given = "--rules" if options.rules else "--backend sat"
        others = ", ".join(name for name in SPECS["encoding"].choices if name != "shift-graph")
        raise InputError(f"--encoding shift-graph does not take {given}; these do: {others}")
    if options.conflicts == "lazy" and options.rules:
        raise InputError("--conflicts lazy does not take --rules; --conflicts eager does")
