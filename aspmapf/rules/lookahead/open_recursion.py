"""Finds the rules that carry a helper on from each step to the next for ever, such as plain inertia.

No proof rests on this. After a miss the grounder never ends, as in plain clingo, and a helper that is
found wrongly is still checked to have settled.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.binding import binders, in_binding_order, matched, solved_for, solves_for
from aspmapf.rules.lookahead.cases import first_case
from aspmapf.rules.lookahead.layouts import Layout
from aspmapf.rules.lookahead.linear import NotLinear, linear
from aspmapf.rules.syntax.atoms import TIME_ARGUMENT, Signature, linked, reached
from aspmapf.rules.syntax.rule_tree import ATOM, COMPARISON, Literal, RuleTree
from aspmapf.rules.syntax.term_tree import FUNCTION, INTERVAL, OTHER_SYMBOL, Path, Term, number


class _Flow(NamedTuple):
    """A rule takes a value of a recursive atom on to its head, and nothing keeps it from going that way."""

    tree: RuleTree
    source: Literal
    head: Literal
    name: str
    read_at: Path
    layout: Layout
    advances: bool

    @property
    def keeps_the_rest(self) -> bool:
        """Whether the head's other arguments are constants, or those of the atom."""
        read, rest = (
            [x for _, x in item.terms[0].leaves() if self.name not in x.variables]
            for item in (self.source, self.head)
        )
        return all(not leaf.variables or leaf in read for leaf in rest)

    def feeds(self, other: "_Flow") -> bool:
        mine, theirs = dict(self.head.terms[0].leaves()), dict(other.source.terms[0].leaves())
        fixed = (
            path for path in mine.keys() & theirs.keys() if not mine[path].variables | theirs[path].variables
        )
        return dict(self.layout).get(other.read_at, 0) != 0 and all(
            mine[path] == theirs[path] for path in fixed
        )


def open_recursions(
    trees: Sequence[RuleTree], cycles: Mapping[Signature, Set[Signature]], varying: Set[Signature], sure: bool
) -> dict[Signature, Layout]:
    """Each such helper, with the places of its time. `cycles` has the predicates in each one's recursion.

    With `sure`, only what plain clingo could not ground, whatever the predicates in `varying` hold.
    """
    found: dict[Signature, Layout] = {}
    trees = [first_case(tree).tree for tree in trees]
    for direction in (1, -1):
        heads = ((tree, head) for tree in trees for head in tree.heads if head.signature in cycles)
        flows = [
            flow for tree, head in heads for flow in _flows(tree, head, cycles[head.signature], direction)
        ]
        plain = [flow for flow in flows if flow.keeps_the_rest and (not sure or _cannot_end(flow, varying))]
        endless = _in_cycles(plain)
        if not sure:
            others = _in_cycles([flow for flow in flows if not _counts_down(flow)])
            endless += [flow for flow in others if _is_time(trees, flow.layout[0][0])]
        for flow in endless:
            found.setdefault(flow.head.signature, flow.layout)
    return found


def _in_cycles(flows: Sequence[_Flow]) -> list[_Flow]:
    """Those that advance, and come round to feed themselves."""
    fed = {one: {other for other in flows if one.feeds(other)} for one in flows}
    return [flow for flow in flows if flow.advances and flow in reached(fed, fed[flow])]


def _flows(tree: RuleTree, head: Literal, own: Set[Signature], direction: int) -> Iterator[_Flow]:
    """`direction` is that of the value in the head."""
    atoms = [literal for literal in tree.body if literal.is_positive_atom]
    definitions: dict[str, Term] = {}
    given = {name for literal in atoms for name in matched(literal.terms[0])}
    for name, binder in in_binding_order(binders(tree.body, tree.globals), given).items():
        if (value := solved_for(name, binder.literal)) is not None:
            definitions[name] = value.substituted(definitions)
    finite = {name for literal in atoms if literal.signature not in own for name in matched(literal.terms[0])}
    for equation in (item for item in tree.body if item.relations == ("=",) and _is_alias(item)):
        finite |= equation.variables if equation.variables & finite else set()
    leaves = [(path, leaf.substituted(definitions)) for path, leaf in head.terms[0].leaves()]
    for source in (literal for literal in atoms if literal.signature in own):
        reads = {path: leaf for path, leaf in source.terms[0].leaves() if solves_for(leaf)}
        for time in sorted(matched(source.terms[0]) - finite):
            names = {time, *(alias for alias, value in definitions.items() if time in value.variables)}
            if not (
                places := [(path, leaf, slope) for path, leaf in leaves if (slope := _slope(leaf, {time}))]
            ):
                continue
            _, leaf, slope = places[0]
            read_at = next(path for path, read in reads.items() if time in read.variables)
            if not any(_limits(literal, names, direction * slope) for literal in tree.body):
                layout = tuple((path, direction * other / slope) for path, _, other in places)
                advances = direction * _step(leaf, reads[read_at], time) > 0
                renamed = head.mapped(lambda term: term.substituted(definitions))
                yield _Flow(tree, source, renamed, time, read_at, layout, advances)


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
            and {left.kind, right.kind}.isdisjoint((FUNCTION, OTHER_SYMBOL))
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


def _cannot_end(flow: _Flow, varying: Set[Signature]) -> bool:
    """Whether the grounder has to take the rule's other literals as possible at every step."""
    names = linked({flow.name}, [item.variables for item in flow.tree.body if item.kind == COMPARISON])
    others = (item for item in flow.tree.body if item != flow.source and names & item.variables)
    return all(
        item.relations == ("=",) and _is_alias(item)
        if item.kind == COMPARISON
        else item.signatures <= varying
        for item in others
    )


def _counts_down(flow: _Flow) -> bool:
    """Whether another argument changes, and is compared: the recursion may well end by it."""
    leaves = (leaf for literal in (flow.head, flow.source) for _, leaf in literal.terms[0].leaves())
    changed = {solves_for(leaf) for leaf in leaves if leaf.is_operation} - {flow.name}
    compared = (item for item in flow.tree.body if item.kind == COMPARISON and item.relations != ("=",))
    return any(literal.variables & changed for literal in compared)


def _is_time(trees: Iterable[RuleTree], path: Path) -> bool:
    """Whether shared or compared variables join this place to the time of at/3 or move/4."""
    groups = [
        {str(place), *(f"{index}:{name}" for name in leaf.variables)}
        for index, tree in enumerate(trees)
        for outer in (tree.head, *tree.body)
        for literal in (outer, *outer.nested())
        if literal.kind == ATOM
        for place, leaf in literal.terms[0].leaves()
        if solves_for(leaf)
    ]
    groups += [
        {f"{index}:{name}" for name in literal.variables}
        for index, tree in enumerate(trees)
        for literal in tree.body
        if literal.kind == COMPARISON
    ]
    times = {str(((*signature, index),)) for signature, index in TIME_ARGUMENT.items()}
    return str(path) in linked(times, groups)
