"""How `iterative` and `jump` arrange the shared rules as they load them. No answer changes by it."""

from collections.abc import Sequence
from dataclasses import replace

from clingo import Number, ast

from aspmapf.asp.schema import Step
from aspmapf.asp.source import Statement

CONFLICTS = "conflicts"  # the program part of the conflict rules, while they are held back

_PADDED_STEP, _PADDING = "padded_step", 4  # as lp/movement/windows.lp defines it


def staged(statements: Sequence[Statement], lazy: bool) -> list[Statement]:
    if lazy:
        statements = [replace(item, part=CONFLICTS) if _is_conflict(item) else item for item in statements]
    return [_with_quicker_joins(statement) for statement in statements]


def _is_conflict(statement: Statement) -> bool:
    return statement.part == "grow" and statement.file.parent.name == "conflicts"


def _with_quicker_joins(statement: Statement) -> Statement:
    """The grounder expects fewer matches of an atom the more arguments it has. So it would run through all
    of an agent's positions at a time before it tried the five steps, which takes ten times as long."""
    rule = statement.ast
    if statement.part not in ("grow", "ask", CONFLICTS) or rule.ast_type != ast.ASTType.Rule:
        return statement
    if f"{Step.meta.name}(" not in (text := str(rule)) or text.startswith(_PADDED_STEP):
        return statement
    return replace(statement, ast=rule.update(body=[_padded(literal) for literal in rule.body]))


def _padded(literal: ast.AST) -> ast.AST:
    if literal.ast_type != ast.ASTType.Literal or literal.atom.ast_type != ast.ASTType.SymbolicAtom:
        return literal
    atom = literal.atom.symbol
    if atom.ast_type != ast.ASTType.Function:
        return literal
    if (atom.name, len(atom.arguments)) != (Step.meta.name, Step.meta.arity):
        return literal
    padding = [ast.SymbolicTerm(atom.location, Number(0))] * _PADDING
    padded = atom.update(name=_PADDED_STEP, arguments=[*atom.arguments, *padding])
    return literal.update(atom=ast.SymbolicAtom(padded))
