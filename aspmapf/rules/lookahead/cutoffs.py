"""Follows a time without a proof through the helpers that pass it on.

To check a plan up to a far step, such a time is cut off. No proof rests on where: it only has to lie past
what the readers look at, so that no instance is blamed for seeing the cut.
"""

from collections.abc import Iterable, Iterator, Sequence

from aspmapf.rules.lookahead.groups import Group
from aspmapf.rules.lookahead.linear import is_shift
from aspmapf.rules.lookahead.rule_analysis import Reading
from aspmapf.rules.syntax.rule_tree import Literal
from aspmapf.rules.syntax.term_tree import Path


def cut_variables(groups: Sequence[Group]) -> dict[Reading, set[str]]:
    """For each rule, the variables that hold such a time, if there are any."""
    places, found = set[Path](), dict[Reading, set[str]]()
    for group in groups:
        known = -1
        while known < len(places):
            known = len(places)
            for reading in group.readings:
                tree = reading.tree
                read = (item for outer in (tree.head, *tree.body) for item in (outer, *outer.nested()))
                names = {name for path, name in _shifts(set(read) - set(tree.heads)) if path in places}
                names = names - reading.timing.rates.keys() | {ending.name for ending in reading.endings}
                found |= {reading: names} if names else {}
                if not group.is_open:  # a constraint must see all that is chosen
                    places |= {path for path, name in _shifts(tree.heads) if name in names}
    return found


def _shifts(literals: Iterable[Literal]) -> Iterator[tuple[Path, str]]:
    for literal in (item for item in literals if item.is_positive_atom):
        for path, leaf in literal.terms[0].leaves():
            yield from ((path, name) for name in leaf.variables if is_shift(leaf, name))
