"""Puts the definitions of a rule's helpers in their place, so that it reads the same however it is spelt."""

import operator
from collections.abc import Iterator, Sequence
from itertools import count, permutations
from typing import NamedTuple

from aspmapf.rules.following.statics import mentioned
from aspmapf.rules.lookahead.linear import is_shift
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import AT, MOVE
from aspmapf.rules.syntax.rule_tree import (
    ATOM,
    CONDITIONAL,
    COUNT,
    FALSE,
    SET,
    Literal,
    RuleTree,
    comparison,
    tree_of,
)
from aspmapf.rules.syntax.term_tree import ANONYMOUS, INTERVAL, VARIABLE, Term, function, number, variable

_MOST_FORMS = 32
_HOLDS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


class Position(NamedTuple):
    """An atom of at/3, or of move/4 with its `source`. Each argument is a variable of its own."""

    agent: Term
    source: Term | None
    vertex: Term
    time: Term
    may_wait: bool = False  # it was two atoms of at/3, a step apart


class Form(NamedTuple):
    """One way in which a body can hold. `carried` are the caller's terms, in this form's variables."""

    positions: list[Position]
    static: list[Literal]
    other: list[Literal]  # what else reads the plan
    carried: tuple[Term, ...]

    def is_free(self, term: Term) -> bool:
        """Whether no literal but a position says anything about the variable."""
        return term.name not in mentioned([*self.static, *self.other])


class Absence(NamedTuple):
    """A literal holds if `static` does and none of the conjunctions can. If `exact`, only then."""

    conjunctions: list[list[Literal]]
    static: list[Literal]
    exact: bool


class Unfolder:
    def __init__(self, rule_set: RuleSet):
        self._rule_set, self._numbers = rule_set, count()

    def forms(self, body: Sequence[Literal], carried: Sequence[Term] = ()) -> list[Form]:
        """The body holds exactly if one of these does."""
        done: list[RuleTree] = []
        todo = [RuleTree(Literal(ATOM, (function("", *carried),)), tuple(self._plainly(body)))]
        while todo:
            tree = todo.pop()
            for literal in tree.body:
                ways = self._ways(literal, tree)
                if ways is not None and len(done) + len(todo) + len(ways) <= _MOST_FORMS:
                    todo += ways
                    break
            else:
                done.append(tree)
        return [self._sorted(tree) for tree in reversed(done)]

    def absence(self, literal: Literal) -> Absence | None:
        """What a literal such as `not at(A,V,_)` or `#count { ... } = 0` says is missing."""
        if literal.kind == ATOM:
            return Absence([[literal._replace(negations=0)]], [], True) if literal.negations == 1 else None
        if literal.kind == CONDITIONAL:
            ((_, inner, condition),) = literal.elements
            if inner and inner.kind == FALSE and not inner.negations:
                return Absence([list(condition)], [], True)
            is_negated = inner and inner.kind == ATOM and inner.negations == 1
            return (
                Absence([[*condition, inner._replace(negations=0)]], [], True)
                if inner and is_negated
                else None
            )
        if literal.kind not in (COUNT, SET):
            return None
        conjunctions = [list(element.literals) for element in literal.elements]
        if (truths := _truths(literal)) is not None:
            return Absence(conjunctions, [], not any(truths[1:])) if truths[0] else None
        if len(literal.terms) != 1:
            return None
        empty = comparison(number(0), literal.relations[0], literal.terms[0])
        return Absence(conjunctions, [empty._replace(negations=literal.negations)], False)

    def _fresh(self) -> Term:
        return variable(f"__X{next(self._numbers)}")

    def _plainly(self, body: Sequence[Literal]) -> Iterator[Literal]:
        """An interval in an atom gets a variable, and so does a `_` in a positive one."""
        ranges: list[Literal] = []

        def named(term: Term, positive: bool) -> Term:
            if term.kind == INTERVAL:
                ranges.append(comparison(self._fresh(), "=", term))
                return ranges[-1].terms[0]
            return self._fresh() if positive and term.name.startswith(ANONYMOUS) else term

        for literal in body:
            if literal.kind == ATOM:
                term = literal.terms[0].rewritten(lambda term, item=literal: named(term, not item.negations))  # type: ignore[misc]
                literal = literal._replace(terms=(term,))
            yield literal
        yield from ranges

    def _ways(self, literal: Literal, tree: RuleTree) -> list[RuleTree] | None:
        """The tree with each of the literal's definitions in its place; None if it has to stay."""
        rule_set, rest = (
            self._rule_set,
            tree._replace(body=tuple(item for item in tree.body if item is not literal)),
        )
        if literal.signatures.isdisjoint(rule_set.dynamic):
            return None
        if _counts_any(literal):
            return [rest.plus(self._plainly(element.literals)) for element in literal.elements]
        if literal.kind == ATOM and literal.negations == 1:
            return self._failures(literal, rest)
        if not literal.is_positive_atom or literal.signature in rule_set.plan | rule_set.open:
            return None
        rules = rule_set.defining[literal.signature]
        if len(rules) > _MOST_FORMS or rule_set.is_recursive(literal.signature):
            return None
        return [self._applied(rest, literal.terms[0], tree_of(rule.head, rule.body)) for rule in rules]

    def _failures(self, literal: Literal, rest: RuleTree) -> list[RuleTree] | None:
        """A helper that says "for all" fails if one of its parts does. Each is then a demand of its own."""
        rule_set, call = self._rule_set, literal.terms[0]
        rules = rule_set.defining.get(literal.signature, [])
        if len(rules) != 1 or not rule_set.needed_for([literal.signature]).isdisjoint(rule_set.open):
            return None
        head, body = definition = tree_of(rules[0].head, rules[0].body)
        names = [part.name for part in head.terms[0].parts]
        if (
            rule_set.is_recursive(literal.signature)
            or not any(item.kind == CONDITIONAL for item in body)
            or not all(map(_has_one_value, call.parts))
            or any(part.kind != VARIABLE for part in head.terms[0].parts)
            or len(set(names)) < len(names)
            or not all(_can_be_negated(item, set(names)) for item in body)
        ):
            return None
        suffix = f"_{next(self._numbers)}_"
        change = {
            name: variable(name + suffix)
            for name in definition.occurrences()
            if not name.startswith(ANONYMOUS)
        }
        change |= dict(zip(names, call.parts, strict=True))
        ways = []
        for item in definition.mapped(lambda term: term.substituted(change)).body:
            inner, condition = (item, ()) if item.kind == ATOM else item.elements[0][1:]
            assert inner is not None
            ways.append(rest.plus(self._plainly([*condition, inner._replace(negations=1)])))
        return ways

    def _applied(self, tree: RuleTree, call: Term, definition: RuleTree) -> RuleTree:
        suffix = f"_{next(self._numbers)}_"
        apart = {name: variable(name + suffix) for name in definition.occurrences()}
        head, body = definition.mapped(lambda term: term.substituted(apart))
        tree = tree.plus(self._plainly(body))
        pairs = list(zip(head.terms[0].parts, call.parts, strict=True))
        while pairs:
            one, other = pairs.pop()
            one, other = (one, other) if one.kind == VARIABLE else (other, one)
            if one.kind == other.kind == VARIABLE:
                change = {one.name: other}
                tree = tree.mapped(lambda term, change=change: term.substituted(change))  # type: ignore[misc]
                pairs = [(left.substituted(change), right.substituted(change)) for left, right in pairs]
            else:
                tree = tree.plus([comparison(one, "=", other)])
        return tree

    def _sorted(self, tree: RuleTree) -> Form:
        plan, dynamic = self._rule_set.plan & {AT, MOVE}, self._rule_set.dynamic
        atoms = [
            item.terms[0].parts
            for item in dict.fromkeys(tree.body)
            if item.is_positive_atom and item.signature in plan
        ]
        rest = [item for item in tree.body if not (item.is_positive_atom and item.signature in plan)]
        counts = list(tree.occurrences())
        for parts in list(atoms):  # at(_,_,T) only supplies the times
            is_lone = len(parts) == 3 and all(
                part.kind == VARIABLE and counts.count(part.name) == 1 for part in parts[:2]
            )
            if is_lone and any(other is not parts and other[-1] == parts[-1] for other in atoms):
                atoms.remove(parts)
        may_wait = False
        for earlier, later in permutations(atoms, 2) if len(atoms) == 2 else ():
            if len(earlier) == len(later) == 3 and earlier[0] == later[0] and _is_next(earlier[2], later[2]):
                times = earlier[2].variables & later[2].variables
                is_free = [counts.count(name) for name in times] == [2]
                atoms, may_wait = [(*earlier[:2], later[1], self._fresh() if is_free else later[2])], True
        static = [item for item in rest if item.signatures.isdisjoint(dynamic)]
        positions = []
        for parts in atoms:
            names: list[Term] = []
            for part in parts:
                names.append(part if part.kind == VARIABLE and part not in names else self._fresh())
                static += [comparison(names[-1], "=", part)] * (names[-1] != part)
            positions.append(
                Position(names[0], names[1] if len(names) == 4 else None, names[-2], names[-1], may_wait)
            )
        other = [item for item in rest if not item.signatures.isdisjoint(dynamic)]
        return Form(positions, static, other, tree.head.terms[0].parts)


