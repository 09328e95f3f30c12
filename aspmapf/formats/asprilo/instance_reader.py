"""An asprilo file as a grid on which any robot may take any destination."""

import re

import numpy as np

from aspmapf.formats.asprilo.destinations import destinations
from aspmapf.formats.asprilo.warehouse import Entry, Warehouse
from aspmapf.formats.facts.source_text import names_of, without_comments
from aspmapf.formats.parsed_instance import Listing
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Agent
from aspmapf.model.names import Cell
from aspmapf.model.tasks import Task

MAX_ROBOTS = 2_000  # each lists every destination

_INIT = re.compile(r"\binit\s*\(\s*object\s*\(")
_AGENT = re.compile(r"\bagent\s*\(")


def recognises(text: str) -> bool:
    """Not a file whose own rules turn the init/2 facts into agents."""
    if not _INIT.search(text):
        return False
    code = without_comments(text)
    return bool(_INIT.search(code)) and not _AGENT.search(code)


def parse(text: str) -> Listing:
    from aspmapf.asp import instance_schema as schema
    from aspmapf.formats.facts.grounding import read_facts

    facts, _ = read_facts(text, schema.ASPRILO)
    warehouse = Warehouse(text, facts[schema.Init])
    notes = ["the occurs/3 facts in the file are a plan, and no part of the instance"] * bool(
        facts[schema.Occurs]
    )
    graph, robots = _floor(warehouse), warehouse.placed("robot")
    if not robots:
        raise InputError("the file has no robots")
    if len(robots) > MAX_ROBOTS:
        raise InputError(f"the size limit for asprilo is {MAX_ROBOTS:,} robots")
    task = Task(potential_goals=[_node(warehouse, graph, entry) for entry in destinations(warehouse, notes)])
    starters: dict[Cell, Entry] = {}
    for entry in robots.values():
        if (other := starters.setdefault(_node(warehouse, graph, entry), entry)) != entry:
            raise warehouse.refusal(
                entry, f"robots {other.name} and {entry.name} both start at {entry.value}"
            )
    names = names_of(sorted(robots, key=int) if all(map(str.isdigit, robots)) else robots)
    agents = [Agent(name, warehouse.cell(robots[term]), None) for term, name in names.items()]
    return Listing(graph, agents, notes=notes, tasks=dict.fromkeys(names.values(), task), from_asprilo=True)


def _floor(warehouse: Warehouse) -> Graph:
    """asprilo counts from 1, so row 0 and column 0 are obstacles."""
    nodes, sized = [warehouse.cell(entry) for entry in warehouse.entries("node")], warehouse.entries("grid")
    if nodes and sized:
        raise warehouse.refusal(sized[0], "the floor is given both as a grid and as nodes; give one")
    if not nodes and not sized:
        raise InputError("the file has no floor: it needs node objects, or a grid with xsize and ysize")
    width, height = (
        map(max, zip(*nodes, strict=True)) if nodes else (_size(warehouse, f"{a}size") for a in "xy")
    )
    check_grid_size(width + 1, height + 1)
    blocked = np.ones((height + 1, width + 1), bool)
    if nodes:
        xs, ys = np.array(nodes).T
        blocked[ys, xs] = False
    else:
        blocked[1:, 1:] = False
    return Graph.from_grid(blocked)


def _size(warehouse: Warehouse, attribute: str) -> int:
    entries = warehouse.entries("grid", attribute)
    if len(entries) != 1 or not entries[0].value.isdigit() or entries[0].value == "0":
        entry = (entries or warehouse.entries("grid"))[-1]
        raise warehouse.refusal(entry, f"the grid needs one {attribute}, a whole number from 1 up")
    return int(entries[0].value)


def _node(warehouse: Warehouse, graph: Graph, entry: Entry) -> Cell:
    if graph.find(cell := warehouse.cell(entry)) is None:
        raise warehouse.refusal(entry, f"{entry.subject} is at {entry.value}, which is not a node")
    return cell
