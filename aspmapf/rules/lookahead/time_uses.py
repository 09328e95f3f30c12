"""The uses of an endless time that are understood, and why the rule then repeats itself from some step on.

- As the time of an atom, scaled or shifted: the atom's predicate repeats.
- Compared with a finite value, or looked up among finitely many: past those, the outcome is fixed.
- Compared with another time: only their distance matters, and only up to the offset.
- In a quotient or a remainder: it repeats with the divisor.
- In the head: that predicate then has an endless time of its own.

`aggregates` has the rest. Any other use raises `NotUnderstood`.
"""

import math
from collections.abc import Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.aggregates import ENDLESS_TOTAL, Aggregate, counted_times
from aspmapf.rules.lookahead.binding import loosened, solves_for
from aspmapf.rules.lookahead.cases import Case, Scope, hidden_times
from aspmapf.rules.lookahead.layouts import exclude_each_other, fitting, in_places_of_time
from aspmapf.rules.lookahead.linear import Linear, linear
from aspmapf.rules.lookahead.requirements import Requirements, Setting
from aspmapf.rules.lookahead.rule_timing import NAMED, Access, Derivation
from aspmapf.rules.lookahead.time_variables import FINITE, UNKNOWN
from aspmapf.rules.syntax.rule_tree import ATOM, CONDITIONAL, DISJUNCTION, NO_HEAD, Literal
from aspmapf.rules.syntax.term_tree import BLANK, Path, Term, function, operation, variable

HIDDEN = "it hides a time in a term that is not understood"
TWO_TIMES = "a helper holds two times that do not run together"

