"""Where the atoms of a predicate hold a time that has no last value."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.term_tree import Path, Term

# The places whose values run on together, each with its speed. That of the first is 1 or -1.
Layout = tuple[tuple[Path, Fraction], ...]
Layouts = Mapping[Signature, list[Layout]]  # no atom fits two layouts of its predicate


def fitting(atom: Term, layouts: Layouts) -> list[tuple[Path, Term, Fraction]]:
    """The atom's times: the path, the term and the speed of each."""
    leaves = dict(atom.leaves())
    for layout in layouts.get((atom.name, len(atom.parts)), ()):
        if all(path in leaves for path, _ in layout):
            return [(path, leaves[path], speed) for path, speed in layout]
    return []


def in_places_of_time(atom: Term, layouts: Layouts) -> list[tuple[Term, Fraction]]:
    """Each term that a reader may take for a time, also where a name fills another place of the layout."""
    speeds = {
        path: speed for layout in layouts.get((atom.name, len(atom.parts)), ()) for path, speed in layout
    }
    return [(leaf, speeds[path]) for path, leaf in atom.leaves() if path in speeds]


def wrappers(atom: Term, layouts: Layouts) -> Iterable[tuple[Term, str, int]]:
    """Each term of the atom that may stand for a function with a time in it, and that function."""
    paths = [path for layout in layouts.get((atom.name, len(atom.parts)), ()) for path, _ in layout]
    for prefix, leaf in atom.leaves():
        for path in paths:
            if len(path) > len(prefix) and path[: len(prefix)] == prefix and leaf.variables:
                yield leaf, *path[len(prefix)][:2]


def exclude_each_other(one: Layout, other: Layout) -> bool:
    """Whether they ask for different functions in one place."""
    for path, _ in one:
        for second, _ in other:
            steps = next(((a, b) for a, b in zip(path, second, strict=False) if a != b), None)
            if steps and steps[0][:2] != steps[1][:2]:
                return True
    return False
