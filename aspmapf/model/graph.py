"""A directed graph with named vertices. Solvers see only the vertex numbers 0 to `size` - 1."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aspmapf.model.errors import InputError, check_type, did_you_mean, warn
from aspmapf.model.lanes import Lane, checked_steps, lane_place, lanes_of
from aspmapf.model.limits import MAX_EDGES, MAX_SIDE, MAX_VERTICES
from aspmapf.model.names import Position, Term, as_cell, as_text
from aspmapf.model.networkx_nodes import (
    Nodes,
    is_multi_view,
    is_networkx,
    is_networkx_graph,
    is_undirected_view,
)

IntArray = NDArray[np.int32]

_WHOLE = int, np.integer


class Graph:
    """Build one with `from_grid`, `from_edges` or `from_networkx`.

    Waiting is always possible, so loops are dropped.
    """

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
        self.lanes: Sequence[Lane] = ()
        self.listed = size  # the vertices from this one on are the hidden places of lanes
        self._names: Sequence[str] = ()
        self._nodes: Nodes | None = None

    @classmethod
    def from_grid(
        cls, obstacles: ArrayLike, *, water: ArrayLike | None = None, threshold: float | None = None
    ) -> "Graph":
        """A 4-connected grid; `obstacles[y][x]` is true where blocked. Water is entered only from water.

        With a `threshold`, a cell is free if its value is from 0 to below that, and so not if it is unknown.
        """
        blocked = _as_mask(obstacles, threshold)
        check_grid_size(blocked.shape[1], blocked.shape[0])
        ys, xs = np.nonzero(~blocked)
        grid = np.full(blocked.shape, -1, np.int32)
        grid[ys, xs] = np.arange(len(xs))
        graph = cls(len(xs), [], [])
        graph.grid, graph.coordinates = grid, np.stack([xs, ys], axis=1)
        graph.water = None if water is None else _as_mask(water)
        if graph.water is not None and graph.water.shape != blocked.shape:
            raise InputError("the water must have as many rows and columns as the grid")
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
        edges: Iterable[tuple[Any, Any] | tuple[Any, Any, int]],
        *,
        directed: bool | None = None,
        vertices: Iterable[Any] = (),
        coordinates: Mapping[Any, tuple[float, float]] | None = None,
    ) -> "Graph":
        """A graph over names; one that is not a string is turned into one. `vertices` adds isolated ones.

        Edges are one-way unless `directed` is false. A third value is the number of steps that one takes.
        """
        check_type(directed, int | np.bool_ | None, "directed is true or false")
        if is_networkx_graph(edges):
            if directed is not None or coordinates or tuple(vertices):
                raise InputError(
                    "a networkx graph has its own direction and vertices; use Graph.from_networkx"
                )
            return cls.from_networkx(edges)
        if directed is None and is_undirected_view(edges):
            advice = "give directed=False, or use Graph.from_networkx"
            warn(f"these edges of an undirected graph are taken as one-way; {advice}")
        directed = directed is None or bool(directed)
        check_type(edges, Iterable, "the edges are a list of pairs")
        check_type(vertices, Iterable, "the vertices are a list")
        check_type(
            coordinates, Mapping | None, "the coordinates are a mapping from each vertex to its (x, y)"
        )
        numbers: dict[str, int] = {}
        for vertex in vertices:
            numbers.setdefault(as_name(vertex), len(numbers))
        listed: list[tuple[int, int, int]] = []
        for edge in edges:
            if not (is_sequence(edge, 2, 3) or (isinstance(edge, set | frozenset) and len(edge) == 2)):
                raise InputError(f"an edge is a pair of vertices, perhaps with its steps, not {edge!r}")
            one, other, *steps = edge
            if steps and is_networkx(edges) and (isinstance(steps[0], Mapping) or is_multi_view(edges)):
                raise InputError("these edges of networkx have keys or attributes; use Graph.from_networkx")
            ends = as_name(one), as_name(other)
            source, target = (numbers.setdefault(end, len(numbers)) for end in ends)
            listed.append((source, target, checked_steps(steps[0], *ends) if steps else 1))
            _check_size(len(numbers), len(listed))
        names = list(numbers)
        lanes = lanes_of(listed, directed, names)
        _check_size(len(names) + sum(lane.steps - 1 for lane in lanes), len(listed))
        pairs = [(source, target) for source, target, steps in listed if steps == 1]
        pairs += [] if directed else [(target, source) for source, target in pairs]
        for lane in lanes:
            names += [lane_place(names[lane.source], names[lane.target], i) for i in range(1, lane.steps)]
            pairs += [*pairwise(lane.places), *pairwise(lane.places[::-1] if lane.both_ways else ())]
        for name in (name for name in names[len(numbers) :] if name in numbers):
            raise InputError(f"{name} is the name of a vertex, and of a place on a long edge")
        graph = cls(len(names), *np.array(pairs, np.int64).reshape(-1, 2).T)
        graph._names, graph.lanes, graph.listed = names, lanes, len(numbers)
        placed = {as_name(vertex): point for vertex, point in (coordinates or {}).items()}
        if placed and all(name in placed for name in numbers):
            points = _as_points([placed[name] for name in numbers])
            hidden = [np.linspace(points[u], points[v], steps + 1)[1:-1] for u, v, steps, *_ in lanes]
            graph.coordinates = np.concatenate([points, *hidden])
        return graph

    @classmethod
    def from_networkx(cls, graph: Any, *, steps: str | None = None) -> "Graph":
        """With its direction. Paths hold its own nodes, and a node's attribute `pos` places it in a drawing.

        `steps` names the attribute that says how many steps an edge takes; otherwise each takes one.
        """
        if not is_networkx_graph(graph):
            raise InputError(f"from_networkx takes a networkx graph, not {type(graph).__name__}")
        check_type(steps, str | None, "steps is the name of an edge attribute")
        nodes = Nodes(graph)
        names = dict(zip(nodes.objects, nodes.names(), strict=True))
        weighed = [
            (names[u], names[v], value) for u, v, value in graph.edges(data=steps or "weight") if u != v
        ]
        if steps is None and any(value not in (None, 1) for *_, value in weighed):
            warn('the weights are not read; for steps, use Graph.from_networkx(graph, steps="weight")')
        if steps and weighed and all(value is None for *_, value in weighed):
            raise InputError(f"no edge has the attribute {steps!r}")
        edges = [(u, v, _whole(value) if steps and value is not None else 1) for u, v, value in weighed]
        edges = _shortest_of_parallel(edges, graph.is_directed()) if graph.is_multigraph() else edges
        points = {name: graph.nodes[node].get("pos", as_cell(name)) for node, name in names.items()}
        points = {name: point[:2] for name, point in points.items() if is_sequence(point, 2, 3)}
        built = cls.from_edges(
            edges, directed=graph.is_directed(), vertices=names.values(), coordinates=points
        )
        built._nodes = nodes
        return built

    def with_edges(self, sources: ArrayLike, targets: ArrayLike) -> "Graph":
        """The same vertices and names under other edges."""
        graph = Graph(self.size, sources, targets)
        graph.grid, graph.coordinates, graph._names = self.grid, self.coordinates, self._names
        graph.lanes, graph.listed, graph._nodes = self.lanes, self.listed, self._nodes
        return graph

    def listed_edges(self) -> list[tuple[int, int, int]]:
        """Each direction of each edge, with its steps and without the hidden places."""
        short = np.maximum(self.sources, self.targets) < self.listed
        ends = zip(self.sources[short].tolist(), self.targets[short].tolist(), strict=True)
        edges = [(source, target, 1) for source, target in ends]
        for source, target, steps, _, both_ways in self.lanes:
            edges += [(source, target, steps), *[(target, source, steps)] * both_ways]
        return edges

    @cached_property
    def cells(self) -> NDArray[Any] | None:
        """The (x, y) of each vertex, if the graph is a grid or a fact file's picture of one."""
        if self.grid is not None:
            return self.coordinates
        found = [as_cell(name) if isinstance(name, Term) else None for name in self._names]
        if not found or None in found:
            return None
        cells = np.array(found)
        return cells if (abs(cells[self.sources] - cells[self.targets]).sum(axis=1) == 1).all() else None

    def successors(self, vertex: int) -> list[int]:
        return self.targets[self.first_edge[vertex] : self.first_edge[vertex + 1]].tolist()

    def has_edges(self, sources: NDArray[Any], targets: NDArray[Any]) -> NDArray[np.bool_]:
        """For each pair, by bisection among the few edges that leave its source."""
        low, end = self.first_edge[sources], self.first_edge[sources + 1]
        if not len(self.targets):
            return low < end
        for bit in reversed(range(int((end - low).max(initial=0)).bit_length())):
            probe = low + (1 << bit)
            low = np.where((probe < end) & (self.targets.take(probe, mode="clip") <= targets), probe, low)
        return (low < end) & (self.targets.take(low, mode="clip") == targets)

    def name(self, vertex: int) -> Position:
        if self.grid is None or self.coordinates is None:
            return self._names[vertex]
        return self.coordinates.item(vertex, 0), self.coordinates.item(vertex, 1)

    def names(self, vertices: Sequence[int] | IntArray) -> list[Position]:
        if self.grid is None or self.coordinates is None:
            return [self._names[vertex] for vertex in vertices]
        xs, ys = self.coordinates[np.asarray(vertices, np.int64)].T.tolist()
        return list(zip(xs, ys, strict=True))

    def as_nodes(self, places: list[Position]) -> list[Any]:
        """The networkx nodes that have these names; on any other graph, the names themselves."""
        if self._nodes is None:
            return places
        nodes, found = self._nodes.objects, zip(places, map(self.find, places), strict=True)
        return [place if vertex is None or vertex >= len(nodes) else nodes[vertex] for place, vertex in found]

    def find(self, name: Any) -> int | None:
        """The vertex of that name; None for an obstacle, or anything else that is not a vertex."""
        if self.grid is None:
            vertex = self._nodes.find(name) if self._nodes else None
            return self._numbers.get(as_name(name)) if vertex is None else vertex
        if not self.on_map(name):
            return None
        vertex = self.grid.item(int(name[1]), int(name[0]))
        return vertex if vertex >= 0 else None

    def find_all(self, names: Sequence[Any]) -> list[int | None]:
        """`find` for each; many times quicker where all are free cells of a grid."""
        with contextlib.suppress(ValueError, TypeError, IndexError):
            if self.grid is not None and (cells := np.asarray(names)).dtype.kind == "i" and cells.ndim == 2:
                xs, ys = cells.T
                if cells.min() >= 0 and (found := self.grid[ys, xs]).min() >= 0:
                    return found.tolist()
        return list(map(self.find, names))

    def on_map(self, name: Any) -> bool:
        """Whether this is a cell of the grid, free or blocked."""
        if self.grid is None or not (type(name) is tuple or is_sequence(name, 2)) or len(name) != 2:
            return False
        (x, y), (height, width) = name, self.grid.shape
        whole = isinstance(x, _WHOLE) and isinstance(y, _WHOLE)
        return whole and 0 <= x < width and 0 <= y < height

    def why_missing(self, name: Any) -> str:
        """Why `find` gave None, to follow the name in a message."""
        if self.grid is None:
            return f"is not a vertex{did_you_mean(as_name(name), self._names)}"
        if not is_sequence(name, 2) or not all(isinstance(part, _WHOLE) for part in name):
            return "is not a cell, which is two whole numbers (x, y)"
        if self.on_map(name):
            return "is an obstacle"
        return f"is off the map ({self.grid.shape[1]} wide, {self.grid.shape[0]} high)"

    @cached_property
    def _numbers(self) -> dict[str, int]:
        names, mirrored = self._names, dict[str, int]()
        for lane in self.lanes:  # a plan may count the places from the other end
            for position, vertex in enumerate(lane.places[-2:0:-1], 1):
                mirrored[lane_place(names[lane.target], names[lane.source], position)] = vertex
        return mirrored | {name: vertex for vertex, name in enumerate(names)}


