"""A constraint against one position or one move, as places that are closed: for good, or at some times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clingo import Symbol, SymbolType

from aspmapf.rules.following.statics import (
    MOST_ROWS,
    Statics,
    Unanswerable,
    as_number,
    bound_by,
    groundable,
    is_agent,
    is_edge,
    is_vertex,
    mentioned,
)
from aspmapf.rules.following.unfolding import Form, Position
from aspmapf.rules.syntax.rule_tree import ATOM, Literal, comparison
from aspmapf.rules.syntax.term_tree import ANONYMOUS, INTERVAL, NUMBER, Term, number, operation, variable
from aspmapf.rules.vocabulary import Names
from aspmapf.search.links import FAR, NONE
from aspmapf.search.timetable import ANY, MOVING, STANDING, Closure, Times

FOR_GOOD: Times = (0, FAR)

LAST_TIME = 100_000  # of a timetable


class Steps(NamedTuple):
    """The steps that a position stands for in one ground instance, and the values of some other terms."""

    agent: int
    source: int
    vertex: int
    values: tuple[Symbol, ...]


class Closures:
    """The timetable reaches `soon` steps past the times that a rule names, and never past `max_steps`.

    What it leaves out is still checked, so every closure must be true, but not every one need be found.
    """

    def __init__(self, statics: Statics, names: Names, soon: int, max_steps: int | None):
        self._statics, self._names, self._soon = statics, names, soon
        self._last = LAST_TIME if max_steps is None else min(max_steps, LAST_TIME)

    def of(self, form: Form) -> tuple[list[Closure], bool]:
        """The closures, and whether the searches then know all that matters of the constraint."""
        parts = [self._of(part) for part in self._shared_first(form)]
        return [closure for closures, _ in parts for closure in closures], all(exact for _, exact in parts)

    def _shared_first(self, form: Form) -> list[Form]:
        """Under `not goal(A,V)`, all but a few vertices are the same to every agent, and need one row."""
        (position,) = form.positions
        own = [literal for literal in form.static if position.agent.name in literal.variables]
        names = {frozenset(literal.variables - {position.agent.name}) for literal in own}
        if len(names) != 1 or not all(literal.kind == ATOM and literal.negations == 1 for literal in own):
            return [form]
        (shared,) = names
        is_sparing = not form.is_free(position.time) and self._exceptions(position, form.static)
        if is_sparing or position.time.name in shared or any(name.startswith(ANONYMOUS) for name in shared):
            return [form]
        try:
            terms = list(map(variable, sorted(shared)))
            special = self._statics.define(terms, *([literal._replace(negations=0)] for literal in own))
        except Unanswerable:
            return [form]
        rest = [literal for literal in form.static if literal not in own]
        return [
            form._replace(static=[*rest, special._replace(negations=1)]),
            form._replace(static=[*form.static, special]),
        ]

    def _of(self, form: Form) -> tuple[list[Closure], bool]:
        (position,), time = form.positions, form.positions[0].time
        if form.is_free(time):
            rows = [
                (steps, FOR_GOOD, NONE)
                for steps in steps_of(position, form.static, [], self._statics, self._names)
            ]
        elif time.name in bound_by([literal for literal in form.static if literal.is_positive_atom]):
            times = defaultdict(list)
            for steps in steps_of(position, form.static, [time], self._statics, self._names):
                times[steps._replace(values=())].append(as_number(steps.values[0]))
            rows = [(steps, self._spans(found), NONE) for steps, found in times.items()]
        else:
            rows = list(self._by_parameters(position, form.static))
        # A state graph can do without a wait, but the timetable has no row for one alone.
        kept = [row for row in rows if row[0].source != row[0].vertex or row[1] == FOR_GOOD]
        closures = [Closure(*steps[:3], times, spared) for steps, times, spared in kept if times]
        return closures, len(kept) == len(rows)

    def _spans(self, times: Sequence[int | None]) -> Times:
        closed = {time for time in times if time is not None and 0 <= time <= self._last}
        return tuple(sorted(closed ^ {time + 1 for time in closed}))

    def _by_parameters(self, position: Position, static: list[Literal]) -> Iterator[tuple[Steps, Times, int]]:
        """Places and times are grounded apart, and joined by the variables that they share."""
        time, statics = position.time, self._statics
        timeless = [literal for literal in static if time.name not in literal.variables]
        exceptions = self._exceptions(position, static)
        timeless = [literal for literal in timeless if literal not in exceptions]
        rest = [literal for literal in static if literal not in exceptions]
        wanted = mentioned(rest) | mentioned(exceptions) & {position.agent.name}
        places = groundable([*timeless, *domains(position, timeless, wanted)], rest)
        timed = [literal for literal in rest if literal not in places]
        parameters = [variable(name) for name in sorted(mentioned(timed) & bound_by(places))]
        found = list(steps_of(position, places, parameters, statics, self._names))
        known = statics.define(parameters, places)
        values = {steps.values for steps in found}
        named = [*map(_largest, (value for row in values for value in row)), *_numbers(timed), 0]
        last = min(self._soon + 2 * max(named), self._last, MOST_ROWS // max(len(values), 1))
        every = comparison(time, "=", operation(INTERVAL, number(0), number(last)))
        closed = statics.define([*parameters, time], [known, every, *timed])
        before = closed.mapped(lambda term: term.substituted({time.name: operation("-", time, number(1))}))
        changes = defaultdict(list)
        for *row, when in statics.rows(
            [*parameters, time],
            [closed, before._replace(negations=1)],
            [before, closed._replace(negations=1)],
        ):
            changes[tuple(row)].append(when.number)
        spared = defaultdict(set)
        for literal in exceptions:
            for steps in steps_of(
                position, [*places, literal._replace(negations=0)], parameters, statics, self._names
            ):
                spared[steps._replace(vertex=ANY)].add(steps.vertex)
        for steps in found:
            times, open_ones = tuple(sorted(changes[steps.values])), spared[steps]
            if len(open_ones) < 2:
                yield steps, times, min(open_ones, default=NONE)
            else:
                vertices = set(range(self._names.size)) - open_ones
                yield from ((steps._replace(vertex=vertex), times, NONE) for vertex in vertices)

    @staticmethod
    def _exceptions(position: Position, static: list[Literal]) -> list[Literal]:
        """The literals of "anywhere but", such as `not goal(A,V)`. They spare a row for each vertex."""
        about = [literal for literal in static if position.vertex.name in literal.variables]
        are_exceptions = position.source is None and all(
            literal.kind == ATOM
            and literal.negations == 1
            and position.vertex in literal.terms[0].parts
            and all(
                part in (position.agent, position.vertex) or not part.variables
                for part in literal.terms[0].parts
            )
            for literal in about
        )
        return about if are_exceptions else []


def domains(position: Position, literals: Sequence[Literal], wanted: set[str]) -> list[Literal]:
    """What gives values to the position's agent and vertices, where they are wanted and have none yet."""
    missing = wanted - bound_by(literals)
    found = [is_agent(position.agent)] * (position.agent.name in missing)
    source, vertex = position.source, position.vertex
    if source is None or (source.name not in wanted and not position.may_wait):
        return found + [is_vertex(vertex)] * (vertex.name in missing)
    if position.may_wait:
        found += [is_vertex(source)] * (source.name not in bound_by(literals))
        if vertex.name not in bound_by([*literals, *found]):
            raise Unanswerable
        return found
    return found + [is_edge(source, vertex)] * bool({source.name, vertex.name} - bound_by(literals))


