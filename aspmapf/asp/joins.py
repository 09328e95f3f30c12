"""Makes the grounder look up a vertex's few steps first, when it joins step/2 with positions."""

from dataclasses import replace

from clingo import Number, ast

from aspmapf.asp.schema import Step
from aspmapf.asp.statements import Statement

_PADDED_STEP, _PADDING = "padded_step", 4  # as the files in lp/ define it


def with_quicker_joins(statement: Statement) -> Statement:
    """The grounder expects fewer matches of an atom the more arguments it has. So it would run through all
    of an agent's positions at a time before it tried the five steps, which takes ten times as long."""
    rule = statement.ast
    if statement.part not in ("grow", "ask", "view") or rule.ast_type != ast.ASTType.Rule:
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
