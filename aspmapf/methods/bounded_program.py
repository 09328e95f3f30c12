"""The program of `iterative` and `jump`: every agent's positions, up to the horizons of a question.

Positions are only ever added. A question that is narrower than an earlier one switches the rest off.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from clingo import Function, Number, Symbol

from aspmapf.asp.instance_schema import At
from aspmapf.asp.lateness import Lateness
from aspmapf.asp.schema import Dist, Reach, Step, template
from aspmapf.asp.session import Truth
from aspmapf.asp.terms import Terms
from aspmapf.methods.connectivity_propagator import Connectivity
from aspmapf.methods.question_schema import Allowed, Budget, Closed, Pass, Pending, Query, Window
from aspmapf.methods.question_session import QuestionSession
from aspmapf.methods.reachability import Mask, Reachability, Windows
from aspmapf.methods.staging import CONFLICTS, FIRST_CONFLICTS

Place = tuple[int, int, int]  # an agent, a vertex and a time

_EVERYBODY = "all"  # the agent of reach/4 in a graph that all agents share


class Question(NamedTuple):
    """Is there a plan within these horizons, with at most `budget` in penalties, on the subgraph `within`?"""

    horizons: Sequence[int]
    budget: int | None = None
    within: Mask | None = None


class BoundedProgram:
    """With `once` it takes a single question, and so needs no provision for growth."""

    def __init__(
        self,
        session: QuestionSession,
        reach: Reachability,
        terms: Terms,
        encoding: str,
        once: bool,
        max_steps: int | None = None,
    ):
        self.session, self.reach, self.terms = session, reach, terms
        self.encoding, self.once = encoding, once
        self.dist = reach.distances.dist
        self.late = Lateness(session, terms, self.dist, max_steps)
        self.windows: list[Windows] = []  # each agent's, in the current question
        self.vertices = np.zeros(reach.size, bool)  # those that have had a position
        self._shared = Connectivity(session, reach, terms) if encoding == "shift-graph" else None
        self._owners = [_EVERYBODY] if self._shared else terms.agents
        self._grounded = [Windows.empty(reach.size)] * len(self._owners)
        self._declared = list(self._grounded)  # grounded or pending
        facts = [template(Dist) % pair for pair in zip(terms.agents, self.dist, strict=True)]
        session.ground("".join([*terms.agent_facts(), *facts]), ["base"])

    def pose(self, question: Question, lazy: bool) -> None:
        """One shot that adds the question's positions, and unless `lazy` their conflicts."""
        shot = self.session.next_shot
        conflicts = [] if lazy else [CONFLICTS if self.windows else FIRST_CONFLICTS]
        self.windows = self.reach.windows(question.horizons, question.within)
        facts = [*self._position_facts(shot), *self._question_facts(shot, question)]
        # Rules about a goal read its owner's lateness up to the latest time of any agent.
        beyond = max(question.horizons) + 1
        facts += self.late.facts({agent: beyond - dist for agent, dist in enumerate(self.dist)})
        self.session.ground("".join(facts), ["delays", "grow", "ask", *conflicts])
        # A program that is refuted answers no to any question, and has no atom for this one.
        settled = self.once or self.session.control.is_conflicting
        self.session.standing = [] if settled else [self.session.literal(Query(shot).raw)]
        if self._shared:
            self._shared.expect(shot, self.windows)

    def add_conflicts(self, places: Iterable[Place]) -> None:
        """One shot that grounds the held-back conflict rules for these positions."""
        shot, fact = self.session.next_shot, template(Reach)
        facts = [
            fact % (shot, self._owners[0 if self._shared else agent], self.terms.vertex(vertex), time)
            for agent, vertex, time in places
        ]
        self.session.ground("".join(facts), [CONFLICTS])

    def position(self, agent: int, vertex: int, time: int) -> int | None:
        """The literal of at(agent, vertex, time), if there is such an atom."""
        return self.session.find(self._atom(At.meta.name, agent, [vertex], time))

    def read(self, holds: Truth) -> list[list[int]]:
        """Each agent's path, up to the arrival that the model gives it."""
        if self._shared:
            return self._shared.paths()
        arrivals = [dist + self.late.read(holds, agent) for agent, dist in enumerate(self.dist)]
        return [self._walk_back(holds, agent, arrival) for agent, arrival in enumerate(arrivals)]

    def _walk_back(self, holds: Truth, agent: int, arrival: int) -> list[int]:
        def came_from(source: int, time: int) -> bool:
            atoms = [self._atom(At.meta.name, agent, [source], time - 1)]
            if self.encoding == "pass-graph":  # with stray positions, only the edge shows the way
                atoms.append(self._atom(Pass.meta.name, agent, [source, path[-1]], time))
            return all((literal := self.session.find(atom)) and holds(literal) for atom in atoms)

        path = [self.reach.instance.goals[agent]]
        for time in range(arrival, 0, -1):
            source = next((u for u in self.reach.steps_into(path[-1]) if came_from(u, time)), None)
            if source is None:
                raise LookupError(f"the model has no path for agent {self.reach.instance.agents[agent].name}")
            path.append(source)
        return path[::-1]

    def _atom(self, name: str, agent: int, vertices: Sequence[int], time: int) -> Symbol:
        places = map(self.terms.vertex_symbol, vertices)
        return Function(name, [self.terms.agent_symbols[agent], *places, Number(time)])

    def _position_facts(self, shot: int) -> Iterator[str]:
        spell, fact, before = self.terms.vertex, template(Window), self.vertices
        for owner, wanted in enumerate(
            [reduce(Windows.hull, self.windows)] if self._shared else self.windows
        ):
            grown = wanted.hull(self._grounded[owner])
            for vertex, first, last in grown.beyond(self._grounded[owner]):
                yield fact % (shot, self._owners[owner], spell(vertex), first, last)
            self._grounded[owner], self.vertices = grown, self.vertices | grown.vertices
            if not self.once:
                yield from self._pending_facts(shot, owner)
        for vertex in np.flatnonzero(self.vertices & ~before).tolist():
            yield from (template(Step) % (spell(u), spell(vertex)) for u in self.reach.steps_into(vertex))

    def _pending_facts(self, shot: int, owner: int) -> Iterator[str]:
        known = self._declared[owner].hull(self._grounded[owner])
        needed = self.reach.predecessors(self._grounded[owner], None if self._shared else owner)
        self._declared[owner] = needed.hull(known)
        for vertex, first, last in self._declared[owner].beyond(known):
            for time in range(first, last + 1):
                yield template(Pending) % (shot, self._owners[owner], self.terms.vertex(vertex), time)

    def _question_facts(self, shot: int, question: Question) -> Iterator[str]:
        if self.once:
            yield template(Query) % shot
        for name, horizon, dist in zip(self.terms.agents, question.horizons, self.dist, strict=True):
            yield template(Allowed) % (shot, name, horizon - dist)
        if question.budget is not None:
            yield template(Budget) % (shot, question.budget)
        if question.within is not None:
            for vertex in np.flatnonzero(self.vertices & ~question.within).tolist():
                yield template(Closed) % (shot, self.terms.vertex(vertex))