def _has_one_value(term: Term) -> bool:
    return not term.name.startswith(ANONYMOUS) if term.kind == VARIABLE else term.value is not None


def _can_be_negated(literal: Literal, names: set[str]) -> bool:
    """A positive atom over these variables, or one under a condition; with no arithmetic and no interval."""
    inner = literal.elements[0].literal if literal.kind == CONDITIONAL else literal
    if not inner or not inner.is_positive_atom or (inner is literal and not literal.variables <= names):
        return False
    bound = names.union(*(item.variables for element in literal.elements for item in element.condition))
    named = {name for name in inner.variables if not name.startswith(ANONYMOUS)}
    return named <= bound and not any(
        leaf.is_operation or leaf.kind == INTERVAL for _, leaf in inner.terms[0].leaves()
    )


def _counts_any(literal: Literal) -> bool:
    """Whether it is a count that holds exactly if the condition of some element does."""
    truths = _truths(literal) if literal.kind in (COUNT, SET) else None
    if not truths or truths[0] or not all(truths[1:]):
        return False
    # The terms of an element count only if they have a value, which arithmetic may lack.
    terms = (term for element in literal.elements for term in element.terms)
    return not any(leaf.is_operation for term in terms for _, leaf in term.leaves())


def _truths(aggregate: Literal) -> list[bool] | None:
    """Whether a count between numbers holds: for none, and then for each other count that could differ."""
    bounds = [value for term in aggregate.terms if (value := term.value) is not None]
    if len(bounds) < len(aggregate.terms):
        return None
    counts = sorted({0, 1, *(max(bound + shift, 0) for bound in bounds for shift in (-1, 0, 1))})
    guards = list(zip(aggregate.relations, bounds, strict=True))
    return [
        all(_HOLDS[sign](size, bound) for sign, bound in guards) != (aggregate.negations == 1)
        for size in counts
    ]


def _is_next(earlier: Term, later: Term) -> bool:
    names = earlier.variables | later.variables
    if len(names) > 1 or not all(is_shift(term, name) for term in (earlier, later) for name in names):
        return False
    before, after = earlier.at_zero(names).value, later.at_zero(names).value
    return before is not None and after == before + 1
