"""A directed graph with named vertices. Solvers see only the vertex numbers 0 to `size` - 1."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aspmapf.model.errors import InputError
from aspmapf.model.limits import MAX_EDGES, MAX_SIDE, MAX_VERTICES
from aspmapf.model.names import Position

IntArray = NDArray[np.int32]


class Graph:
    """Build one with `from_grid` or `from_edges`. Waiting is always possible, so loops are dropped."""

    def __init__(self, size: int, sources: ArrayLike, targets: ArrayLike):
        source, target = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
        keys = np.sort((source * size + target)[source != target])
        keys = keys[np.diff(keys, prepend=-1) != 0]
        self.size = size
        # The edges, sorted by source; those that leave v are first_edge[v] up to first_edge[v + 1].
        self.sources: IntArray = (keys // max(size, 1)).astype(np.int32)
        self.targets: IntArray = (keys % max(size, 1)).astype(np.int32)
        self.first_edge: IntArray = np.searchsorted(self.sources, np.arange(size + 1)).astype(np.int32)
        self.grid: IntArray | None = None  # [y, x] holds the cell's vertex, or -1 on an obstacle
        self.coordinates: NDArray[Any] | None = None  # (x, y) of each vertex, where known
        self.water: NDArray[np.bool_] | None = None  # [y, x] is true on a grid's water, if it has any
        self._names: Sequence[str] = ()

    @classmethod
    def from_grid(cls, obstacles: ArrayLike, *, water: ArrayLike | None = None) -> "Graph":
        """A 4-connected grid; `obstacles[y][x]` is true where blocked. Water is entered only from water."""
        blocked = _as_mask(obstacles)
        check_grid_size(blocked.shape[1], blocked.shape[0])
        ys, xs = np.nonzero(~blocked)
        grid = np.full(blocked.shape, -1, np.int32)
        grid[ys, xs] = np.arange(len(xs))
        graph = cls(len(xs), [], [])
        graph.grid, graph.coordinates = grid, np.stack([xs, ys], axis=1)
        graph.water = None if water is None else _as_mask(water)
        # The neighbours come out sorted, which spares a large map the constructor's sorting.
        neighbours = _neighbours(grid, graph.water)
        degrees = np.count_nonzero(neighbours >= 0, axis=1)
        graph.sources = np.repeat(np.arange(graph.size, dtype=np.int32), degrees)
        graph.targets = neighbours[neighbours >= 0]
        graph.first_edge[1:] = np.cumsum(degrees)
        return graph

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Any, Any]],
        *,
        directed: bool = True,
        vertices: Iterable[Any] = (),
        coordinates: Mapping[Any, tuple[float, float]] | None = None,
    ) -> "Graph":
        """A graph over names; one that is not a string is turned into one. `vertices` adds isolated ones."""
        numbers: dict[str, int] = {}
        for vertex in vertices:
            numbers.setdefault(as_name(vertex), len(numbers))
        ends: list[int] = []
        for edge in edges:
            if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) != 2:
                raise InputError(f"an edge is a pair of vertices, not {edge!r}")
            ends += [numbers.setdefault(as_name(end), len(numbers)) for end in edge]
            if len(numbers) > MAX_VERTICES or len(ends) > 2 * MAX_EDGES:
                raise InputError(f"the size limit is {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges")
        sources, targets = ends[0::2], ends[1::2]
        if not directed:
            sources, targets = sources + targets, targets + sources
        graph = cls(len(numbers), sources, targets)
        graph._names = list(numbers)
        placed = {as_name(vertex): point for vertex, point in (coordinates or {}).items()}
        if placed and all(name in placed for name in numbers):
            graph.coordinates = np.array([placed[name] for name in numbers], float)
        return graph

    def with_edges(self, sources: ArrayLike, targets: ArrayLike) -> "Graph":
        """The same vertices and names under other edges."""
        graph = Graph(self.size, sources, targets)
        graph.grid, graph.coordinates, graph._names = self.grid, self.coordinates, self._names
        return graph

    def successors(self, vertex: int) -> list[int]:
        return self.targets[self.first_edge[vertex] : self.first_edge[vertex + 1]].tolist()

    def name(self, vertex: int) -> Position:
        if self.grid is None or self.coordinates is None:
            return self._names[vertex]
        return self.coordinates.item(vertex, 0), self.coordinates.item(vertex, 1)

    def names(self, vertices: Sequence[int] | IntArray) -> list[Position]:
        if self.grid is None or self.coordinates is None:
            return [self._names[vertex] for vertex in vertices]
        xs, ys = self.coordinates[np.asarray(vertices, np.int64)].T.tolist()
        return list(zip(xs, ys, strict=True))

    def find(self, name: Any) -> int | None:
        """The vertex of that name; None for an obstacle, or anything else that is not a vertex."""
        if self.grid is None:
            return self._numbers.get(as_name(name))
        if not self.on_map(name):
            return None
        vertex = int(self.grid[name[1], name[0]])
        return vertex if vertex >= 0 else None

    def on_map(self, name: Any) -> bool:
        """Whether this is a cell of the grid, free or blocked."""
        if self.grid is None or not isinstance(name, tuple | list | np.ndarray) or len(name) != 2:
            return False
        (x, y), (height, width) = name, self.grid.shape
        whole = isinstance(x, int | np.integer) and isinstance(y, int | np.integer)
        return whole and 0 <= x < width and 0 <= y < height

    def why_missing(self, name: Any) -> str:
        """Why `find` gave None, to follow the name in a message."""
        if self.grid is None:
            return "is not a vertex"
        if self.on_map(name):
            return "is an obstacle"
        return f"is off the map ({self.grid.shape[1]} wide, {self.grid.shape[0]} high)"

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: vertex for vertex, name in enumerate(self._names)}


def as_name(value: Any) -> str:
    """Any value as a name; a tuple reads as in a logic program."""
    if isinstance(value, tuple | list | np.ndarray):
        return f"({','.join(map(as_name, value))})"
    return value if isinstance(value, str) else str(value)


def check_grid_size(width: int, height: int) -> None:
    if max(width, height) > MAX_SIDE or width * height > MAX_VERTICES:
        raise InputError(
            f"a map of {width} x {height} is past the size limit of {MAX_SIDE:,} a side "
            f"and {MAX_VERTICES:,} cells"
        )


def _neighbours(grid: IntArray, water: NDArray[np.bool_] | None) -> IntArray:
    """For each vertex, those above, left, right and below that it may enter, or -1."""
    free, framed = grid >= 0, np.pad(grid, 1, constant_values=-1)
    sides = (framed[:-2, 1:-1], framed[1:-1, :-2], framed[1:-1, 2:], framed[2:, 1:-1])
    neighbours = np.stack([side[free] for side in sides], axis=1)
    if water is not None:
        wet = water[free]
        neighbours[wet[neighbours] & ~wet[:, None]] = -1
    return neighbours


def _as_mask(cells: ArrayLike) -> NDArray[np.bool_]:
    try:
        mask = np.asarray(cells)
    except ValueError:
        raise InputError("the rows of a grid must all have the same length") from None
    if mask.ndim != 2 or mask.dtype.kind not in "biuf" or mask.size == 0:
        raise InputError("a grid is a non-empty two-dimensional array of booleans or numbers")
    return mask.astype(bool, copy=False)
