"""Asks the grounder what follows from the instance and a rule set's static predicates."""

from collections.abc import Sequence
from itertools import count

import clingo
from clingo import Symbol, SymbolType

from aspmapf.asp.terms import Terms
from aspmapf.model.graph import Graph
from aspmapf.rules.lookahead.binding import binders, in_binding_order, safe_part
from aspmapf.rules.rule_set import RuleSet, spelt_arguments
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rule_tree import Literal, RuleTree, atom
from aspmapf.rules.syntax.term_tree import Term, function

MOST_ROWS = 2_000_000  # that a query may be expected to have

_AGENT, _VERTEX, _EDGE = ("__agent", 1), ("__vertex", 1), ("__edge", 2)


def is_agent(term: Term) -> Literal:
    return atom(function(_AGENT[0], term))


def is_vertex(term: Term) -> Literal:
    return atom(function(_VERTEX[0], term))


def is_edge(source: Term, target: Term) -> Literal:
    """Along the edited steps."""
    return atom(function(_EDGE[0], source, target))


def mentioned(literals: Sequence[Literal]) -> set[str]:
    return {name for literal in literals for name in literal.variables}


def bound_by(literals: Sequence[Literal]) -> set[str]:
    """The variables that get their values from these literals alone."""
    return set(in_binding_order(binders(literals, _globals(literals))))


def groundable(literals: Sequence[Literal], beside: Sequence[Literal] = ()) -> list[Literal]:
    """The literals that need no other than these. Those `beside` them show which variables are global."""
    return list(safe_part(literals, _globals([*literals, *beside])))


def as_number(symbol: Symbol) -> int | None:
    return symbol.number if symbol.type == SymbolType.Number else None


def _globals(literals: Sequence[Literal]) -> set[str]:
    return {name for literal in literals for term in literal.terms for name in term.variables}


class Unanswerable(Exception):
    """A query is not safe, or would be too large."""


class Statics:
    """One program that grows with each query, so that the facts are read once."""

    def __init__(self, rule_set: RuleSet, terms: Terms, graph: Graph):
        self.rule_set, self._terms, self._graph = rule_set, terms, graph
        self._control = clingo.Control(["--warn=none"], logger=lambda code, message: None)
        self._known: set[Signature] = set()
        self._numbers = count()

    def define(self, terms: Sequence[Term], *bodies: Sequence[Literal]) -> Literal:
        """A new atom over these terms, true where one of the bodies holds. Later queries may read it."""
        head = atom(function(f"__query{next(self._numbers)}", *terms))
        self.ground([RuleTree(head, tuple(body)) for body in bodies])
        self._known.add(head.signature)
        return head

    def rows(self, terms: Sequence[Term], *bodies: Sequence[Literal]) -> list[Sequence[Symbol]]:
        """The values of the terms wherever one of the bodies holds."""
        return self.rows_of(self.define(terms, *bodies))

    def rows_of(self, head: Literal) -> list[Sequence[Symbol]]:
        return [item.symbol.arguments for item in self._control.symbolic_atoms.by_signature(*head.signature)]

    def spelt_rows(self, head: Literal) -> list[list[str]]:
        """As text, which is several times as quick."""
        facts = [item.symbol for item in self._control.symbolic_atoms.by_signature(*head.signature)]
        return list(spelt_arguments(head.signature, facts, map(str, facts)))

    def ground(self, rules: Sequence[RuleTree]) -> None:
        for head, body in rules:
            wanted = {name for term in head.terms for name in term.variables}
            if len(groundable(body)) < len(body) or not wanted <= bound_by(body):
                raise Unanswerable
        read = {key for rule in rules for literal in (rule.head, *rule.body) for key in literal.signatures}
        facts = "".join(map(self._facts, sorted(read - self._known)))
        self._known |= read
        part = f"part{next(self._numbers)}"
        self._control.add(part, [], facts + "\n".join(map(str, rules)))
        self._control.ground([(part, [])])

    def _facts(self, key: Signature) -> str:
        graph, spell = self._graph, self._terms.vertex
        if key == _AGENT:
            return "".join(f"{key[0]}({name})." for name in self._terms.agents)
        if key == _VERTEX:
            return "".join(f"{key[0]}({spell(vertex)})." for vertex in range(graph.size))
        if key == _EDGE:
            edges = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
            return "".join(f"{key[0]}({spell(source)},{spell(target)})." for source, target in edges)
        return self.rule_set.fact_text([key]) if key in self.rule_set.facts else ""
