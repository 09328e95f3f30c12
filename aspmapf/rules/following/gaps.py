"""A constraint against the positions of two agents, as further collisions for the router."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from aspmapf.rules.following.statics import (
    MOST_ROWS,
    Statics,
    Unanswerable,
    bound_by,
    is_agent,
    is_edge,
    is_vertex,
    mentioned,
)
from aspmapf.rules.following.unfolding import Form, Position
from aspmapf.rules.syntax.atoms import linked
from aspmapf.rules.syntax.rule_tree import ATOM, COMPARISON, Literal, comparison
from aspmapf.rules.syntax.term_tree import ANONYMOUS, FUNCTION, INTERVAL, Term, number, operation, variable
from aspmapf.rules.vocabulary import Names
from aspmapf.search.spacing import Gap

_PROBES = (40, 1001)  # times; the router knows a gap only as far as it is the same at both
_MOST_LAG, _RINGS = 16, 3  # how far apart in time and in steps two positions are looked for


def gap(form: Form, statics: Statics, names: Names) -> Gap:
    one, other = form.positions
    if one.agent == other.agent or one.source or other.source:
        raise Unanswerable
    agents = {one.agent.name, other.agent.name}
    # As in at(A,(X,Y),T), a vertex may have parts that the other literals speak of.
    spellings = [
        [
            item
            for item in form.static
            if item.kind == COMPARISON
            and item.relations == ("=",)
            and item.terms[0] == position.vertex
            and item.terms[1].kind == FUNCTION
        ]
        for position in form.positions
    ]
    own = [
        {position.agent.name, position.vertex.name} | mentioned(spelling)
        for position, spelling in zip(form.positions, spellings, strict=True)
    ]
    keys, geometry = own[0] | own[1] | {one.time.name, other.time.name}, [*spellings[0], *spellings[1]]
    between: list[Literal] = []
    sides: tuple[list[list[Literal]], ...] = [], []
    for group in _groups([literal for literal in form.static if literal not in geometry], keys):
        about = mentioned(group) & keys
        if not about & agents:
            geometry += group
        elif about <= agents:
            between += group
        elif about <= own[0] or about <= own[1]:
            sides[not about <= own[0]].append(group)
        else:
            raise Unanswerable
    count = len(names.agents)
    if count * max(count, names.size) > 8 * MOST_ROWS or count**2 > MOST_ROWS:
        raise Unanswerable
    pairs = np.zeros((count, count), bool)
    for row in statics.rows([one.agent, other.agent], [is_agent(one.agent), is_agent(other.agent), *between]):
        pairs[names.agents[row[0]], names.agents[row[1]]] = True
    exempt = [_exempt(*side, statics, names) for side in zip(form.positions, spellings, sides, strict=True)]
    early, late = (_places(one, other, geometry, time, statics, names) for time in _PROBES)
    if early != late or not early:
        raise Unanswerable
    return Gap(sorted(early), pairs, exempt)


def _groups(literals: Sequence[Literal], keys: set[str]) -> list[list[Literal]]:
    """The literals, in groups that share no variable but the keys."""
    groups: dict[object, list[Literal]] = {}
    for literal in literals:
        names = linked(literal.variables - keys, [item.variables - keys for item in literals])
        groups.setdefault(frozenset(names) or literal, []).append(literal)
    return list(groups.values())


def _exempt(
    position: Position, spelling: list[Literal], groups: list[list[Literal]], statics: Statics, names: Names
) -> NDArray[np.bool_]:
    terms, exempt = [position.agent, position.vertex], np.zeros((len(names.agents), names.size), bool)
    domain = [is_agent(position.agent), is_vertex(position.vertex), *spelling]
    for group in groups:
        first = group[0]
        is_exception = len(group) == 1 and first.kind == ATOM and first.negations == 1
        is_exception &= not any(name.startswith(ANONYMOUS) for name in first.variables)
        if not is_exception and exempt.size > MOST_ROWS // 8:
            raise Unanswerable
        holds = np.zeros_like(exempt)
        for agent, vertex in statics.rows(
            terms, [*([first._replace(negations=0)] if is_exception else group), *domain]
        ):
            holds[names.agents[agent], names.vertex(vertex)] = True
        exempt |= holds if is_exception else ~holds
    return exempt


def _places(
    one: Position, other: Position, geometry: list[Literal], time: int, statics: Statics, names: Names
) -> set[tuple[int, int, int]]:
    body = [is_vertex(one.vertex), comparison(one.time, "=", number(time)), *geometry]
    if other.time.name not in bound_by(body):
        around = operation(INTERVAL, number(time - _MOST_LAG), number(time + _MOST_LAG))
        body.append(comparison(other.time, "=", around))
    if other.vertex.name not in bound_by(body):
        if names.size * 4 * _RINGS**2 > MOST_ROWS:
            raise Unanswerable
        body.append(_nearby(one.vertex, other.vertex, statics))
    found = set()
    for here, there, when in statics.rows([one.vertex, other.vertex, other.time], body):
        source, target = names.vertex(here), names.vertex(there)
        if source is not None and target is not None and str(when).lstrip("-").isdigit():
            found.add((source, target, when.number - time))
    return found


def _nearby(here: Term, there: Term, statics: Statics) -> Literal:
    between = variable("__Between")
    near = statics.define([here, there], [is_vertex(here), comparison(there, "=", here)])
    for _ in range(_RINGS):
        before = near.mapped(lambda term: term.substituted({there.name: between}))
        near = statics.define(
            [here, there], [near], [before, is_edge(between, there)], [before, is_edge(there, between)]
        )
    return near
