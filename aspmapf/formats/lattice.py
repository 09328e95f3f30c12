"""Recognise a grid in a graph whose vertices are named (x,y), as those of most fact files are."""

from dataclasses import replace
from typing import cast

import numpy as np

from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Instance
from aspmapf.model.names import Cell, as_cell
from aspmapf.model.tasks import NO_GOAL, Closed, Stop


def as_grid(instance: Instance) -> Instance | None:
    """The same instance on a grid, with the same coordinates; None if no grid has exactly its edges."""
    graph = instance.graph
    if graph.grid is not None:
        return instance
    cells = [as_cell(cast(str, name)) for name in graph.names(range(graph.size))]
    if not cells or None in cells:
        return None
    xs, ys = np.array(cells).T
    if min(xs.min(), ys.min()) < 0:
        return None
    width, height = int(xs.max()) + 1, int(ys.max()) + 1
    try:
        check_grid_size(width, height)
    except InputError:
        return None
    blocked = np.ones((height, width), bool)
    blocked[ys, xs] = False
    grid = Graph.from_grid(blocked)
    steps = abs(xs[graph.sources] - xs[graph.targets]) + abs(ys[graph.sources] - ys[graph.targets])
    if len(steps) != len(grid.sources) or (steps != 1).any():
        return None
    return _moved(instance, grid, cast(list[Cell], cells))


def _moved(instance: Instance, grid: Graph, cells: list[Cell]) -> Instance:
    agents, tasks = [], {}
    for index, agent in enumerate(instance.agents):
        goal, listed = instance.goals[index], instance.potential_goals[index]
        agents.append((agent.name, cells[instance.starts[index]], None if goal == NO_GOAL else cells[goal]))
        if agent.name in instance.tasks:
            tasks[agent.name] = replace(
                instance.tasks[agent.name],
                stops=[Stop(cells[vertex], dwell) for vertex, dwell in instance.stops[index]],
                potential_goals=None if listed is None else [cells[vertex] for vertex in listed],
            )
    closed = [Closed(cells[vertex], first, last) for vertex, first, last in instance.closures]
    return Instance(grid, agents, tasks=tasks, closed=closed)
