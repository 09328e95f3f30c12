"""Terms as plain Python values. clingo's own syntax tree is too slow to take apart again and again."""

import operator
from collections.abc import Callable, Iterator, Mapping, Set
from typing import NamedTuple

from clingo import Symbol, SymbolType
from clingo.ast import AST, ASTType

VARIABLE, NUMBER, FUNCTION, OTHER_SYMBOL = "variable", "number", "function", "symbol"
NEGATIVE, ABSOLUTE, COMPLEMENT, INTERVAL = "-x", "|x|", "~x", ".."
ANONYMOUS = "__Any"  # begins the name that a `_` is given
LARGEST = 2**31 - 1

Step = tuple[str, int, int]  # into a function of this name and arity, at this argument
Path = tuple[Step, ...]

_BINARY = ["^", "?", "&", "+", "-", "*", "/", "\\", "**"]  # in the order of clingo's enumerations
_UNARY = [NEGATIVE, COMPLEMENT, ABSOLUTE]
_ARITHMETIC: dict[str, Callable[..., int | None]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: int(left / right),  # clingo rounds towards zero
    "\\": lambda left, right: left - int(left / right) * right,
    "**": lambda left, right: left**right if 0 <= right < 32 else None,
    "^": operator.xor,
    "?": operator.or_,
    "&": operator.and_,
    COMPLEMENT: operator.invert,
    NEGATIVE: operator.neg,
    ABSOLUTE: abs,
}


class Term(NamedTuple):
    """`kind` is one of the constants above, or a binary operator. A tuple is a function without a name."""

    kind: str
    name: str = ""
    parts: tuple["Term", ...] = ()

    def __str__(self) -> str:
        if self.kind == FUNCTION and (self.parts or not self.name):
            single = "," * (len(self.parts) == 1 and not self.name)
            return f"{self.name}({','.join(map(str, self.parts))}{single})"
        if not self.parts:
            return self.name
        parts = [
            f"({part})" if part.is_operation or part.name[:1] == "-" else str(part) for part in self.parts
        ]
        return self.kind.join(parts) if len(parts) == 2 else self.kind.replace("x", parts[0])

    @property
    def is_operation(self) -> bool:
        return bool(self.parts) and self.kind != FUNCTION

    @property
    def variables(self) -> set[str]:
        return set(self.occurrences())

    @property
    def value(self) -> int | None:
        """The number that the term stands for. None means only that it is not worked out here."""
        if self.kind == NUMBER:
            return int(self.name)
        values = [part.value for part in self.parts]
        if self.kind not in _ARITHMETIC or None in values or (self.kind in "/\\" and not values[1]):
            return None
        result = _ARITHMETIC[self.kind](*values)
        return result if result is not None and abs(result) <= LARGEST else None

    def occurrences(self) -> Iterator[str]:
        if self.kind == VARIABLE:
            yield self.name
        for part in self.parts:
            yield from part.occurrences()

    def leaves(self, path: Path = ()) -> Iterator[tuple[Path, "Term"]]:
        """What stands inside the functions and tuples, each with the way to it."""
        if self.kind != FUNCTION:
            yield path, self
        else:
            for index, part in enumerate(self.parts):
                yield from part.leaves((*path, (self.name, len(self.parts), index)))

    def with_leaves(self, change: Callable[[Path, "Term"], "Term"], path: Path = ()) -> "Term":
        if self.kind != FUNCTION:
            return change(path, self)
        steps = ((*path, (self.name, len(self.parts), index)) for index in range(len(self.parts)))
        return self._replace(
            parts=tuple(map(Term.with_leaves, self.parts, [change] * len(self.parts), steps))
        )

    def rewritten(self, change: Callable[["Term"], "Term"]) -> "Term":
        """Bottom up."""
        return change(Term(self.kind, self.name, tuple(part.rewritten(change) for part in self.parts)))

    def substituted(self, values: Mapping[str, "Term"]) -> "Term":
        return self.rewritten(lambda term: values.get(term.name, term) if term.kind == VARIABLE else term)

    def with_part(self, old: "Term", new: "Term") -> "Term":
        return self.rewritten(lambda term: new if term == old else term)

    def at_zero(self, names: Set[str]) -> "Term":
        return self.substituted(dict.fromkeys(names, number(0)))


BLANK = Term(VARIABLE, "_")


def variable(name: str) -> Term:
    return Term(VARIABLE, name)


def number(value: int) -> Term:
    return Term(NUMBER, str(max(-LARGEST, min(value, LARGEST))))


def function(name: str, *parts: Term) -> Term:
    return Term(FUNCTION, name, parts)


def operation(kind: str, *parts: Term) -> Term:
    return Term(kind, "", parts)


def pattern_of(paths: list[Path], prefix: str) -> Term:
    """The most general term that has these paths, with a variable of its own in each place."""
    steps = [path[0] for path in paths if path]
    if not steps:
        return variable(prefix)
    name, arity, _ = steps[0]
    below = ([path[1:] for path in paths if path and path[0][2] == index] for index in range(arity))
    return function(name, *(pattern_of(rest, f"{prefix}_{index}") for index, rest in enumerate(below)))


def of_symbol(symbol: Symbol) -> Term:
    if symbol.type == SymbolType.Number:
        return number(symbol.number)
    if symbol.type == SymbolType.Function and symbol.positive:
        return function(symbol.name, *map(of_symbol, symbol.arguments))
    return Term(OTHER_SYMBOL, str(symbol))


def of_node(node: AST) -> Term:
    """The node must hold no pool."""
    kind = node.ast_type
    if kind == ASTType.Variable:
        return variable(node.name)
    if kind == ASTType.SymbolicTerm:
        return of_symbol(node.symbol)
    if kind == ASTType.Function:
        return function(node.name, *map(of_node, node.arguments))
    if kind == ASTType.UnaryOperation:
        return operation(_UNARY[node.operator_type], of_node(node.argument))
    name = INTERVAL if kind == ASTType.Interval else _BINARY[node.operator_type]
    return operation(name, of_node(node.left), of_node(node.right))
