"""The uses of an endless time that are understood, each with what it asks of the look-ahead.

| A time stands in | Why the rule still repeats itself |
| a time of an atom, scaled or shifted | the atom's predicate repeats |
| a comparison with a finite value, or a finite column | past that value the outcome is fixed |
| a comparison with another time | only their distance matters, and only up to the offset |
| a quotient or a remainder | it repeats with the divisor |
| a counted tuple | the count is over a sliding window, or soon passes its bounds |
| #min | the least value comes within one period |
| the head | the head's predicate then has an endless time of its own |

Any other use raises `NotUnderstood`.
"""

import math
from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.asp.lookahead.binding import binding, loosened, safe_part
from aspmapf.asp.lookahead.cases import Case, Scope, hidden_times
from aspmapf.asp.lookahead.layouts import Layouts, exclude_each_other, fitting
from aspmapf.asp.lookahead.linear import Linear
from aspmapf.asp.lookahead.times import FINITE, UNKNOWN, Times
from aspmapf.asp.lookahead.timing import COUNTED, NAMED, OFFSET, Access, Derivation, Measure, Timing
from aspmapf.asp.rule_tree import (
    ATOM,
    CONDITIONAL,
    DISJUNCTION,
    MAX,
    MIN,
    NO_HEAD,
    POSITIVE_SUM,
    SUM,
    Literal,
)
from aspmapf.asp.syntax import AT, Signature
from aspmapf.asp.term_tree import BLANK, Path, Term, function, operation, variable

_NEAR = 16  # a named time up to here is not worth a condition
_COLUMN = variable("__Column")
_ENDLESS_TOTAL = "it counts, adds up or chooses among all the steps that an agent stands on its goal"
_TWO_TIMES = "a helper holds two times that do not run together"
_BACKWARD = "its recursion through negation or a choice does not run forward in time"


class Setting(NamedTuple):
    """What is known around a rule. `own` holds the predicates that depend on its head, and it on them."""

    layouts: Layouts
    static: Set[Signature]
    steady: Set[Signature]  # those that repeat without a recursion or a choice having to settle
    own: Set[Signature] = frozenset()
    is_recursive: bool = False
    is_open: bool = False
    steepest: int = 1000  # the most by which a time may be divided


class _Head(NamedTuple):
    scope: Scope
    time: str
    leaf: Term
    speed: Fraction
    pace: Fraction


