"""Renames what the later steps would misread in a user's rules. Messages show the names as written.

`-p` becomes a predicate of its own that excludes `p`, as Gelfond and Lifschitz (1991) define it. A name
that could be one of the solver's own, such as `_settled` or `__Size`, gets a prefix.
"""

import re
from collections.abc import Iterator, Set
from dataclasses import replace

from clingo.ast import AST, ASTType

from aspmapf.asp.statements import NEGATED, USER_PREDICATE, USER_VARIABLE, Statement
from aspmapf.rules.rule_set import rules_of
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rewriting import parse_rule, rewrite

_CANDIDATE = re.compile(r"-[(_a-z]|__|\b_[a-z]")  # spares the many plain facts a slow walk


def renamed(statements: list[Statement], given: Set[Signature]) -> list[Statement]:
    """`given` holds the predicates that are true without a rule. Other statements stay the same objects."""
    found = list(map(_statement, statements))
    return found if found == statements else [*found, *_exclusions(found, given)]


def _statement(statement: Statement) -> Statement:
    if not _CANDIDATE.search(text := str(statement.ast)):
        return statement
    node = rewrite(statement.ast, _node)
    return statement if str(node) == text else replace(statement, ast=node)


def _node(node: AST) -> AST | None:
    if node.ast_type == ASTType.Variable and "__" in node.name:
        return node.update(name=USER_VARIABLE + node.name)
    if node.ast_type == ASTType.Defined:
        return node.update(name=_predicate(node.name, not node.positive), positive=True)
    return node.update(symbol=_atom(node.symbol, False)) if node.ast_type == ASTType.SymbolicAtom else None


def _atom(term: AST, is_negated: bool) -> AST:
    if term.ast_type == ASTType.UnaryOperation:
        return _atom(term.argument, True)
    if term.ast_type == ASTType.Pool:
        return term.update(arguments=[_atom(item, is_negated) for item in term.arguments])
    return term.update(name=_predicate(term.name, is_negated))


def _predicate(name: str, is_negated: bool) -> str:
    return NEGATED * is_negated + USER_PREDICATE * name.startswith("_") + name


def _exclusions(statements: list[Statement], given: Set[Signature]) -> Iterator[Statement]:
    """Each stands in the place of a rule for the negated atom, which gets the blame for a clash."""
    origins = {head.signature: rule.statement for rule in rules_of(statements[::-1]) for head in rule.heads}
    for (name, arity), origin in sorted(origins.items()):
        plain = name.removeprefix(NEGATED)
        if plain != name and (plain, arity) in {*origins, *given}:
            arguments = ",".join(f"X{place}" for place in range(arity))
            rule = parse_rule(f":- {plain}({arguments}), {name}({arguments}).", origin)
            yield replace(origin, ast=rule.node)
