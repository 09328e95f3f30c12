"""Arguments that several commands share."""

import argparse
import signal
import time
from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from aspmapf.model.options import DEFAULTS, SPECS, Options, flag

if TYPE_CHECKING:
    from aspmapf.model.instance import Instance

_READING_GRACE_SECONDS = 0.6  # a tiny time limit still gives a result about the instance


class _OutOfTime(BaseException):
    pass


def add_instance(parser: argparse.ArgumentParser) -> None:
    kinds = (
        "a scenario, a table of agents, a YAML file, ASP facts or another instance; - reads it from a pipe"
    )
    parser.add_argument("instance", metavar="INSTANCE", help=kinds)
    parser.add_argument(
        "--map", metavar="FILE", help="the map for a scenario or a table (default: the one it names)"
    )
    parser.add_argument("-k", "--agents", type=int, metavar="N", help="only the first N agents")


def load_instance(arguments: argparse.Namespace) -> "Instance":
    from aspmapf.formats.instances import load

    return load(arguments.instance, map=arguments.map, agents=arguments.agents)


def load_in_time(arguments: argparse.Namespace, time_limit: float) -> "Instance | None":
    """`load_instance`, or None if the command's time limit passes first."""
    if not hasattr(signal, "setitimer"):
        return load_instance(arguments)
    # Imported before the alarm is set: an import that is cut short cannot be repeated.
    import_module("aspmapf.formats.instances")

    def ring(number: int, frame: object) -> None:
        raise _OutOfTime

    left = max(arguments.started + time_limit - time.monotonic(), 0) + _READING_GRACE_SECONDS
    previous = signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, min(left, 10**8) if time_limit else 0)
            return load_instance(arguments)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _OutOfTime:
        return None
    finally:
        signal.signal(signal.SIGALRM, previous)


def add_options(parser: argparse.ArgumentParser, names: Iterable[str] = SPECS) -> None:
    """Add solver options from their table. One that is not given stays out of the namespace."""
    for name in names:
        spec, default = SPECS[name], DEFAULTS[name]
        by_kind: dict[str, dict[str, Any]] = {
            "choice": {"choices": spec.choices},
            "flag": {"action": "store_true"},
            "int": {"type": int, "metavar": spec.metavar},
            "float": {"type": float, "metavar": spec.metavar},
            "path": {"metavar": spec.metavar},
            "paths": {"action": "append", "metavar": spec.metavar},
        }
        shown = f"{default:g}" if isinstance(default, float) else default
        plain = default is None or spec.kind in ("flag", "paths")
        text = spec.help if plain else f"{spec.help} (default: {shown})"
        parser.add_argument(flag(name), default=argparse.SUPPRESS, help=text, **by_kind[spec.kind])


def read_options(arguments: argparse.Namespace) -> Options:
    return Options(**{name: value for name, value in vars(arguments).items() if name in SPECS})
