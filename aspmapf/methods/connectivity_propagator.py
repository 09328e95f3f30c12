"""The theory solver of `shift-graph`: shifts must connect each agent's start to its goal.

Each agent keeps a witness, a path none of whose shifts is false. When one turns false, a depth-first
search looks for another. If there is none, the false shifts at which it stopped are a cut, and one of
them must hold. As in MonoSAT (Bayless, Bayless, Hoos and Hu 2015), decisions follow the witnesses.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import clingo
from clingo import Assignment, Function, Number, PropagateControl, PropagateInit

from aspmapf.asp.terms import Terms
from aspmapf.methods.question_schema import Arrives, Shift
from aspmapf.methods.question_session import QuestionSession
from aspmapf.methods.reachability import Reachability, Windows
from aspmapf.native.arrays import ints

_ARRIVED = -1  # the vertex that follows the last one of a path


class _Witness(NamedTuple):
    vertices: list[int]
    literals: list[int]  # of each shift, and last of the arrival


class Connectivity(clingo.Propagator):
    def __init__(self, session: QuestionSession, reach: Reachability, terms: Terms):
        self.session, self.reach, self.terms = session, reach, terms
        self._shifts: dict[tuple[int, int, int], int] = {}  # solver literals, by source, target and time
        self._arrivals: dict[tuple[int, int], int] = {}  # by agent and time
        self._witnesses: dict[int, _Witness] = {}
        self._users: dict[int, set[int]] = {}  # the agents whose witness may hold a literal
        self._broken: set[int] = set()
        self._undecided: list[int] | None = None
        self._new_shot: int | None = None
        session.control.register_propagator(self)

    def expect(self, shot: int, windows: Sequence[Windows]) -> None:
        """A new question has been grounded, in which the agents have these windows."""
        self._new_shot, self._windows = shot, [(ints(first), ints(last)) for first, last in windows]
        self._witnesses, self._users = {}, {}

    def paths(self) -> list[list[int]]:
        """In a model, the witnesses are the paths."""
        return [self._witnesses[agent].vertices for agent in range(len(self._windows))]

    def init(self, init: PropagateInit) -> None:
        self._broken, self._undecided = set(range(len(self._windows))), None
        if self._new_shot is None:
            return
        self._unless = [-init.solver_literal(literal) for literal in self.session.standing]
        self._arrivals, shot, self._new_shot = {}, Number(self._new_shot), None
        vertices = {self.terms.vertex_symbol(vertex): vertex for vertex in self._vertices()}
        for atom in init.symbolic_atoms.by_signature(Shift.meta.name, Shift.meta.arity):
            source, target, when = atom.symbol.arguments
            if source in vertices and target in vertices:
                self._shifts[vertices[source], vertices[target], when.number] = _watch(init, atom.literal)
        for agent, goal in enumerate(self.reach.instance.goals):
            for time in range(self.reach.distances.dist[agent], self._windows[agent][1][goal] + 1):
                arrives = Function(Arrives.meta.name, [shot, self.terms.agent_symbols[agent], Number(time)])
                self._arrivals[agent, time] = _watch(init, self.session.literal(arrives))

    def propagate(self, control: PropagateControl, changes: Sequence[int]) -> None:
        for literal in changes:
            self._broken.update(self._users.get(-literal, ()))
        self._mend(control)

    def undo(self, thread_id: int, assignment: Assignment, changes: Sequence[int]) -> None:
        self._undecided = None

    def check(self, control: PropagateControl) -> None:
        self._broken.update(range(len(self._windows)))
        self._mend(control)

    def decide(self, thread_id: int, assignment: Assignment, fallback: int) -> int:
        if self._undecided is None:
            self._undecided = [literal for path in self._witnesses.values() for literal in path.literals]
        while self._undecided:
            if assignment.is_free(literal := self._undecided.pop()):
                return literal
        return fallback

    def _mend(self, control: PropagateControl) -> None:
        """Give each agent a whole witness, or stop at the first conflict."""
        while self._broken:
            agent, assignment = min(self._broken), control.assignment
            old = self._witnesses.get(agent)
            if old is None or any(map(assignment.is_false, old.literals)):
                witness, cut = self._search(agent, assignment)
                if witness is None:
                    _ = control.add_clause([*self._unless, *cut]) and control.propagate()
                    return
                for literal in old.literals if old else ():
                    self._users[literal].discard(agent)
                for literal in witness.literals:
                    self._users.setdefault(literal, set()).add(agent)
                self._witnesses[agent], self._undecided = witness, None
            self._broken.remove(agent)

    def _search(self, agent: int, assignment: Assignment) -> tuple[_Witness | None, list[int]]:
        """A witness, or else a cut."""
        start = self.reach.instance.starts[agent]
        path, options = _Witness([start], []), [self._ways(agent, start, 0)]
        seen: set[tuple[int, int]] = set()
        blocked: list[tuple[int, tuple[int, int]]] = []
        while options:
            for vertex, literal in options[-1]:
                position = vertex, len(options)
                if position in seen:
                    continue
                if assignment.is_false(literal):
                    blocked.append((literal, position))
                    continue
                path.literals.append(literal)
                if vertex == _ARRIVED:
                    return path, []
                seen.add(position)
                path.vertices.append(vertex)
                options.append(self._ways(agent, *position))
                break
            else:
                del options[-1], path.vertices[-1], path.literals[-1:]
        return None, [literal for literal, position in blocked if position not in seen]

    def _ways(self, agent: int, vertex: int, time: int) -> Iterator[tuple[int, int]]:
        """Where the agent can go next, nearest to its goal first, each with its literal."""
        if vertex == self.reach.instance.goals[agent] and (agent, time) in self._arrivals:
            yield _ARRIVED, self._arrivals[agent, time]
        first, last = self._windows[agent]
        for target in sorted(self.reach.steps_from(vertex), key=self.reach.distances.togo(agent).item):
            if first[target] <= time + 1 <= last[target]:
                yield target, self._shifts[vertex, target, time + 1]

    def _vertices(self) -> set[int]:
        return {vertex for _, last in self._windows for vertex, time in enumerate(last) if time >= 0}


def _watch(init: PropagateInit, program_literal: int) -> int:
    literal = init.solver_literal(program_literal)
    init.add_watch(-literal)
    return literal
