"""How a rule is broken: the constraints in it, and their ground instances as a user would read them."""

import re
from collections.abc import Sequence, Set

from clingo import Symbol

from aspmapf.rules.syntax.atoms import TIME_ARGUMENT, Signature
from aspmapf.rules.syntax.rule_tree import (
    ATOM,
    COUNT,
    MAX,
    MIN,
    NO_HEAD,
    POSITIVE_SUM,
    SET,
    SUM,
    Element,
    RuleTree,
)
from aspmapf.rules.syntax.term_tree import ANONYMOUS, BLANK, VARIABLE, Term, number, of_symbol, variable

_LONGEST = 400  # characters


def as_constraints(tree: RuleTree) -> tuple[RuleTree | None, list[RuleTree]]:
    """What the rule derives, and what it forbids. Together they say what the rule says."""
    head = tree.head
    if head == NO_HEAD or (
        head.kind == ATOM and head._replace(negations=1) in tree.body and not _has_interval(tree)
    ):
        return None, [tree._replace(head=NO_HEAD)]
    if head.kind not in (SET, COUNT, SUM, POSITIVE_SUM, MIN, MAX) or not head.terms:
        return tree, []
    elements = [
        item if head.kind == SET else Element(item.terms, None, item.literals) for item in head.elements
    ]
    outside = head._replace(negations=1, elements=tuple(elements))
    return tree._replace(head=head._replace(terms=(), relations=())), [
        RuleTree(NO_HEAD, (*tree.body, outside))
    ]


def shown_variables(constraint: RuleTree, plan: Set[Signature]) -> list[str]:
    """The global variables, and each `_` in a position or a move that the constraint is against."""
    atoms = [literal for literal in constraint.body if literal.is_positive_atom and literal.signature in plan]
    named = {name for name in constraint.globals if not name.startswith(ANONYMOUS)}
    return sorted(named.union(*(literal.variables for literal in atoms)))


def ground_text(
    constraint: RuleTree, names: Sequence[str], rows: Sequence[Sequence[Symbol]]
) -> tuple[str, Term | None]:
    """The instance that is broken first, and its latest position or move."""
    timed = [
        item.terms[0] for item in constraint.body if item.kind == ATOM and item.signature in TIME_ARGUMENT
    ]

    def latest(values: dict[str, Term]) -> tuple[int, Term | None]:
        atoms = [term.substituted(values).rewritten(_evaluated) for term in timed]
        known = [(time, term) for term in atoms if (time := term.parts[-1].value) is not None]
        return max(known) if known else (0, next(iter(atoms), None))

    instances = (dict(zip(names, map(of_symbol, row), strict=True)) for row in sorted(map(list, rows)))
    values = min(instances, key=lambda values: latest(values)[0])
    ground = constraint.mapped(lambda term: term.substituted(values).rewritten(_evaluated))
    plain = all(literal.is_plain for literal in ground.body)
    text = f":- {(', ' if plain else '; ').join(map(str, ground.body))}."
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}...", latest(values)[1]


def _evaluated(term: Term) -> Term:
    if term.kind == VARIABLE:
        return BLANK if term.name.startswith("__") else variable(re.sub(r"__\d+$", "", term.name))
    return term if term.value is None else number(term.value)


def _has_interval(tree: RuleTree) -> bool:
    return ".." in str(tree.head)
