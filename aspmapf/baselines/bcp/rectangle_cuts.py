"""Rectangle cuts for BCP on a grid.

Mirror the grid so that two agents head right and down. A step then never raises x + y - t, so an agent
that has the same value at two times went straight between them, without waiting. If one agent crosses
a rectangle from left to right and the other from top to bottom, all at one value, their paths share a
cell and reach it at the same time. Hence, of the two entries and the two exits, at most three are made.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product

import numpy as np

from aspmapf.baselines.bcp.rows import Column, Row, Shares, is_violated
from aspmapf.baselines.conflict_avoidance import Claim, Use, holds
from aspmapf.baselines.space_time_astar import Tolls
from aspmapf.model.instance import Instance

Point = tuple[int, int]
Side = list[Use]  # the moves across one side of a rectangle, of which a path can make only one


@dataclass(frozen=True)
class RectangleCut:
    moves: tuple[Claim, ...]
    limit: int

    def weight(self, column: Column) -> int:
        if column.agent not in (self.moves[0].agent, self.moves[-1].agent):
            return 0
        return sum(agent == column.agent and holds(column.path, use, True) for agent, use in self.moves)

    def charge(self, tolls: Sequence[Tolls], price: int) -> None:
        for agent, use in self.moves:
            tolls[agent].uses[use] = tolls[agent].uses.get(use, 0) + price


class _View:
    """The grid, mirrored, and perhaps with its axes exchanged."""

    def __init__(self, instance: Instance, signs: Point, transposed: bool):
        graph = instance.graph
        assert graph.grid is not None and graph.coordinates is not None
        grid = graph.grid[:: signs[1], :: signs[0]]
        self.grid = grid.T if transposed else grid
        self.coordinates, self.signs, self.transposed = graph.coordinates, signs, transposed
        self.height, self.width = grid.shape
        self.point = cache(self._point)

    def _point(self, vertex: int) -> Point:
        x, y = self.coordinates[vertex].tolist()
        x, y = x if self.signs[0] > 0 else self.width - 1 - x, y if self.signs[1] > 0 else self.height - 1 - y
        return (y, x) if self.transposed else (x, y)

    def straight_run(self, column: Column, time: int) -> tuple[Point, Point]:
        """The ends of the longest part of the path around `time` that only heads right and down."""
        path, first, last = column.path, time, time
        while first > 0 and sum(self.point(path[first])) > sum(self.point(path[first - 1])):
            first -= 1
        while last < column.cost and sum(self.point(path[last + 1])) > sum(self.point(path[last])):
            last += 1
        return self.point(path[first]), self.point(path[last])

    def crossing(self, start: int, corner: Point, far_corner: Point, lag: int) -> list[Side]:
        """The entry and the exit of a crossing from left to right, at the times x + y + lag."""
        (left, top), (right, bottom), (x, y) = corner, far_corner, self.point(start)
        # An agent that can make the exit only by going straight from its start has made the entry too.
        entry_is_implied = x + y + lag == 0 and x < left and y >= top
        return [
            [
                (column + row + lag, int(self.grid[row, column]), int(self.grid[row, column - 1]))
                for row in range(top, bottom + 1)
                if min(self.grid[row, column], self.grid[row, column - 1]) >= 0
            ]
            for column in ([right] if entry_is_implied else [left, right])
        ]


class Rectangles:
    """Finds violated cuts. It finds none unless the graph is a grid whose edges all join neighbours."""

    def __init__(self, instance: Instance):
        graph, self.starts = instance.graph, instance.starts
        self.views: list[tuple[_View, _View]] = []
        if graph.grid is not None and graph.coordinates is not None:
            lengths = np.abs(graph.coordinates[graph.sources] - graph.coordinates[graph.targets]).sum(axis=1)
            for x, y in product((1, -1), repeat=2) if (lengths == 1).all() else ():
                self.views.append((_View(instance, (x, y), False), _View(instance, (x, y), True)))

    def cuts(self, shares: Shares, using: dict[Use, list[Column]]) -> Iterator[Row]:
        meetings: dict[tuple[Column, Column], int] = {}
        for use, columns in using.items():
            for one, other in permutations(columns, 2) if len(use) == 2 else ():
                if one.agent != other.agent and use[0] <= min(one.cost, other.cost):
                    meetings.setdefault((one, other), use[0])
        cuts = dict.fromkeys(
            self._cut(*views, *pair, time) for pair, time in meetings.items() for views in self.views
        )
        return (cut for cut in cuts if cut and is_violated(cut, shares))

    def _cut(
        self, view: _View, turned: _View, across: Column, down: Column, time: int
    ) -> RectangleCut | None:
        """The cut for the rectangle that two paths span around the time at which they meet."""
        across_from, across_to = view.straight_run(across, time)
        if across_from[0] == across_to[0]:
            return None
        down_from, down_to = view.straight_run(down, time)
        left, top = max(across_from[0] + 1, down_from[0]), max(down_from[1] + 1, across_from[1])
        right, bottom = min(across_to[0], down_to[0]), min(across_to[1], down_to[1])
        if left > right or top > bottom or (left, top) == (right, bottom):
            return None
        lag = time - sum(view.point(across.path[time]))
        sides = {
            across.agent: view.crossing(self.starts[across.agent], (left, top), (right, bottom), lag),
            down.agent: turned.crossing(self.starts[down.agent], (top, left), (bottom, right), lag),
        }
        moves = [Claim(agent, use) for agent in sides for side in sides[agent] for use in side if use[0] > 0]
        return RectangleCut(tuple(moves), sum(map(len, sides.values())) - 1) if moves else None
