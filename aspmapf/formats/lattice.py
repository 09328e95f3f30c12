"""Recognise a grid in a graph whose vertices are named (x,y), as those of most fact files are."""

from typing import cast

import numpy as np

from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, check_grid_size
from aspmapf.model.instance import Instance
from aspmapf.model.names import as_cell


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
    places = zip(instance.agents, instance.starts, instance.goals, strict=True)
    return Instance(grid, [(agent.name, cells[start], cells[goal]) for agent, start, goal in places])
