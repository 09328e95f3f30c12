"""A constraint against the absence of a position, such as `not at(A,V,_)`, as visits to be made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clingo import Symbol

from aspmapf.rules.costs import lower_bounds
from aspmapf.rules.following.statics import Statics, Unanswerable, as_number, bound_by, groundable, mentioned
from aspmapf.rules.following.unfolding import Absence, Form, Unfolder
from aspmapf.rules.syntax.rule_tree import COMPARISON, Literal
from aspmapf.rules.syntax.term_tree import Term, function, number, variable

_MOST_FACTS = 8000  # more ways than this, such as one for each edge, are slow to read and demand little


class Visit(NamedTuple):
    """The agent is on one of the places: at that time, if any, and not before the `earlier` visits."""

    agent: Symbol
    places: frozenset[Symbol]
    time: int | None = None
    earlier: frozenset[int] = frozenset()  # by place in the demand
    earliest: int = 0  # the time itself, if there is one


Demand = list[Visit]  # of one ground instance of the constraint; None stands for one that cannot be met


class _Way(NamedTuple):
    """One way to meet a demand: each of its positions that the facts fix, with its earliest time."""

    positions: list[tuple[Symbol, Symbol, Symbol, Symbol]]
    order: list[tuple[int, int]]
    exact: bool


def demands(
    form: Form, absence: Absence, unfolder: Unfolder, statics: Statics
) -> tuple[list[Demand | None], bool]:
    """What the constraint demands, and whether that is all that it says."""
    body, inner = [*form.static, *absence.static], [item for each in absence.conjunctions for item in each]
    keys = [variable(name) for name in sorted(mentioned(inner) & bound_by(body))]
    instance = statics.define(keys, body)
    ways: dict[tuple[Symbol, ...], list[_Way]] = {tuple(row): [] for row in statics.rows_of(instance)}
    for conjunction in absence.conjunctions:
        for option in unfolder.forms([instance, *conjunction], keys):
            for key, way in _ways(option, statics):
                ways[key].append(way)
    found = [_demand(options) for options in ways.values()]
    return [demand for demand, _ in found], absence.exact and all(exact for _, exact in found)


def _ways(form: Form, statics: Statics) -> Iterator[tuple[tuple[Symbol, ...], _Way]]:
    """Leaving a literal out only adds ways, so what all ways share is still demanded."""
    body = groundable(form.static, form.other)
    known, facts = bound_by(body), statics.rule_set.facts
    if any(len(facts.get(item.signature, ())) > _MOST_FACTS for item in body if item.is_positive_atom):
        raise Unanswerable
    fixed = [item for item in form.positions if {item.agent.name, item.vertex.name} <= known]
    times = [item.time for item in fixed]
    order = [pair for literal in form.static if (pair := _order(literal, times))]
    open_times = [time for time in times if time.name not in known]
    exact = (
        not form.other
        and len(fixed) == len(form.positions)
        and len(body) + len(order) >= len(form.static)
        and len(set(open_times)) == len(open_times)
        and all(item.source is None for item in fixed)
    )
    terms = [
        function(
            "",
            item.agent,
            item.vertex,
            item.time if item.time.name in known else function(""),
            _earliest(item.time, form.static, known),
        )
        for item in fixed
    ]
    for row in statics.rows([*form.carried, number(0), *terms], body):
        positions = [tuple(value.arguments) for value in row[len(form.carried) + 1 :]]
        yield tuple(row[: len(form.carried)]), _Way(positions, order, exact)  # type: ignore[arg-type]


def _earliest(time: Term, literals: Sequence[Literal], known: set[str]) -> Term:
    """A term without arithmetic, so that it has a value in every instance."""
    if time.name in known:
        return time
    bounds = (bound for literal in literals for bound in lower_bounds(time, literal))
    plain = (bound for bound in bounds if bound.value is not None or bound.name in known)
    return next(plain, number(0))


def _order(literal: Literal, times: Sequence[Term]) -> tuple[int, int] | None:
    """The places of the earlier and the later time, if the literal is `S <= T` or the like."""
    if (
        literal.kind != COMPARISON
        or literal.negations
        or literal.relations not in (("<",), ("<=",), (">",), (">=",))
    ):
        return None
    earlier, later = literal.terms if literal.relations[0][0] == "<" else literal.terms[::-1]
    return (
        (times.index(earlier), times.index(later))
        if earlier != later and {earlier, later} <= set(times)
        else None
    )


def _demand(ways: list[_Way]) -> tuple[Demand | None, bool]:
    if not ways:
        return None, True
    if len(ways) == 1:
        ((positions, order, exact),) = ways
        earlier = defaultdict(set)
        for before, after in order:
            earlier[after].add(before)
        visits = [
            Visit(
                agent,
                frozenset([place]),
                as_number(time),
                frozenset(earlier[index]),
                as_number(earliest) or 0,
            )
            for index, (agent, place, time, earliest) in enumerate(positions)
        ]
        return visits, exact and all(visits[before].agent == visits[after].agent for before, after in order)
    # Of several ways, an agent that they all name is on the first place of one of them, and so forth.
    visits = []
    for agent in sorted(set.intersection(*({agent for agent, *_ in way.positions} for way in ways))):
        lists = [[rest for who, *rest in way.positions if who == agent] for way in ways]
        for index in range(max(map(len, lists))):
            places, _, times = zip(*(own[min(index, len(own) - 1)] for own in lists), strict=True)
            visits.append(Visit(agent, frozenset(places), earliest=min(as_number(t) or 0 for t in times)))
    is_single = all(
        way.exact and len(way.positions) == 1 and as_number(way.positions[0][2]) is None for way in ways
    )
    return visits, is_single and bool(visits)
