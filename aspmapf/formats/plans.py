"""Read a plan in any format, and write a result in any."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from aspmapf.formats import json_result, path_list, tracker, visualizer, yaml_plan
from aspmapf.formats.asprilo import plan_facts as asprilo
from aspmapf.formats.facts import plan_facts
from aspmapf.formats.files import (
    NotText,
    PathLike,
    check_path,
    in_file,
    read_text,
    without_collector,
    write_atomic,
)
from aspmapf.formats.parsed_plan import Plan, StoredPlan, check_steps
from aspmapf.formats.text import first_line, has_yaml_key
from aspmapf.model.errors import InputError, check_type
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Agent, Instance
from aspmapf.model.names import Position, as_cell, show
from aspmapf.model.options import Options, flag
from aspmapf.model.result import Result


class _Format(NamedTuple):
    parse: Callable[[str, Instance], StoredPlan]
    render: Callable[[Result], str]
    suffixes: tuple[str, ...] = ()
    grids_only: bool = False


FORMATS = {
    "json": _Format(json_result.parse, json_result.render, (".json",)),
    "yaml": _Format(yaml_plan.parse, yaml_plan.render, (".yaml", ".yml")),
    "paths": _Format(path_list.parse, path_list.render, (".paths",), grids_only=True),
    "visualizer": _Format(visualizer.parse, visualizer.render, grids_only=True),
    "facts": _Format(plan_facts.parse, plan_facts.render, (".lp",)),
    "tracker": _Format(tracker.parse, tracker.render, (".csv",), grids_only=True),
    "asprilo": _Format(asprilo.parse, asprilo.render, grids_only=True),
}

_OTHER_SUFFIXES = {".html", ".svg", ".gif", ".png", ".jpg", ".jpeg", ".pdf", ".mp4", ".scen", ".map"}
_OTHER_SUFFIXES |= {".xlsx", ".xls", ".ods"}
_UNKNOWN = f"it is not a plan in any known format ({', '.join(FORMATS)})"
_HEAD_LENGTH = 4_000_000  # a log lists every start and goal before its first step
_YAML_KEYS = "schedule|statistics"
_FACT = re.compile(r"\b(?:at|move)\s*\(")


def read_plan(path: PathLike, instance: Instance) -> Plan:
    """Each agent's positions from time 0, from a plan in any format. The plan is not validated."""
    paths = read_stored(path, instance).paths
    return {name: instance.graph.as_nodes(path) for name, path in paths.items()}


def read_stored(path: PathLike, instance: Instance) -> StoredPlan:
    """`read_plan`, with whatever else the file records."""
    check_type(instance, Instance, "a plan is read for an Instance")
    check_path(path, "read_plan")
    with in_file(path), without_collector():
        try:
            text = read_text(path)
        except NotText as error:
            raise InputError(f"{error.cause}; {_UNKNOWN}") from None
        stored = FORMATS[_input_format(text, instance)].parse(text, instance)
        check_steps(len(places) - 1 for places in stored.paths.values())
    on_grid = instance.graph.grid is not None
    for places in stored.paths.values():
        places[:] = map(_as_cell if on_grid else show, places)
    return stored


def read_on_map(path: PathLike, graph: Graph, map_file: str) -> tuple[Instance, StoredPlan]:
    """A plan without its instance: each agent starts where its path does, and has its goal at the end."""
    stored = read_stored(path, Instance(graph, []))
    agents = [Agent(name, path[0], path[-1]) for name, path in stored.paths.items() if path]
    stored.notes.append("the starts and goals are taken from the ends of the plan's paths")
    with in_file(path):
        instance = Instance(graph, agents)
    instance.source["file"] = map_file
    return instance, stored


def named_format(path: PathLike) -> str | None:
    """The format that the extension stands for, if any."""
    suffix = Path(path).suffix.lower()
    return next((name for name, known in FORMATS.items() if suffix in known.suffixes), None)


def output_format(path: PathLike | None, format: str | None, instance: Instance, options: Options) -> str:
    """The format that is named, else that of the extension, else json; refused if it cannot hold the plan."""
    if format is None and Path(path or "").suffix.lower() in _OTHER_SUFFIXES:
        kinds = ".json, .yaml, .paths, .lp or .csv, or drawn as .html, .svg or .gif"
        raise InputError(f"this extension is for another kind of file; a plan is written as {kinds}", path)
    if format is None:
        format = named_format(path or "") or "json"
        format = "asprilo" if format == "facts" and "asprilo" in instance.source else format
    if not isinstance(format, str) or format not in FORMATS:
        raise InputError(f"a plan's format is one of {', '.join(FORMATS)}, not {format!r}")
    _check_holds(format, instance, options)
    return format


def _check_holds(format: str, instance: Instance, options: Options) -> None:
    graph = instance.graph
    # asprilo needs only the steps, which a fact file's picture of a grid has too.
    if FORMATS[format].grids_only and (graph.cells if format == "asprilo" else graph.grid) is None:
        others = ", ".join(name for name, known in FORMATS.items() if not known.grids_only)
        raise InputError(
            f"the {format} format holds only plans on a grid, and this is a graph; these do: {others}"
        )
    tasks = instance.task_kinds + [
        flag(name) for name in ("assign", "turns", "robust") if getattr(options, name)
    ]
    if format == "tracker" and tasks:
        cause = f"the tracker format is for the plain problem, without {' or '.join(tasks)}"
        raise InputError(f"{cause}; write json, yaml or facts")
    if format == "asprilo" and options.at_goal == "vanish":
        cause = "the asprilo format cannot hold --at-goal vanish, since its robots stay on the floor"
        raise InputError(f"{cause}; give --format json, yaml or facts")


def render(result: Result, format: str) -> str:
    if result.vertex_paths is None and format != "json":
        raise InputError(f"there is no plan to write as {format}: the status is {result.status}")
    return FORMATS[format].render(result)


def save_plan(result: Result, path: PathLike, *, format: str | None = None) -> None:
    """Write a result as json, yaml, paths, visualizer, facts, tracker or asprilo. Only json needs no plan."""
    write_atomic(path, render(result, output_format(path, format, result.instance, result.options)))


def _as_cell(place: Position) -> Position:
    return as_cell(place) or place if isinstance(place, str) else place


def _input_format(text: str, instance: Instance) -> str:
    line = first_line(text)
    if not line:
        raise InputError("the file is empty")
    if asprilo.is_titled(text):
        return "asprilo"
    if line.startswith("{") and ('"path"' in text or not has_yaml_key(text, _YAML_KEYS)):
        return "json"
    if path_list.LINE_START.match(line):
        return "paths"
    if visualizer.LINE_START.search(text, 0, _HEAD_LENGTH):
        return "visualizer"
    if has_yaml_key(text[:_HEAD_LENGTH], _YAML_KEYS):
        return "yaml"
    # A program may show both kinds of atom, or derive at/3 from occurs/3.
    if asprilo.has_actions(text) and ("asprilo" in instance.source or not _FACT.search(text)):
        return "asprilo"
    if _FACT.search(text):
        return "facts"
    if tracker.recognises(text):
        return "tracker"
    if re.search(r"^solved=0", text, re.MULTILINE):  # in the log of LaCAM or pibt2
        raise InputError("the file holds no plan: it says solved=0")
    raise InputError(_UNKNOWN)