def steps_of(
    position: Position, literals: list[Literal], terms: Sequence[Term], statics: Statics, names: Names
) -> Iterator[Steps]:
    """The agent and the vertex are ANY where the literals say nothing of them."""
    body = [*literals, *(added := domains(position, literals, mentioned(literals)))]
    if len(added) > 1 and len(names.agents) * names.size > MOST_ROWS:
        raise Unanswerable
    wanted = [term for term in position[:3] if term and term.name in mentioned(body)]
    for row in statics.rows([*wanted, *terms], body):
        values = dict(zip(wanted, row, strict=False))
        agent = names.agents.get(values[position.agent]) if position.agent in values else ANY
        vertex = names.vertex(values[position.vertex]) if position.vertex in values else ANY
        source: int | None = STANDING
        if position.source:
            source = names.vertex(values[position.source]) if position.source in values else MOVING
        if (
            agent is not None
            and source is not None
            and vertex is not None
            and (source != vertex or position.may_wait)
        ):
            yield Steps(agent, source, vertex, tuple(row[len(wanted) :]))


def _largest(symbol: Symbol) -> int:
    if symbol.type == SymbolType.Function:
        return max(map(_largest, symbol.arguments), default=0)
    return abs(as_number(symbol) or 0)


def _numbers(literals: Sequence[Literal]) -> Iterator[int]:
    todo = [term for literal in literals for term in literal.terms]
    while todo:
        term = todo.pop()
        todo += term.parts
        if term.kind == NUMBER:
            yield abs(int(term.name))
