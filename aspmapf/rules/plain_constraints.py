"""What some common constraints say of any plan: places that are shut, and places that must be visited.

Layers alone never show that no plan exists, since an agent may always be later than they are. These can.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from clingo import Symbol, SymbolType
from clingo.ast import AST, ASTType, BinaryOperator, Sign

from aspmapf.asp.statements import Statement
from aspmapf.rules.rule_set import Given, RuleSet
from aspmapf.rules.syntax.atoms import (
    AT,
    MOVE,
    Rule,
    Use,
    is_anonymous,
    number,
    occurrences,
    ordered_pair,
    variable,
    variables,
    walk,
)
from aspmapf.rules.syntax.rewriting import parse_rule, rewrite, spell_rule

SHUT, BARRED, VISIT, NEVER = "__shut", "__barred", "__visit", "__never"

_EVERYBODY = "#inf"
_FAR_FUTURE, _LONGEST_PERIOD = 10**9, 10_000


class PlainConstraint(NamedTuple):
    """SHUT has a vertex, BARRED an edge, VISIT a vertex and a time or #inf. NEVER is a rule no plan obeys."""

    kind: str
    rule: Statement
    agent: Symbol | None  # None for everybody
    terms: list[Symbol]

    @property
    def time(self) -> int | None:
        """Of a visit, if the rule names one."""
        return self.terms[1].number if self.terms[1].type == SymbolType.Number else None


def plain_constraints(
    rule_set: RuleSet, given: Given, parks: bool, max_steps: int | None
) -> Iterator[PlainConstraint]:
    queries = [
        parse_rule(text, rule.statement)
        for index, rule in enumerate(rule_set.constraints)
        for text in _queries(rule_set, rule, index, parks, max_steps)
    ]
    wanted = {query.heads[0].signature for query in queries}
    for (kind, _), atoms in rule_set.evaluate(wanted, given, queries).items():
        for index, *terms in (atom.arguments for atom in atoms):
            agent = terms[0] if terms and terms[0].type != SymbolType.Infimum else None
            yield PlainConstraint(kind, rule_set.constraints[index.number].statement, agent, terms[1:])


def _queries(rule_set: RuleSet, rule: Rule, index: int, parks: bool, max_steps: int | None) -> Iterator[str]:
    uses = [use for use in rule.uses if use.atom.signature in rule_set.dynamic]
    if not uses or (parks and _holds_of_parked_agents(rule, uses)):
        yield spell_rule(f"{NEVER}({index})", _when_all_are_parked(rule, uses, max_steps))
    if len(uses) != 1 or uses[0].nested or uses[0].atom.signature not in {AT, MOVE} & rule_set.plan:
        return
    (agent, *places, time), rest = uses[0].atom.arguments, [i for i in rule.body if i != uses[0].literal]
    if uses[0].positive and _is_free(time, rule):
        names = ["__U", "__V"][: len(places)]
        kind, domain = (SHUT, "vertex(__U)") if len(places) == 1 else (BARRED, "edge(__U,__V)")
        who = _EVERYBODY if _is_free(agent, rule) else "__A"
        body = [domain, *(f"{place} = {name}" for place, name in zip(places, names, strict=True))]
        body += [] if who == _EVERYBODY else ["agent(__A)", f"{agent} = __A"]
        yield spell_rule(f"{kind}({index},{who},{','.join(names)})", [*body, *rest])
    elif uses[0].literal.sign == Sign.Negation and len(places) == 1 and not _is_vague(agent, *places):
        yield spell_rule(f"{VISIT}({index},{agent},{places[0]},{'#inf' if _is_vague(time) else time})", rest)


def _is_vague(*terms: AST) -> bool:
    return any(is_anonymous(node) for term in terms for node in walk(term))


def _is_free(term: AST, rule: Rule) -> bool:
    """Whether the term may be anything at all."""
    return is_anonymous(term) or occurrences(rule.node).count(variable(term) or "") == 1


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
            return node.update(symbol=node.symbol.update(name="goal", arguments=node.symbol.arguments[:2]))
        return far if variable(node) in times else None

    return [rewrite(literal, parked) for literal in rule.body] + [late]
