"""The connected parts of a graph."""

import numpy as np

from aspmapf.model.graph import Graph, IntArray


def components(graph: Graph) -> IntArray:
    """For each vertex of a graph whose edges all run both ways, the least vertex that it is connected to."""
    roots = np.arange(graph.size, dtype=np.int32)
    while (apart := roots[graph.sources] > roots[graph.targets]).any():
        # Hang each tree under its least neighbour, then flatten the trees.
        np.minimum.at(roots, roots[graph.sources[apart]], roots[graph.targets[apart]])
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return roots
