"""What one agent can be and do. A *state* is a vertex and a *mode*, such as a heading or the calls made.

State s is on vertex `s % vertices`, in mode `s // vertices`. Under the stock rules there is one mode, and a
state is its vertex. Agents that differ only near a few vertices, such as their stops, share one graph, and
each has a *patch* for those.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.model.graph import IntArray
from aspmapf.model.pools import Pool, goals_of
from aspmapf.native.arrays import Ints, array, filled, zeros
from aspmapf.native.kernels import inner
from aspmapf.search.links import NONE, Links


@dataclass(frozen=True, eq=False)
class StateGraph:
    """The steps between states. A step that changes nothing is no link.

    A patch has only the states on its `places`, mode by mode. Its links lead to states all the same.
    """

    modes: int
    forward: Links
    backward: Links
    waits: Ints  # by state: 1 if a wait can leave the mode as it is
    places: IntArray | None = None

    @classmethod
    def of(cls, links: Links, no_waiting: Sequence[int] = ()) -> "StateGraph":
        """The graph with one mode."""
        waits = filled(len(links.first) - 1, 1)
        array(waits)[list(no_waiting)] = 0
        return cls(1, links, links.reversed(), waits)

    @property
    def size(self) -> int:
        return len(self.forward.first) - 1

    @property
    def links(self) -> int:
        return self.forward.first[-1] - self.forward.first[0]

    def states(self, vertices: int) -> IntArray:
        if self.places is None:
            return np.arange(self.size, dtype=np.int32)
        return states_on(self.places, range(self.modes), vertices)

    def without_entries(self, inside: NDArray[np.bool_]) -> "StateGraph":
        """Without the steps that lead from another vertex to one that is `inside`."""
        is_inside, kept = inside[self.states(len(inside)) % len(inside)], []
        for links in (self.forward, self.backward):
            nodes, ends = links.pairs()
            here, there = is_inside[nodes], inside[ends % len(inside)]
            keep = here >= there if links is self.forward else here <= there
            kept.append(Links.of_pairs(self.size, nodes[keep], ends[keep]))
        return replace(self, forward=kept[0], backward=kept[1])


class Journey(NamedTuple):
    """An agent's way through a state graph. It has arrived once it stays in a final state for good.

    The modes that only the `patch` has come last. If the agent `rests`, a wait can be its arrival.
    """

    graph: StateGraph
    first: int
    goal: int | Pool
    final_modes: Sequence[int] = (0,)
    patch: StateGraph | None = None
    rests: bool = False

    @property
    def modes(self) -> int:
        return (self.patch or self.graph).modes

    @property
    def pool(self) -> Pool | None:
        return self.goal if isinstance(self.goal, Pool) else None

    @property
    def fixed_goal(self) -> int:
        return NONE if isinstance(self.goal, Pool) else self.goal

    def finals(self, vertices: int) -> IntArray:
        states = states_on(goals_of(self.goal), self.final_modes, vertices)
        if self.patch is None or self.patch.places is None:
            return states
        return states[(states < self.graph.size) | np.isin(states % vertices, self.patch.places)]

    def whole_graph(self, vertices: int) -> StateGraph:
        """With the patch in its place."""
        graph, patch = self.graph, self.patch
        if patch is None or patch.places is None:
            return graph
        (sources, targets), (nodes, ends) = graph.forward.pairs(), patch.forward.pairs()
        keep, size, states = (
            ~np.isin(sources % vertices, patch.places),
            patch.modes * vertices,
            patch.states(vertices),
        )
        forward = Links.of_pairs(
            size, np.append(sources[keep], states[nodes]), np.append(targets[keep], ends)
        )
        waits = zeros(size)
        waits[: graph.size] = graph.waits
        array(waits)[states] = patch.waits
        return StateGraph(patch.modes, forward, forward.reversed(), waits)


def states_on(places: IntArray, modes: Sequence[int], vertices: int) -> IntArray:
    return (np.array(modes, np.int32)[:, None] * vertices + places).ravel()


@inner
def vertex_of(state: int, vertices: int) -> int:
    return state if state < vertices else state % vertices
