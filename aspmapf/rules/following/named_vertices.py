"""The vertices that rules name. An agent that they object to may have to go there, or keep off."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from clingo import Symbol

from aspmapf.rules.following.statics import Statics, Unanswerable, bound_by, groundable
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import Rule
from aspmapf.rules.syntax.rule_tree import ATOM, Literal, RuleTree, atom, tree_of
from aspmapf.rules.syntax.term_tree import function
from aspmapf.rules.vocabulary import EDGE, is_library
from aspmapf.search.timetable import ANY

_MOST = 64  # an atom that names more vertices than this for one agent names a region, and no destination
_MOST_FACTS = 5000


class Named(NamedTuple):
    """`stops` are by agent, or ANY; in the order of the rules, and then of the facts that give them."""

    stops: dict[int, list[int]]
    region: list[int]  # all that is named for any agent alike


def named_vertices(files: RuleFiles, left_out: Mapping[RuleSet, Set[int]]) -> Named:
    names, found, region = files.book.names, defaultdict[int, dict[int, None]](dict), set[int]()
    for rule_set in (item for item in files.book.rule_sets if item.dynamic_rules):
        rules = [rule_set.dynamic_rules[i] for i in sorted(rule_set.rules_in_use(left_out[rule_set]))]
        rules = [rule for rule in rules if not (left_out[rule_set] and is_library(rule))]
        for rows in _arguments(rules, Statics(rule_set, files.book.terms, files.instance.graph)):
            places = defaultdict[int, dict[int, None]](dict)
            for first, *rest in (row.arguments for row in rows):
                agent = names.agents.get(first, ANY) if rest else ANY
                vertices = map(names.vertex, rest if agent != ANY else [first, *rest])
                places[agent] |= dict.fromkeys(vertex for vertex in vertices if vertex is not None)
            for agent, own in places.items():
                found[agent] |= own if len(own) <= _MOST else {}
            if 2 * len(places[ANY]) < names.size:
                region.update(places[ANY])
    return Named({agent: list(vertices) for agent, vertices in found.items()}, sorted(region))


def _arguments(rules: Sequence[Rule], statics: Statics) -> Iterator[list[Symbol]]:
    """For each atom that reads the plan, the values that the facts give its arguments."""
    rule_set, trees = statics.rule_set, [tree_of(rule.head, rule.body) for rule in rules]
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
            read = {item.signature for item in body if item.is_positive_atom}
            if EDGE not in read and all(len(rule_set.facts.get(key, ())) <= _MOST_FACTS for key in read):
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
