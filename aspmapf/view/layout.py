"""Where the vertices of a roadmap are drawn."""

import re

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.graph import Graph
from aspmapf.search.components import components
from aspmapf.search.distances import distances_from

Points = NDArray[np.float64]

_SPACING = 2.0  # the length of a short edge, in cells
_PAIR = re.compile(r"\w*\((-?\d{1,9}),(-?\d{1,9})\)")
_PIVOTS = 30
_MOST_FOR_STRESS = 500
_STRESS_ROUNDS = 150
_WIDEST = 10_000  # cells; past this a point's place would get lost in rounding


def arrange(graph: Graph) -> Points:
    """The graph's coordinates, else those in names such as `(3,4)`, else a layout; in cells from (0, 0).

    The hidden places of a long edge lie evenly along it.
    """
    if not graph.size:
        return np.zeros((0, 2))
    edges, steps = direct_edges(graph)
    points = _given(graph)
    if points is None:
        points = _laid_out(Graph(graph.listed, *edges.T))
    points = points - points.min(axis=0)
    # A long edge needs room for its duration, and for agents that follow each other on it.
    lengths = np.hypot(*(points[edges[:, 0]] - points[edges[:, 1]]).T) / np.clip(0.5 * steps, 1, 2)
    short = np.quantile(lengths[lengths > 0], 0.2) if lengths.any() else points.max() / graph.listed**0.5
    points = points * _SPACING / (max(short, points.max() / _WIDEST) or 1)
    hidden = [np.linspace(points[u], points[v], count + 1)[1:-1] for u, v, count, *_ in graph.lanes]
    return np.concatenate([points, *hidden])


def direct_edges(graph: Graph) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The two ends of each edge, in each of its directions and without hidden places; and its steps."""
    short = np.c_[graph.sources, graph.targets, np.ones(len(graph.sources), np.int64)]
    long = [(u, v, steps) for u, v, steps, *_ in graph.lanes]
    long += [(v, u, steps) for u, v, steps, _, both_ways in graph.lanes if both_ways]
    rows = np.r_[short[short[:, :2].max(axis=1) < graph.listed], np.array(long, np.int64).reshape(-1, 3)]
    return rows[:, :2], rows[:, 2]


def _given(graph: Graph) -> Points | None:
    if graph.coordinates is not None:
        points = np.asarray(graph.coordinates[: graph.listed], float)
    else:
        pairs = [_PAIR.fullmatch(str(name)) for name in graph.names(range(graph.listed))]
        if not all(pairs):
            return None
        points = np.array([pair.groups() for pair in pairs if pair], float)
    usable = (np.abs(points) < 1e100).all() and 2 * len(np.unique(points, axis=0)) > graph.listed
    return points if usable else None


def _laid_out(graph: Graph) -> Points:
    """Each connected part by itself, the parts side by side in rows."""
    both = graph.with_edges(np.r_[graph.sources, graph.targets], np.r_[graph.targets, graph.sources])
    labels = components(both)
    order = np.argsort(labels, kind="stable")
    parts = sorted(np.split(order, np.flatnonzero(np.diff(labels[order])) + 1), key=len, reverse=True)
    drawings = [_draw_part(both, part) for part in parts]
    sizes = [np.ptp(drawing, axis=0) + 1 for drawing in drawings]
    row_width = 1.3 * sum(width * height for width, height in sizes) ** 0.5
    points, x, y, bottom = np.zeros((graph.size, 2)), 0.0, 0.0, 0.0
    for part, drawing, (width, height) in zip(parts, drawings, sizes, strict=True):
        if x > row_width:
            x, y = 0.0, bottom
        points[part] = drawing - drawing.min(axis=0) + (x, y)
        x, bottom = x + width, max(bottom, y + height)
    return points


def _draw_part(graph: Graph, part: NDArray[np.intp]) -> Points:
    """Edges come out about one long, and the longer side lies level."""
    if len(part) <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[: len(part)]
    links = [(u, v) for u in part.tolist() for v in graph.successors(u)]
    alone = Graph(len(part), *np.searchsorted(part, links).T)
    points = _pivot_scaling(alone)
    # Twins, such as the leaves of a star, would stay on one point without a nudge.
    turns = np.arange(alone.size) * 2.4
    points += 0.2 * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    if alone.size <= _MOST_FOR_STRESS:
        points = _relax(points, np.array([distances_from(alone, v) for v in range(alone.size)], float))
    points -= points.mean(axis=0)
    return points @ np.linalg.svd(points, full_matrices=False)[2].T


def _pivot_scaling(graph: Graph) -> Points:
    """Pivot MDS (Brandes and Pich 2006): classical scaling on the distances to a few far-flung vertices."""
    rows = [distances_from(graph, 0)]
    while len(rows) < min(_PIVOTS, graph.size):
        rows.append(distances_from(graph, int(np.min(rows, axis=0).argmax())))
    squares = np.array(rows, float).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(weights[:2])
    return points / np.hypot(*(points[graph.sources] - points[graph.targets]).T).mean()


def _relax(points: Points, distances: Points) -> Points:
    """Stress majorisation (Gansner, Koren and North 2004): drawn distances approach those in the graph."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(points))
    for _ in range(_STRESS_ROUNDS):
        xs, ys = points.T
        pulls = weights * distances / np.maximum(np.hypot(xs[:, None] - xs, ys[:, None] - ys), 1e-9)
        points = inverse @ (pulls.sum(axis=1, keepdims=True) * points - pulls @ points)
    return points
