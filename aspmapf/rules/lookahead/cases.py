"""Splits a rule into cases in which every time shows: no variable hides one, and no interval.

The cases serve the analysis alone. Together they have all the ground instances of the rule.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import count
from typing import NamedTuple

from aspmapf.rules.lookahead.layouts import Layouts, wrappers
from aspmapf.rules.syntax.rule_tree import ATOM, COMPARISON, SET, Element, Literal, RuleTree, comparison
from aspmapf.rules.syntax.term_tree import ANONYMOUS, FUNCTION, INTERVAL, VARIABLE, Term, function, variable

MOST_CASES = 200

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}


class Scope(NamedTuple):
    """A rule's body, or one element. An instance of it counts only if all of `holding` holds."""

    holding: tuple[Literal, ...]
    also_read: tuple[Literal, ...] = ()
    owner: Literal | None = None
    element: Element | None = None
    in_head: bool = False


class Case(NamedTuple):
    """The variables in `values` are replaced throughout.

    `written` has the rule's own aggregates, and `outer` its own global variables.
    """

    tree: RuleTree
    values: Mapping[str, Term]
    written: tuple[Literal, ...]
    outer: Set[str]
    unlike: frozenset[tuple[str, str, int]] = frozenset()  # variables, each with a function that it is not

    def scopes(self) -> list[Scope]:
        found = [Scope(tuple(literal for literal in self.tree.body if literal.is_plain))]
        for index, owner in enumerate((self.tree.head, *self.tree.body)):
            for element in owner.elements:
                first = (element.literal,) if element.literal else ()
                if index == 0:
                    holding, read = element.condition, tuple(x for x in first if not x.is_positive_atom)
                else:
                    holding, read = (
                        (element.literals, ()) if owner.kind == SET else (element.condition, first)
                    )
                found.append(Scope(holding, read, owner, element, in_head=index == 0))
        return found

    def equations(self) -> list[Literal]:
        """What gives the replaced global variables their values again."""
        names = (name for name in self.values if name in self.outer and not name.startswith(ANONYMOUS))
        return [comparison(variable(name), "=", self.values[name]) for name in names]

    def replaced(self, values: Mapping[str, Term]) -> "Case":
        known = {name: value.substituted(values) for name, value in self.values.items()}
        tree = self.tree.mapped(lambda term: term.substituted(values))
        return _unified(self._replace(tree=tree, values=known | dict(values)))


def first_case(tree: RuleTree) -> Case:
    numbers = count()
    ranges: list[Literal] = []

    def without_interval(term: Term) -> Term:
        if term.kind != INTERVAL:
            return term
        ranges.append(comparison(name := variable(f"__Range{next(numbers)}"), "=", term))
        return name

    def simplified(literal: Literal) -> Literal:
        return literal._replace(terms=tuple(term.rewritten(without_interval) for term in literal.terms))

    def closed(literals: Sequence[Literal]) -> tuple[Literal, ...]:
        found = [part for literal in literals for part in _in_parts(simplified(literal))] + ranges
        ranges.clear()
        return tuple(found)

    def element(old: Element) -> Element:
        terms = tuple(term.rewritten(without_interval) for term in old.terms)
        return Element(terms, old.literal and simplified(old.literal), closed(old.condition))

    flat = RuleTree(simplified(tree.head), closed(tree.body)).with_elements(element)
    return _unified(Case(flat, {}, tuple(item for item in tree.body if not item.is_plain), tree.globals))


def unwrapped(case: Case, layouts: Layouts) -> list[Case]:
    """A case for each function with a time in it that a variable may stand for, and one for none."""
    done, todo = list[Case](), [case]
    while todo:
        case = todo.pop()
        hidden = next((found for found in hidden_times(case, layouts) if found[0].kind == VARIABLE), None)
        if hidden is None or len(done) + len(todo) > MOST_CASES:
            done.append(case)
            continue
        name, wrapper, arity = hidden[0].name, *hidden[1:]
        prefix = name if name.startswith(ANONYMOUS) else f"__Part{name}"
        shape = function(wrapper, *(variable(f"{prefix}_{wrapper}{arity}_{place}") for place in range(arity)))
        todo += [case._replace(unlike=case.unlike | {(name, wrapper, arity)}), case.replaced({name: shape})]
    return done


def hidden_times(case: Case, layouts: Layouts) -> Iterator[tuple[Term, str, int]]:
    for outer in (case.tree.head, *case.tree.body):
        for literal in (item for item in (outer, *outer.nested()) if item.kind == ATOM):
            for leaf, name, arity in wrappers(literal.terms[0], layouts):
                if (leaf.name, name, arity) not in case.unlike:
                    yield leaf, name, arity


def _in_parts(literal: Literal) -> Iterator[Literal]:
    """Comparisons of two terms, where that says the same."""
    if literal.kind != COMPARISON or (literal.negations == 1 and len(literal.relations) > 1):
        yield literal
        return
    for left, relation, right in zip(literal.terms, literal.relations, literal.terms[1:], strict=False):
        yield comparison(left, _OPPOSITE[relation] if literal.negations == 1 else relation, right)


def _unified(case: Case) -> Case:
    """Without equations between functions, or between a function and a variable of the same scope."""
    shared = case.tree.globals
    for scope in case.scopes():
        for literal in scope.element.condition if scope.element else scope.holding:
            if literal.relations != ("=",) or literal.negations:
                continue
            for one, other in (literal.terms, literal.terms[::-1]):
                if other.kind != FUNCTION or not other.variables:
                    continue
                if one.kind == FUNCTION and (one.name, len(one.parts)) == (other.name, len(other.parts)):
                    parts = [comparison(a, "=", b) for a, b in zip(one.parts, other.parts, strict=True)]
                    return _unified(_exchanged(case, literal, parts))
                in_scope = (one.name in shared) == (scope.owner is None)
                if one.kind == VARIABLE and in_scope and one.name not in other.variables:
                    return _exchanged(case, literal, []).replaced({one.name: other})
    return case


def _exchanged(case: Case, old: Literal, new: Sequence[Literal]) -> Case:
    def change(literals: Sequence[Literal]) -> tuple[Literal, ...]:
        return tuple(item for literal in literals for item in (new if literal == old else [literal]))

    tree = RuleTree(case.tree.head, change(case.tree.body))
    return case._replace(
        tree=tree.with_elements(lambda item: item._replace(condition=change(item.condition)))
    )
