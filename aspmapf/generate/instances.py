"""`generate`: an instance from a seed."""

from itertools import islice
from numbers import Integral, Real
from typing import Any

from aspmapf.generate.kinds import KINDS, SCENARIOS
from aspmapf.generate.maps import BUILDERS
from aspmapf.generate.random_choices import RandomChoices
from aspmapf.generate.scenarios import PLACERS, largest_region
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Instance
from aspmapf.model.limits import MAX_AGENTS


def generate(
    kind: str,
    *,
    width: int,
    height: int,
    agents: int,
    seed: int,
    scenario: str = "random",
    density: float | None = None,
    room_size: int | None = None,
    corridor_width: int | None = None,
) -> Instance:
    """Starts are distinct, goals are distinct, and all lie in one connected part of the map.

    Equal arguments give equal instances everywhere, and fewer agents give the first of the same agents.
    """
    _check_choice("the kind of map", kind, tuple(KINDS))
    _check_choice("the scenario", scenario, SCENARIOS)
    width, height, agents = _whole("width", width), _whole("height", height), _whole("agents", agents)
    seed = _whole("seed", seed, least=0)
    check_grid_size(width, height)
    if agents > MAX_AGENTS:
        raise InputError(f"the size limit is {MAX_AGENTS:,} agents")
    settings = _settings(kind, density=density, room_size=room_size, corridor_width=corridor_width)
    graph = Graph.from_grid(BUILDERS[kind](width, height, RandomChoices(seed, "map"), **settings))
    region = largest_region(graph)
    if agents > len(region):
        raise InputError(f"too many agents ({agents}): the map has room for {len(region)} in connected cells")
    trips = PLACERS[scenario](graph, region, RandomChoices(seed, "agents"))
    return Instance(graph, map(graph.names, islice(trips, agents)))


def _settings(kind: str, **given: Any) -> dict[str, float]:
    """The kind's defaults under the given values. A value that the kind would ignore is refused."""
    settings = dict(KINDS[kind])
    for name, value in given.items():
        if value is None:
            continue
        words = name.replace("_", " ")
        if name not in settings:
            takers = " and ".join(other for other, taken in KINDS.items() if name in taken)
            raise InputError(f"{words} is for {takers} maps, not for {kind} ones")
        settings[name] = _share(words, value) if name == "density" else _whole(words, value)
    return settings


def _check_choice(what: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{what} is one of {', '.join(choices)}, not {value!r}")


def _whole(what: str, value: Any, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} takes a whole number from {least} up, not {value!r}")
    return int(value)


def _share(what: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 1:
        raise InputError(f"{what} takes a share from 0 to below 1, such as 0.2, not {value!r}")
    return float(value)
