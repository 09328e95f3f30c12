"""Connected parts and distances of a bare graph, for laying it out and for placing agents on it."""

import numpy as np

from aspmapf.model.graph import Graph, IntArray
from aspmapf.native.arrays import array, filled, zeros
from aspmapf.search.distances import FAR, Links, spread


def distances_from(graph: Graph, source: int) -> IntArray:
    """FAR where there is no way."""
    distances = filled(graph.size, FAR)
    spread(Links.of(graph), source, distances, zeros(graph.size))
    return array(distances)


def regions(graph: Graph) -> IntArray:
    """For each vertex of a graph whose edges all run both ways, the least vertex that it is connected to."""
    roots = np.arange(graph.size, dtype=np.int32)
    while (apart := roots[graph.sources] > roots[graph.targets]).any():
        # Hang each tree under its least neighbour, then flatten the trees.
        np.minimum.at(roots, roots[graph.sources[apart]], roots[graph.targets[apart]])
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return roots
