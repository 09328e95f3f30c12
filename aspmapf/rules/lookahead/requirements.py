"""Writes down what each use of a time asks of the look-ahead, as numbers for the grounder to measure."""

import math
from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.binding import binding, loosened, narrowed
from aspmapf.rules.lookahead.cases import Case, Scope
from aspmapf.rules.lookahead.layouts import Layouts, fitting
from aspmapf.rules.lookahead.linear import Linear
from aspmapf.rules.lookahead.rule_timing import NAMED, OFFSET, SHIFT, Measure, Timing
from aspmapf.rules.lookahead.time_variables import Times
from aspmapf.rules.syntax.atoms import AT, Signature
from aspmapf.rules.syntax.rule_tree import ATOM, COMPARISON, Literal
from aspmapf.rules.syntax.term_tree import BLANK, LARGEST, Term, number, operation

_NEAR = 16  # a named time up to here is not worth a condition
_UNKNOWN_TIME = "the values of a time that it names cannot be worked out"
_OWN_TIME = "a time that it names comes from its own recursion through negation or a choice"


class Setting(NamedTuple):
    """What is known around a rule. `own` holds the predicates that depend on its head, and it on them."""

    layouts: Layouts
    static: Set[Signature]
    steady: Set[Signature]  # those that repeat without a recursion or a choice having to settle
    own: Set[Signature] = frozenset()
    is_recursive: bool = False
    is_open: bool = False
    steepest: int = 1000  # the most by which a time may be divided
    one_time: bool = False  # whether a head may hold one endless time only

    def is_static(self, literal: Literal) -> bool:
        return literal.signatures <= self.static

    def may_cause_doubt(self, literal: Literal) -> bool:
        """A doubt switches an open group off, so it must not rest on that group."""
        return not self.is_open or literal.signatures.isdisjoint(self.own)


