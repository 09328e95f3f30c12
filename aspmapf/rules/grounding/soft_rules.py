"""Rewrites rules for `lp/neighbourhood.lp`: a constraint tells that it is broken, and whom to blame."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set

from aspmapf.rules.check.breaches import as_constraints, shown_variables
from aspmapf.rules.check.rule_check import Check
from aspmapf.rules.grounding.agent_dependencies import ANYONE, Dependencies
from aspmapf.rules.lookahead.analysis import Program
from aspmapf.rules.syntax.atoms import AT, MOVE, Signature, is_anonymous
from aspmapf.rules.syntax.rule_tree import atom
from aspmapf.rules.syntax.term_tree import Term, function, number, variable

_MANY_FACTS = 500


class SoftRules:
    """`kind` is rule or conflict. `names` gives the plan's predicates other names.

    The rules are *local* if each instance depends on one agent. Then they need only see the free agents.
    """

    def __init__(
        self, check: Check, kind: str, names: Mapping[Signature, str], left_out: Set[int] = frozenset()
    ):
        self.check, self._kind, self._names = check, kind, names
        self._rule_set = rule_set = check.rule_set
        self._prefix = rule_set.prefix or "stock_"
        self._in_use = rule_set.rules_in_use(left_out)
        self.read = rule_set.read_by(self._in_use)
        self._by_vertex: dict[str, list[str]] = defaultdict(list)
        keys = [key for key in sorted(self.read & rule_set.facts.keys()) if not self._index(key)]
        self.facts = rule_set.fact_text(keys, self._prefix)
        self._given = set(keys)
        rules = {index: rule_set.dynamic_rules[index] for index in rule_set.judging_rules(left_out)}
        self._dependencies = {index: Dependencies(rule_set, rule) for index, rule in rules.items()}
        judging = [
            (rule, self._dependencies[index])
            for index, rule in rules.items()
            if rule.is_constraint or any(head.signature in rule_set.costs for head in rule.heads)
        ]
        self.is_local = not rule_set.open and all(
            len(agents := {item.agent for item in found.all}) <= 1
            and all(agent in rule.globals or "__" not in agent for agent in agents)
            for rule, found in judging
        )

    def facts_about(self, vertices: Iterable[str]) -> Iterable[str]:
        """What `facts` leaves out, as far as it matters while the agents keep to these vertices."""
        return dict.fromkeys(
            fact
            for vertex in (vertices if self._by_vertex else ())
            for fact in self._by_vertex.get(vertex, ())
        )

    def _index(self, key: Signature) -> bool:
        """File a large predicate by vertex, if the rules read it only about vertices that an agent is on."""
        rule_set, places = self._rule_set, set[int]()
        if len(rule_set.facts[key]) < _MANY_FACTS:
            return False
        for use in (
            use for i in self._in_use for use in rule_set.dynamic_rules[i].uses if use.atom.signature == key
        ):
            positions = (item for item in use.beside if item.signature in rule_set.plan & {AT, MOVE})
            on = [term for item in positions for term in item.arguments[1:-1] if not is_anonymous(term)]
            if (place := next((i for i, term in enumerate(use.atom.arguments) if term in on), None)) is None:
                return False
            places.add(place)
        for fact, row in zip(rule_set.spelt_facts(key), rule_set.fact_rows(key), strict=True):
            for place in places:
                self._by_vertex[row[place]].append(f"{self._prefix}{fact}.")
        return bool(places)

    def concerned(self) -> Iterator[str]:
        """Rules for concerned/1: the agents whose paths could matter, by the facts alone."""
        rule_set = self._rule_set
        for index in self._dependencies:
            for agent, conditions, _ in Dependencies(
                rule_set, rule_set.dynamic_rules[index], keep_globals=False
            ).all:
                static = (f"{self._prefix}{item}" for item in conditions if item.signature in self._given)
                yield f"concerned({agent}) :- {', '.join([f'agent({agent})', *static])}."

    def rules(self, program: Program, only_free: bool) -> Iterator[str]:
        for place, rule in enumerate(rule for rule in program.rules if rule.origin in self._in_use):
            dependencies = self._dependencies.get(rule.origin)
            # No path can help a rule that only restricts a choice.
            if not dependencies or not dependencies.all:
                yield str(rule.tree.mapped(self._renamed, atoms_only=True))
                continue
            rest, constraints = as_constraints(rule.tree)
            if rest:
                yield str(rest.mapped(self._renamed, atoms_only=True))
            for tree, written in zip(constraints, as_constraints(rule.written)[1], strict=False):
                values = map(variable, shown_variables(written, set()))
                instance = function(self._prefix, number(place), *values)
                broken = function("broken", function(self._kind), instance)
                guards = {f"free({item.agent})" for item in dependencies.all if only_free}
                yield (
                    tree.mapped(self._renamed, atoms_only=True)
                    ._replace(head=atom(broken))
                    .spelt(sorted(guards))
                )
                # Those whom the instance names, and only failing that, anybody who could help.
                named = [
                    item
                    for item in dependencies.suspects
                    if "__V" not in item.agent and item.agent != ANYONE.agent
                ]
                for agent, conditions in named or dependencies.suspects:
                    body = [
                        broken,
                        f"agent({agent})",
                        *(item._replace(name=self._name(item.signature)) for item in conditions),
                    ]
                    yield f"blamed({self._kind},{instance},{agent}) :- {', '.join(map(str, body))}."

    def _renamed(self, term: Term) -> Term:
        return term._replace(name=self._name((term.name, len(term.parts))))

    def _name(self, key: Signature) -> str:
        if key in self._rule_set.plan:
            return self._names.get(key, key[0])
        return "owes" if key in self._rule_set.costs else self._prefix + key[0]
