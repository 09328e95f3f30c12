"""How far past a plan's end its rules must be checked, where agents stand on their goals for ever.

The positions end at some horizon, and near it a rule would see an agent vanish. So each rule keeps its
times short of the horizon, by more than it can look ahead and by more than the helpers that it reads.
The horizon is then put so far out that each rule still passes the plan's end and every time it names.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from clingo import SymbolType
from clingo.ast import AST, ASTType, BinaryOperator

from aspmapf.asp.rule_set import RuleSet
from aspmapf.asp.syntax import (
    TIME_ARGUMENT,
    Rule,
    Signature,
    is_comparison,
    is_equation,
    linked,
    number,
    ordered_pair,
    positive_atoms,
    variable,
    variables,
    walk,
)

MOST_STEPS = 10_000


class Margin(NamedTuple):
    """By how much a rule's local and its global times stay short of the horizon."""

    local: int
    whole: int
    for_readers: int


class Margins:
    def __init__(self, rule_set: RuleSet, largest_name: int):
        self._rule_set = rule_set
        self._timed: dict[Signature, set[int]] = {key: {index} for key, index in TIME_ARGUMENT.items()}
        self._timed = {key: places for key, places in self._timed.items() if key in rule_set.plan}
        while self._spread():
            pass
        self._column = cache(self._largest_in)
        columns = [self._column(key, index) for key in rule_set.facts for index in range(key[1])]
        heads = [term for rule in rule_set.dynamic_rules for head in rule.heads for term in head.arguments]
        self._largest = max([largest_name, *columns, *(abs(number(p) or 0) for t in heads for p in walk(t))])
        self.of = cache(self._margin)

    def times(self, rule: Rule) -> set[str]:
        """The variables that range over the plan's steps, or keep a fixed distance from one that does."""
        found = variables(*self._time_terms(rule, binding=True))
        equations = [_sides(node)[:2] for node in self._comparisons(rule) if is_equation(node)]
        for _ in equations:
            for left, right in (pair for sides in equations for pair in (sides, sides[::-1])):
                if (name := variable(left)) and _is_time(right, found):
                    found.add(name)
        return found

    def _spread(self) -> bool:
        """Mark the arguments of helpers that carry a time. False once there is no new one."""
        before = sum(map(len, self._timed.values()))
        for rule in self._rule_set.dynamic_rules:
            if rule.is_normal:
                head, times = rule.heads[0], self.times(rule) & rule.globals
                places = {index for index, term in enumerate(head.arguments) if _is_time(term, times)}
                self._timed.setdefault(head.signature, set()).update(places)
        return sum(map(len, self._timed.values())) > before

    def _margin(self, rule: Rule) -> Margin:
        rule_set, own = self._rule_set, {head.signature for head in rule.heads}
        read = rule_set.needed_for(use.atom.signature for use in rule.uses) & rule_set.dynamic
        earlier = [key for key in read - rule_set.plan if not rule_set.needed_for([key]) & own]
        below = max(
            (self.of(other).for_readers for key in earlier for other in rule_set.defining[key]), default=0
        )
        reach = self._reach(rule)
        whole = below + reach * (2 if self.times(rule) - rule.globals else 1)
        if whole > MOST_STEPS:
            raise rule.statement.refusal(
                f"this rule looks further ahead than the limit of {MOST_STEPS:,} steps under --at-goal stay"
            )
        return Margin(below + reach, whole, whole + reach)

    def _reach(self, rule: Rule) -> int:
        """More than any time that the rule names, and any distance between two of its times."""
        times, terms = self.times(rule), list(self._time_terms(rule, binding=False))
        terms += [
            head.arguments[index] for head in rule.heads for index in self._timed.get(head.signature, ())
        ]
        for element in rule.elements:
            if variables(*element.terms) & times - rule.globals:
                terms += element.bounds
        # A constraint that is broken late, but before some deadline, is broken earlier too.
        spared = [node for node in rule.body if rule.is_constraint and _is_deadline(node, times)]
        comparisons = [node for node in self._comparisons(rule) if node not in spared]
        related = linked(times | variables(*terms), [variables(node) for node in comparisons])
        comparisons = [node for node in comparisons if variables(node) & related]
        terms += [side for node in comparisons for side in _sides(node)]
        assigned = {variable(node.atom.term) for node in comparisons if is_equation(node)}
        valued = (variables(*terms) - times - assigned) | self._valued(rule)
        sizes = self._total_sizes(rule, valued) | self._static_sizes(rule)
        distinct = {str(term): term for term in terms}.values()
        return 1 + len(comparisons) + sum(self._size(term, sizes) for term in distinct)

    def _valued(self, rule: Rule) -> set[str]:
        """The variables that can get their value from something other than a time."""
        terms = [term for element in rule.elements for term in element.bounds]
        for atom in (use.atom for use in rule.uses):
            timed = self._timed.get(atom.signature, ())
            terms += [term for index, term in enumerate(atom.arguments) if index not in timed]
        return variables(*terms)

    def _total_sizes(self, rule: Rule, names: set[str]) -> dict[str, int]:
        """How large each of these variables can be: more than any number named, if it is a count or a sum."""
        sizes = dict.fromkeys(names, self._largest)
        for element in rule.elements:
            atoms = positive_atoms(element.literals)
            instances = math.prod(len(self._rule_set.facts.get(atom.signature, [0])) for atom in atoms)
            weight = self._largest if element.weighted else 1
            for name in variables(*element.bounds) & names:
                sizes[name] += instances * weight
        return sizes

    def _static_sizes(self, rule: Rule) -> dict[str, int]:
        """The largest value of each variable that a static atom binds."""
        return {
            name: self._column(use.atom.signature, index)
            for use in rule.uses
            if use.positive and use.atom.signature in self._rule_set.facts
            for index, term in enumerate(use.atom.arguments)
            if (name := variable(term))
        }

    def _size(self, term: AST, sizes: dict[str, int]) -> int:
        if term.ast_type == ASTType.Variable:
            return sizes.get(term.name, 0)
        if term.ast_type == ASTType.UnaryOperation:
            return self._size(term.argument, sizes)
        if term.ast_type not in (ASTType.BinaryOperation, ASTType.Interval):
            return abs(number(term) or 0)
        left, right = self._size(term.left, sizes), self._size(term.right, sizes)
        operator = BinaryOperator(term.operator_type) if term.ast_type == ASTType.BinaryOperation else None
        if operator == BinaryOperator.Power:
            return max(left, 1) ** min(right, 32)
        return max(left, 1) * max(right, 1) if operator == BinaryOperator.Multiplication else left + right

    def _largest_in(self, signature: Signature, index: int) -> int:
        values = (atom.arguments[index] for atom in self._rule_set.facts[signature])
        return max((abs(value.number) for value in values if value.type == SymbolType.Number), default=0)

    def _time_terms(self, rule: Rule, binding: bool) -> Iterator[AST]:
        for use in rule.uses:
            if use.positive or not binding:
                yield from (use.atom.arguments[index] for index in self._timed.get(use.atom.signature, ()))

    @staticmethod
    def _comparisons(rule: Rule) -> list[AST]:
        nested = [literal for element in rule.elements for literal in element.literals]
        return [literal for literal in rule.body + nested if is_comparison(literal)]


def _sides(comparison: AST) -> list[AST]:
    return [comparison.atom.term, *(guard.term for guard in comparison.atom.guards)]


def _is_time(term: AST, times: set[str]) -> bool:
    """Whether the term is one time, with at most something added or taken away."""
    if term.ast_type != ASTType.BinaryOperation:
        return variable(term) in times
    timed = [side for side in (term.left, term.right) if variables(side) & times]
    shifts = BinaryOperator(term.operator_type) in (BinaryOperator.Plus, BinaryOperator.Minus)
    return shifts and len(timed) == 1 and _is_time(timed[0], times)


def _is_deadline(literal: AST, times: set[str]) -> bool:
    pair = ordered_pair(literal)
    return pair is not None and variable(pair[0]) in times and not variables(pair[1]) & times
