"""How `iterative` and `jump` arrange the shared rules as they load them. No answer changes by it."""

from collections.abc import Iterable
from dataclasses import replace

from clingo import Number, ast

from aspmapf.asp.schema import Step
from aspmapf.asp.statements import Statement

# The conflict rules get parts of their own, so that they can be held back: one for any shot, and one
# for a shot in which every position is new.
CONFLICTS, FIRST_CONFLICTS = "conflicts", "first_conflicts"

_SYMMETRIC = ("vertex.lp", "swap.lp")  # as stock, they say the same of A and B as of B and A
_PADDED_STEP, _PADDING = "padded_step", 4  # as lp/movement/windows.lp defines it


def staged(statements: Iterable[Statement], stock: bool) -> list[Statement]:
    result = []
    for statement in map(_with_quicker_joins, statements):
        if statement.part == "grow" and statement.file.parent.name == "conflicts":
            first = _each_pair_once(statement) if stock and statement.file.name in _SYMMETRIC else statement
            result += [replace(statement, part=CONFLICTS), replace(first, part=FIRST_CONFLICTS)]
        else:
            result.append(statement)
    return result


def _each_pair_once(statement: Statement) -> Statement:
    """Where both positions are new, `B != A` would ground the constraint twice; `B > A` does not."""
    body = list(statement.ast.body)
    for index, literal in enumerate(body):
        if str(literal) == "B != A":
            greater = literal.atom.guards[0].update(comparison=ast.ComparisonOperator.GreaterThan)
            body[index] = literal.update(atom=literal.atom.update(guards=[greater]))
    return replace(statement, ast=statement.ast.update(body=body))


def _with_quicker_joins(statement: Statement) -> Statement:
    """The grounder expects fewer matches of an atom the more arguments it has. So it would run through all
    of an agent's positions at a time before it tried the five steps, which takes ten times as long."""
    rule = statement.ast
    if statement.part not in ("grow", "ask") or rule.ast_type != ast.ASTType.Rule:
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
