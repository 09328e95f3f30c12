"""The uses of an endless time in an aggregate that are understood.

- An element that holds only at early times may do with them what it likes.
- A count or sum over a sliding window has the same value one period later.
- One over all times soon passes its bounds, if it only rises.
- A #min or #max that is compared depends only on how each of its elements compares.
- The least of all times comes within one period.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from aspmapf.rules.lookahead.cases import Scope
from aspmapf.rules.lookahead.requirements import Requirements
from aspmapf.rules.lookahead.rule_timing import COUNTED, SHIFT
from aspmapf.rules.lookahead.time_variables import FINITE, Times
from aspmapf.rules.syntax.rule_tree import (
    ATOM,
    COMPARISON,
    CONDITIONAL,
    DISJUNCTION,
    MAX,
    MIN,
    POSITIVE_SUM,
    SET,
    SUM,
    Literal,
)
from aspmapf.rules.syntax.term_tree import ABSOLUTE, FUNCTION, Path, Term, function, operation, variable

ENDLESS_TOTAL = "it counts, adds up or chooses among all the steps that an agent stands on its goal"

_TOTAL = variable("__Total")


def counted_times(scope: Scope, times: Times) -> set[str]:
    """The endless variables in the tuple of an aggregate's element."""
    if scope.element is None or scope.owner is None or scope.owner.kind == CONDITIONAL:
        return set()
    terms, literal, _ = scope.element
    return function("", *(terms or (literal.terms if literal else ()))).variables & times.roots.keys()


class Aggregate:
    """`written` is the aggregate as the user wrote it, if it stands in the body."""

    def __init__(self, needs: Requirements, owner: Literal, written: Literal | None):
        self._needs, self._times, self._owner, self._written = needs, needs.times, owner, written
        self._scopes = [scope for scope in needs.times.scopes if scope.owner is owner]
        self._is_valued = owner in needs.times.assigning  # whether its exact value matters

    def read(self) -> None:
        owner, times = self._owner, self._times
        if owner.kind == CONDITIONAL:
            return
        if owner.kind in (MIN, MAX) and not self._is_valued:
            return self._read_comparisons()
        self._read_bounds()
        shapes: dict[object, set[object]] = {}
        for scope in self._scopes:
            assert scope.element
            terms, literal, is_early = scope.element.terms, scope.element.literal, self._is_confined(scope)
            if owner.kind == SET and literal and literal.kind == COMPARISON:
                self._refuse_times(scope)  # clingo counts it by its variables, and not by its terms
            if owner.kind in (SUM, POSITIVE_SUM, MIN, MAX) and terms and not is_early:
                self._read_weight(terms[0], scope)
            is_option = literal and scope.in_head and (literal.is_positive_atom or owner.kind == DISJUNCTION)
            if owner.kind not in (MIN, MAX) and (terms or not is_option):
                counted = literal.terms if literal and not terms else terms
                kind = literal.signature if literal and not terms and literal.kind == ATOM else len(terms)
                shapes.setdefault(kind, set()).add(
                    frozenset() if is_early else self._read_tuple(counted, scope)
                )
        endless = owner.variables & times.roots.keys()
        if endless & times.shared and any(len(found) > 1 for found in shapes.values()):
            raise times.failure(endless, owner, "the tuples of an aggregate may coincide at some times only")

    def _refuse_times(self, scope: Scope) -> None:
        read = (*scope.holding, *scope.also_read)
        if names := {name for literal in read for name in literal.variables} & self._times.roots.keys():
            raise self._times.failure(names, self._owner, ENDLESS_TOTAL)

    def _read_comparisons(self) -> None:
        for scope in self._scopes:
            for weight in scope.element.terms[:1] if scope.element else ():
                for bound in self._owner.terms:
                    difference = operation("-", weight, bound)
                    if (
                        FUNCTION in (weight.kind, bound.kind)
                        and difference.variables & self._times.roots.keys()
                    ):
                        raise self._times.failure(difference.variables, self._owner, difference)
                    self._needs.difference(difference, self._owner, scope)

    def _read_bounds(self) -> None:
        """A bound that is a time names the aggregate's value, if that is the same at all times."""
        owner, times, body = self._owner, self._times, self._times.scopes[0]
        inside = owner._replace(terms=()).variables & times.roots.keys() & times.shared
        for bound in owner.terms:
            for _, leaf in bound.leaves():
                if not (form := self._needs.form(leaf, owner, body)).factors:
                    continue
                if inside or leaf != bound or len(form.factors) > 1 or self._written is None:
                    raise times.failure(form.factors, owner, "it compares an aggregate with a time")
                total = self._written._replace(terms=(_TOTAL,), relations=("=",), negations=0)
                self._needs.threshold(operation("-", leaf, _TOTAL), form, owner, body, [total])
                self._is_valued = True

    def _read_weight(self, weight: Term, scope: Scope) -> None:
        owner, times = self._owner, self._times
        for _, leaf in weight.leaves():
            if not self._is_distance(leaf, scope) and (form := self._needs.form(leaf, owner, scope)).factors:
                inside = {name for literal in scope.holding for name in literal.variables} | weight.variables
                rises = leaf == weight and len(form.factors) == 1 and times.slope(form) > 0
                if not (owner.kind == MIN and rises and times.shared.isdisjoint(inside & times.roots.keys())):
                    raise times.failure(
                        form.factors.keys() - times.shared or form.factors, owner, ENDLESS_TOTAL
                    )
                self._needs.offset(leaf, form, owner, scope, SHIFT)

    def _read_tuple(self, terms: Sequence[Term], scope: Scope) -> object:
        """Returns where the tuple has times, and their slopes."""
        owner, times, shape = self._owner, self._times, set[tuple[Path, Fraction]]()
        for path, leaf in function("", *terms).leaves():
            if self._is_distance(leaf, scope) or not (form := self._needs.form(leaf, owner, scope)).factors:
                continue
            if len(form.factors) > 1:
                raise times.failure(form.factors, owner, leaf)
            (name,) = form.factors
            shape.add((path, times.slope(form)))
            self._needs.offset(leaf, form, owner, scope)
            if not any(times.are_tied(scope, name, other) for other in times.shared & times.roots.keys()):
                self._read_total(name, scope)
        return frozenset(shape)

    def _read_total(self, name: str, scope: Scope) -> None:
        owner = self._owner
        weights = (element.terms[0].value if element.terms else 0 for element in owner.elements)
        rises = owner.kind != SUM or all(weight is not None and weight >= 0 for weight in weights)
        if scope.in_head or not rises or self._is_valued:
            raise self._times.failure([name], owner, ENDLESS_TOTAL)
        for bound in owner.terms:
            form = self._times.form(bound, owner)
            self._needs.measure(
                COUNTED, bound, form._replace(error=form.error + 1), Fraction(1), owner, scope, name
            )

    def _is_confined(self, scope: Scope) -> bool:
        """Whether the element has times in its tuple, and counts only while they are all early."""
        times = counted_times(scope, self._times)
        return bool(times) and all(self._times.lead(scope, name, FINITE) < math.inf for name in times)

    def _is_distance(self, leaf: Term, scope: Scope) -> bool:
        """Whether the term is the distance between two times that stay near each other."""
        times, inner = self._times, leaf.parts[0] if leaf.kind == ABSOLUTE else leaf
        if len(inner.variables & times.roots.keys()) != 2:
            return False
        form = self._needs.form(inner, self._owner, scope)
        return len(form.factors) == 2 and not times.slope(form) and times.are_tied(scope, *form.factors)
