"""Finds the map for a file that holds only agents."""

import os
import unicodedata
from collections.abc import Sequence
from itertools import product
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from aspmapf.formats.files import PathLike
from aspmapf.formats.maps import read_map
from aspmapf.formats.parsed_instance import Listing
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Agent

FOLDERS = ("", "../maps", "..")


class Mention(NamedTuple):
    """What an agent's line says of the map, as it is written; "" where it says nothing."""

    line: int
    name: str = ""
    width: str = ""
    height: str = ""


def listing_on_map(
    agents: Sequence[Agent],
    mentions: Sequence[Mention],
    path: PathLike,
    map_file: PathLike | None,
    folders: Sequence[str] = FOLDERS,
) -> Listing:
    """On `map_file`, or else on the map that the lines name, or else on the one with the file's own name."""
    first = next((mention for mention in mentions if mention.name), mentions[0])
    for other in mentions:
        if other.name not in ("", first.name) and _base_name(other) != _base_name(first):
            cause = f"the row is for {other.name}, but line {first.line} is for {first.name}"
            raise InputError(f"{cause}; a scenario has one map", line=other.line)
    found = _find(first, path, folders) if map_file is None else os.fspath(map_file)
    graph = read_map(found)
    notes = [] if map_file is None else _size_notes(first, graph, found)
    return Listing(graph, agents, [mention.line for mention in mentions], notes, map_file=found)


def _base_name(mention: Mention) -> str:
    return PureWindowsPath(mention.name).name


def _find(mention: Mention, path: PathLike, folders: Sequence[str]) -> str:
    if not mention.name:
        if (beside := Path(path).with_suffix(".map")) != Path(path) and beside.is_file():
            return os.fspath(beside)
        raise InputError("the file has agents, but names no map; give the map with --map FILE")
    folders = [os.path.join(os.path.dirname(path), folder) for folder in folders]
    base = _base_name(mention)
    names = [mention.name.replace("\\", "/"), base, f"{base}.map"]
    # macOS and other systems spell the same accent in different ways.
    names += [unicodedata.normalize(form, base) for form in ("NFC", "NFD")]
    for folder, name in product(folders, names):
        if os.path.isfile(candidate := os.path.join(folder, name)):
            return candidate
    looked = ", ".join(os.path.abspath(folder) for folder in folders)
    cause = f"cannot find the map {mention.name}; looked in {looked}; give its path with --map"
    raise InputError(cause, line=mention.line)


def _size_notes(mention: Mention, graph: Graph, map_file: str) -> list[str]:
    assert graph.grid is not None
    height, width = graph.grid.shape
    said = [int(word) for word in (mention.width, mention.height) if word.isdecimal() and len(word) < 10]
    if len(said) < 2 or 0 in said or said == [width, height]:
        return []
    return [f"the scenario is for a map of {said[0]} x {said[1]}, but {map_file} is {width} x {height}"]
