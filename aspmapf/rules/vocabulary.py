"""The instance's names as a rule spells them, and warnings about those that it does not have."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from clingo import parse_term
from clingo.ast import AST, ASTType

from aspmapf.asp.programs import LIBRARY, TASK_LIBRARY
from aspmapf.asp.terms import Terms
from aspmapf.model.errors import did_you_mean
from aspmapf.model.names import as_cell
from aspmapf.rules.fingerprints import STOCK
from aspmapf.rules.rule_set import HORIZON, RuleSet
from aspmapf.rules.syntax.atoms import AT, LATE, MOVE, Rule, Use, variable, walk
from aspmapf.rules.syntax.rule_tree import ATOM, tree_of
from aspmapf.rules.syntax.term_tree import FUNCTION

AGENT_FACTS = AGENT, START, GOAL = ("agent", 1), ("start", 2), ("goal", 2)
TAKES = ("takes", 2)
HOME = ("__home", 2)  # the goal of each agent that has no choice

FIRST_MODE, FINAL_MODE, SWITCH, BARRED = ("first_mode", 3), ("final_mode", 2), ("switch", 4), ("barred", 3)
PLACE_EVENT, STEP_EVENT, KIND_EVENT = ("event", 3), ("event", 4), ("step_event", 3)
DECLARATION = {FIRST_MODE, FINAL_MODE, SWITCH, BARRED, PLACE_EVENT, STEP_EVENT, KIND_EVENT}

VERTEX, EDGE = ("vertex", 1), ("edge", 2)

# What each argument names: an agent or a vertex.
_ROLES = dict(zip(AGENT_FACTS, ["a", "av", "av"], strict=True)) | {
    EDGE: "vv",
    AT: "av",
    MOVE: "avv",
    LATE: "a",
}
_MAY_COMPUTE = re.compile(rf"\.\.|[-+*/{{]|{HORIZON}")  # plain facts, of which there may be many, do not
_COMPUTED = (ASTType.Variable, ASTType.Interval)


def is_library(rule: Rule) -> bool:
    """Whether it is one of the rules of `lp/state-graph.lp`."""
    return rule.statement.fingerprint in STOCK[LIBRARY].statements


def is_task_library(rule: Rule) -> bool:
    return rule.statement.fingerprint in STOCK[TASK_LIBRARY].statements


class Names:
    def __init__(self, terms: Terms):
        self._terms, self._graph = terms, terms.instance.graph
        self.size, self._agent_names = self._graph.size, set(map(str, terms.agent_symbols))
        self.agents = {symbol: agent for agent, symbol in enumerate(terms.agent_symbols)}

    def vertex(self, symbol: object) -> int | None:
        return self._vertices.get(str(symbol))

    def is_step(self, origin: object, place: object) -> bool:
        source, vertex = self.vertex(origin), self.vertex(place)
        return source is not None and vertex in (source, *self._graph.successors(source))

    def warnings(self, rule_set: RuleSet) -> Iterator[str]:
        """At most one line for each rule and role."""
        yield from self._about_constants(rule_set)
        for rule in (
            rule for rule in rule_set.dynamic_rules if not is_library(rule) and not is_task_library(rule)
        ):
            named: dict[str, list[str]] = defaultdict(list)
            for use in rule.uses:
                roles = "" if use.atom.signature in rule_set.defining else _ROLES.get(use.atom.signature, "")
                for role, term in zip(roles, use.atom.arguments, strict=False):
                    named[role] += self._values(rule_set, rule, use, term)
            for role, names in named.items():
                if missing := self.missing(role, names):
                    yield rule.statement.remark(f"warning: {missing[0]}")

    def missing(self, role: str, names: Iterable[str]) -> tuple[str, str] | None:
        """A message about the first of these that is no agent ("a") or no vertex ("v"); and that name."""
        found = [name for name in dict.fromkeys(names) if not self._exists(role, name)]
        if not found:
            return None
        more = f" (nor are {len(found) - 1} more names here)" * (len(found) > 1)
        return f"{found[0]} {self._why(role, found[0])}{more}", found[0]

    def _about_constants(self, rule_set: RuleSet) -> Iterator[str]:
        for name, statement in rule_set.definitions.items():
            value = rule_set.constants[name]
            roles = (
                what for role, what in (("a", "an agent"), ("v", "a vertex")) if self._exists(role, name)
            )
            if what := next(roles, None):
                hidden = f"{name} is the name of {what}, but in these rules the constant makes it {value}"
                yield statement.remark(f"warning: {hidden}")
        warned = set[str]()
        for rule in rule_set.rules:
            for name in _names_used_as_numbers(rule):
                is_known = name in rule_set.constants or any(self._exists(role, name) for role in "av")
                if not is_known and name not in warned:
                    warned.add(name)
                    source = "--max-steps" if name == HORIZON else "a #const"
                    yield rule.statement.remark(
                        f"warning: {name} is a name and not a number, unless {source} defines it"
                    )

    @cached_property
    def _vertices(self) -> dict[str, int]:
        spell = self._terms.vertex if self._graph.grid is not None else self._terms.vertex_symbol
        return {str(spell(vertex)): vertex for vertex in range(self._graph.size)}

    def _exists(self, role: str, name: str) -> bool:
        if role == "a":
            return name in self._agent_names
        is_grid = self._graph.grid is not None and "_vertices" not in vars(self)  # spares spelling them all
        return (self._graph.find(as_cell(name)) if is_grid else self.vertex(name)) is not None

    def _why(self, role: str, name: str) -> str:
        if role == "a":
            hint = did_you_mean(name, self._agent_names) if not name.isdecimal() else ""
            return f"is not an agent{hint or f'; the first is {self._terms.agents[0]}'}"
        if self._graph.grid is not None and as_cell(name):
            return f"is not a vertex: it {self._graph.why_missing(as_cell(name))}"
        hint = did_you_mean(name, self._vertices) if self._graph.grid is None else ""
        return f"is not a vertex{hint or f'; the first is {self._terms.vertex(0)}'}"

    @staticmethod
    def _values(rule_set: RuleSet, rule: Rule, use: Use, term: AST) -> Iterator[str]:
        """The term itself, or what the user's own facts put in its place."""
        if not any(node.ast_type in _COMPUTED for node in walk(term)):
            try:
                yield str(parse_term(str(term), logger=lambda code, message: None))
            except RuntimeError:
                raise rule.statement.refusal(f"the term {term} has no value") from None
        for atom in use.beside if variable(term) else ():
            if atom.signature in rule_set.defining and term in atom.arguments:
                index = atom.arguments.index(term)
                if atom.signature in rule_set.facts:
                    yield from (row[index] for row in rule_set.fact_rows(atom.signature))


def _names_used_as_numbers(rule: Rule) -> Iterator[str]:
    """The constants in arithmetic, in an interval or in an inequality; and `horizon` anywhere."""
    if not rule.body and not _MAY_COMPUTE.search(str(rule.head)):
        return
    tree = tree_of(rule.head, rule.body)
    for literal in (item for outer in (tree.head, *tree.body) for item in (outer, *outer.nested())):
        is_ordered = any(relation[0] in "<>" for relation in literal.relations)
        todo = [
            (term, is_ordered) for term in (literal.terms[0].parts if literal.kind == ATOM else literal.terms)
        ]
        while todo:
            term, is_number = todo.pop()
            if term.kind == FUNCTION and term.name and not term.parts and (is_number or term.name == HORIZON):
                yield term.name
            todo += [(part, len(term.parts) == 2 and term.is_operation) for part in term.parts]