class Requirements:
    def __init__(self, case: Case, setting: Setting, ended: Set[str]):
        self.case, self.setting = case, setting
        self.times = times = Times(case, setting.layouts, setting.own, ended)
        counts = [sum(times.homes[name] is scope for name in times.roots) for scope in times.scopes]
        self.timing = Timing(
            rates={name: times.rates[name] for name in times.roots if name in times.sources},
            mixed={name for name, source in times.sources.items() if source.literal.signature != AT},
            outer=counts[0],
            inner=max(counts[1:], default=0),
        )
        self._repeat_with(times.rates.values())

    def form(self, term: Term, literal: Literal, scope: Scope) -> Linear:
        """The term's form, once what its divisions ask for is noted."""
        form = self.times.form(term, literal)
        for dividend, divisor in form.divisions:
            inner = self.times.form(dividend, literal)
            self._repeat_with([self.times.slope(inner) / divisor])
            self.threshold(dividend, inner, literal, scope)
        return form

    def offset(self, term: Term, form: Linear, literal: Literal, scope: Scope, kind: str = OFFSET) -> None:
        """The term is one time, or the difference of two, and something more."""
        name, factor = next(iter(form.factors.items()))
        slope = factor * self.times.rates[name]
        if abs(slope) * self.setting.steepest < 1:
            raise self.times.failure(term.variables, literal, term)
        self._repeat_with([slope])
        self.measure(kind, term, form, slope, literal, scope)

    def times_of_atom(self, times: Sequence[tuple[Term, Linear]], literal: Literal, scope: Scope) -> None:
        """Each term is an endless time of one atom, which keeps them together."""
        first, first_form = times[0]
        for term, form in times:
            self.offset(term, form, literal, scope, SHIFT)
            slope = self.times.slope(form)
            if term is not first and slope == self.times.slope(first_form):
                apart = Linear({}, form.error + first_form.error)
                self.measure(OFFSET, operation("-", term, first), apart, slope, literal, scope)
            elif term is not first:
                self.offset(term, form, literal, scope)
                self.offset(first, first_form, literal, scope)

    def threshold(
        self, term: Term, form: Linear, literal: Literal, scope: Scope, extra: Sequence[Literal] = ()
    ) -> None:
        """The term has one time, and its sign matters. That is fixed from some step on."""
        (time,) = form.factors
        self.measure(NAMED, term, form, self.times.slope(form), literal, scope, time, extra)

    def difference(self, term: Term, literal: Literal, scope: Scope) -> None:
        """The term's sign matters."""
        form = self.form(term, literal, scope)
        if len(form.factors) == 1:
            self.threshold(term, form, literal, scope)
        elif len(form.factors) == 2 and not self.times.slope(form):
            self.offset(term, form, literal, scope)
        elif form.factors:
            raise self.times.failure(form.factors, literal, term)

    def measure(
        self,
        kind: str,
        term: Term,
        form: Linear,
        slope: Fraction,
        literal: Literal,
        scope: Scope,
        time: str | None = None,
        extra: Sequence[Literal] = (),
    ) -> None:
        """Have the grounder measure the term where all times are 0, wherever `time` has no end."""
        times, setting = self.times, self.setting
        if form.error == math.inf:
            raise times.failure(term.variables, literal, term)
        value, scale = term.at_zero(times.roots.keys()), 1 / abs(slope)
        if value.value == 0 and not form.error:
            return
        known = [*extra, *self._known(scope)]
        body = self._binding(value.variables, known)
        if body is None or not all(map(setting.may_cause_doubt, extra)):
            self.timing.gaps.append(_OWN_TIME if setting.is_open else _UNKNOWN_TIME)
            return
        tail = times.sources.get(time or "")
        is_near = value.value is not None and abs(value.value) * scale <= _NEAR
        if tail and not is_near and tail.literal.signature in setting.steady:
            filters = [
                item for item in known if setting.is_static(item) and item.variables.isdisjoint(times.roots)
            ]
            body = narrowed([*body, loosened(tail.literal)], filters, times.shared)
        else:
            tail = None
        self.timing.measures[Measure(kind, value, scale, 2 * form.error, tuple(body), tail)] = None

    def never(self, test: Literal, scope: Scope) -> None:
        """Wherever the comparison holds, the rule looks ahead without a limit."""
        known = self._known(scope)
        if (body := self._binding(test.variables, known)) is None:
            self.timing.gaps.append(_UNKNOWN_TIME)
            return
        filters = [item for item in known if item.kind == COMPARISON and item.variables == test.variables]
        self.timing.measures[Measure(NAMED, number(LARGEST), body=(*body, *filters, test))] = None

    def _binding(self, names: Set[str], known: list[Literal]) -> list[Literal] | None:
        times = self.times
        timeless = [item for item in known if item.kind == ATOM or not item.variables & times.roots.keys()]
        bodies = (binding(names, item, times.shared | self.case.outer) for item in (timeless, known))
        return next((found for found in bodies if found is not None), None)

    def _repeat_with(self, slopes: Iterable[Fraction]) -> None:
        self.timing.period = math.lcm(self.timing.period, *(slope.denominator for slope in slopes))

    def _known(self, scope: Scope) -> list[Literal]:
        """What holds in the scope, the static literals first."""
        literals = [*self.times.scopes[0].holding, *(scope.holding if scope.owner else ())]
        literals += [*self.case.equations(), *self.case.written]
        usable = map(self._without_lookups, filter(self.setting.may_cause_doubt, literals))
        return sorted(usable, key=lambda literal: not self.setting.is_static(literal))

    def _without_lookups(self, literal: Literal) -> Literal:
        """A finite variable takes its values from what makes it finite."""
        times = fitting(literal.terms[0], self.setting.layouts) if literal.is_positive_atom else []
        looked_up = {path for path, leaf, _ in times if not leaf.variables <= self.times.sources.keys()}
        if not looked_up:
            return literal
        term = literal.terms[0].with_leaves(lambda path, leaf: BLANK if path in looked_up else leaf)
        return literal._replace(terms=(term,))
