"""Graph pruning for makespan (Husár, Švancara, Obermeier, Barták and Schaub 2022).

Fix one random shortest path per agent, and look for a plan on G(k), the vertices within k steps of those
paths. A failure raises the lower bound only if G(k) held every vertex that an agent could have used.
"""

import random

import numpy as np

from aspmapf.methods.bounded_program import Question
from aspmapf.methods.horizons import longest_allowed, longest_needed, report_exhausted
from aspmapf.methods.oracle import Oracle
from aspmapf.methods.reachability import Mask, Reachability
from aspmapf.model.reporter import Reporter
from aspmapf.rules.problem import Problem


def solve(problem: Problem, oracle: Oracle, report: Reporter) -> None:
    method, agents = problem.options.prune, len(problem.weights)
    subgraphs = Subgraphs(Reachability(problem.distances), random.Random(problem.options.seed))
    bound = horizon = max(problem.distances.dist)
    radius = 1 if method == "makespan-add" else 0
    report.bound(bound)
    while not (paths := oracle.plan(Question([horizon] * agents, within=subgraphs.within(radius)))):
        refuted = subgraphs.hold_all_reachable(radius, horizon)
        if refuted:
            report.bound(bound := horizon + 1)
        if bound > longest_needed(problem):
            return report_exhausted(problem, report)
        if horizon == longest_allowed(problem):  # only the subgraph is left to grow
            radius = 2 * radius + 1
        elif method == "makespan-add" and horizon >= longest_needed(problem):
            return report.give_up("--prune makespan-add keeps a subgraph on which there is no plan")
        else:
            radius, horizon = _after_failure(method, radius, horizon, refuted)
    problem.deliver(paths, report)
    if horizon > bound:
        report.give_up(f"--prune {method} does not prove its plan optimal; prune-and-cut does")


def _after_failure(method: str, radius: int, horizon: int, refuted: bool) -> tuple[int, int]:
    if method == "prune-and-cut":  # the radius grows by 1, 2, 4, ...
        return (0, horizon + 1) if refuted else (2 * radius + 1, horizon)
    return radius + (method == "combined"), horizon + 1


class Subgraphs:
    """G(k) for every k. An edge counts in either direction, so that a one-way detour is taken in too."""

    def __init__(self, reach: Reachability, rng: random.Random):
        self.reach = reach
        on_paths = np.zeros(reach.size, bool)
        for agent in range(len(reach.distances.dist)):
            on_paths[self._shortest_path(agent, rng)] = True
        self._rings = [on_paths]

    def within(self, radius: int) -> Mask:
        while len(self._rings) <= radius:
            inner, sources, targets = self._rings[-1], self.reach.sources, self.reach.targets
            outer = inner.copy()
            outer[targets[inner[sources]]] = outer[sources[inner[targets]]] = True
            if np.array_equal(outer, inner):
                return inner
            self._rings.append(outer)
        return self._rings[radius]

    def hold_all_reachable(self, radius: int, horizon: int) -> bool:
        outside = ~self.within(radius)
        whole_graph = self.reach.windows([horizon] * len(self.reach.distances.dist))
        return not any((windows.vertices & outside).any() for windows in whole_graph)

    def _shortest_path(self, agent: int, rng: random.Random) -> list[int]:
        path, togo = [self.reach.instance.starts[agent]], self.reach.distances.togo(agent)
        while togo[path[-1]]:
            path.append(rng.choice([v for v in self.reach.steps_from(path[-1]) if togo[v] < togo[path[-1]]]))
        return path
