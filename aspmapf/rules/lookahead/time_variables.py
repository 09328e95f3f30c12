"""The variables of a rule that run through endless times, how fast each runs, and which stay below which."""

import math
from collections.abc import Iterable, Iterator, Set
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from aspmapf.rules.lookahead.binding import binders, in_binding_order, solves_for
from aspmapf.rules.lookahead.cases import Case, Scope
from aspmapf.rules.lookahead.layouts import Layouts, fitting
from aspmapf.rules.lookahead.linear import Linear, NotLinear, linear
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rule_tree import ATOM, COMPARISON, MIRRORED, Literal, comparison
from aspmapf.rules.syntax.term_tree import (
    ABSOLUTE,
    ANONYMOUS,
    FUNCTION,
    INTERVAL,
    LARGEST,
    NEGATIVE,
    Term,
    number,
    operation,
)

FINITE = ""  # in `Times.lead`, any value that is not endless
UNKNOWN = 1e18  # a lead that is bounded, by a number that the rule does not show


class NotUnderstood(Exception):
    """A use of these variables has no proof. `factor` is a term whose value would give it one."""

    def __init__(self, names: Set[str], literal: Literal | None, why: str, factor: Term | None = None):
        self.names, self.literal, self.why, self.factor = names, literal, why, factor


class Source(NamedTuple):
    """The atom in which a variable is an endless time."""

    literal: Literal
    leaf: Term
    speed: Fraction


class Relation(NamedTuple):
    """`difference` is compared with 0, by `sign`: <, <= or =, or nothing if that need not hold."""

    difference: Term
    sign: str
    form: Linear
    literal: Literal
    scope: Scope


