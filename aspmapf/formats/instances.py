"""Load an instance from a file in any format, and save it in any."""

import os
import re
from pathlib import Path

from aspmapf.formats import movingai, movingai_map
from aspmapf.formats.files import PathLike, in_file, read_text, without_collector, write_atomic
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import first_line, has_yaml_key
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance

_SUFFIXES = {".scen": "scenario", ".yaml": "yaml", ".yml": "yaml", ".lp": "facts", ".asp": "facts"}
_YAML_KEYS = "map|roadmap|agents|schedule"
_FACT = re.compile(r"\b(?:vertex|edge|agent|init)\s*\(")


def load(path: PathLike, *, map: PathLike | None = None, agents: int | None = None) -> Instance:
    """Read a MovingAI scenario, a libMultiRobotPlanning YAML file, ASP facts or an asprilo instance.

    `map` overrides the map that a scenario names; `agents` keeps only the first so many.
    """
    for given in (path, "" if map is None else map):
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"load takes the path of a file, not {type(given).__name__}")
    with in_file(path), without_collector():
        return _parse(read_text(path), path, map).instance(path, agents)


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


def _parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing:
    kind = _input_format(text, Path(path).suffix.lower())
    if kind == "scenario":
        return movingai.parse(text, path, map_file)
    if map_file is not None:
        raise InputError("--map is for MovingAI scenarios, and this file holds its own graph")
    if kind == "yaml":
        from aspmapf.formats import yaml_instance

        return yaml_instance.parse(text)
    from aspmapf.formats.asprilo import instance_reader as asprilo

    if asprilo.recognises(text):
        return asprilo.parse(text)
    from aspmapf.formats.facts import instance_reader

    return instance_reader.parse(text)


def _input_format(text: str, suffix: str) -> str:
    if not text or text.isspace():
        raise InputError("the file is empty")
    if movingai_map.recognises(text) and ":" not in first_line(text):
        advice = "give a scenario instead, as in `aspmapf solve FILE.scen --map FILE.map`"
        raise InputError(f"this is a map, which has no agents; {advice}, or make one with `aspmapf generate`")
    if suffix in _SUFFIXES:
        return _SUFFIXES[suffix]
    if has_yaml_key(text, _YAML_KEYS):
        return "yaml"
    if movingai.recognises(text):
        return "scenario"
    if _FACT.search(text):
        return "facts"
    raise InputError("the file is not a MovingAI scenario, a libMultiRobotPlanning YAML file or ASP facts")
