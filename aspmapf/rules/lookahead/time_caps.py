"""The conditions that keep a rule's times within their caps."""

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.horizon import Horizon
from aspmapf.rules.lookahead.rule_analysis import Reading
from aspmapf.rules.lookahead.rule_timing import Timing
from aspmapf.rules.syntax.rule_tree import (
    COMPARISON,
    CONDITIONAL,
    NO_HEAD,
    Element,
    Literal,
    RuleTree,
    comparison,
)
from aspmapf.rules.syntax.term_tree import BLANK, LARGEST, Term, number, variable


class TimeCap(NamedTuple):
    """The last value of a time that runs at this speed. `always`: also where nothing else reads it."""

    speed: Fraction
    last: float
    mixed: bool
    always: bool = False

    def around(self, term: Term) -> Literal:
        """A plain comparison where that will do: clingo grounds a rule twice for each negated chain."""
        if self.mixed:
            return not_past(term, self.speed, self.last)
        edge = math.floor(abs(self.speed) * self.last)
        return (
            comparison(term, "<=", number(edge)) if self.speed > 0 else comparison(term, ">=", number(-edge))
        )


def past(term: Term, speed: Fraction, last: float) -> Literal:
    """The term is a number, and later than `last`. A name compares above all numbers, and is no time."""
    edge = math.floor(abs(speed) * last)
    if speed > 0:
        return Literal(COMPARISON, (number(edge), term, number(LARGEST)), ("<", "<="))
    return Literal(COMPARISON, (number(-LARGEST), term, number(-edge)), ("<=", "<"))


def not_past(term: Term, speed: Fraction, last: float) -> Literal:
    return past(term, speed, last)._replace(negations=1)


def caps_of(timing: Timing, shared: set[str], horizon: Horizon) -> dict[str, TimeCap]:
    caps = horizon.caps[timing]
    return {
        name: TimeCap(
            rate, (caps.outer if name in shared else caps.inner) + 1 / abs(rate), name in timing.mixed
        )
        for name, rate in timing.rates.items()
    }


def rule_caps(reading: Reading, horizon: Horizon) -> dict[str, TimeCap]:
    caps = caps_of(reading.timing, {name for case in reading.cases for name in case.tree.globals}, horizon)
    for name, _, _, timing in reading.endings:
        speed = timing.rates.get(name, Fraction(1))
        last = horizon.last_value(timing) if timing.rates else horizon.end
        if name not in caps or abs(speed) * last > abs(caps[name].speed) * caps[name].last:
            caps[name] = TimeCap(speed, last, name in reading.timing.mixed, always=True)
    for name, last in horizon.cuts.get(reading, {}).items():
        cap = caps.get(name, TimeCap(Fraction(1), last, mixed=True))
        caps[name] = cap._replace(last=max(last, cap.last))
    return caps


def capped(tree: RuleTree, caps: Mapping[str, TimeCap]) -> RuleTree:
    """A variable that stands once needs none: it only ranges over atoms that are true."""
    counts = Counter(tree.occurrences())
    for name, cap in caps.items():
        if counts[name] > 1 or (counts[name] and cap.always):
            tree = tree.with_condition(name, cap.around(variable(name)))
    return tree


def with_caps(reading: Reading, horizon: Horizon) -> RuleTree:
    """The rule as the user wrote it, for the instances that the horizon decides."""
    caps, tree = rule_caps(reading, horizon), reading.tree
    counts, shared = Counter(tree.occurrences()), tree.globals
    wrapped: dict[Literal, None] = {}
    for case in reading.cases:
        for whole, value in case.values.items():
            for name in sorted(value.variables & caps.keys() - counts.keys()):
                if whole in shared and counts[whole] > 1:
                    shape = value.substituted(dict.fromkeys(value.variables - {name}, BLANK))
                    late = comparison(variable(whole), "=", shape), past(variable(name), *caps[name][:2])
                    wrapped[Literal(CONDITIONAL, elements=(Element((), NO_HEAD, late),))] = None
    # These hold unless the rule names a time that is too far off, and then spare it the blame.
    lookups = [
        not_past(term, speed, horizon.needed[key])
        for key, term, speed in sorted(reading.timing.fixed_lookups)
        if tree.head == NO_HEAD and term.variables <= shared
    ]
    return capped(tree, caps).plus([*wrapped, *lookups])
