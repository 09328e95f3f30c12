"""What a rule defines and what it reads, taken from clingo's syntax tree."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from typing import NamedTuple, TypeVar

from clingo import SymbolType, ast
from clingo.ast import AST, AggregateFunction, ASTType, ComparisonOperator, Sign

from aspmapf.asp.statements import Statement

Signature = tuple[str, int]
Key = TypeVar("Key")

AT, MOVE, LATE = ("at", 3), ("move", 4), ("late", 2)
TIME_ARGUMENT = {AT: 2, MOVE: 3}

ABOVE = (ComparisonOperator.GreaterThan, ComparisonOperator.GreaterEqual)
BELOW = (ComparisonOperator.LessThan, ComparisonOperator.LessEqual)
_SUMS = (AggregateFunction.Sum, AggregateFunction.SumPlus)
_AGGREGATES = (ASTType.Aggregate, ASTType.BodyAggregate)
_OPPOSITE = {
    Sign.NoSign: Sign.Negation,
    Sign.Negation: Sign.DoubleNegation,
    Sign.DoubleNegation: Sign.Negation,
}


class Atom(NamedTuple):
    name: str
    arguments: list[AST]

    @property
    def signature(self) -> Signature:
        return self.name, len(self.arguments)


class Use(NamedTuple):
    """An atom that a rule reads."""

    atom: Atom
    literal: AST
    monotone: bool  # making it true never stops the rule from firing
    nested: bool  # in an aggregate or a condition
    beside: list[Atom]  # atoms that hold whenever it counts

    @property
    def positive(self) -> bool:
        return self.literal.sign == Sign.NoSign


class Element(NamedTuple):
    """One element of an aggregate or a choice, or a conditional literal."""

    node: AST  # has a `condition`
    terms: list[AST]  # what tells its instances apart, if their number or size matters
    literals: list[AST]
    monotone: bool
    bounds: list[AST]
    weighted: bool = False  # in a sum


class Rule:
    """A rule without pools. A head that derives nothing is moved to the body."""

    def __init__(self, statement: Statement, node: AST):
        self.statement, self.head, self.body = statement, node.head, list(node.body)
        self.is_normal = atom_of(self.head) is not None and self.head.sign == Sign.NoSign
        self.is_constraint = self.head.ast_type == ASTType.Literal and not self.is_normal
        if self.is_constraint and str(self.head) != "#false":
            self.body.append(self.head.update(sign=_OPPOSITE[Sign(self.head.sign)]))
            self.head = self.head.update(sign=Sign.NoSign, atom=ast.BooleanConstant(0))

    @property
    def node(self) -> AST:
        return ast.Rule(self.statement.ast.location, self.head, self.body)

    @cached_property
    def options(self) -> list[AST]:
        """The conditional literals of a choice or a disjunction."""
        if self.head.ast_type == ASTType.Literal:
            return []
        weighted = self.head.ast_type == ASTType.HeadAggregate
        return [element.condition if weighted else element for element in self.head.elements]

    @cached_property
    def heads(self) -> list[Atom]:
        return positive_atoms([self.head, *(option.literal for option in self.options)])

    @cached_property
    def elements(self) -> list[Element]:
        found = [element for literal in self.body for element in _elements(literal)]
        for option in self.options:
            read = [*option.condition, *[option.literal] * (option.literal.sign != Sign.NoSign)]
            found.append(Element(option, [option.literal], read, False, []))
        return found

    @cached_property
    def uses(self) -> list[Use]:
        outer = positive_atoms(self.body)
        scopes = [(self.body, True, False, outer)]
        for element in self.elements:
            binding = element.literals if element.terms else element.node.condition
            scopes.append((element.literals, element.monotone, True, outer + positive_atoms(binding)))
        return [
            Use(atom, literal, monotone and literal.sign != Sign.Negation, nested, beside)
            for literals, monotone, nested, beside in scopes
            for literal in literals
            if (atom := atom_of(literal))
        ]

    @cached_property
    def globals(self) -> set[str]:
        """The variables that take one value in each ground instance of the rule."""
        plain = [literal for literal in self.body if not is_compound(literal)]
        return variables(*plain, *(term for element in self.elements for term in element.bounds))

    def with_body(self, body: Sequence[AST]) -> "Rule":
        return Rule(self.statement, self.node.update(body=body))


def label(signature: Signature) -> str:
    return f"{signature[0]}/{signature[1]}"


def walk(node: AST) -> Iterator[AST]:
    yield node
    for key in node.child_keys:
        child = getattr(node, key)
        for item in [child] if isinstance(child, AST) else child or ():
            yield from walk(item)


def occurrences(*nodes: AST) -> list[str]:
    """The named variables, each as often as it is written."""
    return [name for node in nodes for part in walk(node) if (name := variable(part))]


def variables(*nodes: AST) -> set[str]:
    return set(occurrences(*nodes))


def linked(names: Set[str], groups: Sequence[Set[str]]) -> set[str]:
    """The names, and those that a chain of groups links to them."""
    found = set(names)
    while more := [group for group in groups if group & found and not group <= found]:
        found.update(*more)
    return found


def components(graph: Mapping[Signature, Set[Signature]]) -> list[frozenset[Signature]]:
    """The keys in groups that depend on each other, each group after those that it depends on."""
    below = {key: reached(graph, [key]) for key in graph}
    groups = {frozenset(other for other in below[key] if key in below.get(other, ())): key for key in graph}
    return sorted(groups, key=lambda group: len(below[groups[group]]))


def reached(graph: Mapping[Key, Set[Key]], keys: Iterable[Key]) -> set[Key]:
    """These keys, and all that a chain of edges leads to."""
    found, todo = set(), list(keys)
    while todo:
        if (key := todo.pop()) not in found:
            found.add(key)
            todo += graph.get(key, ())
    return found


def variable(term: AST) -> str | None:
    return term.name if term.ast_type == ASTType.Variable and term.name != "_" else None


def is_anonymous(term: AST) -> bool:
    return term.ast_type == ASTType.Variable and term.name == "_"


def number(term: AST) -> int | None:
    is_number = term.ast_type == ASTType.SymbolicTerm and term.symbol.type == SymbolType.Number
    return term.symbol.number if is_number else None


def atom_of(literal: AST) -> Atom | None:
    if literal.ast_type != ASTType.Literal or literal.atom.ast_type != ASTType.SymbolicAtom:
        return None
    symbol = literal.atom.symbol
    return Atom(symbol.name, list(symbol.arguments))


def positive_atoms(literals: Sequence[AST]) -> list[Atom]:
    return [atom for literal in literals if (atom := atom_of(literal)) and literal.sign == Sign.NoSign]


def is_compound(literal: AST) -> bool:
    return literal.ast_type == ASTType.ConditionalLiteral or literal.atom.ast_type in _AGGREGATES


def is_comparison(node: AST) -> bool:
    return node.ast_type == ASTType.Literal and node.atom.ast_type == ASTType.Comparison


def ordered_pair(literal: AST) -> tuple[AST, AST] | None:
    """The smaller and the larger side, if the literal is one plain inequality."""
    if not is_comparison(literal) or literal.sign != Sign.NoSign or len(literal.atom.guards) != 1:
        return None
    left, guard = literal.atom.term, literal.atom.guards[0]
    operator = ComparisonOperator(guard.comparison)
    return (left, guard.term) if operator in BELOW else (guard.term, left) if operator in ABOVE else None


def is_equation(literal: AST) -> bool:
    """Whether the literal has the form that can give a variable its value."""
    if literal.ast_type != ASTType.Literal or literal.sign != Sign.NoSign:
        return False
    if is_comparison(literal):
        guards = list(literal.atom.guards)
        sides = [literal.atom.term, *(guard.term for guard in guards)]
    else:
        guards = _guards(literal.atom) if is_compound(literal) else []
        sides = [guard.term for guard in guards]
    equal = any(ComparisonOperator(guard.comparison) == ComparisonOperator.Equal for guard in guards)
    return equal and any(side.ast_type in (ASTType.Variable, ASTType.Function) for side in sides)


def _guards(aggregate: AST) -> list[AST]:
    return [guard for guard in (aggregate.left_guard, aggregate.right_guard) if guard]


def _elements(literal: AST) -> Iterator[Element]:
    if literal.ast_type == ASTType.ConditionalLiteral:
        yield Element(literal, [], [literal.literal, *literal.condition], False, [])
    elif is_compound(literal):
        aggregate, monotone = literal.atom, _is_monotone(literal)
        bounds = [guard.term for guard in _guards(aggregate)]
        for node in aggregate.elements:
            if aggregate.ast_type == ASTType.Aggregate:
                yield Element(node, [node.literal], [node.literal, *node.condition], monotone, bounds)
            else:
                sums = AggregateFunction(aggregate.function) in _SUMS
                yield Element(node, _counted(aggregate, node), list(node.condition), monotone, bounds, sums)


def _counted(aggregate: AST, element: AST) -> list[AST]:
    """A minimum over times does not change as later times are added."""
    terms, function = list(element.terms), AggregateFunction(aggregate.function)
    if function == AggregateFunction.Min and terms and variable(terms[0]):
        return []
    return terms[:1] if function in (AggregateFunction.Min, AggregateFunction.Max) else terms


def _is_monotone(literal: AST) -> bool:
    """Whether the aggregate, once true, stays true as more elements hold."""
    aggregate = literal.atom
    weighted = aggregate.ast_type == ASTType.BodyAggregate
    function = AggregateFunction(aggregate.function) if weighted else AggregateFunction.Count
    if function == AggregateFunction.Sum:
        weights = [number(element.terms[0]) if element.terms else 0 for element in aggregate.elements]
        if any(weight is None or weight < 0 for weight in weights):
            return False
    rising = (function != AggregateFunction.Min) == (literal.sign != Sign.Negation)
    left, right = (BELOW, ABOVE) if rising else (ABOVE, BELOW)
    sides = (aggregate.left_guard, left), (aggregate.right_guard, right)
    return all(not guard or ComparisonOperator(guard.comparison) in wanted for guard, wanted in sides)
