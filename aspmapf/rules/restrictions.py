"""Turns places that are shut, and places that must be visited, into distances, delays and proofs."""

from collections import defaultdict

import numpy as np

from aspmapf.model.instance import Instance
from aspmapf.model.names import show
from aspmapf.rules.plain_constraints import BARRED, NEVER, SHUT, VISIT, PlainConstraint
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.search import proofs
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR


class Restrictions:
    """`distances` avoid what is shut to everybody. No plan has an agent less late than `least_delays`."""

    def __init__(self, files: RuleFiles):
        self._book, self._instance = files.book, files.instance
        self.least_delays: dict[int, int] = {}
        self.reason: str | None = None
        self._common: list[PlainConstraint] = []
        self._about: dict[int, list[PlainConstraint]] = defaultdict(list)
        for constraint in self._book.plain_constraints():
            self._file(constraint)
        everybody = list(range(len(self._instance.agents)))
        shared = self._avoiding(self._common, everybody) if self._common else files.distances
        self.distances = files.distances if self._book.reads_distances else shared
        self.reason = self.reason or self._follow(shared)
        if self.reason:  # a rule gets no blame for a goal that is out of reach without it
            self.reason = proofs.unreachable_goal(files.distances) or self.reason

    def _file(self, constraint: PlainConstraint) -> None:
        agents = self._book.names.agents
        if constraint.kind == NEVER:
            self.reason = constraint.rule.remark(
                "every plan breaks this rule, at the latest once all agents have arrived"
            )
        elif constraint.agent is None:
            self._common.append(constraint)
        elif constraint.agent in agents:
            self._about[agents[constraint.agent]].append(constraint)
        else:
            self.reason = constraint.rule.remark(
                f"this rule needs agent {constraint.agent}, which does not exist"
            )

    def _follow(self, shared: Distances) -> str | None:
        for agent in range(len(shared.dist)):
            if reason := self._limit(agent, shared, agent, self._common):
                return reason
        for agent, own in self._about.items():
            constraints = self._common + own
            if any(item.kind != VISIT for item in own):
                reason = self._limit(agent, self._avoiding(constraints, [agent]), 0, constraints)
            else:
                reason = self._limit(agent, shared, agent, constraints)
            if reason:
                return reason
        return None

    def _avoiding(self, constraints: list[PlainConstraint], agents: list[int]) -> Distances:
        instance, vertex = self._instance, self._book.names.vertex
        graph = instance.graph
        shut = [vertex(item.terms[0]) for item in constraints if item.kind == SHUT]
        barred = [tuple(map(vertex, item.terms)) for item in constraints if item.kind == BARRED]
        keys = [
            source * graph.size + target
            for source, target in barred
            if source is not None and target is not None
        ]
        keep = ~np.isin(graph.sources.astype(np.int64) * graph.size + graph.targets, keys)
        keep &= ~np.isin(graph.sources, np.array(shut)) & ~np.isin(graph.targets, np.array(shut))
        graph = graph.with_edges(graph.sources[keep], graph.targets[keep])
        return Distances(Instance(graph, [instance.agents[agent] for agent in agents]))

    def _limit(
        self, agent: int, distances: Distances, row: int, constraints: list[PlainConstraint]
    ) -> str | None:
        """Note how late the agent must be, or say why it cannot arrive."""
        who, goal = distances.instance.agents[row], distances.instance.goals[row]
        closures = [item for item in constraints if item.kind != VISIT]
        arrival = distances.dist[row]
        if arrival == FAR or (arrival == 0 and any(self._shuts(item, goal) for item in closures)):
            places = " and ".join(
                dict.fromkeys(f"{item.rule.file}, line {item.rule.line}" for item in closures)
            )
            trip = f"from {show(who.start)} to {show(who.goal)}"
            return f"unreachable goal: agent {who.name} cannot get {trip} under {places}"
        for visit in (item for item in constraints if item.kind == VISIT):
            sofar, togo = distances.sofar(row), distances.togo(row)
            vertex, time = self._book.names.vertex(visit.terms[0]), visit.time
            if (
                vertex is None
                or FAR in (sofar[vertex], togo[vertex])
                or (time is not None and time < sofar[vertex])
            ):
                when = "" if time is None else f" at time {time}"
                return visit.rule.remark(
                    f"agent {who.name} cannot be at {visit.terms[0]}{when} on a way to its goal"
                )
            if vertex != goal:
                arrival = max(arrival, int(max(sofar[vertex], time or 0) + togo[vertex]))
        if delay := arrival - self.distances.dist[agent]:
            self.least_delays[agent] = delay
        return None

    def _shuts(self, constraint: PlainConstraint, vertex: int) -> bool:
        return constraint.kind == SHUT and self._book.names.vertex(constraint.terms[0]) == vertex
