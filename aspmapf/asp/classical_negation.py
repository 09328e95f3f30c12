"""Spells `-p` as a predicate of its own that excludes `p`, as Gelfond and Lifschitz (1991) define it."""

from collections.abc import Iterator, Set
from dataclasses import replace

from clingo.ast import AST, ASTType

from aspmapf.asp.rewriting import parse_rule, rewrite
from aspmapf.asp.rule_set import rules_of
from aspmapf.asp.source import NEGATED, Statement
from aspmapf.asp.syntax import Signature


def without_classical_negation(statements: list[Statement], given: Set[Signature]) -> list[Statement]:
    """`given` holds the predicates that are true without a rule. Other statements stay the same objects."""
    renamed = list(map(_renamed, statements))
    return renamed if renamed == statements else [*renamed, *_exclusions(renamed, given)]


def _renamed(statement: Statement) -> Statement:
    if "-" not in (text := str(statement.ast)):
        return statement
    node = rewrite(statement.ast, _positive)
    return statement if str(node) == text else replace(statement, ast=node)


def _positive(node: AST) -> AST | None:
    if node.ast_type == ASTType.Defined and not node.positive:
        return node.update(name=NEGATED + node.name, positive=True)
    return node.update(symbol=_signed(node.symbol, False)) if node.ast_type == ASTType.SymbolicAtom else None


def _signed(term: AST, is_negated: bool) -> AST:
    if term.ast_type == ASTType.UnaryOperation:
        return _signed(term.argument, True)
    if term.ast_type == ASTType.Pool:
        return term.update(arguments=[_signed(item, is_negated) for item in term.arguments])
    return term.update(name=NEGATED + term.name) if is_negated else term


def _exclusions(statements: list[Statement], given: Set[Signature]) -> Iterator[Statement]:
    """Each stands in the place of a rule for the negated atom, which gets the blame for a clash."""
    origins = {head.signature: rule.statement for rule in rules_of(statements[::-1]) for head in rule.heads}
    for (name, arity), origin in sorted(origins.items()):
        plain = name.removeprefix(NEGATED)
        if plain != name and (plain, arity) in {*origins, *given}:
            arguments = ",".join(f"X{place}" for place in range(arity))
            rule = parse_rule(f":- {plain}({arguments}), {name}({arguments}).", origin)
            yield replace(origin, ast=rule.node)
