"""Branch-and-cut-and-price (Lam, Le Bodic, Harabor and Stuckey 2019).

A linear program shares each agent out over a pool of paths. Rows are added for violated conflicts and
cuts, columns by a path search under the rows' prices, and a fractional solution is split.

No bound rests on the floating-point solver. Under any prices that are not negative, a plan costs at
least the sum of each agent's cheapest tolled path, less each row's price times its limit. The prices
are rounded to whole units first, so that sum is exact.
"""

import math
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import chain, count

from aspmapf.baselines.bcp.branching import Branch, branches
from aspmapf.baselines.bcp.master import UNIT, Master, Solution
from aspmapf.baselines.bcp.rectangle_cuts import Rectangles
from aspmapf.baselines.bcp.rows import Column, Shares, conflict_rows, goal_cuts, users
from aspmapf.baselines.space_time_astar import SpaceTimeAStar, Tolls
from aspmapf.model.reporter import Reporter
from aspmapf.rules.problem import Problem

_LEAST_GAIN = UNIT // 10_000  # a path that undercuts its budget by less is rounding noise
_STAND_IN_DELAY = 16  # at first, a stand-in costs this much more than the longest distance
_DEAREST_STAND_IN = 2**24  # beyond this the linear program loses its precision


@dataclass(frozen=True)
class _Node:
    bound: int
    stand_in_cost: int
    branches: tuple[Branch, ...] = ()


def solve(problem: Problem, report: Reporter) -> None:
    _Tree(problem, report).search()


class _Tree:
    def __init__(self, problem: Problem, report: Reporter):
        instance, options = problem.instance, problem.options
        self.master, self.report = Master(len(instance.agents), options.seed), report
        self.router, self.rectangles = SpaceTimeAStar(problem.distances, options), Rectangles(instance)
        self.queue: list[tuple[int, int, _Node]] = []
        self.serial, self.nodes = count(), 0
        self.lower, self.upper = -1, math.inf

    def search(self) -> None:
        dist = self.router.distances.dist
        self._prove(sum(dist))
        self.master.add_columns(Column(*pair) for pair in enumerate(self.router.route_all()))
        self._push(_Node(sum(dist), max(dist) + _STAND_IN_DELAY))
        while self.queue and self.queue[0][0] < self.upper:
            node = heappop(self.queue)[-1]
            self.nodes += 1
            self._prove(node.bound)
            if node.stand_in_cost > _DEAREST_STAND_IN:
                return self.report.give_up("the costs have outgrown the precision of the linear program")
            self._split(*self._relax(node))
        self._prove(int(self.upper))

    def _relax(self, node: _Node) -> tuple[_Node, Solution]:
        """Add rows and columns until none would raise the node's bound."""
        self.master.restrict(lambda column: all(b.allows(column) for b in node.branches), node.stand_in_cost)
        while True:
            solution = self.master.solve()
            self._round(solution.shares)
            bound, columns = self._price(node, solution)
            node = replace(node, bound=max(node.bound, bound))
            self._prove(node.bound)
            if node.bound >= self.upper:
                return node, solution
            using = users(solution.shares)
            finders = conflict_rows, goal_cuts, self.rectangles.cuts
            more_rows = self.master.add_rows(chain(*(find(solution.shares, using) for find in finders)))
            more_columns = self.master.add_columns(columns)
            if not more_rows and not (more_columns and (solution.value > node.bound or not solution.whole)):
                return node, solution

    def _split(self, node: _Node, solution: Solution) -> None:
        if node.bound >= self.upper:
            return
        children = branches(solution.shares) if solution.whole else []
        for branch in children:
            self._push(replace(node, branches=(*node.branches, branch)))
        if not children:
            # A stand-in was cheaper than any real path. If the node holds no plan, its bound grows for ever.
            self._push(replace(node, stand_in_cost=2 * node.stand_in_cost))

    def _price(self, node: _Node, solution: Solution) -> tuple[int, list[Column]]:
        """A bound on every plan in the node, and the paths that would improve the solution."""
        tolls = [Tolls(step=UNIT) for _ in solution.budgets]
        for row, price in solution.prices.items():
            row.charge(tolls, price)
        for branch in node.branches:
            branch.impose(tolls)
        total, columns = -sum(row.limit * price for row, price in solution.prices.items()), []
        for agent, budget in enumerate(solution.budgets):
            found = self.router.route(agent, tolls[agent], below=budget - _LEAST_GAIN)
            total += int(found.cost) if found else budget - _LEAST_GAIN
            if found:
                columns.append(Column(agent, found.path))
        return -(-total // UNIT), columns

    def _round(self, shares: Shares) -> None:
        """Take each agent's largest share. Those paths break ties in pricing, and may be a plan."""
        paths, avoidance = list(self.router.avoidance.paths), self.router.avoidance
        for column in sorted(shares, key=shares.__getitem__):
            paths[column.agent] = column.path
        avoidance.put_all(paths)
        cost = sum(len(path) - 1 for path in paths)
        if cost < self.upper and not any(avoidance.collisions_of(*pair) for pair in enumerate(paths)):
            self.upper = cost
            self._tell_stats()
            self.report.plan(paths)

    def _prove(self, bound: int) -> None:
        """The node at hand has this bound; the whole has the least of it, the open nodes and the plan."""
        bound = int(min(bound, self.queue[0][0] if self.queue else bound, self.upper))
        self._tell_stats()
        if bound > self.lower:
            self.lower = bound
            self.report.bound(bound)

    def _push(self, node: _Node) -> None:
        heappush(self.queue, (node.bound, -next(self.serial), node))  # among equal bounds, dive

    def _tell_stats(self) -> None:
        self.report.stats(nodes=self.nodes, columns=len(self.master.columns), rows=len(self.master.rows))
