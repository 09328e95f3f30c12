"""The rules that derive each doubt, when the assumption that it stands for fails."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product

from aspmapf.rules.lookahead.binding import safe_part
from aspmapf.rules.lookahead.counters import Counter
from aspmapf.rules.lookahead.groups import ENDLESS, UNSETTLED, Group, Groups
from aspmapf.rules.lookahead.horizon import Horizon
from aspmapf.rules.lookahead.layouts import Layout, fitting
from aspmapf.rules.lookahead.rule_analysis import Reading
from aspmapf.rules.lookahead.rule_timing import Derivation, Measure, Timing
from aspmapf.rules.lookahead.time_caps import capped, caps_of, not_past, past, rule_caps
from aspmapf.rules.syntax.rule_tree import ATOM, Literal, RuleTree, atom, comparison
from aspmapf.rules.syntax.term_tree import (
    ABSOLUTE,
    Path,
    Term,
    function,
    number,
    operation,
    pattern_of,
    variable,
)

DOUBT, NEEDS = "__doubt", "__needs"

_POSSIBLE, _STATE = "__possible", "__state"
_SIZE = variable("__Size")


def doubt_atom(index: int, negations: int = 0) -> Literal:
    return atom(function(DOUBT, number(index)), negations)


class DoubtRules:
    def __init__(self, groups: Groups, horizon: Horizon):
        self._groups, self._horizon = groups, horizon
        readings = (reading for group in groups.all for reading in group.readings)
        self._readings = {reading.timing: reading for reading in readings}

    def of(self, index: int) -> Iterator[RuleTree]:
        doubt, head = self._groups.doubts[index], doubt_atom(index)
        if doubt.timing and doubt.measure:
            yield from self._too_large(index, doubt.timing, doubt.measure)
        elif doubt.ending and doubt.kind == ENDLESS:
            name, _, body, timing = doubt.ending
            late = past(variable(name), timing.rates[name], self._horizon.last_value(timing))
            yield capped(
                RuleTree(head, (*(body or ()), late)), caps_of(timing, set(timing.rates), self._horizon)
            )
        elif doubt.group and doubt.kind == UNSETTLED:
            yield from self._changes(head, doubt.group)
        elif doubt.group:
            yield from self._alternatives(head, doubt.group)
        else:
            yield RuleTree(head, ())

    def _too_large(self, index: int, timing: Timing, measure: Measure) -> Iterator[RuleTree]:
        horizon, error, body = self._horizon, math.ceil(measure.error), list(measure.body)
        allowed, constant = horizon.allowed(index, measure), measure.value.value
        if constant is not None and abs(constant) + error <= allowed:
            return
        if tail := measure.tail:
            repeat = horizon.repeats[tail.literal.signature]
            body.append(past(tail.leaf, tail.speed, repeat.start + repeat.width))
        size = operation("+", operation(ABSOLUTE, measure.value), number(error))
        body += [comparison(_SIZE, "=", size), comparison(_SIZE, ">", number(allowed))]
        needs = atom(function(NEEDS, number(index), _SIZE))
        reading = self._readings.get(timing)
        yield capped(RuleTree(needs, tuple(body)), rule_caps(reading, horizon) if reading else {})
        yield RuleTree(doubt_atom(index), (needs,))

    def _changes(self, head: Literal, group: Group) -> Iterator[RuleTree]:
        """An atom of the window whose twin, one period later or earlier, is false."""
        checked = self._horizon.windows[group].checked
        for key in sorted(group.predicates & self._groups.layouts.keys()):
            start, period, _ = self._horizon.repeats[key]
            for layout in self._groups.layouts[key]:
                counters = self._groups.counters_beside(layout)
                now = pattern_of([*(path for path, _ in layout), *counters], "__Part")
                later = _shifted(now, layout, period)
                time, speed = dict(now.leaves())[layout[0][0]], layout[0][1]
                begun, within = past(time, speed, start), not_past(time, speed, checked - period)
                if counters:
                    yield from _clipped(now, counters, begun)
                    now, later = function(_STATE, now), function(_STATE, later)
                yield RuleTree(head, (atom(now), begun, within, atom(later, 1)))
                # What is chosen past the window is checked by no constraint, so it must repeat too.
                yield RuleTree(head, (atom(later), begun, *[within] * group.is_recursive, atom(now, 1)))

    def _alternatives(self, head: Literal, group: Group) -> Iterator[RuleTree]:
        """Whether the group could go on in another way: by a choice, or if a negated atom came true."""
        for name, arity in sorted(group.predicates):
            any_atom = function(name, *(variable(f"__Part{place}") for place in range(arity)))
            yield RuleTree(_possible(atom(any_atom)), (atom(any_atom),))
        for reading in group.readings:
            for derivation in reading.timing.derivations:
                yield from self._alternatives_of(head, group, reading, derivation)

    def _alternatives_of(
        self, head: Literal, group: Group, reading: Reading, derivation: Derivation
    ) -> Iterator[RuleTree]:
        case, caps = derivation.case, rule_caps(reading, self._horizon)

        def is_own(literal: Literal) -> bool:
            return not literal.signatures.isdisjoint(group.predicates)

        plain = [literal for literal in case.tree.body if literal.is_plain]
        present = [literal for literal in plain if is_own(literal) and literal not in derivation.past]
        others = [*(item for item in plain if item not in present), *case.equations()]
        others += [literal for literal in case.written if not is_own(literal)]
        shared = reading.tree.globals | case.tree.globals

        def rule(conclusion: Literal, literals: list[Literal]) -> RuleTree | None:
            body = safe_part(literals, shared)
            whole = all(literal in body for literal in literals if literal in plain or literal in window)
            return capped(RuleTree(conclusion, body), caps) if whole else None

        first = case.tree.heads[0]
        _, time, speed = fitting(first.terms[0], self._groups.layouts)[0]
        start, checked = self._horizon.repeats[first.signature].start, self._horizon.windows[group].checked
        window = [past(time, speed, start), not_past(time, speed, checked)] * (time.variables <= shared)
        positive = [literal for literal in present if not literal.negations]
        if (
            case.tree.head.kind != ATOM
            or any(map(is_own, case.written))
            or any(x.negations > 1 for x in present)
        ):
            found = [rule(head, [*others, *positive, *window])]
        else:
            negated = (_possible(literal) for literal in present if literal.negations)
            found = [rule(head, [*others, *present, *window, literal]) for literal in negated]
        if group.is_recursive:
            for option in case.tree.heads:
                is_bound = option.variables <= shared
                body = [*others, *map(_possible, positive), *window]
                found.append(rule(_possible(option), body) if is_bound else None)
        yield from (tree or RuleTree(head, ()) for tree in found)


def _clipped(pattern: Term, counters: Mapping[Path, Counter], late: Literal) -> Iterator[RuleTree]:
    """The state of each late atom: the atom, with one value for all that are past a counter's limit."""
    leaves = dict(pattern.leaves())
    for beyond in product([False, True], repeat=len(counters)):
        values, body = dict[str, Term](), [atom(pattern), late]
        for (path, (direction, limit)), is_past in zip(counters.items(), beyond, strict=True):
            body.append((past if is_past else not_past)(leaves[path], Fraction(direction), limit))
            values |= {leaves[path].name: number(direction * (limit + 1))} if is_past else {}
        yield RuleTree(atom(function(_STATE, pattern.substituted(values))), tuple(body))


def _possible(literal: Literal) -> Literal:
    """True of all that would hold in the window, if the negations within one step were left out."""
    return atom(function(_POSSIBLE, literal.terms[0]))


def _shifted(pattern: Term, layout: Layout, steps: int) -> Term:
    speeds: dict[Path, Fraction] = dict(layout)

    def shift(path: Path, leaf: Term) -> Term:
        return operation("+", leaf, number(int(speeds[path] * steps))) if path in speeds else leaf

    return pattern.with_leaves(shift)
