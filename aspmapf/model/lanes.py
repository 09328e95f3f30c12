"""An edge of several steps is a *lane* of hidden places, which both directions share."""

from typing import Any, NamedTuple

import numpy as np

from aspmapf.model.errors import InputError
from aspmapf.model.limits import MAX_EDGE_STEPS
from aspmapf.model.names import Term, to_term


class Lane(NamedTuple):
    """Its hidden places are the vertices from `first` on, in order from the source."""

    source: int
    target: int
    steps: int
    first: int
    both_ways: bool

    @property
    def places(self) -> list[int]:
        """From the source to the target, with both."""
        return [self.source, *range(self.first, self.first + self.steps - 1), self.target]


def lane_place(source: str, target: str, position: int) -> Term:
    return Term(f"lane({to_term(source)},{to_term(target)},{position})")


def checked_steps(steps: Any, source: str, target: str) -> int:
    edge = f"the edge from {source} to {target}"
    if isinstance(steps, bool) or not isinstance(steps, int | np.integer) or not 1 <= steps <= MAX_EDGE_STEPS:
        raise InputError(f"{edge} takes a whole number of steps from 1 to {MAX_EDGE_STEPS:,}, not {steps!r}")
    if source == target and steps > 1:
        raise InputError(f"{edge} is a loop, which cannot take several steps")
    return int(steps)


def lanes_of(edges: list[tuple[int, int, int]], directed: bool, names: list[str]) -> list[Lane]:
    """For the long ones among these edges. A lane runs the way that it is first given."""
    long = {frozenset(edge[:2]) for edge in edges if edge[2] > 1}
    lanes: dict[frozenset[int], Lane] = {}
    first = len(names)
    for source, target, steps in edges:
        if (ends := frozenset((source, target))) not in long:
            continue
        if ends not in lanes:
            lanes[ends] = Lane(source, target, steps, first, not directed)
            first += steps - 1
        if steps != lanes[ends].steps:
            between = f"the edge between {names[source]} and {names[target]}"
            raise InputError(f"{between} is given with {lanes[ends].steps} and with {steps} steps; give one")
        if source != lanes[ends].source:
            lanes[ends] = lanes[ends]._replace(both_ways=True)
    return list(lanes.values())
