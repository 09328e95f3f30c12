"""`generate`: an instance from a seed."""

from itertools import islice
from numbers import Integral, Real
from typing import Any

from aspmapf.generate.kinds import KINDS, SCENARIOS
from aspmapf.generate.maps import BUILDERS
from aspmapf.generate.random_choices import RandomChoices
from aspmapf.generate.scenarios import PLACERS, largest_region
from aspmapf.generate.stops import with_stops
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Instance
from aspmapf.model.limits import MAX_AGENTS, MAX_DWELL, MAX_STOPS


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
    stops: int = 0,
    dwell: int = 0,
) -> Instance:
    """A map of that kind, with the agents of `populate`. Equal arguments give equal instances everywhere."""
    _check_choice("the kind of map", kind, tuple(KINDS))
    width, height, seed = _whole("width", width), _whole("height", height), _whole("seed", seed, least=0)
    check_grid_size(width, height)
    settings = _settings(kind, density=density, room_size=room_size, corridor_width=corridor_width)
    graph = Graph.from_grid(BUILDERS[kind](width, height, RandomChoices(seed, "map"), **settings))
    return populate(graph, agents=agents, seed=seed, scenario=scenario, stops=stops, dwell=dwell)


def populate(
    graph: Graph, *, agents: int, seed: int, scenario: str = "random", stops: int = 0, dwell: int = 0
) -> Instance:
    """Agents on a grid. Starts are distinct, goals are distinct, and all lie in one connected part of it.

    Fewer agents give the first of the same agents, and fewer stops the first of the same stops.
    """
    _check_choice("the scenario", scenario, SCENARIOS)
    agents, seed = _whole("agents", agents), _whole("seed", seed, least=0)
    stops, dwell = _whole("stops", stops, 0, MAX_STOPS), _whole("dwell", dwell, 0, MAX_DWELL)
    if agents > MAX_AGENTS:
        raise InputError(f"the size limit is {MAX_AGENTS:,} agents")
    if dwell and not stops:
        raise InputError("dwell is the time spent at each stop, so it needs stops")
    region = largest_region(graph)
    if agents > len(region):
        raise InputError(f"too many agents ({agents}): the map has room for {len(region)} in connected cells")
    trips = PLACERS[scenario](graph, region, RandomChoices(seed, "agents"))
    instance = Instance(graph, map(graph.names, islice(trips, agents)))
    return with_stops(instance, stops, dwell, seed) if stops else instance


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


def _whole(what: str, value: Any, least: int = 1, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} takes a whole number from {least} up, not {value!r}")
    if most is not None and int(value) > most:
        raise InputError(f"{what} takes a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def _share(what: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 1:
        raise InputError(f"{what} takes a share from 0 to below 1, such as 0.2, not {value!r}")
    return float(value)
