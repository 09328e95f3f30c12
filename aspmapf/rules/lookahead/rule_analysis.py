"""Reads one rule until every use of its times is understood.

A variable with a use that is not understood is taken to *end*: to hold no late time in any instance, as
a move's time does not. A second, smaller rule then checks that on each plan.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from aspmapf.rules.lookahead.binding import binding, narrowed, safe_part
from aspmapf.rules.lookahead.cases import MOST_CASES, Case, first_case, unwrapped
from aspmapf.rules.lookahead.layouts import fitting
from aspmapf.rules.lookahead.requirements import Setting
from aspmapf.rules.lookahead.rule_timing import Timing
from aspmapf.rules.lookahead.time_uses import HIDDEN, Uses
from aspmapf.rules.lookahead.time_variables import NotUnderstood, Times
from aspmapf.rules.syntax.rule_tree import NO_HEAD, POSITIVE_SUM, SUM, Literal, RuleTree, comparison
from aspmapf.rules.syntax.term_tree import Term, number

# The values of these variables, wherever these static literals hold.
Values = Callable[[Sequence[str], Sequence[Literal]], list[tuple[Term, ...]]]

_DRIFTS = "it relates times that do not run at one pace"


class Ending(NamedTuple):
    """The variable ends, unless `body` holds for a late value of it. Without a body that is not known."""

    name: str
    why: str
    body: tuple[Literal, ...] | None
    timing: Timing


@dataclass(eq=False)
class Reading:
    tree: RuleTree
    cases: list[Case]
    timing: Timing
    endings: list[Ending] = field(default_factory=list)


def read_rule(tree: RuleTree, setting: Setting, values: Values) -> Reading:
    cases, ended = unwrapped(first_case(tree), setting.layouts), dict[str, str]()
    while True:
        try:
            found = [Uses(case, setting, ended.keys(), spares=True) for case in cases]
            reading = Reading(tree, cases, _joined(found))
            break
        except NotUnderstood as failure:
            if split := _split(cases, failure.factor, setting, values):
                cases = split
            elif failure.names - ended.keys():
                ended |= dict.fromkeys(sorted(failure.names), failure.why)
            else:
                raise
    reading.timing.gaps += [HIDDEN] * (not _can_cap(tree, setting, reading, found))
    for case, uses in zip(cases, found, strict=True):
        for name in (name for name in ended if name in uses.times.sources):
            reading.endings += _endings(name, ended[name], case, uses.times, setting, values)
    return reading


def _can_cap(tree: RuleTree, setting: Setting, reading: Reading, found: Sequence[Uses]) -> bool:
    """Whether conditions in the rule as it is written can keep its times within their caps."""
    written, shared = set(tree.occurrences()), tree.globals
    times = {name for uses in found for name in uses.times.sources}
    for case, uses in zip(reading.cases, found, strict=True):
        if times & set(case.tree.occurrences()) - uses.times.sources.keys():
            return False  # a time in one case, and something else in another
        if uses.timing.capped_scopes & times - written - case.tree.globals:
            return False
    if setting.is_open and setting.is_recursive and reading.timing.derivations:
        layouts = {key: [layout] for key, layout in reading.timing.layouts}
        places = fitting(tree.heads[0].terms[0], layouts)
        return bool(places) and places[0][1].variables <= shared
    return True


def _joined(cases: Sequence[Uses]) -> Timing:
    timing = Timing()
    for uses in cases:
        if clash := {
            name for name, rate in uses.timing.rates.items() if timing.rates.get(name, rate) != rate
        }:
            raise NotUnderstood(clash, None, _DRIFTS)
        timing.include(uses.timing)
    return timing


def _split(cases: list[Case], factor: Term | None, setting: Setting, values: Values) -> list[Case] | None:
    """A case for each value that the instance gives to the variables of the factor, if they are few."""
    names, result = sorted(factor.variables if factor else ()), list[Case]()
    for case in cases:
        scopes, present = case.scopes(), [name for name in names if name in set(case.tree.occurrences())]
        # Global ones first: an element's condition must not narrow their values.
        present = [name for name in present if name in case.tree.globals] or present
        inner = [
            scope for scope in scopes[1:] if any(item.variables & set(present) for item in scope.holding)
        ]
        local = [
            item for scope in inner[:1] if not case.tree.globals.issuperset(present) for item in scope.holding
        ]
        static = list(filter(setting.is_static, [*case.tree.body, *local]))
        if (body := binding(set(present), static, case.tree.globals)) is None:
            return None
        # Without any value the literal never holds, and any number stands in for it.
        rows = values(present, narrowed(body, static, case.tree.globals)) or [(number(1),) * len(present)]
        result += [case.replaced(dict(zip(present, row, strict=True))) for row in rows]
    return result if result != cases and len(result) <= MOST_CASES else None


def _endings(
    name: str, why: str, case: Case, times: Times, setting: Setting, values: Values
) -> Iterator[Ending]:
    scope = times.homes[name]
    literals = [*times.scopes[0].holding, *(scope.holding if scope.owner else ())]
    is_sum = scope.owner and scope.owner.kind in (SUM, POSITIVE_SUM) and not scope.in_head
    if is_sum and scope.element and scope.element.terms:  # a weight of 0 adds nothing
        literals.append(comparison(scope.element.terms[0], "!=", number(0)))
    literals += [
        item
        for item in case.tree.body
        if not item.is_plain and setting.is_static(item) and item != scope.owner
    ]
    outside = setting._replace(own=frozenset(), is_recursive=False, is_open=False)
    todo = [RuleTree(NO_HEAD, tuple(filter(setting.may_cause_doubt, literals)))]
    while todo:
        body = safe_part(todo.pop().body, case.tree.globals)
        tree, written = RuleTree(NO_HEAD, body), tuple(item for item in body if not item.is_plain)
        part = Case(tree, {}, written, tree.globals, case.unlike)
        try:
            timing = Uses(part, outside, set(), spares=False).timing
        except NotUnderstood as failure:
            rest = tuple(item for item in body if item != failure.literal)
            if split := _split([part], failure.factor, setting, values):
                todo += [item.tree for item in split]
                continue
            if rest != body:
                todo.append(RuleTree(NO_HEAD, rest))
                continue
            timing = Timing()
        yield Ending(name, why, body, timing) if name in timing.rates else Ending(name, why, None, Timing())
