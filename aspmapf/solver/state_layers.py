"""Layers for agents with a state graph or a choice of goals, and for closed times and tolls."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cached_property

from clingo import Function, Number, Symbol

from aspmapf.asp import state_schema as schema
from aspmapf.asp.schema import template
from aspmapf.asp.session import Session, Truth
from aspmapf.asp.terms import Terms
from aspmapf.rules.fingerprints import installed_program
from aspmapf.rules.following.prices import Tolls
from aspmapf.rules.problem import Problem
from aspmapf.search.timetable import closed_steps
from aspmapf.solver.endings import Endings, ending_agents
from aspmapf.solver.slices import SliceFacts, Slices


class StateLayers(Slices):
    """They load the files of `lp/movement/` that they need. Without slices, they are plain layers."""

    def __init__(self, session: Session, problem: Problem, terms: Terms, has_slices: bool):
        self._problem, self._has_slices, self._tolls = (
            problem,
            has_slices,
            problem.rules and problem.rules.tolls,
        )
        self._offers: dict[int, int] = {}  # for the next shot
        session.control.load(str(installed_program("movement/states.lp")))
        if ending_agents(problem):
            session.control.load(str(installed_program("movement/endings.lp")))
        super().__init__(session, problem.distances, terms, problem.options.max_steps)
        self.late.require([[pair] for pair in problem.least_delays.items()])
        self._located: set[int] = set()  # the states that have on/2
        self._linked: dict[int, set[int]] = defaultdict(set)  # by agent: the states that have next/4
        self._places: dict[int, dict[tuple[int, int], bool]] = defaultdict(dict)  # False while pending
        self._new_states: list[tuple[int, int]] = []  # of the agent that is growing, each with its time
        self._new_places: list[tuple[int, int]] = []

    @cached_property
    def endings(self) -> Endings | None:
        return Endings(self._problem, self.late) if ending_agents(self._problem) else None

    def offer_goals(self, delays: Sequence[int]) -> bool:
        if offers := self.endings.outgrown(delays) if self.endings else {}:
            self._offers = offers
            self._ground([], {})
        return bool(offers)

    def unused_goals(self, weight: int) -> list[tuple[int, int]]:
        return self.endings.unused(weight) if self.endings else []

    def focus(self, agent: int, times: Sequence[int]) -> bool:
        """A pricey goal can be reached before a slice ends, so an agent with a choice is never sliced."""
        return self._has_slices and not self._ends_apart(agent) and super().focus(agent, times)

    def _ends_apart(self, agent: int) -> bool:
        return bool(self.endings and agent in self.endings.offered)

    def _base_facts(self, left_out: Container[int] = ()) -> Iterator[str]:
        yield from super()._base_facts(self.endings.offered if self.endings else ())
        yield from self.endings.base_facts(self.late.max_steps) if self.endings else ()
        yield f"robust_steps({self._problem.options.robust})."

    def _ground(self, facts: list[str], delays: dict[int, int]) -> None:
        facts += self.endings.facts(self._offers, delays) if self.endings else ()
        self._offers = {}
        super()._ground(facts, delays)

    def _read_goals(self, holds: Truth, delays: list[int]) -> dict[int, int]:
        return self.endings.read(holds, delays) if self.endings else {}

    def _atom(self, agent: int, state: int, time: int) -> Symbol:
        if self.distances.is_plain(agent):
            return super()._atom(agent, state, time)
        return Function(schema.IN, [self.terms.agent_symbols[agent], Number(state), Number(time)])

    def _slice_facts(self, agent: int) -> SliceFacts:
        if self.distances.is_plain(agent):
            return super()._slice_facts(agent)
        kinds = schema.State, schema.StateEntry, schema.StateWay, schema.StateExit
        return SliceFacts(str, *map(template, kinds))

    def _layer_facts(self, agent: int, depth: int, delays: dict[int, int]) -> Iterator[str]:
        name, is_plain = self.terms.agents[agent], self.distances.is_plain(agent)
        if not is_plain and self.depths[agent] < 0:
            yield template(schema.HasStates) % name
        if self._ends_apart(agent):
            self._offers[agent] = depth
            yield f"grown({self.session.next_shot},{name},{self.depths[agent] + 1},{depth})."
        self._new_states, self._new_places = [], []
        yield from super()._layer_facts(agent, depth, delays)
        if not is_plain:
            yield from self._pending_facts(agent)
        if self.distances.timetable.size:
            yield from self._closed_facts(agent)
        if self._tolls and self._tolls.has_any(agent):
            yield from self._toll_facts(agent, self._tolls)

    def _position_facts(self, agent: int, state: int, time: int, delays: dict[int, int]) -> Iterator[str]:
        distances, name, vertex = self.distances, self.terms.agents[agent], state % self.distances.size
        self._new_states.append((state, time))
        if not distances.is_plain(agent):
            if state not in self._located:
                self._located.add(state)
                yield template(schema.On) % (state, self.terms.vertex(vertex))
            if state not in self._linked[agent]:
                self._linked[agent].add(state)
                sources = distances.sources(agent, state)
                yield template(schema.Final) % (name, state) * distances.is_final(agent, state)
                yield from (
                    template(schema.Next) % (self.session.next_shot, name, source, state)
                    for source in sources
                )
            yield template(schema.State) % (self.session.next_shot, name, state, time)
            if self._places[agent].get((vertex, time)):
                return
            self._places[agent][vertex, time] = True
        self._new_places.append((vertex, time))
        if self.endings:
            self.endings.visit(vertex, time)
        yield from super()._position_facts(agent, vertex, time, delays)

    def _steps_to_new_places(self) -> Iterator[tuple[int, int, int]]:
        first, ends = self.distances.backward
        for vertex, time in self._new_places:
            sources = ends[first[vertex] : first[vertex + 1]] if time else ()
            yield from ((source, vertex, time) for source in (vertex, *sources))

    def _pending_facts(self, agent: int) -> Iterator[str]:
        places, head = self._places[agent], (self.session.next_shot, self.terms.agents[agent])
        earliest = self.distances.sofar(agent).reshape(-1, self.distances.size).min(axis=0).data
        for source, _, time in self._steps_to_new_places():
            if earliest[source] < time and (source, time - 1) not in places:
                places[source, time - 1] = False
                yield template(schema.Pending) % (*head, self.terms.vertex(source), time - 1)

    def _closed_facts(self, agent: int) -> Iterator[str]:
        head, spell = (self.session.next_shot, self.terms.agents[agent]), self.terms.vertex
        for source, vertex, time in closed_steps(
            self.distances.timetable, agent, list(self._steps_to_new_places())
        ):
            yield template(schema.Closed) % (*head, spell(source), spell(vertex), time)

    def _toll_facts(self, agent: int, tolls: Tolls) -> Iterator[str]:
        head, spell = (self.session.next_shot, self.terms.agents[agent]), self._slice_facts(agent).spell
        first = self._first[agent]
        for state, time in self._new_states:
            for source in (
                item for item in self.distances.sources(agent, state) if first.get(item, time) < time
            ):
                for level, toll in tolls.on_step(agent, source, state):
                    yield template(schema.Toll) % (*head, spell(source), spell(state), time, level, toll)
