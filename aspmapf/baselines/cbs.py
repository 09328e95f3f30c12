"""Conflict-based search (Sharon, Stern, Felner and Sturtevant 2015).

A best-first tree over constraints. A collision splits a node in two, each barring one of the agents
from its part in it, so no plan is lost and the cheapest open node is a lower bound. Cardinal conflicts
come first, and bypasses replace splits (Boyarski et al. 2015).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from aspmapf.baselines.conflict_avoidance import Claim, Collision, Path, Use
from aspmapf.baselines.mdd import Mdd
from aspmapf.baselines.space_time_astar import SpaceTimeAStar, Tolls
from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.rules.problem import Problem

_STATS_EVERY = 100  # nodes
# Within the makespan a longer path costs nothing, but searching all of them is slow on a large map.
# So a new path may be this much longer than the last to avoid collisions.
_DETOUR = 4


@dataclass(slots=True)
class _Limits:
    """One agent's constraints. Nodes share them, and with them the widths of the agent's diagram."""

    barred: tuple[Use, ...] = ()
    widths: list[int] | None = None


@dataclass(frozen=True, slots=True)
class _Node:
    cost: int
    paths: list[Path]
    limits: list[_Limits]
    collisions: list[Collision]


def solve(problem: Problem, report: Reporter) -> None:
    options = problem.options
    tree = _Tree(
        SpaceTimeAStar(problem.distances, options),
        makespan=options.objective == "makespan",
        latest=options.max_steps,
    )
    bound = tree.least_cost
    report.bound(bound)
    queue: list[tuple[int, int, int, _Node]] = []
    serial, nodes, upper = count(), [tree.root()], None
    for expanded in count():
        for node in nodes:
            if not node.collisions and (upper is None or node.cost < upper):
                upper = node.cost
                report.stats(nodes=expanded, bypasses=tree.bypasses)
                report.plan(node.paths)
            heappush(queue, (node.cost, len(node.collisions), -next(serial), node))
        if not queue:  # only under --max-steps: otherwise an agent can wait out its constraints
            return report.unsolvable(NO_MODEL)
        node = heappop(queue)[-1]
        if node.cost > bound or expanded % _STATS_EVERY == 0:
            bound = node.cost
            report.stats(nodes=expanded, bypasses=tree.bypasses)
            report.bound(bound)
        if not node.collisions:
            return
        nodes = tree.expand(node)


class _Tree:
    def __init__(self, router: SpaceTimeAStar, makespan: bool, latest: int | None):
        self.router, self.makespan, self.latest = router, makespan, latest
        self.least_cost = max(router.distances.dist) if makespan else sum(router.distances.dist)
        self.bypasses = 0

    def root(self) -> _Node:
        paths = self.router.route_all()
        return _Node(self.least_cost, paths, [_Limits() for _ in paths], self.router.avoidance.collisions())

    def expand(self, node: _Node) -> list[_Node]:
        """The node's children, or the node itself with a path that bypasses a collision at no cost."""
        self.router.avoidance.put_all(node.paths)
        children = []
        for child in self._children(node, self._choose(node)):
            if child.cost == node.cost and len(child.collisions) < len(node.collisions):
                self.bypasses += 1
                return [replace(child, limits=node.limits)]
            children.append(child)
        return children

    def _children(self, node: _Node, collision: Collision) -> Iterator[_Node]:
        for agent, use in collision:
            paths, limits = list(node.paths), list(node.limits)
            limits[agent] = _Limits((*limits[agent].barred, use))
            free = min(node.cost, len(paths[agent]) - 1 + _DETOUR) if self.makespan else 0
            found = self.router.route(agent, Tolls.barring(limits[agent].barred, prepaid=free))
            if found and (self.latest is None or len(found.path) - 1 <= self.latest):
                paths[agent] = found.path
                costs = [len(path) - 1 for path in paths]
                cost = max(node.cost, *costs) if self.makespan else sum(costs)
                others = [pair for pair in node.collisions if agent not in (pair[0].agent, pair[1].agent)]
                yield _Node(
                    cost, paths, limits, others + self.router.avoidance.collisions_of(agent, found.path)
                )

    def _choose(self, node: _Node) -> Collision:
        """Cardinal before semi-cardinal before the rest; then a parked agent's, then the earliest."""

        def rank(collision: Collision) -> tuple[int, bool, int]:
            parked = any(use[0] >= len(node.paths[agent]) for agent, use in collision)
            return -sum(self._costly(node, claim) for claim in collision), not parked, collision[0].use[0]

        return min(node.collisions, key=rank)

    def _costly(self, node: _Node, claim: Claim) -> bool:
        """Whether barring this use is known to raise the node's cost."""
        limits, time = node.limits[claim.agent], claim.use[0]
        deadline = node.cost if self.makespan else len(node.paths[claim.agent]) - 1
        if time >= deadline:
            return True
        if len(node.paths[claim.agent]) <= deadline:
            return False  # the diagram of an agent with time to spare is huge, and seldom narrow
        if limits.widths is None or len(limits.widths) != deadline + 1:
            limits.widths = Mdd(self.router, claim.agent, set(limits.barred), deadline).widths(deadline)
        return limits.widths[time] == 1 and (len(claim.use) == 2 or limits.widths[time - 1] == 1)
