"""A cost on single positions or moves, as a price for each step.

Every plan pays the price of each agent's cheapest way. What is left is a *toll* on each step that leaves such
a way. Tolls are never negative, so those on any part of a path are a lower bound.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Longs
from aspmapf.rules.following.closures import Steps, steps_of
from aspmapf.rules.following.memories import StepNumbers
from aspmapf.rules.following.statics import Statics, Unanswerable, as_number
from aspmapf.rules.following.unfolding import Unfolder
from aspmapf.rules.syntax.rule_tree import RuleTree, comparison
from aspmapf.rules.syntax.term_tree import FUNCTION, Term, function, variable
from aspmapf.rules.vocabulary import Names
from aspmapf.search.bounds.prices import least_prices, step_number
from aspmapf.search.distances import Distances
from aspmapf.search.timetable import ANY, STANDING


class Price(NamedTuple):
    level: int
    amount: int
    steps: Steps


def prices_of(
    cost: RuleTree, rivals: Sequence[RuleTree], unfolder: Unfolder, statics: Statics, names: Names
) -> list[Price]:
    """Each step must have tuples of its own, since equal tuples are paid once."""
    whole = cost.head.terms[0]
    if any(_may_equal(whole._replace(name=""), other.head.terms[0]._replace(name="")) for other in rivals):
        raise Unanswerable
    forms = unfolder.forms(cost.body, whole.parts)
    if len(forms) != 1 or len(forms[0].positions) != 1 or forms[0].other:
        raise Unanswerable
    (position,), (level, weight, identity) = forms[0].positions, forms[0].carried
    rest = function(
        "", level, weight, *(term for term in identity.parts if term not in (position.agent, position.time))
    )
    if (
        position.time not in identity.parts
        or position.time.name in rest.variables
        or not forms[0].is_free(position.time)
    ):
        raise Unanswerable
    body = [*forms[0].static, comparison(variable("__Rest"), "=", rest)]
    found = list(steps_of(position, body, [variable("__Rest")], statics, names))
    agents = {steps.agent for steps in found}
    if position.agent not in identity.parts and (len(agents) > 1 or ANY in agents):
        raise Unanswerable
    numbers = [[as_number(part) for part in steps.values[0].arguments[:2]] for steps in found]
    return [
        Price(at_level, amount, steps)
        for (at_level, amount), steps in zip(numbers, found, strict=True)
        if at_level is not None and amount is not None
    ]


def _may_equal(one: Term, other: Term) -> bool:
    if one.kind == other.kind == FUNCTION:
        is_alike = one.name == other.name and len(one.parts) == len(other.parts)
        return is_alike and all(map(_may_equal, one.parts, other.parts))
    return one.value is None or other.value is None or one.value == other.value


class Tolls:
    """`least` has for each level what every plan pays."""

    def __init__(self, distances: Distances, steps: StepNumbers, prices: Sequence[Price]):
        self._distances, self.least = distances, defaultdict[int, int](int)
        self._levels: list[list[tuple[int, Longs, IntArray]]] = [[] for _ in distances.dist]
        tables: dict[tuple[int, int], IntArray] = defaultdict(lambda: np.zeros(steps.count, np.int64))
        standing: dict[tuple[int, int, int], int] = defaultdict(int)
        for level, amount, (agent, source, vertex, _) in prices:
            tables[level, agent][steps.between(source, vertex)] += amount
            standing[level, agent, vertex] += amount * (source == STANDING)
        for level in sorted({level for level, _ in tables}):
            for agent, start in enumerate(distances.instance.starts):
                if own := [tables[level, whom] for whom in (ANY, agent) if (level, whom) in tables]:
                    table = (own[0] if len(own) == 1 else own[0] + own[1]).data
                    to_pay = least_prices(distances, agent, table)
                    self._levels[agent].append((level, table, to_pay))
                    self.least[level] += int(to_pay[distances.journeys[agent].first])
                    self.least[level] += sum(
                        standing[level, a, v] for a in (ANY, agent) for v in (ANY, start)
                    )

    def has_any(self, agent: int) -> bool:
        return bool(self._levels[agent])

    def on_step(self, agent: int, source: int, state: int) -> Iterator[tuple[int, int]]:
        """The level and the amount of each toll."""
        number = step_number(self._distances.states, source, state)
        for level, table, to_pay in self._levels[agent]:
            if toll := table[number] + int(to_pay[state] - to_pay[source]):
                yield level, toll

    def are_paid_by(self, agent: int, path: Sequence[int], lowest: int) -> bool:
        """Whether this path costs more than the agent's cheapest, at some level down to that one."""
        distances = self._distances
        numbers = [step_number(distances.states, source, vertex) for source, vertex in pairwise(path)]
        return any(
            level >= lowest
            and sum(table[number] for number in numbers) > to_pay[distances.journeys[agent].first]
            for level, table, to_pay in self._levels[agent]
        )
