"""Instances in the YAML of libMultiRobotPlanning (Hönig): a grid or a roadmap, and named agents."""

import math
from typing import Any, cast

import numpy as np

from aspmapf.formats import yaml_tree
from aspmapf.formats.lattice import as_grid
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import quoted, whole_number
from aspmapf.formats.yaml_tree import Items, Table, as_table, line_of, scalar
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Agent, Instance
from aspmapf.model.names import Cell, Position, show

# Keys of related tools that pose another problem, and why each is refused.
_UNSUPPORTED = {
    "potentialGoals": "goals are not assigned, so give each agent one goal",
    "dynamic_obstacles": "an instance has no moving obstacles; close cells at given times with --rules",
    "conflicts": "two edges conflict only when agents swap; state other conflicts with --rules",
}


def parse(text: str) -> Listing:
    root = yaml_tree.parse(text)
    if "schedule" in root:
        raise InputError("this is a plan, not an instance")
    _check_keys(root, ("map", "roadmap", "agents"), "the file")
    if ("map" in root) == ("roadmap" in root):
        raise InputError("the file must have either a map or a roadmap")
    kind, notes = "map" if "map" in root else "roadmap", list[str]()
    layout = as_table(root[kind], f"the {kind}", root.lines[kind])
    graph = _read_grid(layout, notes) if kind == "map" else _read_roadmap(layout, notes)
    entries = [as_table(entry, "an agent", root.lines["agents"]) for entry in root.sequence("agents")]
    agents = [_read_agent(entry, index, kind == "map") for index, entry in enumerate(entries)]
    return Listing(graph, agents, [entry.line for entry in entries], notes)


def render(instance: Instance) -> tuple[str, list[str]]:
    """The text, and notes on how it differs from the original."""
    grid, notes = as_grid(instance), []
    if grid is not None and grid.graph.water is not None:
        grid, notes = None, ["a YAML map has no water, so the grid is written as a directed roadmap"]
    lines = _roadmap_lines(instance.graph) if grid is None else _grid_lines(grid.graph)
    lines.append("agents:")
    for agent in (grid or instance).agents:
        start, goal = (scalar(show(place)) if grid is None else list(place) for place in agent[1:])
        lines += [f"  - name: {scalar(agent.name)}", f"    start: {start}", f"    goal: {goal}"]
    return "\n".join(lines) + "\n", notes


def read_name(value: Any, what: str, line: int | None) -> str:
    if not isinstance(value, str) or not value or "\0" in value or "\r" in value:
        raise InputError(f"{what} must be a name, not {quoted(value)}", line=line_of(value, line))
    return value


def _check_keys(table: Table, known: tuple[str, ...], where: str) -> None:
    for key in [key for key in _UNSUPPORTED if key in table]:
        if table.filled(key):
            raise InputError(f"{key} is not supported: {_UNSUPPORTED[key]}", line=table.lines[key])
        del table[key], table.lines[key]
    table.allow(known, where)


def _read_agent(entry: Table, index: int, on_grid: bool) -> Agent:
    _check_keys(entry, ("name", "start", "goal"), "an agent")
    name = read_name(entry.get("name", str(index)), "an agent's name", entry.line)
    read = _read_cell if on_grid else read_name
    places: list[Position] = [
        read(entry.need(role, f"agent {name}"), f"the {role} of agent {name}", entry.lines[role])
        for role in ("start", "goal")
    ]
    return Agent(name, *places)


def _read_cell(value: Any, what: str, line: int | None) -> Cell:
    line = line_of(value, line)
    if not isinstance(value, Items) or len(value) != 2:
        raise InputError(f"{what} must be a list of two whole numbers, such as [4, 2]", line=line)
    return whole_number(value[0], f"x in {what}", line), whole_number(value[1], f"y in {what}", line)


