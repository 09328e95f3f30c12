"""How `iterative` and `jump` arrange the shared rules as they load them. No answer changes by it."""

from collections.abc import Iterable
from dataclasses import replace

from clingo import ast

from aspmapf.asp.joins import with_quicker_joins
from aspmapf.asp.statements import Statement

# The conflict rules get parts of their own, so that they can be held back: one for any shot, and one
# for a shot in which every position is new.
CONFLICTS, FIRST_CONFLICTS = "conflicts", "first_conflicts"

_SYMMETRIC = ("vertex.lp", "swap.lp")  # as stock, they say the same of A and B as of B and A


def staged(statements: Iterable[Statement], stock: bool) -> list[Statement]:
    result = []
    for statement in map(with_quicker_joins, statements):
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