def as_name(value: Any) -> str:
    """Any value as a name; a tuple reads as in a logic program."""
    if isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim):
        return f"({','.join(map(as_name, value))})"
    return as_text(value) if isinstance(value, str) else str(value)


def is_sequence(value: Any, *lengths: int) -> bool:
    """Whether it is a tuple, a list, an array or the like, of one of these lengths if any are given."""
    if isinstance(value, str | bytes | Mapping | type) or not hasattr(value, "__getitem__"):
        return False
    if hasattr(value, "columns") or hasattr(value, "nnz"):  # a data frame or a sparse matrix lists no rows
        return False
    return (
        hasattr(value, "__len__")
        and getattr(value, "ndim", 1) > 0
        and len(value) in (lengths or [len(value)])
    )


def check_grid_size(width: int, height: int) -> None:
    if max(width, height) > MAX_SIDE or width * height > MAX_VERTICES:
        raise InputError(
            f"a map of {width} x {height} is past the size limit of {MAX_SIDE:,} a side "
            f"and {MAX_VERTICES:,} cells"
        )


def _check_size(vertices: int, edges: int) -> None:
    if vertices > MAX_VERTICES or edges > MAX_EDGES:
        raise InputError(f"the size limit is {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges")


def _neighbours(grid: IntArray, water: NDArray[np.bool_] | None) -> IntArray:
    """For each vertex, those above, left, right and below that it may enter, or -1."""
    free, framed = grid >= 0, np.pad(grid, 1, constant_values=-1)
    sides = (framed[:-2, 1:-1], framed[1:-1, :-2], framed[1:-1, 2:], framed[2:, 1:-1])
    neighbours = np.stack([side[free] for side in sides], axis=1)
    if water is not None:
        wet = water[free]
        neighbours[wet[neighbours] & ~wet[:, None]] = -1
    return neighbours


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float | np.floating) and float(value).is_integer() else value