def _read_grid(layout: Table, notes: list[str]) -> Graph:
    _check_keys(layout, ("dimensions", "obstacles"), "the map")
    width, height = _read_cell(layout.need("dimensions", "the map"), "the dimensions", layout.line)
    if min(width, height) < 1:
        raise InputError("the dimensions must be at least 1", line=layout.lines["dimensions"])
    check_grid_size(width, height)
    blocked, outside = np.zeros((height, width), bool), []
    for obstacle in layout.sequence("obstacles"):
        x, y = _read_cell(obstacle, "an obstacle", layout.lines["obstacles"])
        if 0 <= x < width and 0 <= y < height:
            blocked[y, x] = True
        else:
            outside.append(f"({x},{y}) on line {obstacle.line}")
    if outside:
        notes.append(f"obstacles off the map change nothing: {len(outside)}, first {outside[0]}")
    return Graph.from_grid(blocked)


def _read_roadmap(layout: Table, notes: list[str]) -> Graph:
    _check_keys(layout, ("undirected", "allow_wait_actions", "edges", "vertices"), "the roadmap")
    layout.need("edges", "the roadmap")
    if "undirected" not in layout:
        raise InputError("the roadmap must say `undirected: true` or `undirected: false`", line=layout.line)
    edges = [_read_edge(edge, layout.lines["edges"]) for edge in layout.sequence("edges")]
    listed, line = layout.get("vertices"), layout.lines.get("vertices")
    points = (
        {name: _read_point(point, line) for name, point in listed.items()}
        if isinstance(listed, Table)
        else {}
    )
    vertices = list(points) or [read_name(name, "a vertex", line) for name in layout.sequence("vertices")]
    directed = not layout.boolean("undirected")
    graph = Graph.from_edges(edges, directed=directed, vertices=vertices, coordinates=points)
    if vertices and graph.size > len(set(vertices)):
        notes.append(f"{graph.name(len(set(vertices)))} is in an edge, but not under vertices")
    if "allow_wait_actions" in layout and not layout.boolean("allow_wait_actions"):
        loops = {source for source, target in edges if source == target}
        if len(loops) < graph.size:
            cause = "allow_wait_actions: false is not supported, unless every vertex has an edge to itself"
            raise InputError(f"{cause}: agents can always wait", line=layout.lines["allow_wait_actions"])
    return graph


def _read_edge(edge: Any, otherwise: int) -> tuple[str, str]:
    line = line_of(edge, otherwise)
    if not isinstance(edge, Items) or len(edge) != 2:
        raise InputError("an edge must be two vertices, such as [A, B]; each takes one step", line=line)
    return read_name(edge[0], "an edge's end", line), read_name(edge[1], "an edge's end", line)


def _read_point(point: Any, line: int | None) -> tuple[float, float]:
    """Coordinates serve drawing alone, so a height is left out."""
    try:
        numbers = [float(number) for number in point] if isinstance(point, Items) else []
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) not in (2, 3) or not all(map(math.isfinite, numbers)):
        raise InputError(
            "a vertex's coordinates must be numbers, such as [0.5, 2]", line=line_of(point, line)
        )
    return numbers[0], numbers[1]


def _grid_lines(graph: Graph) -> list[str]:
    assert graph.grid is not None
    height, width = graph.grid.shape
    obstacles = [f"    - [{x}, {y}]" for y, x in np.argwhere(graph.grid < 0).tolist()]
    return ["map:", f"  dimensions: [{width}, {height}]", *_block("obstacles", obstacles)]


def _roadmap_lines(graph: Graph) -> list[str]:
    names = [scalar(show(name)) for name in graph.names(range(graph.size))]
    edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    undirected = set(edges) == {(target, source) for source, target in edges}
    lines = ["roadmap:", f"  undirected: {str(undirected).lower()}", "  allow_wait_actions: true"]
    if graph.coordinates is None:
        lines += _block("vertices", [f"    - {name}" for name in names])
    else:
        points = cast(list[list[float]], graph.coordinates.tolist())
        lines += _block(
            "vertices", [f"    {name}: {point}" for name, point in zip(names, points, strict=True)]
        )
    kept = [f"    - [{names[u]}, {names[v]}]" for u, v in edges if u < v or not undirected]
    return lines + _block("edges", kept)


def _block(key: str, entries: list[str]) -> list[str]:
    return [f"  {key}:", *entries] if entries else [f"  {key}: []"]
