"""A user's own costs: `#minimize` and weak constraints become helpers, whose weights must not be negative."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from clingo.ast import ASTType

from aspmapf.asp.statements import Statement
from aspmapf.rules.lookahead.binding import safe_part
from aspmapf.rules.rule_set import COST, RuleSet
from aspmapf.rules.syntax.atoms import TIME_ARGUMENT, Signature
from aspmapf.rules.syntax.rewriting import parse_rule, spell_rule
from aspmapf.rules.syntax.rule_tree import COMPARISON, COUNT, MIRRORED, POSITIVE_SUM, SET, Literal, tree_of
from aspmapf.rules.syntax.term_tree import ABSOLUTE, ANONYMOUS, INTERVAL, VARIABLE, Term, operation

_NEGATIVE = "a negative weight is refused, as is #maximize: the bounds count on costs that only add up"
_UNSIGNED = "this weight could be negative, which is refused; if it never is, add `{0} > 0` to the condition"


def as_helpers(statements: list[Statement]) -> Iterator[Statement]:
    """Each cost derives atoms of a level, a weight and a tuple, in a predicate of its own.

    Beside it stands a constraint that never fires. It counts them all, so the look-ahead must find their end.
    """
    for index, statement in enumerate(statements):
        node = statement.ast
        if node.ast_type != ASTType.Minimize:
            yield statement
            continue
        name, terms = f"{COST}{index}", "".join(f"({term})," for term in node.terms)
        # With +0, a name in the place of the level gets the warning that it is no number.
        head = f"{name}(({node.priority})+0,({node.weight}),({terms}))"
        for text in (
            spell_rule(head, [*node.body, f"({node.weight}) > 0"]),
            f":- __N = #count {{ __L,__W,__X : {name}(__L,__W,__X) }}, __N < 0.",
        ):
            yield replace(statement, ast=parse_rule(text, statement).node)


def checked_levels(rule_set: RuleSet) -> list[int]:
    """The levels of the costs, from 0 down. Refuses a higher one, and a weight that could be negative."""
    levels = {0}
    for rule in (rule for key in sorted(rule_set.costs) for rule in rule_set.defining[key]):
        tree = tree_of(rule.head, rule.body[:-1])
        level, weight, _ = tree.head.terms[0].parts
        if (values := _static_values(level, tree.body, rule_set)) is None:
            raise rule.statement.refusal("the level of a cost must follow from facts, and not from the plan")
        if max(values, default=0) > 0:
            cause = (
                f"level {max(values)} is refused: level 0 adds to the objective, and lower levels break ties"
            )
            raise rule.statement.refusal(cause)
        levels.update(values)
        if not _Signs(rule_set).never_negative(weight, tree.body):
            is_known = _static_values(weight, tree.body, rule_set) is not None or weight.kind == "-x"
            raise rule.statement.refusal(_NEGATIVE if is_known else _UNSIGNED.format(weight))
    return sorted(levels, reverse=True)


def _static_values(term: Term, body: Sequence[Literal], rule_set: RuleSet) -> list[int] | None:
    """The numbers that the term can stand for, and perhaps more; None if the facts do not tell."""
    if term.value is not None:
        return [term.value]
    shared = {name for literal in body for part in literal.terms for name in part.variables}
    value = Literal(COMPARISON, (Term(VARIABLE, "__Value"), term), ("=",))
    static = [literal for literal in body if literal.signatures <= rule_set.facts.keys()]
    safe = safe_part([*static, value], shared)
    if value not in safe or any(name.startswith(ANONYMOUS) for name in term.variables):
        return None
    return [
        number
        for (found,) in rule_set.static_values(["__Value"], safe)
        if (number := found.value) is not None
    ]


class _Signs:
    """A proof that a term is no negative number. An argument that is being proven may be taken to hold."""

    def __init__(self, rule_set: RuleSet):
        self._rule_set = rule_set
        self._arguments: set[tuple[Signature, int]] = set()

    def never_negative(self, term: Term, body: Sequence[Literal]) -> bool:
        if (values := _static_values(term, body, self._rule_set)) is not None and min(values, default=0) >= 0:
            return True
        for literal in body:
            rest = [other for other in body if other is not literal]
            if any(self.never_negative(least, rest) for least in lower_bounds(term, literal)):
                return True
            if self._gives(literal, term, rest):
                return True
        parts = {"+": term.parts, "*": term.parts, "/": term.parts, ABSOLUTE: ()}
        parts |= dict.fromkeys(["\\", "**", INTERVAL], term.parts[:1])
        return term.kind in parts and all(self.never_negative(part, body) for part in parts[term.kind])

    def _gives(self, literal: Literal, term: Term, rest: Sequence[Literal]) -> bool:
        if literal.is_positive_atom:
            places = (index for index, part in enumerate(literal.terms[0].parts) if part == term)
            return any(self._argument(literal.signature, index) for index in places)
        if (
            literal.is_plain
            or literal.negations
            or ("=", term) not in zip(literal.relations, literal.terms, strict=True)
        ):
            return False
        return literal.kind in (COUNT, POSITIVE_SUM, SET) or all(
            not element.terms or self.never_negative(element.terms[0], [*element.condition, *rest])
            for element in literal.elements
        )

    def _argument(self, key: Signature, index: int) -> bool:
        rule_set = self._rule_set
        if key in rule_set.plan or key not in rule_set.dynamic:
            return key in rule_set.plan and TIME_ARGUMENT[key] == index
        if (key, index) in self._arguments:
            return True
        self._arguments.add((key, index))
        holds = all(
            self.never_negative(head.terms[0].parts[index], [*tree.body, *condition])
            for tree in (tree_of(rule.head, rule.body) for rule in rule_set.defining[key])
            for head, condition in [
                (tree.head, ()),
                *((item.literal, item.condition) for item in tree.head.elements),
            ]
            if head and head.is_positive_atom and head.signature == key
        )
        self._arguments.remove((key, index))
        return holds


def lower_bounds(term: Term, literal: Literal) -> Iterator[Term]:
    """What the comparison says that the term is at least."""
    if literal.kind != COMPARISON or literal.negations:
        return
    for left, relation, right in zip(literal.terms, literal.relations, literal.terms[1:], strict=False):
        for larger, sign, smaller in ((left, relation, right), (right, MIRRORED[relation], left)):
            if sign in (">", ">=", "="):
                if larger == term:
                    yield smaller
                elif term == operation("-", larger, smaller):
                    yield Term("number", "0")