_BACKWARD = "its recursion through negation or a choice does not run forward in time"
_COLUMN = variable("__Column")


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
        self._needs = Requirements(case, setting, ended)
        self.times, self.timing = times, timing = self._needs.times, self._needs.timing
        self._spares = spares and case.tree.head == NO_HEAD
        self._past: set[Literal] = set()
        self._heads = self._read_heads()
        for scope in times.scopes:
            for literal in times.atoms(scope):
                self._read_atom(literal, scope)
        self._read_relations()
        self._spread_times()
        aggregates = (literal for literal in case.tree.body if not literal.is_plain)
        for owner, written in [(case.tree.head, None), *zip(aggregates, case.written, strict=True)]:
            if not owner.is_plain:
                Aggregate(self._needs, owner, written).read()
        if any(key not in setting.steady for key, _ in timing.reads):
            timing.looks_far |= not all(map(self._is_near, times.roots))
        for relation in times.relations if times.needs_numbers else ():
            for test in times.open_sides(relation):
                self._needs.never(test, relation.scope)
        timing.derivations += [Derivation(case, frozenset(self._past))] * bool(self._heads)
        if next(hidden_times(case, setting.layouts), None):
            timing.gaps.append(HIDDEN)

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
            raise times.failure(names, head, ENDLESS_TOTAL)
        if not at_once and (head.kind == DISJUNCTION or self._setting.is_recursive):
            raise times.failure(names, head, "its head chooses between different times")
        return heads

    def _read_head(self, literal: Literal, scope: Scope) -> _Head | None:
        times, setting, term = self.times, self._setting, literal.terms[0]
        forms = [(path, leaf, self._needs.form(leaf, literal, scope)) for path, leaf in term.leaves()]
        moving = [(path, leaf, form) for path, leaf, form in forms if form.factors]
        if not moving:
            for leaf, speed in in_places_of_time(term, setting.layouts):
                self._needs.measure(NAMED, leaf, times.form(leaf, literal), speed, literal, scope)
                self.timing.derives.add(Access(literal.signature, Fraction(1)))
            return None
        for _, leaf, form in moving:
            if len(form.factors) > 1:  # in a duration, the time that is taken away is the earlier one
                raise times.failure([min(form.factors, key=form.factors.__getitem__)], literal, leaf)
        names = [next(iter(form.factors)) for _, _, form in moving]
        # In a recursion, two variables could drift a little further apart at each turn.
        together = (
            len(set(names)) == 1
            if setting.is_recursive
            else all(times.are_tied(scope, names[0], n) for n in names)
        )
        if len(moving) > 1 and (setting.one_time or not together):
            earlier = (name for name in names if all(times.lead(scope, name, n) < math.inf for n in names))
            raise times.failure([next(earlier, names[0])], literal, TWO_TIMES)
        pace = abs(times.slope(moving[0][2]))
        layout = tuple((path, times.slope(form) / pace) for path, _, form in moving)
        known = [*setting.layouts.get(literal.signature, ())]
        known += [other for signature, other in self.timing.layouts if signature == literal.signature]
        if not all(other == layout or exclude_each_other(other, layout) for other in known):
            raise times.failure(names, literal, TWO_TIMES)
        self._needs.times_of_atom([(leaf, form) for _, leaf, form in moving], literal, scope)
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
        forms = [(leaf, speed, self._needs.form(leaf, literal, scope)) for leaf, speed in given]
        moving = [(leaf, speed, form) for leaf, speed, form in forms if form.factors]
        pace = times.slope(moving[0][2]) / moving[0][1] if moving else Fraction(1)
        for leaf, speed, form in forms:
            if form.factors and (len(form.factors) > 1 or times.slope(form) / speed != pace or pace <= 0):
                raise times.failure(form.factors, literal, leaf)
        if moving:
            self._needs.times_of_atom([(leaf, form) for leaf, _, form in moving], literal, scope)
        for leaf, speed, form in (item for item in forms if not item[2].factors):
            self._needs.measure(NAMED, leaf, form, speed * pace, literal, scope)
            if literal.negations and not scope.owner:
                self.timing.fixed_lookups.add((literal.signature, leaf, speed))
        if places:
            self.timing.reads.add(Access(literal.signature, pace))
            self.timing.looks_far |= not given
            if scope.owner and (literal.negations or scope.owner.kind == CONDITIONAL):
                self.timing.capped_scopes |= {name for name, home in times.homes.items() if home is scope}
        if places and literal.signature in self._setting.own:
            if moving:
                self._read_recursion(literal, scope, moving[0], pace)
            elif not given:
                self.timing.forward = False
                self.timing.gaps += [_BACKWARD] * self._setting.is_open

    def _read_column(self, literal: Literal, path: Path, leaf: Term, scope: Scope) -> None:
        """A time where the predicate has finitely many values: past the largest, the atom is false."""
        times, form = self.times, self._needs.form(leaf, literal, scope)
        if len(form.factors) > 1:
            raise times.failure([min(form.factors, key=form.factors.__getitem__)], literal, leaf)
        if form.factors:

            def column(place: Path, part: Term) -> Term:
                return _COLUMN if place == path else BLANK if part.variables & times.roots.keys() else part

            stored = loosened(literal._replace(terms=(literal.terms[0].with_leaves(column),)))
            self._needs.threshold(operation("-", leaf, _COLUMN), form, literal, scope, [stored])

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
        spares = self._spares and not any(counted_times(scope, times) for scope in times.scopes)
        for difference, sign, form, literal, scope in times.relations:
            is_deadline = sign in ("<", "<=") and not scope.owner and times.slope(form) > 0
            if spares and is_deadline and form.factors.keys() <= times.sources.keys():
                # A constraint that is broken late, but before some deadline, is broken earlier too.
                self._needs.form(difference, literal, scope)
            else:
                self._needs.difference(difference, literal, scope)

    def _spread_times(self) -> None:
        """An open group cannot measure its own atoms. So a place of one that meets a time holds times too."""
        times, setting = self.times, self._setting
        if not setting.is_open:
            return
        read = [literal for scope in times.scopes for literal in times.atoms(scope)]
        rates = dict(times.rates)
        for literal in (*self._case.tree.heads, *read):
            for _, leaf, speed in fitting(literal.terms[0], setting.layouts):
                if (name := solves_for(leaf)) and name in times.recursive:
                    rates[name] = linear(leaf, {name}).factors[name] * speed
        for literal in (item for item in read if item.signature in setting.own - setting.layouts.keys()):
            for path, leaf in literal.terms[0].leaves():
                if (name := solves_for(leaf)) and name in rates:
                    rises = linear(leaf, {name}).factors[name] * rates[name] > 0
                    self.timing.guesses.setdefault(literal.signature, ((path, Fraction(1 if rises else -1)),))

    def _is_near(self, name: str) -> bool:
        times = self.times
        anchors = times.shared & times.roots.keys() if self._spares else {head.time for head in self._heads}
        return any(times.lead(times.homes[name], name, anchor) < math.inf for anchor in (*anchors, FINITE))
