"""Finds the rules that carry a helper on from each step to the next for ever, such as plain inertia.

No proof rests on this. After a miss the grounder never ends, as in plain clingo, and a helper that is
found wrongly is still checked to have settled.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.asp.lookahead.binding import binders, in_binding_order, matched, solves_for
from aspmapf.asp.lookahead.cases import first_case
from aspmapf.asp.lookahead.layouts import Layout
from aspmapf.asp.lookahead.linear import NotLinear, linear
from aspmapf.asp.rule_tree import ATOM, COMPARISON, Literal, RuleTree
from aspmapf.asp.syntax import TIME_ARGUMENT, Signature, linked
from aspmapf.asp.term_tree import INTERVAL, Path, Term, number, variable


class _Advance(NamedTuple):
    """The head has the variable of a recursive atom a step further on, and nothing limits it."""

    head: Literal
    source: Literal
    name: str
    layout: Layout

    @property
    def keeps_the_rest(self) -> bool:
        paths = dict(self.layout)
        one, other = (
            [x for x in atom.terms[0].leaves() if x[0] not in paths] for atom in (self.head, self.source)
        )
        return one == other


def open_recursions(
    trees: Sequence[RuleTree], cycles: Mapping[Signature, Set[Signature]], varying: Set[Signature], sure: bool
) -> dict[Signature, Layout]:
    """Each such helper, with the places of its time. `cycles` has the predicates in each one's recursion.

    With `sure`, only what plain clingo could not ground, whatever the predicates in `varying` hold.
    """
    found: dict[Signature, Layout] = {}
    trees = [first_case(tree).tree for tree in trees]
    for tree in trees:
        for advance in (
            item for head in tree.heads for item in _advances(tree, head, cycles.get(head.signature, ()))
        ):
            head, source, name, layout = advance
            if sure:
                others = (item for item in tree.body if item != source and name in item.variables)
                is_open = advance.keeps_the_rest and all(_cannot_end_it(item, varying) for item in others)
            else:
                is_open = advance.keeps_the_rest or (
                    not _counts_down(tree, advance) and _is_time(trees, layout[0][0])
                )
            if is_open:
                found.setdefault(head.signature, layout)
    return found


def _advances(tree: RuleTree, head: Literal, own: Iterable[Signature]) -> Iterator[_Advance]:
    atoms = [literal for literal in tree.body if literal.is_positive_atom]
    definitions: dict[str, Term] = {}
    given = {name for literal in atoms for name in matched(literal.terms[0])}
    for name, binder in in_binding_order(binders(tree.body, tree.globals), given).items():
        if binder.literal.kind == COMPARISON and variable(name) in binder.literal.terms:
            (value,) = (side for side in binder.literal.terms if side != variable(name))
            definitions[name] = value.substituted(definitions)
    finite = {name for literal in atoms if literal.signature not in own for name in matched(literal.terms[0])}
    leaves = [(path, leaf.substituted(definitions)) for path, leaf in head.terms[0].leaves()]
    for source in (literal for literal in atoms if literal.signature in own):
        reads = {path: leaf.substituted(definitions) for path, leaf in source.terms[0].leaves()}
        for time in sorted({name for read in reads.values() for name in read.variables}):
            names = {time, *(alias for alias, value in definitions.items() if time in value.variables)}
            places = [(path, leaf, slope) for path, leaf in leaves if (slope := _slope(leaf, {time}))]
            later = (item for item in tree.body if item.relations == ("=",) and item.variables & names)
            if not places or finite & names.union(*(item.variables for item in later if _is_alias(item))):
                continue
            if time not in matched(source.terms[0]):
                continue
            path, leaf, slope = places[0]
            read = reads.get(path) or next(read for read in reads.values() if time in read.variables)
            step = _step(leaf, read, time) / slope
            if step and not any(_limits(literal, names, step) for literal in tree.body):
                pace = abs(slope) if step > 0 else -abs(slope)
                yield _Advance(head, source, time, tuple((path, slope / pace) for path, _, slope in places))


def _is_alias(equation: Literal) -> bool:
    """Whether it makes one variable follow another, as `S = T+1` does."""
    return equation.kind == COMPARISON and all(solves_for(side) for side in equation.terms)


def _limits(literal: Literal, names: Set[str], direction: Fraction) -> bool:
    """Whether the literal keeps one of the variables from going on in that direction."""
    if literal.kind != COMPARISON:
        return False
    for left, relation, right in zip(literal.terms, literal.relations, literal.terms[1:], strict=False):
        growth = (_slope(left, names) - _slope(right, names)) * direction
        if (
            relation[0] in "<>"
            and growth
            and (growth > 0) == ((relation[0] == "<") != (literal.negations == 1))
        ):
            return True
    return False


def _slope(term: Term, names: Set[str]) -> Fraction:
    """Of an interval, that of its upper end."""
    try:
        form = linear(term.rewritten(lambda part: part.parts[1] if part.kind == INTERVAL else part), names)
    except NotLinear as error:  # a factor that is not known is taken to be 1
        return (
            _slope(term.with_part(error.factor, number(1)), names)
            if error.factor and error.factor.variables
            else Fraction(0)
        )
    return sum(form.factors.values(), Fraction(0))


def _step(head: Term, read: Term, time: str) -> int:
    """By how much the head lies past what is read, if any other variable, such as a duration, is 1."""
    ones = dict.fromkeys((head.variables | read.variables) - {time}, number(1))
    head = head.rewritten(lambda part: part.parts[1] if part.kind == INTERVAL else part)
    new, old = (term.substituted(ones).at_zero({time}).value for term in (head, read))
    return 0 if new is None or old is None or _slope(head, {time}) != _slope(read, {time}) else new - old


def _cannot_end_it(literal: Literal, varying: Set[Signature]) -> bool:
    """Whether the grounder has to take the literal as possible at every step."""
    if literal.kind == COMPARISON:
        return literal.relations == ("=",) and all(
            _slope(side, side.variables) == 1 for side in literal.terms
        )
    return literal.signatures <= varying


def _counts_down(tree: RuleTree, advance: _Advance) -> bool:
    """Whether another argument changes, and is compared: the recursion may well end by it."""
    leaves = (leaf for literal in (advance.head, advance.source) for _, leaf in literal.terms[0].leaves())
    changed = {solves_for(leaf) for leaf in leaves if leaf.is_operation} - {advance.name}
    compared = (item for item in tree.body if item.kind == COMPARISON and item.relations != ("=",))
    return any(literal.variables & changed for literal in compared)


def _is_time(trees: Iterable[RuleTree], path: Path) -> bool:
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
