"""Further collisions between two agents, such as a gap in time or in space that a rule asks for.

The router steers by them and no bound rests on them, so they may say too much or too little.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aspmapf.native.arrays import Ints, ints, zeros
from aspmapf.native.kernels import inner

VERTEX, LAG, SIDE, ROW = 0, 1, 2, 3


class Gap(NamedTuple):
    """One agent on U at time T collides with another on V at time T + lag."""

    places: Sequence[tuple[int, int, int]]  # U, V and the lag
    pairs: NDArray[np.bool_]  # [one, other]: whether it holds between the two
    exempt: Sequence[NDArray[np.bool_]]  # [agent, vertex], as the one and as the other


class Spacing(NamedTuple):
    """Each gap has two sides: as the one agent sees it, and as the other does."""

    size: int  # the number of rows
    vertices: int
    agents: int
    first: Ints  # where the rows of each vertex begin
    rows: Ints
    pairs: Ints  # sides x agents x agents
    exempt: Ints  # agents x vertices: a bit for each side


MOST_GAPS = 15


def spacing(vertices: int, agents: int, gaps: Sequence[Gap] = ()) -> Spacing:
    rows = [
        row
        for index, gap in enumerate(gaps)
        for one, other, lag in gap.places
        for row in ((one, other, lag, 2 * index), (other, one, -lag, 2 * index + 1))
    ]
    if not rows:
        return Spacing(0, vertices, agents, zeros(0), zeros(0), zeros(0), zeros(0))
    table, exempt = np.array(sorted(rows)), np.zeros((agents, vertices), np.int32)
    for side, mask in enumerate(mask for gap in gaps for mask in gap.exempt):
        exempt[mask] |= 1 << side
    first = np.searchsorted(table[:, 0], np.arange(vertices + 1))
    pairs = [matrix for gap in gaps for matrix in (gap.pairs, gap.pairs.T)]
    return Spacing(len(table), vertices, agents, ints(first), ints(table[:, 1:]), ints(pairs), ints(exempt))


@inner
def too_close(table: Spacing, row: int, agent: int, vertex: int, other: int) -> bool:
    """Whether that row of the agent's vertex holds against the other agent."""
    side = table.rows[row + SIDE]
    return (
        other != agent
        and table.pairs[(side * table.agents + agent) * table.agents + other] != 0
        and table.exempt[agent * table.vertices + vertex] >> side & 1 == 0
        and table.exempt[other * table.vertices + table.rows[row + VERTEX]] >> (side ^ 1) & 1 == 0
    )
