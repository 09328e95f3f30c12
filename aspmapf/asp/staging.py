"""Two changes to the shared rules that `iterative` and `jump` make as they load them."""

from collections.abc import Iterable
from dataclasses import replace

from clingo import Number, ast

from aspmapf.asp.schema import Step
from aspmapf.asp.source import Statement

CONFLICTS = "conflicts"  # the program part of the conflict rules, while they are held back

_PADDED_STEP, _PADDING = "padded_step", 4  # as lp/movement/windows.lp defines it


def staged(statements: Iterable[Statement], lazy: bool) -> list[Statement]:
    """The same rules with a quicker join order. If `lazy`, those in conflicts/ get a part of their own."""
    result = []
    for statement in statements:
        if statement.part in ("grow", "ask") and statement.ast.ast_type == ast.ASTType.Rule:
            body = [_with_padded_step(literal) for literal in statement.ast.body]
            held_back = lazy and statement.part == "grow" and statement.file.parent.name == "conflicts"
            part = CONFLICTS if held_back else statement.part
            if not str(statement.ast.head).startswith(_PADDED_STEP):
                statement = replace(statement, ast=statement.ast.update(body=body), part=part)
        result.append(statement)
    return result


def _with_padded_step(literal: ast.AST) -> ast.AST:
    """The grounder expects fewer matches of an atom the more arguments it has. So it would run through
    all of an agent's positions at a time before it tried the five steps, which takes ten times as long."""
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