def _shortest_of_parallel(edges: list[tuple[str, str, Any]], directed: bool) -> list[tuple[str, str, Any]]:
    shortest: dict[object, tuple[str, str, int]] = {}
    for one, other, value in edges:
        key, steps = (one, other) if directed else frozenset([one, other]), checked_steps(value, one, other)
        if key not in shortest or steps < shortest[key][2]:
            shortest[key] = one, other, steps
    return list(shortest.values())


def _as_points(points: list[Any]) -> NDArray[Any]:
    try:
        if (array := np.array(points, float)).ndim == 2 and array.shape[1] > 1:
            return array
    except (TypeError, ValueError):
        pass
    raise InputError("the coordinates of each vertex are two numbers, (x, y)")


def _as_mask(cells: ArrayLike, threshold: float | None = None) -> NDArray[np.bool_]:
    try:
        mask = np.asarray(cells)
    except ValueError:
        raise InputError("the rows of a grid must all have the same length") from None
    if mask.ndim != 2 or mask.dtype.kind not in "biuf" or mask.size == 0:
        raise InputError("a grid is a non-empty two-dimensional array of booleans or numbers")
    unknown = getattr(cells, "mask", False) if isinstance(cells, np.ndarray) else False  # a masked array
    if threshold is not None:
        if isinstance(threshold, bool) or not isinstance(threshold, Real) or not 0 < threshold < 2**64:
            raise InputError(f"the threshold is a number above 0, not {threshold!r}")
        return ~((mask >= 0) & (mask < threshold)) | unknown
    mask = np.where(unknown, 1, mask) if np.any(unknown) else mask
    if mask.dtype.kind == "f" and len(odd := np.argwhere(mask != np.round(mask))):
        y, x = odd[0].tolist()
        advice = "give threshold=, the value from which a cell is blocked"
        raise InputError(f"the cell ({x},{y}) is {mask[y, x]:g}, neither free (0) nor blocked (1); {advice}")
    return mask.astype(bool, copy=False)
