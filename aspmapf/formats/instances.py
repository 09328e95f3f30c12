"""Load an instance from a file in any format, and save it in any."""

import re
from pathlib import Path

from aspmapf.formats import maps, movingai
from aspmapf.formats.files import (
    NotText,
    PathLike,
    check_path,
    in_file,
    read_text,
    without_collector,
    write_atomic,
)
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import first_line, has_yaml_key
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Instance

_SUFFIXES = {".scen": "scenario", ".yaml": "yaml", ".yml": "yaml", ".lp": "facts", ".asp": "facts"}
_YAML_KEYS = "map|roadmap|agents|schedule"
_FACT = re.compile(r"(?<!\(:)\b(?:vertex|edge|agent|init)\s*\(")
_PLAN = re.compile(
    r'^(?:0:\(|solved=|Agent 0: \(|\{"format_version")|^[^#\n]*\bsolution_(?:plan|cost)\b', re.MULTILINE
)
_FACT_LINE = re.compile(r"^[ \t]*(?:vertex|edge|agent|init)\(.*\)\.", re.MULTILINE)
_OWN_PLAN = re.compile(r"% \w+: sum of costs \d+, makespan \d+\nat\(")
_UNKNOWN = (
    "it is not an instance in a format that aspmapf reads: a MovingAI scenario, a table with titled "
    "columns (start_x, start_y, goal_x, goal_y), libMultiRobotPlanning YAML, ASP facts, asprilo, pibt2, "
    "CBSH2's agents file, or a drawn map with its size above and its agents below"
)


def load(path: PathLike, *, map: PathLike | None = None, agents: int | None = None) -> Instance:
    """Read an instance in any format.

    `map` is the map for a file that holds only agents; `agents` keeps only the first so many.
    """
    found = load_instance_or_map(path, map, agents)
    if isinstance(found, Graph):
        advice = "give a scenario or a table of agents, and this file with --map"
        raise InputError(
            f"this is a map, which has no agents; {advice}, or make agents with `aspmapf generate --map`",
            path,
        )
    return found


def load_instance_or_map(
    path: PathLike, map_file: PathLike | None = None, agents: int | None = None
) -> Instance | Graph:
    check_path(path, "load")
    check_path("" if map_file is None else map_file, "map=")
    with in_file(path), without_collector():
        try:
            text = read_text(path)
        except NotText as error:
            raise InputError(f"{error.cause}; {_UNKNOWN}") from None
        found = _parse(text, path, map_file)
        return found if isinstance(found, Graph) else found.instance(path, agents)


def output_format(path: PathLike) -> str:
    """The format that `save_instance` would write to this path."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError("an instance is written as .scen (with its .map beside it), .yaml or .lp", path)
    return _SUFFIXES[suffix]


def save_instance(instance: Instance, path: PathLike) -> list[str]:
    """Write in the format of the path's extension. Returns notes on what that format does not keep."""
    from aspmapf.formats import yaml_instance
    from aspmapf.formats.facts import instance_writer

    kind = output_format(path)
    if kind == "scenario":
        return movingai.write(instance, path)
    text, notes = (yaml_instance if kind == "yaml" else instance_writer).render(instance)
    write_atomic(path, text)
    return notes


def _parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing | Graph:
    if not text or text.isspace():
        raise InputError("the file is empty")
    named = _SUFFIXES.get(suffix := Path(path).suffix.lower())
    is_other = named not in ("yaml", "facts")
    if is_other and movingai.is_scenario(text, named == "scenario"):  # before the other readers' imports
        return movingai.parse(text, path, map_file)
    from aspmapf.formats import agent_table, counted_agents, drawn_map, movingai_map, pibt2

    is_other = is_other and not _FACT_LINE.search(text)
    if _OWN_PLAN.match(text) or (is_other and _PLAN.search(text[:100_000])):
        raise InputError("this is a plan, not an instance; `aspmapf validate INSTANCE PLAN` takes it second")
    is_yaml = named != "facts" and has_yaml_key(text, _YAML_KEYS)
    if is_yaml and suffix == ".csv":  # a table may have a caption such as "map: yard"
        is_yaml = not agent_table.recognises(text)
    is_drawn = is_other and drawn_map.recognises(text)
    is_course = is_drawn and drawn_map.has_agents(text)
    for reader in (counted_agents, pibt2, agent_table, movingai):
        if is_other and not is_yaml and not is_course and reader.recognises(text):
            return reader.parse(text, path, map_file)
    is_map = is_drawn or (movingai_map.recognises(text) and ":" not in first_line(text))
    if not (is_map or is_yaml or named == "facts" or _FACT.search(text)):
        raise InputError(_UNKNOWN)
    found: Listing | Graph
    if is_course:
        found = counted_agents.parse_with_map(text)
    else:
        found = maps.parse(text) if is_map else _parse_yaml(text) if is_yaml else _parse_facts(text)
    if map_file is not None and isinstance(found, Graph):
        raise InputError("this is a map; the file of agents comes first, and the map after --map")
    if map_file is not None:
        raise InputError("--map is for a file that holds only agents, and this file holds its own graph")
    return found


def _parse_yaml(text: str) -> Listing:
    from aspmapf.formats import yaml_instance

    return yaml_instance.parse(text)


def _parse_facts(text: str) -> Listing:
    from aspmapf.formats.asprilo import instance_reader as asprilo

    if asprilo.recognises(text):
        return asprilo.parse(text)
    from aspmapf.formats.facts import instance_reader

    return instance_reader.parse(text)
