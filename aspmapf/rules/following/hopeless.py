"""Finds a constraint that every plan breaks: by the facts alone, or once all agents have arrived.

Layers alone never show that no plan exists, since an agent may always be later than they are.
"""

import math

from clingo.ast import AST, ASTType, BinaryOperator

from aspmapf.rules.rulebook import Rulebook
from aspmapf.rules.syntax.atoms import (
    AT,
    Rule,
    Use,
    number,
    occurrences,
    ordered_pair,
    variable,
    variables,
    walk,
)
from aspmapf.rules.syntax.rewriting import parse_rule, rewrite, spell_rule
from aspmapf.rules.vocabulary import HOME

_NEVER = ("__never", 1)
_FAR_FUTURE, _LONGEST_PERIOD = 10**9, 10_000


def hopeless_rule(book: Rulebook) -> str | None:
    """The reason why there is no plan, if there is such a constraint."""
    for rule_set in book.rule_sets:
        queries = []
        for index, rule in enumerate(rule_set.constraints):
            uses = [use for use in rule.uses if use.atom.signature in rule_set.dynamic]
            if not uses or (book.parks and _holds_of_parked_agents(rule, uses)):
                text = spell_rule(f"{_NEVER[0]}({index})", _when_all_are_parked(rule, uses, book.max_steps))
                queries.append(parse_rule(text, rule.statement))
        for atom in rule_set.evaluate({_NEVER}, book.given_to(rule_set), queries)[_NEVER] if queries else ():
            rule = rule_set.constraints[atom.arguments[0].number]
            return rule.statement.remark(
                "every plan breaks this rule, at the latest once all agents have arrived"
            )
    return None


def _holds_of_parked_agents(rule: Rule, uses: list[Use]) -> bool:
    """Whether the constraint is only against positions, at any time that is late enough."""
    if not all(use.atom.signature == AT and use.positive and use.monotone for use in uses):
        return False
    times = [use.atom.arguments[2] for use in uses]
    if any(time.ast_type != ASTType.Variable for time in times):
        return False
    names = variables(*times)
    nested = [literal for element in rule.elements for literal in element.literals]
    pairs = [pair for literal in rule.body + nested if (pair := ordered_pair(literal))]
    bounded_below = [larger for _, larger in pairs if variable(larger) in names]
    written = [name for name in occurrences(rule.node) if name in names]
    periodic = [node.left for node in _remainders(rule, names)]
    return len(written) == len(occurrences(*times, *bounded_below, *periodic))


def _remainders(rule: Rule, times: set[str]) -> list[AST]:
    """The terms of the form T\\7."""
    operations = (node for node in walk(rule.node) if node.ast_type == ASTType.BinaryOperation)
    remainders = (node for node in operations if node.operator_type == BinaryOperator.Modulo)
    return [node for node in remainders if variable(node.left) in times and number(node.right)]


def _when_all_are_parked(rule: Rule, uses: list[Use], max_steps: int | None) -> list[AST]:
    times = variables(*(use.atom.arguments[2] for use in uses))
    period = min(math.lcm(*(number(node.right) or 1 for node in _remainders(rule, times))), _LONGEST_PERIOD)
    steps = f"{_FAR_FUTURE}..{_FAR_FUTURE + period - 1}" if max_steps is None else max_steps
    (late,) = parse_rule(f":- __Late = {steps}.", rule.statement).body
    far = late.atom.term

    def parked(node: AST) -> AST | None:
        if node.ast_type == ASTType.SymbolicAtom and (node.symbol.name, len(node.symbol.arguments)) == AT:
            return node.update(symbol=node.symbol.update(name=HOME[0], arguments=node.symbol.arguments[:2]))
        return far if variable(node) in times else None

    return [rewrite(literal, parked) for literal in rule.body] + [late]
