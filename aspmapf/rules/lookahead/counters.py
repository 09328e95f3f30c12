"""Finds the counters that may run on for ever without changing anything.

If a counter only moves one way, and rules only compare it with values from the instance, then all its values
past the largest of those are alike, and stay alike. A helper then only has to repeat up to that likeness.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from aspmapf.rules.lookahead.binding import binding, solved_for
from aspmapf.rules.lookahead.cases import Case, Scope
from aspmapf.rules.lookahead.layouts import Layouts, fitting
from aspmapf.rules.lookahead.linear import is_shift
from aspmapf.rules.lookahead.rule_analysis import Values
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rule_tree import ATOM, COMPARISON, SET, Literal, RuleTree
from aspmapf.rules.syntax.term_tree import ANONYMOUS, INTERVAL, VARIABLE, Path, Term, operation


class Counter(NamedTuple):
    """It rises if `direction` is 1, and falls if it is -1. Past `direction` x `limit` all are alike."""

    direction: int
    limit: int


class _NoCounter(Exception):
    pass


def find_counters(
    cases: Sequence[Case], layouts: Layouts, static: Iterable[Signature], values: Values
) -> dict[Path, Counter]:
    """Each place of an atom that holds such a counter. `cases` are those of all rules."""
    found, cases = dict[Path, Counter](), list(map(_with_computed_head, cases))
    for path in sorted({path for case in cases for path in _stepped_places(case, layouts)}):
        for direction in (1, -1) if path not in found else ():
            try:
                flow = _Flow(cases, layouts, set(static), values, path, direction)
            except _NoCounter:
                continue
            if found.keys().isdisjoint(flow.places):
                found |= dict.fromkeys(flow.places, Counter(direction, flow.limit))
    return found


def _with_computed_head(case: Case) -> Case:
    """With `c(N+1) :- c(N)` for `c(M) :- c(N), M = N+1`."""
    head, body = case.tree
    for literal, name in product(body, sorted(head.variables)):
        rest, value = tuple(item for item in body if item != literal), solved_for(name, literal)
        if value and value.kind != INTERVAL and not any(name in item.variables for item in rest):
            tree = RuleTree(head, rest).mapped(partial(Term.substituted, values={name: value}))
            return _with_computed_head(case._replace(tree=tree))
    return case


def _is_counted(literal: Literal, scope: Scope) -> bool:
    return bool(
        scope.owner and scope.owner.kind == SET and scope.element and scope.element.literal == literal
    )


def _stepped_places(case: Case, layouts: Layouts) -> Iterator[Path]:
    """Those beside a time, at which a helper is derived from itself with arithmetic."""
    for head in case.tree.heads:
        times, leaves = [path for path, _, _ in fitting(head.terms[0], layouts)], dict(head.terms[0].leaves())
        for literal in (item for item in case.tree.body if item.is_positive_atom and times):
            for path, leaf in literal.terms[0].leaves():
                if path in leaves and path not in times and (leaf.is_operation or leaves[path].is_operation):
                    yield path


class _Flow:
    """Follows the values of one place through all rules. `limit` is past all that they are compared with."""

    def __init__(
        self,
        cases: Sequence[Case],
        layouts: Layouts,
        static: set[Signature],
        values: Values,
        path: Path,
        direction: int,
    ):
        self._layouts, self._static, self._values, self._direction = layouts, static, values, direction
        self.places, self.limit, known = {path}, 0, 0
        while known < len(self.places):
            known = len(self.places)
            for case in cases:
                self._read(case)

    def _read(self, case: Case) -> None:
        scopes = case.scopes()
        counts: dict[str, Term] = {}  # each variable that holds the counter, and the term that it is read by
        for scope in scopes:
            for literal in (item for item in (*scope.holding, *scope.also_read) if item.kind == ATOM):
                for leaf in self._at_places(literal):
                    if (named := self._extremes(leaf, case, scope)) is not None:
                        self._name(named)
                    elif _is_counted(literal, scope):
                        raise _NoCounter
                    elif leaf.kind == VARIABLE and leaf.name.startswith(ANONYMOUS) and not case.values:
                        continue
                    elif literal.is_positive_atom and literal in scope.holding and len(leaf.variables) == 1:
                        self._bind(leaf, counts, is_local=bool(scope.owner), case=case)
                    else:
                        raise _NoCounter
        written = list(case.tree.occurrences())
        for name, read in counts.items():
            uses = sum(self._compared(name, read, case, scope) for scope in scopes) + self._passed_on(
                name, read, case
            )
            if written.count(name) != 1 + uses:
                raise _NoCounter
        if case.tree.head.kind != ATOM and any(next(self._at_places(head), None) for head in case.tree.heads):
            raise _NoCounter  # a choice could tell two values apart that the rules do not

    def _at_places(self, literal: Literal) -> Iterator[Term]:
        for prefix, leaf in literal.terms[0].leaves():
            if prefix in self.places:
                yield leaf
            elif leaf.variables and any(place[: len(prefix)] == prefix for place in self.places):
                raise _NoCounter  # the counter travels inside a term
            elif leaf.variables and any(prefix[: len(place)] == place for place in self.places):
                raise _NoCounter

    def _bind(self, leaf: Term, counts: dict[str, Term], is_local: bool, case: Case) -> None:
        (name,) = leaf.variables
        if name in counts or is_local == (name in case.tree.globals) or not is_shift(leaf, name):
            raise _NoCounter
        counts[name] = leaf

    def _compared(self, name: str, read: Term, case: Case, scope: Scope) -> int:
        """How often the variable is compared with values from the instance in this scope."""
        count = 0
        for literal in (item for item in (*scope.holding, *scope.also_read) if item.kind == COMPARISON):
            if name in literal.variables and len(literal.terms) == 2 and not _is_counted(literal, scope):
                side, other = literal.terms if name in literal.terms[0].variables else literal.terms[::-1]
                if name not in other.variables and is_shift(side, name):
                    turn = operation("+", other, operation("-", read, side).at_zero({name}))
                    self._name(self._extremes(turn, case, scope))
                    count += 1
        return count

    def _passed_on(self, name: str, read: Term, case: Case) -> int:
        """How often the head takes the counter on, never against its direction."""
        head, count = case.tree.head, 0
        times = [path for path, _, _ in fitting(head.terms[0], self._layouts)] if head.kind == ATOM else []
        for path, leaf in head.terms[0].leaves() if head.kind == ATOM else ():
            if name in leaf.variables and is_shift(leaf, name) and path not in times:
                steps = self._extremes(operation("-", leaf, read).at_zero({name}), case, case.scopes()[0])
                if steps is None or any(step * self._direction < 0 for step in steps):
                    raise _NoCounter
                self.places.add(path)
                count += 1
        return count

    def _name(self, numbers: Sequence[int] | None) -> None:
        if numbers is None:
            raise _NoCounter
        self.limit = max([self.limit, *(number * self._direction for number in numbers)])

    def _extremes(self, term: Term, case: Case, scope: Scope) -> list[int] | None:
        """The numbers that the term can be, if the instance alone gives it its values."""
        known = [*case.tree.body, *(scope.holding if scope.owner else ())]
        names = sorted(term.variables)
        body = binding(
            set(names), [item for item in known if item.signatures <= self._static], case.tree.globals
        )
        if body is None:
            return None
        rows: Iterable[Mapping[str, Term]] = (
            [dict(zip(names, row, strict=True)) for row in self._values(names, body)] if names else [{}]
        )
        found = [term.substituted(row) for row in rows]
        if any(item.is_operation and item.value is None for item in found):
            return None
        return [value for item in found if (value := item.value) is not None]
