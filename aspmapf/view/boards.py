"""The ground that agents move on, measured in cells, with x to the right and y downward.

A *place* is a number for anywhere an agent can be drawn, which in an invalid plan may be no vertex.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aspmapf.formats.lattice import as_grid
from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance
from aspmapf.model.names import as_cell
from aspmapf.view.layout import Points, arrange

FREE, BLOCKED, WET = 0, 1, 2


class GridBoard:
    """Places count the cells of the map with a border around it, which stands for all that is off the map."""

    def __init__(self, graph: Graph):
        assert graph.grid is not None
        self.cells: NDArray[np.uint8] = np.where(graph.grid < 0, BLOCKED, FREE).astype(np.uint8)
        if graph.water is not None:
            self.cells[graph.water & (graph.grid >= 0)] = WET
        self.height, self.width = self.cells.shape

    def place(self, position: Any) -> int | None:
        match position:
            case (int() | np.integer() as x, int() | np.integer() as y):
                column, row = min(max(int(x), -1), self.width), min(max(int(y), -1), self.height)
                return (row + 1) * (self.width + 2) + column + 1
            case str():
                return self.place(as_cell(position))
            case np.ndarray():
                return self.place(position.tolist())
        return None

    def points(self, places: ArrayLike) -> Points:
        rows, columns = np.divmod(np.asarray(places, np.int64), self.width + 2)
        return np.stack([columns, rows], axis=-1) - 0.5


class RoadBoard:
    """Places are the vertices."""

    def __init__(self, graph: Graph):
        self.place = graph.find
        self.names = [str(name) for name in graph.names(range(graph.size))]
        self.vertices: Points = arrange(graph) + 1
        name_room = np.clip([0.3 + 0.14 * len(name) for name in self.names], 1, 4)
        self.width = float((self.vertices[:, 0] + name_room).max(initial=1))
        self.height = float(self.vertices[:, 1].max(initial=0) + 1)
        sources, targets = graph.sources.astype(np.int64), graph.targets.astype(np.int64)
        two_way = np.isin(targets * graph.size + sources, sources * graph.size + targets)
        self.edges: IntArray = np.stack([graph.sources, graph.targets], axis=1)
        self.roads = self.edges[~two_way | (sources < targets)]  # one line serves both directions
        self._one_way = self.edges[~two_way]

    def points(self, places: ArrayLike) -> Points:
        return self.vertices[np.asarray(places, np.int64)]

    def arrowheads(self) -> Points:
        """A triangle on each one-way edge, a little past its middle."""
        tails, heads = self.vertices[self._one_way.T]
        along = (heads - tails) / np.maximum(np.hypot(*(heads - tails).T), 1e-9)[:, None]
        middles, across = tails + 0.55 * (heads - tails), along[:, ::-1] * (0.13, -0.13)
        backs = middles - 0.15 * along
        return np.stack([middles + 0.17 * along, backs + across, backs - across], axis=1)


Board = GridBoard | RoadBoard


def board_for(instance: Instance) -> Board:
    """A grid that came as a graph, as in most fact files, is drawn as a grid too."""
    grid = as_grid(instance)
    return GridBoard(grid.graph) if grid else RoadBoard(instance.graph)
