"""The vertices that rules name. An agent that they object to may have to go there. This is only a guess."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from clingo import Symbol

from aspmapf.rules.following.statics import Statics, Unanswerable, bound_by, groundable
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.rule_tree import ATOM, Literal, RuleTree, atom, tree_of
from aspmapf.rules.syntax.term_tree import function
from aspmapf.search.timetable import ANY

_MOST = 64  # an atom that names more vertices than this for one agent names a region, and no destination


def named_vertices(files: RuleFiles) -> dict[int, list[int]]:
    """By agent, or ANY; in the order of the rules, and then of the facts that give them."""
    names, found = files.book.names, defaultdict[int, dict[int, None]](dict)
    for rule_set in (item for item in files.book.rule_sets if item.dynamic_rules):
        for rows in _arguments(rule_set, Statics(rule_set, files.book.terms, files.instance.graph)):
            places = defaultdict[int, dict[int, None]](dict)
            for first, *rest in (row.arguments for row in rows):
                agent = names.agents.get(first, ANY) if rest else ANY
                vertices = map(names.vertex, rest if agent != ANY else [first, *rest])
                places[agent] |= dict.fromkeys(vertex for vertex in vertices if vertex is not None)
            for agent, own in places.items():
                found[agent] |= own if len(own) <= _MOST else {}
    return {agent: list(vertices) for agent, vertices in found.items()}


def _arguments(rule_set: RuleSet, statics: Statics) -> Iterator[list[Symbol]]:
    """For each atom that reads the plan, the values that the facts give its arguments."""
    trees = [tree_of(rule.head, rule.body) for rule in rule_set.dynamic_rules]
    known = set(rule_set.facts)
    for tree in (tree for tree in trees if not tree.head.is_plain):  # whatever may be chosen counts as a fact
        if all(literal.signatures <= rule_set.facts.keys() for literal in tree.body):
            for literal, condition in ((item.literal, item.condition) for item in tree.head.elements):
                if (
                    literal
                    and literal.is_positive_atom
                    and all(item.signatures <= known for item in condition)
                ):
                    with suppress(Unanswerable):
                        statics.ground([RuleTree(atom(literal.terms[0]), (*tree.body, *condition))])
                        known.add(literal.signature)
    for tree in trees:
        scopes = [
            (tree.body, ()),
            *((item.literals, tree.body) for literal in tree.body for item in literal.elements),
        ]
        for literals, outer in scopes:
            body = groundable(
                [item for item in (*literals, *outer) if item.is_plain and item.signatures <= known]
            )
            if not any(item.is_positive_atom and item.signature == ("edge", 2) for item in body):
                yield from _values(literals, body, known, statics)


def _values(
    literals: Sequence[Literal], body: list[Literal], known: set[tuple[str, int]], statics: Statics
) -> Iterator[list[Symbol]]:
    bound = bound_by(body)
    for literal in (item for item in literals if item.kind == ATOM and item.signature not in known):
        parts = [part if part.variables <= bound else function("") for part in literal.terms[0].parts]
        if any(part != function("") for part in parts):
            with suppress(Unanswerable):
                yield [row[0] for row in statics.rows([function("", *parts)], body)]
