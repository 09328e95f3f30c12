"""Finds the rules that carry a helper on from each step to the next for ever, such as plain inertia.

A miss costs no proof: the grounder then never ends, as in plain clingo. Nor does a false find, since the
helper is then checked to have settled.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from aspmapf.asp.lookahead.binding import solves_for
from aspmapf.asp.lookahead.linear import NotLinear, linear
from aspmapf.asp.rule_tree import ATOM, COMPARISON, Literal, RuleTree
from aspmapf.asp.syntax import TIME_ARGUMENT, Signature, linked
from aspmapf.asp.term_tree import INTERVAL, VARIABLE, Path, Term


def open_recursions(
    trees: Sequence[RuleTree], cycles: Mapping[Signature, Set[Signature]], varying: Set[Signature], sure: bool
) -> dict[Signature, Path]:
    """Each such helper, with the place of its time. `cycles` has the predicates in each one's recursion.

    With `sure`, only what plain clingo could not ground, whatever the predicates in `varying` hold.
    """
    found: dict[Signature, Path] = {}
    for tree in trees:
        for head in tree.heads:
            own = cycles.get(head.signature, frozenset())
            for path, name, source in _advances(tree, head, own):
                others = [item for item in tree.body if item != source and name in item.variables]
                unchanged = _rest(head, path) == _rest(source, path)
                if sure:
                    is_open = unchanged and all(_is_condition(item, name, varying) for item in others)
                else:
                    is_open = unchanged or (
                        not _counts_down(tree, name, source) and _is_time(trees, head, path)
                    )
                if is_open:
                    found.setdefault(head.signature, path)
    return found


def _advances(tree: RuleTree, head: Literal, own: Set[Signature]) -> Iterator[tuple[Path, str, Literal]]:
    """The places of the head that lie later than one of a recursive atom, with nothing to limit them."""
    definitions = {
        side.name: other
        for literal in tree.body
        if literal.kind == COMPARISON and literal.relations == ("=",) and not literal.negations
        for side, other in (literal.terms, literal.terms[::-1])
        if side.kind == VARIABLE and other.is_operation
    }
    atoms = [literal for literal in tree.body if literal.is_positive_atom]
    for source in (literal for literal in atoms if literal.signature in own):
        for _, read in source.terms[0].leaves():
            if not (name := solves_for(read)):
                continue
            names = {name, *(alias for alias, value in definitions.items() if name in value.variables)}
            elsewhere = [item for item in atoms if item.signature not in own and _binds(item, names)]
            if elsewhere or any(_limits(literal, names) for literal in tree.body):
                continue
            for path, leaf in head.terms[0].leaves():
                if _is_later(leaf.substituted(definitions), read.substituted(definitions)):
                    yield path, name, source


def _binds(literal: Literal, names: Set[str]) -> bool:
    return any(solves_for(leaf) in names for _, leaf in literal.terms[0].leaves())


def _limits(literal: Literal, names: Set[str]) -> bool:
    """Whether the literal keeps one of the variables below something."""
    if literal.kind != COMPARISON:
        return False
    for left, relation, right in zip(literal.terms, literal.relations, literal.terms[1:], strict=False):
        smaller = left if (relation[0] == "<") != (literal.negations == 1) else right
        if relation[0] in "<>" and _slope(smaller, names) > 0:
            return True
        if relation == "=" and right.kind == INTERVAL and _slope(left, names) > 0:
            return not right.variables & names
    return False


def _slope(term: Term, names: Set[str]) -> float:
    try:
        return sum(map(float, linear(term, names).factors.values()))
    except NotLinear:
        return 0


def _is_later(head: Term, read: Term) -> bool:
    head = head.rewritten(lambda term: term.parts[1] if term.kind == INTERVAL else term)
    shared = head.variables & read.variables
    if len(shared) != 1 or not _slope(head, shared) == _slope(read, shared) == 1:
        return False
    ones = dict.fromkeys((head.variables | read.variables) - shared, Term("number", "1"))  # durations
    new, old = (term.substituted(ones).at_zero(shared).value for term in (head, read))
    return new is not None and old is not None and new > old


def _rest(literal: Literal, path: Path) -> list[tuple[Path, Term]]:
    return [(place, leaf) for place, leaf in literal.terms[0].leaves() if place != path]


def _is_condition(literal: Literal, name: str, varying: Set[Signature]) -> bool:
    """Whether the literal cannot end the recursion while it is grounded."""
    if literal.kind == COMPARISON:
        return literal.relations == ("=",) and all(
            _slope(side, side.variables) == 1 for side in literal.terms
        )
    return all(item.signature in varying for item in (literal, *literal.nested()) if item.kind == ATOM)


def _counts_down(tree: RuleTree, name: str, source: Literal) -> bool:
    """Whether another argument changes, and is compared: the recursion may well end by it."""
    changed = {
        found
        for literal in (*tree.heads, source)
        for _, leaf in literal.terms[0].leaves()
        if leaf.is_operation and (found := solves_for(leaf))
    }
    compared = (item for item in tree.body if item.kind == COMPARISON and item.relations != ("=",))
    return any(literal.variables & changed - {name} for literal in compared)


def _is_time(trees: Iterable[RuleTree], head: Literal, path: Path) -> bool:
    """Whether shared variables join this place to the time of at/3 or move/4."""
    groups = [
        {str(place), *(f"{index}:{name}" for name in leaf.variables)}
        for index, tree in enumerate(trees)
        for outer in (tree.head, *tree.body)
        for literal in (outer, *outer.nested())
        if literal.kind == ATOM
        for place, leaf in literal.terms[0].leaves()
        if solves_for(leaf)
    ]
    times = {str(((*signature, index),)) for signature, index in TIME_ARGUMENT.items()}
    return str(path) in linked(times, groups)