class Times:
    """The variables in `ended` are taken to have a last value, whatever binds them.

    When the rule's own clock goes on by 1, each endless variable goes on by its rate.
    """

    def __init__(self, case: Case, layouts: Layouts, own: Set[Signature], ended: Set[str]):
        self.scopes, self.shared, self._layouts = case.scopes(), case.tree.globals, layouts
        self.sources: dict[str, Source] = {}  # also of the ended ones
        self.homes: dict[str, Scope] = {}
        self.bound = {name for name in case.tree.occurrences() if not name.startswith(ANONYMOUS)}
        self._body = case.tree.body
        self.recursive: set[str] = set()  # the variables that only the rule's own recursion binds
        self.assigning: set[Literal] = set()  # the aggregates that give a variable its value
        self.roots: dict[str, set[str]] = {}  # each endless variable, with the sourced ones that it follows
        for scope in self.scopes:
            self._find_endless(scope, own, ended)
        self.relations = [found for scope in self.scopes for found in self._relations(scope)]
        self.rates: dict[str, Fraction] = {}
        self._find_rates()
        self._leads = cache(self._close_leads)
        self.needs_numbers = False  # whether a lead was given out that holds only if the `open_sides` are

    def form(self, term: Term, literal: Literal | None) -> Linear:
        try:
            return linear(term, self.roots.keys())
        except NotLinear as error:
            raise self.failure(term.variables, literal, term, error.factor) from None

    def slope(self, form: Linear) -> Fraction:
        return sum((factor * self.rates[name] for name, factor in form.factors.items()), Fraction(0))

    def failure(
        self, names: Iterable[str], literal: Literal | None, cause: Term | str, factor: Term | None = None
    ) -> NotUnderstood:
        roots = {root for name in names for root in self.roots.get(name, ())}
        why = cause if isinstance(cause, str) else "it computes with a time in a way that has no proof"
        return NotUnderstood(roots, literal, why, factor)

    def lead(self, scope: Scope, one: str, other: str) -> float:
        """The most by which one variable is ahead of the other on the rule's clock, within the scope."""
        if one == other:
            return 0
        lead, surely = (self._leads(scope, sure).get((one, other), math.inf) for sure in (False, True))
        self.needs_numbers |= lead < surely
        return lead

    def open_sides(self, relation: Relation) -> list[Literal]:
        """When the relation limits nothing: a name or #sup is above every time, and #inf is below."""
        sides = zip(relation.difference.parts, "<>", (-LARGEST, LARGEST), strict=True)
        return [
            comparison(side, sign, number(edge))
            for side, sign, edge in (sides if relation.sign.startswith("<") else ())
            if side.value is None and side.variables.isdisjoint(self.roots)
            if side.kind == NEGATIVE or not side.is_operation
        ]

    def are_tied(self, scope: Scope, one: str, other: str) -> bool:
        return max(self.lead(scope, one, other), self.lead(scope, other, one)) < math.inf

    def atoms(self, scope: Scope) -> list[Literal]:
        return [literal for literal in (*scope.holding, *scope.also_read) if literal.kind == ATOM]

    def _find_endless(self, scope: Scope, own: Set[Signature], ended: Set[str]) -> None:
        outer = self.shared if scope.owner else set()
        sources, finite, recursive = dict[str, Source](), set[str](), set[str]()
        for literal in (item for item in scope.holding if item.is_positive_atom):
            speeds = {path: speed for path, _, speed in fitting(literal.terms[0], self._layouts)}
            for path, leaf in literal.terms[0].leaves():
                if (name := solves_for(leaf)) and name not in outer:
                    if path in speeds:
                        sources.setdefault(name, Source(literal, leaf, speeds[path]))
                    else:  # the rule itself may be what makes an own atom's place endless
                        (recursive if literal.signature in own else finite).add(name)
        literals = scope.holding if scope.owner else self._body
        for total in binders([literal for literal in literals if not literal.is_plain], self.shared):
            if total.gives & sources.keys() and total.needs <= finite:
                finite |= total.gives
                self.assigning.add(total.literal)
        for name in (name for name in sources if name not in finite):
            self.sources[name], self.homes[name] = sources[name], scope
            self.roots |= {} if name in ended else {name: {name}}
        self.recursive |= recursive - finite - sources.keys()
        known = {*outer, *sources, *finite, *recursive}
        # Where a variable can be given its value without a time, it is finite.
        found = sorted(binders(literals, self.shared), key=lambda binder: bool(binder.needs & sources.keys()))
        assigned = in_binding_order(found, known)
        self.bound |= (known - outer) | assigned.keys()
        for name, binder in assigned.items():
            if not binder.literal.is_plain:
                self.assigning.add(binder.literal)
                continue
            sides = [side for side in binder.literal.terms if name not in side.variables]
            ends = [end for side in sides for end in (side.parts if side.kind == INTERVAL else [side])]
            moving = {time for end in ends for time in self._factors(end, binder.literal)}
            if moving:
                self.roots[name] = {root for time in moving for root in self.roots[time]}
                self.homes[name] = scope

    def _factors(self, term: Term, literal: Literal) -> Iterator[str]:
        return (name for _, leaf in term.leaves() for name in self.form(leaf, literal).factors)

    def _relations(self, scope: Scope) -> Iterator[Relation]:
        for literal in (*scope.holding, *scope.also_read):
            if literal.kind == COMPARISON and literal.variables & self.roots.keys():
                holds = literal in scope.holding and not literal.negations
                for relation, (left, right) in zip(literal.relations, pairwise(literal.terms), strict=True):
                    for low, sign, high in self._simplified(left, relation if holds else "", right, literal):
                        difference = operation("-", low, high)
                        yield Relation(difference, sign, self.form(difference, literal), literal, scope)

    def _simplified(
        self, left: Term, sign: str, right: Term, at: Literal
    ) -> Iterator[tuple[Term, str, Term]]:
        """Comparisons of numbers, without absolute values, on which the truth of this one depends."""
        if sign in (">", ">="):
            left, sign, right = right, MIRRORED[sign], left
        sign = sign.replace("!=", "")
        if right.kind == INTERVAL:
            yield from self._simplified(right.parts[0], "<=", left, at)
            yield from self._simplified(left, "<=", right.parts[1], at)
        elif left.kind == right.kind == FUNCTION:
            if (left.name, len(left.parts)) == (right.name, len(right.parts)):
                for one, other in zip(left.parts, right.parts, strict=True):
                    yield from self._simplified(one, "", other, at)
        elif FUNCTION in (left.kind, right.kind):
            whole, other = (left, right) if left.kind == FUNCTION else (right, left)
            if whole.variables & self.roots.keys() and other.variables:
                raise self.failure(whole.variables, at, whole)
        elif inner := next(self._absolute_values(operation("-", left, right)), None):
            is_limit = left == inner and right.with_part(inner, number(0)) == right
            signs = [""] if not is_limit else ["<=", ""] if sign == "=" else [sign]
            for kept, value in product(signs, (inner.parts[0], operation(NEGATIVE, inner.parts[0]))):
                yield from self._simplified(
                    left.with_part(inner, value), kept, right.with_part(inner, value), at
                )
            yield from self._simplified(inner.parts[0], "", number(0), at)
        else:
            yield left, sign, right

    def _absolute_values(self, term: Term) -> Iterator[Term]:
        """Only those that are added or scaled: one under a remainder is not understood."""
        if term.kind == ABSOLUTE and term.variables & self.roots.keys():
            yield term
        for part in term.parts if term.kind in ("+", "-", "*", NEGATIVE) else ():
            yield from self._absolute_values(part)

    def _links(self) -> Iterator[tuple[Linear, Literal, Scope, bool]]:
        """Differences that must stay the same as the clock goes on; and whether an atom ties the two."""
        yield from ((item.form, item.literal, item.scope, False) for item in self.relations)
        for scope in self.scopes:
            for literal in self.atoms(scope):
                times = fitting(literal.terms[0], self._layouts)
                forms = [self.form(leaf, literal).scaled(1 / speed) for _, leaf, speed in times]
                is_tie = literal.is_positive_atom and literal in scope.holding
                for one, other in pairwise(form for form in forms if form.factors):
                    yield one.plus(other.scaled(Fraction(-1))), literal, scope, is_tie

    def _find_rates(self) -> None:
        links = [(form, literal) for form, literal, *_ in self._links() if len(form.factors) > 1]
        for name in self.roots:
            if name not in self.rates and name in self.sources:
                source = self.sources[name]
                rises = linear(source.leaf, {name}).factors[name] * source.speed > 0
                self.rates[name] = Fraction(1 if rises else -1)
            for form, _ in links * len(links):
                if len(form.factors) == 2 and len(unknown := form.factors.keys() - self.rates.keys()) == 1:
                    (new,), (old,) = unknown, form.factors.keys() - unknown
                    self.rates[new] = -form.factors[old] * self.rates[old] / form.factors[new]
        for form, literal in links:
            if len(form.factors) > 2 or not form.factors.keys() <= self.rates.keys() or self.slope(form):
                raise self.failure(form.factors, literal, "it relates times that do not run at one pace")
        if unrated := self.roots.keys() - self.rates.keys():
            raise self.failure(unrated, None, "it relates times that do not run at one pace")

    def _close_leads(self, scope: Scope, sure: bool) -> dict[tuple[str, str], float]:
        leads: dict[tuple[str, str], float] = {}
        for pair, lead in self._stated_leads(scope, sure):
            leads[pair] = min(lead, leads.get(pair, math.inf))
        for middle, one, other in product(self.roots, self.roots, [*self.roots, FINITE]):
            lead = leads.get((one, middle), math.inf) + leads.get((middle, other), math.inf)
            if lead < leads.get((one, other), math.inf):
                leads[one, other] = lead
        return leads

    def _stated_leads(self, scope: Scope, sure: bool) -> Iterator[tuple[tuple[str, str], float]]:
        valid = (self.scopes[0], scope)
        stated = (item for item in self.relations if item.sign and item.scope in valid)
        for item in (item for item in stated if not (sure and self.open_sides(item))):
            constant = None if item.form.error else item.difference.at_zero(self.roots.keys()).value
            for side in (1, -1) if item.sign == "=" else (1,):
                slopes = {
                    side * factor * self.rates[name]: name for name, factor in item.form.factors.items()
                }
                if slopes and (slope := max(slopes)) > 0:
                    lead = UNKNOWN if constant is None else (-side * constant - (item.sign == "<")) / slope
                    yield (slopes[slope], slopes.get(-slope, FINITE)), float(lead)
        for form, _, home, is_tie in self._links():
            if is_tie and home in valid and len(form.factors) == 2:
                one, other = form.factors
                yield from (((one, other), UNKNOWN), ((other, one), UNKNOWN))