class Uses:
    """Fills `timing` for one case of a rule. With `spares`, a constraint's own deadlines are passed over."""

    def __init__(self, case: Case, setting: Setting, ended: Set[str], spares: bool):
        self._case, self._setting = case, setting
        self.times = times = Times(case, setting.layouts, setting.own, ended)
        self._spares = spares and case.tree.head == NO_HEAD
        self.timing = timing = Timing(
            {name: times.rates[name] for name in times.roots if name in times.sources}
        )
        timing.mixed = {name for name, item in times.sources.items() if item.literal.signature != AT}
        counts = [sum(times.homes[name] is scope for name in times.roots) for scope in times.scopes]
        timing.outer, timing.inner = counts[0], max(counts[1:], default=0)
        self._repeat_with(times.rates.values())
        self._past: set[Literal] = set()
        self._heads = self._read_heads()
        for scope in times.scopes:
            for literal in times.atoms(scope):
                self._read_atom(literal, scope)
        self._read_relations()
        for owner in (case.tree.head, *case.tree.body):
            if owner.elements:
                self._read_aggregate(owner, [scope for scope in times.scopes if scope.owner is owner])
        timing.looks_far |= not all(map(self._is_near, times.roots))
        timing.derivations += [Derivation(case, frozenset(self._past))] * bool(self._heads)
        if next(hidden_times(case, setting.layouts), None):
            timing.gaps.append("it hides a time in a term that is not understood")

    def _read_heads(self) -> list[_Head]:
        head, times = self._case.tree.head, self.times
        options = [(head, times.scopes[0])] if head.kind == ATOM else []
        options += [
            (s.element.literal, s) for s in times.scopes if s.in_head and s.element and s.element.literal
        ]
        found = [self._read_head(literal, scope) for literal, scope in options if literal.is_positive_atom]
        heads = [item for item in found if item]
        names = {item.time for item in heads}
        if not heads or head.kind == ATOM:
            return heads
        anchors = (name for name in times.roots if name in times.shared)
        tied = any(all(times.are_tied(item.scope, item.time, name) for item in heads) for name in anchors)
        at_once = len({(item.leaf, item.speed) for item in heads}) == 1 and names <= times.shared
        if len(heads) < len(options) or not tied:
            raise times.failure(names, head, _ENDLESS_TOTAL)
        if not at_once and (head.kind == DISJUNCTION or self._setting.is_recursive):
            raise times.failure(names, head, "its head chooses between different times")
        return heads

    def _read_head(self, literal: Literal, scope: Scope) -> _Head | None:
        times, setting, term = self.times, self._setting, literal.terms[0]
        forms = [(path, leaf, self._form(leaf, literal, scope)) for path, leaf in term.leaves()]
        moving = [(path, leaf, form) for path, leaf, form in forms if form.factors]
        if not moving:
            for _, leaf, speed in fitting(term, setting.layouts):
                self._measure(NAMED, leaf, times.form(leaf, literal), speed, scope)
                self.timing.derives.add(Access(literal.signature, Fraction(1)))
            return None
        for _, leaf, form in moving:
            if len(form.factors) > 1:  # in a duration, the time that is taken away is the earlier one
                raise times.failure([min(form.factors, key=form.factors.__getitem__)], literal, leaf)
        names = [next(iter(form.factors)) for _, _, form in moving]
        if len(moving) > 1 and (
            setting.is_recursive or not all(times.are_tied(scope, names[0], n) for n in names)
        ):
            earlier = (name for name in names if all(times.lead(scope, name, n) < math.inf for n in names))
            raise times.failure([next(earlier, names[0])], literal, _TWO_TIMES)
        pace = abs(times.slope(moving[0][2]))
        layout = tuple((path, times.slope(form) / pace) for path, _, form in moving)
        known = [*setting.layouts.get(literal.signature, ())]
        known += [other for signature, other in self.timing.layouts if signature == literal.signature]
        if not all(other == layout or exclude_each_other(other, layout) for other in known):
            raise times.failure(names, literal, _TWO_TIMES)
        for _, leaf, form in moving:
            self._offset(leaf, form, literal, scope)
        self.timing.layouts.add((literal.signature, layout))
        self.timing.derives.add(Access(literal.signature, pace))
        return _Head(scope, names[0], moving[0][1], layout[0][1], pace)

    def _read_atom(self, literal: Literal, scope: Scope) -> None:
        times, term = self.times, literal.terms[0]
        places = fitting(term, self._setting.layouts)
        for path, leaf in term.leaves():
            if all(path != place for place, _, _ in places):
                self._read_column(literal, path, leaf, scope)
        given = [(leaf, speed) for _, leaf, speed in places if leaf.variables <= times.bound]
        forms = [(leaf, speed, self._form(leaf, literal, scope)) for leaf, speed in given]
        moving = [(leaf, speed, form) for leaf, speed, form in forms if form.factors]
        pace = times.slope(moving[0][2]) / moving[0][1] if moving else Fraction(1)
        for leaf, speed, form in forms:
            if form.factors and (len(form.factors) > 1 or times.slope(form) / speed != pace or pace <= 0):
                raise times.failure(form.factors, literal, leaf)
        for leaf, speed, form in forms:
            if form.factors:
                self._offset(leaf, form, literal, scope)
                continue
            self._measure(NAMED, leaf, form, speed * pace, scope)
            if literal.negations and not scope.owner:
                self.timing.fixed_lookups.add((literal.signature, leaf, speed))
        if places:
            self.timing.reads.add(Access(literal.signature, pace))
            self.timing.looks_far |= not given
            if scope.owner and (literal.negations or scope.owner.kind == CONDITIONAL):
                self.timing.fenced_scopes |= {name for name, home in times.homes.items() if home is scope}
        if places and literal.signature in self._setting.own:
            if moving:
                self._read_recursion(literal, scope, moving[0], pace)
            elif not given:
                self.timing.forward = False
                self.timing.gaps += [_BACKWARD] * self._setting.is_open

    def _read_column(self, literal: Literal, path: Path, leaf: Term, scope: Scope) -> None:
        """A time where the predicate has finitely many values: past the largest, the atom is false."""
        times, form = self.times, self._form(leaf, literal, scope)
        if len(form.factors) > 1:
            raise times.failure([min(form.factors, key=form.factors.__getitem__)], literal, leaf)
        if form.factors:

            def column(place: Path, part: Term) -> Term:
                return _COLUMN if place == path else BLANK if part.variables & times.roots.keys() else part

            stored = loosened(literal._replace(terms=(literal.terms[0].with_leaves(column),)))
            self._threshold(operation("-", leaf, _COLUMN), form, literal, scope, [stored])

    def _read_recursion(
        self, literal: Literal, scope: Scope, read: tuple[Term, Fraction, Linear], pace: Fraction
    ) -> None:
        times, (leaf, speed, form) = self.times, read
        (name,) = form.factors
        if any(head.pace != pace for head in self._heads):
            raise times.failure([name], literal, leaf)
        lead = math.inf
        for head in self._heads[:1]:
            exact = not form.error and not times.form(head.leaf, None).error
            read_at, head_at = (term.at_zero(times.roots.keys()).value for term in (leaf, head.leaf))
            lead = times.lead(scope, name, head.time)
            if exact and read_at is not None and head_at is not None:
                lead += (read_at / speed - head_at / head.speed) / pace
            elif (leaf, speed) != (head.leaf, head.speed):
                lead += UNKNOWN
        if lead < 0:
            self._past.add(literal)
        if lead <= 0 or times.lead(scope, name, FINITE) < math.inf:
            return
        self.timing.forward = False
        if self._setting.is_open:
            terms = [leaf, *(head.leaf for head in self._heads)]
            terms += [item.difference for item in times.relations if len(item.form.factors) == 2]
            offsets = function("", *terms).at_zero(times.roots.keys())
            raise times.failure([name], literal, _BACKWARD, offsets if lead < math.inf else None)

    def _read_relations(self) -> None:
        times = self.times
        for difference, sign, form, literal, scope in times.relations:
            self._form(difference, literal, scope)
            if len(form.factors) == 2:
                name, factor = next(iter(form.factors.items()))
                self._bounded(form, literal, difference)
                self._measure(OFFSET, difference, form, factor * times.rates[name], scope)
            elif form.factors:
                # A constraint that is broken late, but before some deadline, is broken earlier too.
                is_deadline = sign in ("<", "<=") and not scope.owner and times.slope(form) > 0
                if not (self._spares and is_deadline and form.factors.keys() <= times.sources.keys()):
                    self._threshold(difference, form, literal, scope)

    def _read_aggregate(self, owner: Literal, scopes: Sequence[Scope]) -> None:
        times, shapes = self.times, dict[object, set[object]]()
        for bound in (leaf for term in owner.terms for _, leaf in term.leaves()):
            if factors := self._form(bound, owner, times.scopes[0]).factors:
                raise times.failure(factors, owner, "it compares an aggregate with a time")
        for scope in scopes:
            assert scope.element
            terms, literal = scope.element.terms, scope.element.literal
            if owner.kind == CONDITIONAL or (scope.in_head and not terms):
                continue
            whole = function(literal.kind, *literal.terms) if literal and not terms else function("", *terms)
            if owner.kind in (SUM, POSITIVE_SUM, MIN, MAX) and terms:
                self._read_weight(owner, terms[0], scope)
            if owner.kind not in (MIN, MAX):
                shape = self._read_tuple(owner, whole, scope)
                kind = literal.signature if literal and not terms and literal.kind == ATOM else len(terms)
                shapes.setdefault(kind, set()).add(shape)
        endless = owner.variables & times.roots.keys()
        if endless & times.shared and any(len(found) > 1 for found in shapes.values()):
            raise times.failure(endless, owner, "the tuples of an aggregate may coincide at some times only")

    def _read_weight(self, owner: Literal, weight: Term, scope: Scope) -> None:
        times = self.times
        for _, leaf in weight.leaves():
            if factors := (form := self._form(leaf, owner, scope)).factors:
                inside = {name for literal in scope.holding for name in literal.variables} | weight.variables
                alone = times.shared.isdisjoint(inside & times.roots.keys())
                is_least = (
                    owner.kind == MIN and leaf == weight and len(factors) == 1 and times.slope(form) > 0
                )
                if not (is_least and alone):
                    raise times.failure(factors.keys() - times.shared or factors, owner, _ENDLESS_TOTAL)

    def _read_tuple(self, owner: Literal, whole: Term, scope: Scope) -> object:
        """Returns where the tuple has times, and their slopes."""
        times, shape = self.times, set[tuple[Path, Fraction]]()
        for path, leaf in whole.leaves():
            form = self._form(leaf, owner, scope)
            if len(form.factors) > 1:
                raise times.failure(form.factors, owner, leaf)
            for name in form.factors:
                shape.add((path, times.slope(form)))
                self._offset(leaf, form, owner, scope)
                if any(times.are_tied(scope, name, other) for other in times.roots if other in times.shared):
                    continue
                weights = (item.terms[0].value if item.terms else 0 for item in owner.elements)
                rises = owner.kind != SUM or all(weight is not None and weight >= 0 for weight in weights)
                if scope.in_head or not rises or owner in times.assigning:
                    raise times.failure([name], owner, _ENDLESS_TOTAL)
                for bound in owner.terms:
                    self._bounded(limit := times.form(bound, owner), owner, bound)
                    self._measure(
                        COUNTED, bound, limit._replace(error=limit.error + 1), Fraction(1), scope, name
                    )
        return frozenset(shape)

    def _is_near(self, name: str) -> bool:
        times = self.times
        if self._case.tree.head == NO_HEAD and self._spares:
            anchors: Iterable[str] = times.shared & times.roots.keys()
        else:
            anchors = (head.time for head in self._heads)
        return any(times.lead(times.homes[name], name, anchor) < math.inf for anchor in (*anchors, FINITE))

    def _form(self, term: Term, literal: Literal, scope: Scope) -> Linear:
        """The term's form, with what its divisions ask for."""
        times, form = self.times, self.times.form(term, literal)
        for dividend, divisor in form.divisions:
            inner = times.form(dividend, literal)
            self._repeat_with([times.slope(inner) / divisor])
            self._threshold(dividend, inner, literal, scope)
        return form

    def _repeat_with(self, slopes: Iterable[Fraction]) -> None:
        self.timing.period = math.lcm(self.timing.period, *(slope.denominator for slope in slopes))

    def _bounded(self, form: Linear, literal: Literal, term: Term) -> None:
        slopes = (abs(factor * self.times.rates[name]) for name, factor in form.factors.items())
        if form.error == math.inf or any(slope * self._setting.steepest < 1 for slope in slopes):
            raise self.times.failure(term.variables, literal, term)

    def _offset(self, term: Term, form: Linear, literal: Literal, scope: Scope) -> None:
        self._bounded(form, literal, term)
        self._repeat_with([self.times.slope(form)])
        self._measure(OFFSET, term, form, self.times.slope(form), scope)

    def _threshold(
        self, term: Term, form: Linear, literal: Literal, scope: Scope, extra: Sequence[Literal] = ()
    ) -> None:
        """The term has one time. Its sign is fixed from some step on."""
        if form.error == math.inf:
            raise self.times.failure(term.variables, literal, term)
        self._measure(NAMED, term, form, self.times.slope(form), scope, next(iter(form.factors)), extra)

    def _measure(
        self,
        kind: str,
        term: Term,
        form: Linear,
        slope: Fraction,
        scope: Scope,
        time: str | None = None,
        extra: Sequence[Literal] = (),
    ) -> None:
        """Have the grounder measure the term where all times are 0, wherever `time` has no end."""
        times, setting = self.times, self._setting
        if form.error == math.inf:
            raise times.failure(term.variables, None, term)
        value, scale = term.at_zero(times.roots.keys()), 1 / abs(slope)
        tail = times.sources.get(time or "")
        is_near = value.value is not None and abs(value.value) * scale <= _NEAR
        if is_near or not tail or tail.literal.signature not in setting.steady:
            tail = None
        if (value.value == 0 and not form.error) or (value.value is None and not value.variables):
            return
        known = self._known(scope)
        body = binding(value.variables, [*extra, *known], times.shared | self._case.values.keys())
        if body is None or any(setting.is_open and item.signature in setting.own for item in extra):
            self.timing.gaps.append("a time in it follows from its own result")
            return
        if tail:
            body = self._narrowed([*body, loosened(tail.literal)], known)
        self.timing.measures[Measure(kind, value, scale, 2 * form.error, tuple(body), tail)] = None

    def _known(self, scope: Scope) -> list[Literal]:
        """What holds in the scope, static atoms first. Nothing that a doubt could switch off is among it."""
        setting, case = self._setting, self._case
        literals = [*self.times.scopes[0].holding, *(scope.holding if scope.owner else ())]
        literals += [*case.equations(), *case.written]
        barred = setting.own if setting.is_open else frozenset()

        def is_usable(literal: Literal) -> bool:
            return all(
                item.kind != ATOM or item.signature not in barred for item in (literal, *literal.nested())
            )

        def without_lookups(literal: Literal) -> Literal:
            """A finite variable takes its values from the atom that makes it finite."""
            times = fitting(literal.terms[0], setting.layouts) if literal.is_positive_atom else []
            looked_up = {path for path, leaf, _ in times if not leaf.variables <= self.times.sources.keys()}
            if not looked_up:
                return literal
            term = literal.terms[0].with_leaves(lambda path, leaf: BLANK if path in looked_up else leaf)
            return literal._replace(terms=(term,))

        usable = map(without_lookups, filter(is_usable, literals))
        return sorted(usable, key=lambda item: not (item.kind == ATOM and item.signature in setting.static))

    def _narrowed(self, body: list[Literal], known: list[Literal]) -> list[Literal]:
        """With the static literals that pick among its values."""
        names, static = {name for literal in body for name in literal.variables}, self._setting.static
        filters = [
            literal
            for literal in known
            if literal.is_plain and (literal.kind != ATOM or literal.signature in static)
            if literal.variables & names and not literal.variables & self.times.roots.keys()
        ]
        return [*dict.fromkeys([*body, *safe_part([*body, *filters], self.times.shared)])]
