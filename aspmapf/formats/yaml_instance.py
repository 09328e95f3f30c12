"""Instances in the YAML of libMultiRobotPlanning (Hönig): a grid or a roadmap, and named agents."""

import math
from dataclasses import replace
from typing import Any, cast

import numpy as np

from aspmapf.formats import yaml_tasks, yaml_tree
from aspmapf.formats.files import on_line
from aspmapf.formats.lattice import as_grid
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import whole_number
from aspmapf.formats.yaml_tree import Items, Table, as_table, line_of, scalar, vertex_scalar
from aspmapf.formats.yaml_values import place_text, read_cell, read_name, read_place
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Agent, Instance
from aspmapf.model.lanes import checked_steps
from aspmapf.model.names import show
from aspmapf.model.tasks import Task

# Keys of related tools, and why each is refused where it is not known.
_UNSUPPORTED = {
    "potentialGoals": "only an agent has this key",
    "dynamic_obstacles": "an instance has no moving obstacles; list the cells and times under `closed`",
    "conflicts": "two edges conflict only when agents swap; state other conflicts with --rules",
}


def parse(text: str) -> Listing:
    root = yaml_tree.parse(text)
    if "schedule" in root:
        raise InputError("this is a plan, not an instance")
    _check_keys(root, ("map", "roadmap", "closed", "agents"), "the file")
    if ("map" in root) == ("roadmap" in root):
        raise InputError("the file must have either a map or a roadmap")
    kind, notes = "map" if "map" in root else "roadmap", list[str]()
    layout = as_table(root[kind], f"the {kind}", root.lines[kind])
    graph = _read_grid(layout, notes) if kind == "map" else _read_roadmap(layout, notes)
    entries = [as_table(entry, "an agent", root.lines["agents"]) for entry in root.sequence("agents")]
    read = [_read_agent(entry, index, graph) for index, entry in enumerate(entries)]
    agents, tasks, overruled = [agent for agent, _ in read], dict[str, Task](), []
    for (agent, task), entry in zip(read, entries, strict=True):
        if agent.goal is not None and task.potential_goals:
            overruled.append(f"agent {agent.name} on line {entry.line}")
            task = replace(task, potential_goals=None)
        tasks.setdefault(agent.name, task)  # -k may drop a second agent of this name
    if overruled:
        notes.append(f"potentialGoals beside a goal change nothing: {len(overruled)}, first {overruled[0]}")
    closed = yaml_tasks.read_closed(root, graph)
    return Listing(graph, agents, [entry.line for entry in entries], notes, tasks=tasks, closed=closed)


def render(instance: Instance) -> tuple[str, list[str]]:
    """The text, and notes on how it differs from the original."""
    grid, notes = as_grid(instance), []
    if grid is not None and grid.graph.water is not None:
        grid, notes = None, ["a YAML map has no water, so the grid is written as a directed roadmap"]
    lines = _roadmap_lines(instance.graph) if grid is None else _grid_lines(grid.graph)
    instance, on_grid = grid or instance, grid is not None
    lines += [*yaml_tasks.closed_lines(instance, on_grid), "agents:"]
    for name, start, goal in instance.agents:
        lines += [f"  - name: {scalar(name)}", f"    start: {place_text(start, on_grid)}"]
        lines += yaml_tasks.task_lines(instance.tasks[name], on_grid) if name in instance.tasks else []
        lines += [] if goal is None else [f"    goal: {place_text(goal, on_grid)}"]
    return "\n".join(lines) + "\n", notes


def _check_keys(table: Table, known: tuple[str, ...], where: str) -> None:
    for key in [key for key in _UNSUPPORTED if key in table and key not in known]:
        if table.filled(key):
            raise InputError(f"{key} is not supported: {_UNSUPPORTED[key]}", line=table.lines[key])
        del table[key], table.lines[key]
    table.allow(known, where)


def _read_agent(entry: Table, index: int, graph: Graph) -> tuple[Agent, Task]:
    _check_keys(entry, ("name", "start", "goal", *yaml_tasks.AGENT_KEYS), "an agent")
    name = read_name(entry.get("name", str(index)), "an agent's name", entry.line)
    who = f"agent {name}"
    start = read_place(graph, entry.need("start", who), f"the start of {who}", entry.lines["start"])
    task = yaml_tasks.read_task(entry, name, graph)
    # A roadmap may have a vertex that is called null.
    has_goal = entry.filled("goal") or ("goal" in entry and graph.find(entry["goal"]) is not None)
    if task.potential_goals is not None and not has_goal:
        return Agent(name, start, None), task
    if "goal" not in entry:
        raise InputError(f"{who} has no goal, and no potentialGoals", line=entry.line)
    return Agent(
        name, start, read_place(graph, entry["goal"], f"the goal of {who}", entry.lines["goal"])
    ), task


