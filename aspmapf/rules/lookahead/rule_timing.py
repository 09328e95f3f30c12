"""What the analysis has found out about one rule. Its numbers come later, from the grounder."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.cases import Case
from aspmapf.rules.lookahead.layouts import Layout
from aspmapf.rules.lookahead.time_variables import Source
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rule_tree import Literal
from aspmapf.rules.syntax.term_tree import Term

# A time that a rule names; the distance of an atom's time from its variable, and of two variables from each
# other; the bound of a count; a period.
KINDS = NAMED, SHIFT, OFFSET, COUNTED, PERIOD = "named", "shift", "offset", "counted", "period"


class Measure(NamedTuple):
    """A number that a rule's look-ahead depends on.

    Wherever `body` holds, it is at most (|value| + error) x scale on the rule's clock. With `tail`, it
    matters only if that atom holds after everything in it has settled.
    """

    kind: str
    value: Term
    scale: Fraction = Fraction(1)
    error: float = 0
    body: tuple[Literal, ...] = ()
    tail: Source | None = None


class Access(NamedTuple):
    """A rule reads or derives the predicate at a time that runs at this pace to the rule's clock."""

    signature: Signature
    pace: Fraction


class Derivation(NamedTuple):
    """A case of a rule whose head holds an endless time. `past` has the literals that look strictly back."""

    case: Case
    past: frozenset[Literal]


@dataclass(eq=False)
class Timing:
    rates: dict[str, Fraction] = field(default_factory=dict)  # of the times that atoms bind
    mixed: set[str] = field(default_factory=set)  # those of them that may also stand for a name
    outer: int = 0  # how many endless variables are global
    inner: int = 0  # the most that are local to one element
    reads: set[Access] = field(default_factory=set)
    derives: set[Access] = field(default_factory=set)
    layouts: set[tuple[Signature, Layout]] = field(default_factory=set)  # of the heads with endless times
    guesses: dict[Signature, Layout] = field(default_factory=dict)  # for own predicates that have none
    derivations: list[Derivation] = field(default_factory=list)
    measures: dict[Measure, None] = field(default_factory=dict)
    period: int = 1  # what its rates and divisions ask for
    looks_far: bool = False  # whether an instance depends on times without a limit
    forward: bool = True  # whether its recursion reads no later time than it derives
    fixed_lookups: set[tuple[Signature, Term, Fraction]] = field(default_factory=set)  # under negation
    capped_scopes: set[str] = field(default_factory=set)  # the variables of elements that negate a time
    gaps: list[str] = field(default_factory=list)  # why the rule cannot be proven at all

    def include(self, other: "Timing") -> None:
        """Cover another case of the rule too."""
        self.rates |= other.rates
        self.mixed |= other.mixed
        self.outer, self.inner = max(self.outer, other.outer), max(self.inner, other.inner)
        self.reads |= other.reads
        self.derives |= other.derives
        self.layouts |= other.layouts
        self.guesses |= other.guesses
        self.derivations += other.derivations
        self.measures |= other.measures
        self.period = math.lcm(self.period, other.period)
        self.looks_far |= other.looks_far
        self.forward &= other.forward
        self.fixed_lookups |= other.fixed_lookups
        self.capped_scopes |= other.capped_scopes
        self.gaps += other.gaps
