"""Which argument of a recursive helper names the one agent whose path it reads, as the A of mode(A,K,M,T)."""

from collections.abc import Mapping, Sequence, Set

from clingo.ast import AST, ASTType

from aspmapf.rules.syntax.atoms import Rule, Signature, variable


def owner_places(
    defining: Mapping[Signature, Sequence[Rule]], helpers: Set[Signature], plan: Set[Signature]
) -> dict[Signature, int]:
    """The `helpers` are functions of the plan. Each rule must hand the owner on to all that it reads."""
    places = {key: set(range(key[1])) for key in helpers} | {key: {0} for key in plan}

    def hands_on(rule: Rule, place: int) -> bool:
        owner = rule.heads[0].arguments[place]
        read = [use.atom for use in rule.uses if use.atom.signature in places]
        return all(any(_is_same(owner, atom.arguments[at]) for at in places[atom.signature]) for atom in read)

    while lost := [
        (key, place)
        for key in helpers
        for place in places[key]
        if not all(hands_on(rule, place) for rule in defining[key])
    ]:
        for key, place in lost:
            places[key].remove(place)
    return {key: min(places[key]) for key in helpers if places[key]}


def _is_same(one: AST, other: AST) -> bool:
    return one == other and bool(variable(one) or one.ast_type == ASTType.SymbolicTerm)