def _read_grid(layout: Table, notes: list[str]) -> Graph:
    _check_keys(layout, ("dimensions", "obstacles"), "the map")
    width, height = read_cell(layout.need("dimensions", "the map"), "the dimensions", layout.line)
    if min(width, height) < 1:
        raise InputError("the dimensions must be at least 1", line=layout.lines["dimensions"])
    check_grid_size(width, height)
    blocked, outside = np.zeros((height, width), bool), []
    for obstacle in layout.sequence("obstacles"):
        x, y = read_cell(obstacle, "an obstacle", layout.lines["obstacles"])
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
    edges = _read_edges(layout)
    listed, line = layout.get("vertices"), layout.lines.get("vertices")
    points = (
        {name: _read_point(point, line) for name, point in listed.items()}
        if isinstance(listed, Table)
        else {}
    )
    vertices = list(points) or [read_name(name, "a vertex", line) for name in layout.sequence("vertices")]
    directed = not layout.boolean("undirected")
    with on_line(layout.lines["edges"]):
        graph = Graph.from_edges(edges, directed=directed, vertices=vertices, coordinates=points)
    if vertices and graph.listed > len(set(vertices)):
        notes.append(f"{graph.name(len(set(vertices)))} is in an edge, but not under vertices")
    if "allow_wait_actions" in layout and not layout.boolean("allow_wait_actions"):
        loops = {source for source, target, _ in edges if source == target}
        if len(loops) < graph.listed:
            cause = "allow_wait_actions: false is not supported, unless every vertex has an edge to itself"
            raise InputError(f"{cause}: agents can always wait", line=layout.lines["allow_wait_actions"])
    return graph


def _read_edges(layout: Table) -> list[tuple[str, str, int]]:
    entries = layout.sequence("edges")
    edges = [_read_edge(entry, layout.lines["edges"]) for entry in entries]
    first: dict[frozenset[str], tuple[int, int]] = {}
    if any(steps > 1 for *_, steps in edges):
        for (source, target, steps), entry in zip(edges, entries, strict=True):
            other, line = first.setdefault(frozenset((source, target)), (steps, entry.line))
            if other != steps:
                cause = f"the edge between {source} and {target} is given with {other} steps on line {line}"
                raise InputError(f"{cause} and with {steps} here; both ways take the same", line=entry.line)
    return edges


def _read_edge(edge: Any, otherwise: int) -> tuple[str, str, int]:
    line = line_of(edge, otherwise)
    if not isinstance(edge, Items) or len(edge) not in (2, 3):
        raise InputError("an edge must be two vertices and perhaps its steps: [A, B] or [A, B, 3]", line=line)
    source, target = read_name(edge[0], "an edge's end", line), read_name(edge[1], "an edge's end", line)
    if len(edge) == 2:
        return source, target, 1
    with on_line(line):
        return source, target, checked_steps(whole_number(edge[2], "an edge's steps", line), source, target)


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
    names = [vertex_scalar(show(name)) for name in graph.names(range(graph.listed))]
    edges = graph.listed_edges()
    undirected = set(edges) == {(target, source, steps) for source, target, steps in edges}
    if undirected:  # a lane keeps its direction, from which its places are counted
        edges = [(u, v, 1) for u, v, steps in edges if steps == 1 and u < v]
        edges += [lane[:3] for lane in graph.lanes]
    lines = ["roadmap:", f"  undirected: {str(undirected).lower()}", "  allow_wait_actions: true"]
    if graph.coordinates is None:
        lines += _block("vertices", [f"    - {name}" for name in names])
    else:
        points = cast(list[list[float]], graph.coordinates[: graph.listed].tolist())
        lines += _block(
            "vertices", [f"    {name}: {point}" for name, point in zip(names, points, strict=True)]
        )
    kept = [f"    - [{names[u]}, {names[v]}{f', {steps}' * (steps > 1)}]" for u, v, steps in edges]
    return lines + _block("edges", kept)


def _block(key: str, entries: list[str]) -> list[str]:
    return [f"  {key}:", *entries] if entries else [f"  {key}: []"]
