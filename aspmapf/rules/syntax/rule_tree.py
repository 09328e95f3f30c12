"""Rules as plain Python values, in which no two scopes share a local variable and each `_` has a name."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from clingo.ast import AST, ASTType

from aspmapf.rules.syntax.term_tree import ANONYMOUS, BLANK, VARIABLE, Term, of_node, variable

ATOM, COMPARISON, TRUE, FALSE = "atom", "comparison", "#true", "#false"
COUNT, SUM, POSITIVE_SUM, MIN, MAX = "#count", "#sum", "#sum+", "#min", "#max"
SET, CONDITIONAL, DISJUNCTION = "{}", ":", ";"
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}

_RELATIONS = [">", "<", "<=", ">=", "!=", "="]  # in the order of clingo's enumerations
_FUNCTIONS = [COUNT, SUM, POSITIVE_SUM, MIN, MAX]


class Element(NamedTuple):
    terms: tuple[Term, ...]
    literal: "Literal | None"  # in a head, a set or a conditional literal
    condition: tuple["Literal", ...]

    def spelt(self, has_tuple: bool) -> str:
        parts = [",".join(map(str, self.terms))] * has_tuple
        parts += [str(self.literal)] * (self.literal is not None)
        return " : ".join(parts + [", ".join(map(str, self.condition))] * bool(self.condition))

    @property
    def literals(self) -> tuple["Literal", ...]:
        return (self.literal, *self.condition) if self.literal else self.condition


class Literal(NamedTuple):
    """`terms` holds an atom, the sides of a comparison, or the bounds that an aggregate is compared to."""

    kind: str
    terms: tuple[Term, ...] = ()
    relations: tuple[str, ...] = ()
    negations: int = 0
    elements: tuple[Element, ...] = ()

    def __str__(self) -> str:
        after = [f"{relation} {term}" for relation, term in zip(self.relations[::-1], self.terms[::-1])]  # noqa: B905
        if self.kind in (ATOM, COMPARISON):
            words = [str(self.terms[0]), *after[::-1]]
        elif self.kind in (TRUE, FALSE):
            words = [self.kind]
        else:
            inside = "; ".join(item.spelt(self.kind in _FUNCTIONS) for item in self.elements)
            if self.kind in (CONDITIONAL, DISJUNCTION):
                return inside + " : #true" * (self.kind == CONDITIONAL and not self.elements[0].condition)
            before = [f"{self.terms[0]} {MIRRORED[self.relations[0]]}"] if len(after) == 2 else []
            words = [*before, f"{self.kind.removesuffix(SET)}{{ {inside} }}", *after[:1]]
        return " ".join(["not"] * self.negations + words)

    @property
    def signature(self) -> tuple[str, int]:
        """Of an atom."""
        return self.terms[0].name, len(self.terms[0].parts)

    @property
    def signatures(self) -> set[tuple[str, int]]:
        """Of all the atoms in it."""
        return {literal.signature for literal in (self, *self.nested()) if literal.kind == ATOM}

    @property
    def is_plain(self) -> bool:
        return self.kind in (ATOM, COMPARISON, TRUE, FALSE)

    @property
    def is_positive_atom(self) -> bool:
        return self.kind == ATOM and not self.negations

    @property
    def variables(self) -> set[str]:
        return set(self.occurrences())

    def occurrences(self) -> Iterator[str]:
        for term in (*self.terms, *(term for element in self.elements for term in element.terms)):
            yield from term.occurrences()
        for literal in self.nested():
            yield from literal.occurrences()

    def nested(self) -> Iterator["Literal"]:
        return (literal for element in self.elements for literal in element.literals)

    def mapped(self, change: Callable[[Term], Term], atoms_only: bool = False) -> "Literal":
        """With each of its terms changed, or only each atom."""
        own = (lambda term: term) if atoms_only and self.kind != ATOM else change
        elements = tuple(
            Element(
                tuple(map(own, element.terms)),
                element.literal and element.literal.mapped(change, atoms_only),
                tuple(literal.mapped(change, atoms_only) for literal in element.condition),
            )
            for element in self.elements
        )
        return self._replace(terms=tuple(map(own, self.terms)), elements=elements)


NO_HEAD = Literal(FALSE)


class RuleTree(NamedTuple):
    head: Literal
    body: tuple[Literal, ...]

    def __str__(self) -> str:
        """A `_` that nothing has come to refer to is a `_` again, which grounds faster."""
        counts = Counter(self.occurrences())
        lone = {name: BLANK for name in counts if name.startswith(ANONYMOUS) and counts[name] == 1}
        head, body = self.mapped(lambda term: term.substituted(lone)) if lone else self
        return f"{'' if head == NO_HEAD else head} :- {'; '.join(map(str, body)) or TRUE}.".lstrip()

    def spelt(self, extra: Iterable[str]) -> str:
        """With more literals in its body."""
        return "; ".join([str(self).removesuffix("."), *extra]) + "."

    @property
    def globals(self) -> set[str]:
        """The variables that take one value in each ground instance."""
        return {
            name for literal in (self.head, *self.body) for term in literal.terms for name in term.variables
        }

    @property
    def heads(self) -> list[Literal]:
        options = [self.head, *(element.literal for element in self.head.elements if element.literal)]
        return [literal for literal in options if literal.is_positive_atom]

    def occurrences(self) -> Iterator[str]:
        return (name for literal in (self.head, *self.body) for name in literal.occurrences())

    def mapped(self, change: Callable[[Term], Term], atoms_only: bool = False) -> "RuleTree":
        head, *body = (literal.mapped(change, atoms_only) for literal in (self.head, *self.body))
        return RuleTree(head, tuple(body))

    def plus(self, literals: Iterable[Literal]) -> "RuleTree":
        return RuleTree(self.head, (*self.body, *literals))

    def with_condition(self, name: str, literal: Literal) -> "RuleTree":
        """With one more literal in the scope of that variable."""
        if name in self.globals:
            return self.plus([literal])

        def extended(element: Element) -> Element:
            inside = any(name in other.variables for other in element.literals)
            return element._replace(condition=(*element.condition, literal)) if inside else element

        return self.with_elements(extended)

    def with_elements(self, change: Callable[[Element], Element]) -> "RuleTree":
        head, *body = (
            item._replace(elements=tuple(map(change, item.elements))) for item in (self.head, *self.body)
        )
        return RuleTree(head, tuple(body))


def atom(term: Term, negations: int = 0) -> Literal:
    return Literal(ATOM, (term,), negations=negations)


def comparison(left: Term, relation: str, right: Term) -> Literal:
    return Literal(COMPARISON, (left, right), (relation,))


def tree_of(head: AST, body: Iterable[AST]) -> RuleTree:
    tree, numbers = RuleTree(_literal(head), tuple(map(_literal, body))), count()

    def named(term: Term) -> Term:
        return variable(f"{ANONYMOUS}_{next(numbers)}") if term == BLANK else term

    tree = tree.mapped(lambda term: term.rewritten(named))
    shared = tree.globals

    def apart(element: Element) -> Element:
        scope = next(numbers)

        def local(term: Term) -> Term:
            is_local = term.kind == VARIABLE and term.name not in shared
            return variable(f"{term.name}__{scope}") if is_local else term

        return Literal(SET, elements=(element,)).mapped(lambda term: term.rewritten(local)).elements[0]

    return tree.with_elements(apart)


def _literal(node: AST) -> Literal:
    kind = node.ast_type
    if kind == ASTType.Literal:
        return _literal(node.atom)._replace(negations=node.sign)
    if kind == ASTType.SymbolicAtom:
        return atom(of_node(node.symbol))
    if kind == ASTType.BooleanConstant:
        return Literal(TRUE if node.value else FALSE)
    if kind == ASTType.ConditionalLiteral:
        return Literal(CONDITIONAL, elements=(_element(node),))
    if kind == ASTType.Comparison:
        sides = (of_node(node.term), *(of_node(guard.term) for guard in node.guards))
        return Literal(COMPARISON, sides, tuple(_RELATIONS[guard.comparison] for guard in node.guards))
    elements = tuple(map(_element, node.elements))
    if kind == ASTType.Disjunction:
        return Literal(DISJUNCTION, elements=elements)
    left, right = node.left_guard, node.right_guard
    relations = [MIRRORED[_RELATIONS[left.comparison]]] if left else []
    relations += [_RELATIONS[right.comparison]] if right else []
    bounds = tuple(of_node(guard.term) for guard in (left, right) if guard)
    name = SET if kind == ASTType.Aggregate else _FUNCTIONS[node.function]
    return Literal(name, bounds, tuple(relations), elements=elements)


def _element(node: AST) -> Element:
    if node.ast_type == ASTType.ConditionalLiteral:
        return Element((), _literal(node.literal), tuple(map(_literal, node.condition)))
    terms = tuple(map(of_node, node.terms))
    if node.ast_type == ASTType.HeadAggregateElement:
        return _element(node.condition)._replace(terms=terms)
    return Element(terms, None, tuple(map(_literal, node.condition)))
