"""A constraint against the positions of two agents, as further collisions for the router."""

import math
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
_RING_VERTICES = 100_000  # at most the map's size times the rings squared, but for the first ring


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
    early, late = (_probe(one, other, geometry, time, statics, names) for time in _PROBES)
    if statics.rows([], [early, late._replace(negations=1)], [late, early._replace(negations=1)]):
        raise Unanswerable
    places = [
        (source, target, int(lag))
        for here, there, lag in statics.spelt_rows(early)
        if (source := names.vertex(here)) is not None and (target := names.vertex(there)) is not None
    ]
    if not places:
        raise Unanswerable
    return Gap(places, pairs, exempt)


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


def _probe(
    one: Position, other: Position, geometry: list[Literal], time: int, statics: Statics, names: Names
) -> Literal:
    """An atom of the two vertices and the lag, for the first agent at that time."""
    body = [is_vertex(one.vertex), comparison(one.time, "=", number(time)), *geometry]
    if other.time.name not in bound_by(body):
        around = operation(INTERVAL, number(time - _MOST_LAG), number(time + _MOST_LAG))
        body.append(comparison(other.time, "=", around))
    if other.vertex.name not in bound_by(body):
        rings = min(_RINGS, max(math.isqrt(_RING_VERTICES // names.size), 1))
        body.append(_nearby(one.vertex, other.vertex, rings, statics))
    lag = variable("__Lag")
    body.append(comparison(lag, "=", operation("-", other.time, one.time)))
    return statics.define([one.vertex, other.vertex, lag], body)


def _nearby(here: Term, there: Term, rings: int, statics: Statics) -> Literal:
    between = variable("__Between")
    near = statics.define([here, there], [is_vertex(here), comparison(there, "=", here)])
    for _ in range(rings):
        before = near.mapped(lambda term: term.substituted({there.name: between}))
        near = statics.define(
            [here, there], [near], [before, is_edge(between, there)], [before, is_edge(there, between)]
        )
    return near
