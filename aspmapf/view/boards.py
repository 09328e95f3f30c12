"""The ground that agents move on, measured in cells, with x to the right and y downward.

A *place* is a number for anywhere an agent can be drawn, which in an invalid plan may be no vertex.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aspmapf.formats.lattice import as_grid
from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance
from aspmapf.model.names import as_cell
from aspmapf.model.tasks import NO_GOAL
from aspmapf.rules.map_changes import MapChanges
from aspmapf.view.labels import Labels
from aspmapf.view.layout import Points, arrange, direct_edges

FREE, BLOCKED, WET = 0, 1, 2

_MOST_ADDED_DRAWN = 400  # more, such as every diagonal, would hide the map


class _Board:
    """`added` and `removed` are the steps that an edit changes, as pairs of places."""

    def __init__(self, graph: Graph, edited: Graph, places: NDArray[Any]):
        self._places = places  # by vertex
        self.added = self.removed = np.zeros((0, 2), np.int64)
        if edited is not graph:
            old, new = (each.sources.astype(np.int64) * graph.size + each.targets for each in (graph, edited))
            self.added, self.removed = (
                places[np.stack(np.divmod(np.setdiff1d(*keys), graph.size), axis=1)]
                for keys in ((new, old), (old, new))
            )

    def places_of(self, vertices: Sequence[int]) -> list[int]:
        return self._places[np.asarray(vertices, np.int64)].tolist()

    @property
    def doors(self) -> NDArray[Any]:
        """The added steps that are drawn, each once."""
        return np.unique(np.sort(self.added[: 0 if len(self.added) > _MOST_ADDED_DRAWN else None]), axis=0)


class GridBoard(_Board):
    """Places count the cells of the map with a border around it, which stands for all that is off the map.

    `grid` is the graph as a grid, if it did not come as one.
    """

    def __init__(self, graph: Graph, edited: Graph | None = None, grid: Graph | None = None):
        grid = grid or graph
        assert grid.grid is not None
        self.cells: NDArray[np.uint8] = np.where(grid.grid < 0, BLOCKED, FREE).astype(np.uint8)
        if grid.water is not None:
            self.cells[grid.water & (grid.grid >= 0)] = WET
        self.height, self.width = self.cells.shape
        if grid is graph:
            places = np.flatnonzero(np.pad(self.cells != BLOCKED, 1))
        else:
            places = np.array([self.place(name) for name in graph.names(range(graph.size))])
        super().__init__(graph, edited or graph, places)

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

    def adjoining(self, place: int) -> Sequence[int]:
        return place - 1, place + 1, place - self.width - 2, place + self.width + 2


class RoadBoard(_Board):
    """Places are the vertices. The hidden places of long edges come last, and have no names."""

    def __init__(self, graph: Graph, edited: Graph | None = None, marked: Sequence[int] = ()):
        super().__init__(graph, edited := edited or graph, np.arange(graph.size))
        self.place, self.lanes = graph.find, graph.lanes
        self.names = [str(name) for name in graph.names(range(graph.listed))]
        self.edges: IntArray = np.stack([edited.sources, edited.targets], axis=1)
        edges, _ = direct_edges(edited)
        keys, mirrored = edges @ (graph.size, 1), edges @ (1, graph.size)
        two_way, is_new = np.isin(mirrored, keys), np.isin(keys, self.doors @ (graph.size, 1))
        # One line serves both directions.
        self.roads = edges[(~two_way | (keys < mirrored)) & ~is_new]
        self._one_way = edges[~two_way]
        points = arrange(graph)
        self.labels = Labels(self.names, points, edges, graph.lanes, marked)
        extent = np.r_[points - 1, points + 1, self.labels.ends(), [[0, 0]]]
        self.vertices: Points = points - extent.min(axis=0)
        self.labels.anchors -= extent.min(axis=0)
        self.width, self.height = np.maximum(np.ptp(extent, axis=0), 1).tolist()

    def points(self, places: ArrayLike) -> Points:
        return self.vertices[np.asarray(places, np.int64)]

    def adjoining(self, place: int) -> Sequence[int]:
        """The marks on two vertices never touch."""
        return ()

    def arrowheads(self) -> Points:
        """A triangle on each one-way edge, a little past its middle."""
        tails, heads = self.vertices[self._one_way.T]
        along = (heads - tails) / np.maximum(np.hypot(*(heads - tails).T), 1e-9)[:, None]
        middles = tails + 0.55 * (heads - tails)
        backs, across = middles - 0.15 * along, along[:, ::-1] * (0.13, -0.13)
        return np.stack([middles + 0.17 * along, backs + across, backs - across], axis=1)


Board = GridBoard | RoadBoard


def board_for(instance: Instance, changes: MapChanges) -> Board:
    """A grid that came as a graph, as in most fact files, is drawn as a grid too."""
    graph = instance.graph
    edited = graph if changes.edges is None else graph.with_edges(*changes.edges)
    if grid := as_grid(Instance(graph, [])):
        return GridBoard(graph, edited, grid.graph)
    marked = {*instance.starts, *instance.goals, *(vertex for vertex, *_ in instance.closures)}
    marked.update(vertex for stops in instance.stops for vertex, _ in stops)
    marked.update(vertex for goals in instance.potential_goals for vertex in goals or ())
    marked.update(vertex for shut in changes.closed for vertex in shut.vertices)
    return RoadBoard(graph, edited, [vertex for vertex in marked if NO_GOAL < vertex < graph.listed])
