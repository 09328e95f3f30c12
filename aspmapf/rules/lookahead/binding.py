"""Which literals give a variable its values, by the rules of clingo's grounder."""

from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from aspmapf.rules.lookahead.linear import is_shift
from aspmapf.rules.syntax.rule_tree import COMPARISON, Literal, comparison
from aspmapf.rules.syntax.term_tree import (
    ANONYMOUS,
    BLANK,
    INTERVAL,
    NEGATIVE,
    VARIABLE,
    Term,
    operation,
    variable,
)


class Binder(NamedTuple):
    """The literal binds `gives`, once `needs` are bound."""

    literal: Literal
    gives: set[str]
    needs: set[str]


def solves_for(leaf: Term) -> str | None:
    """The variable that follows from the term's value, as X does from that of 2*X+1."""
    if leaf.kind == VARIABLE:
        return leaf.name
    unknown = [part for part in leaf.parts if part.value is None]
    has_zero = leaf.kind == "*" and any(part.value == 0 for part in leaf.parts)
    invertible = leaf.kind in ("+", "-", "*", NEGATIVE) and len(unknown) == 1 and not has_zero
    return solves_for(unknown[0]) if invertible else None


def solved_for(name: str, literal: Literal) -> Term | None:
    """What an equation makes the variable, if it stands there alone or with something added."""
    if literal.kind == COMPARISON and literal.relations == ("=",) and not literal.negations:
        for side, other in (literal.terms, literal.terms[::-1]):
            if name not in other.variables and is_shift(side, name):
                return other if side.kind == VARIABLE else operation("-", other, side.at_zero({name}))
    return None


def matched(term: Term) -> set[str]:
    """The variables that get their values when the term is matched."""
    return {name for _, leaf in term.leaves() if (name := solves_for(leaf))}


def binders(literals: Sequence[Literal], shared: Set[str]) -> list[Binder]:
    """Atoms, then equations, then aggregates. `shared` holds the rule's global variables."""
    found = [
        Binder(literal, gives := matched(literal.terms[0]), literal.variables - gives)
        for literal in literals
        if literal.is_positive_atom
    ]
    positive = [literal for literal in literals if not literal.negations]
    for literal in (item for item in positive if item.kind == COMPARISON and item.relations == ("=",)):
        for side, other in (literal.terms, literal.terms[::-1]):
            found.append(Binder(literal, gives := matched(side), other.variables | (side.variables - gives)))
    for literal in (item for item in positive if not item.is_plain):
        inside = literal._replace(terms=()).variables
        for relation, bound in zip(literal.relations, literal.terms, strict=True):
            gives = matched(bound) - inside if relation == "=" else set()
            found.append(Binder(literal, gives, (literal.variables & shared) - gives))
    return found + list(_ranges(positive, {name for binder in found for name in binder.gives}))


def _ranges(literals: Sequence[Literal], bound: Set[str]) -> Iterator[Binder]:
    """clingo also takes a variable between two numbers, as in `0 < X, X < 9`, to run through them."""
    below, above = dict[str, Term](), dict[str, Term]()
    for literal in (item for item in literals if item.kind == COMPARISON):
        if literal.relations[0] in ("<", "<=", ">", ">="):
            low, high = literal.terms[:2] if literal.relations[0][0] == "<" else literal.terms[1::-1]
            if low.value is not None and high.kind == VARIABLE:
                below[high.name] = low
            elif high.value is not None and low.kind == VARIABLE:
                above[low.name] = high
    for name in sorted(below.keys() & above.keys() - bound):
        yield Binder(
            comparison(variable(name), "=", operation(INTERVAL, below[name], above[name])), {name}, set()
        )


def in_binding_order(found: Sequence[Binder], bound: Iterable[str] = ()) -> dict[str, Binder]:
    """For each variable that can be bound beyond these, the first binder that does it."""
    known, chosen = set(bound), dict[str, Binder]()
    while binder := next((item for item in found if item.needs <= known and item.gives - known), None):
        chosen |= dict.fromkeys(sorted(binder.gives - known), binder)
        known |= binder.gives
    return chosen


def loosened(literal: Literal) -> Literal:
    """A positive atom that needs no other literal, and holds whenever this atom does."""
    term = literal.terms[0].with_leaves(lambda _, leaf: leaf if _stands_alone(leaf) else BLANK)
    return literal._replace(terms=(term,), negations=0)


def safe_part(literals: Sequence[Literal], shared: Set[str]) -> tuple[Literal, ...]:
    """The literals whose variables are all bound by the others."""
    bound = in_binding_order(binders(literals, shared)).keys()
    return tuple(literal for literal in literals if _needed_by(literal, shared) <= bound)


def binding(wanted: Set[str], literals: Sequence[Literal], shared: Set[str]) -> list[Literal] | None:
    """A few literals that follow from these and bind the wanted variables; earlier atoms are preferred."""
    loose = [loosened(literal) if literal.is_positive_atom else literal for literal in literals]
    order = in_binding_order(binders(loose, shared))
    chosen, todo = dict[Literal, None](), sorted(wanted)
    while todo:
        if (binder := order.get(todo.pop())) is None:
            return None
        chosen[binder.literal] = None
        todo += sorted(binder.needs)
    return list(chosen)


def narrowed(body: Sequence[Literal], filters: Sequence[Literal], shared: Set[str]) -> list[Literal]:
    """With the plain filters that pick among its values."""
    names = {name for literal in body for name in literal.variables}
    related = [literal for literal in filters if literal.is_plain and literal.variables & names]
    return [*dict.fromkeys([*body, *safe_part([*body, *related], shared)])]


def _stands_alone(leaf: Term) -> bool:
    return not leaf.variables or solves_for(leaf) is not None


def _needed_by(literal: Literal, shared: Set[str]) -> set[str]:
    if not literal.is_plain:
        return literal.variables & shared
    return {name for name in literal.variables if name != BLANK.name and not name.startswith(ANONYMOUS)}
