"""How a term grows with the times in it."""

import math
from collections.abc import Mapping, Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.syntax.term_tree import NEGATIVE, VARIABLE, Term


class NotLinear(Exception):
    """`factor` is a term whose value, if it were known, would make the whole linear."""

    def __init__(self, factor: Term | None = None):
        self.factor = factor


class Division(NamedTuple):
    """A quotient or a remainder. Once its dividend has its final sign, it repeats with the divisor."""

    dividend: Term
    divisor: int


class Linear(NamedTuple):
    """The sum of each time by its factor, and of the term's value where all times are 0, within `error`.

    Without factors the term stays bounded: it is constant or periodic.
    """

    factors: Mapping[str, Fraction]
    error: float = 0
    divisions: tuple[Division, ...] = ()

    def scaled(self, by: Fraction) -> "Linear":
        factors = {name: factor * by for name, factor in self.factors.items() if by}
        return Linear(factors, self.error * abs(by) if by else 0, self.divisions)

    def plus(self, other: "Linear") -> "Linear":
        names = {**self.factors, **other.factors}
        sums = {name: Fraction(self.factors.get(name, 0) + other.factors.get(name, 0)) for name in names}
        factors = {name: factor for name, factor in sums.items() if factor}
        return Linear(factors, self.error + other.error, self.divisions + other.divisions)


def linear(term: Term, times: Set[str]) -> Linear:
    if times.isdisjoint(term.occurrences()):
        return Linear({})
    if term.kind == VARIABLE:
        return Linear({term.name: Fraction(1)})
    parts = [linear(part, times) for part in term.parts]
    if term.kind == NEGATIVE:
        return parts[0].scaled(Fraction(-1))
    if term.kind in ("+", "-"):
        return parts[0].plus(parts[1].scaled(Fraction(1 if term.kind == "+" else -1)))
    if term.kind == "*":
        for part, other in zip(parts, term.parts[::-1], strict=True):
            if (factor := other.value) is not None:
                return part.scaled(Fraction(factor))
    elif term.kind in ("/", "\\") and (divisor := term.parts[1].value) and len(parts[0].factors) < 2:
        inner = parts[0]
        divisions = inner.divisions + (Division(term.parts[0], abs(divisor)),) * len(inner.factors)
        if term.kind == "\\":
            return Linear({}, 2 * abs(divisor), divisions)
        quotient = inner.scaled(Fraction(1, divisor))
        return Linear(quotient.factors, quotient.error + 2, divisions)
    if not any(part.factors for part in parts):
        return Linear({}, math.inf, tuple(division for part in parts for division in part.divisions))
    candidates = {"*": term.parts, "/": term.parts[1:], "\\": term.parts[1:]}.get(term.kind, ())
    raise NotLinear(next((part for part in candidates if times.isdisjoint(part.occurrences())), None))


def is_shift(term: Term, name: str) -> bool:
    """Whether the term is the variable, with at most something added."""
    try:
        form = linear(term, {name})
    except NotLinear:
        return False
    return list(term.occurrences()).count(name) == 1 and form.factors == {name: 1} and not form.error
