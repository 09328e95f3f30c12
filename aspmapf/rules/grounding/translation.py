"""Rewrites a user's rules for the growing program (`lp/view.lp`).

Every predicate gets the rule set's prefix, and each helper that reads the plan a copy per shot. In the
growing program an agent's path may be missing or cut short, so a constraint that more positions could
satisfy is guarded: it fires only while the agents that it depends on are seen in full, and while the
look-ahead has no doubt about it. Each copy is then true of every plan, and so all bounds hold.
"""

from collections.abc import Iterator, Set
from functools import cached_property

from aspmapf.rules.check.rule_check import Check, Suspects
from aspmapf.rules.grounding.agent_dependencies import Dependencies, Dependency
from aspmapf.rules.lookahead.analysis import CappedRule, Program
from aspmapf.rules.lookahead.doubt_rules import doubt_atom
from aspmapf.rules.syntax.atoms import AT, LATE, MOVE, TIME_ARGUMENT, Rule, Signature
from aspmapf.rules.syntax.rule_tree import RuleTree
from aspmapf.rules.syntax.term_tree import Term, function

SHOT = "__k"

PLAN_NAMES = {AT: "seen", MOVE: "moved", LATE: "late"}


class Translation:
    """It leaves out the rules that the searches have `taken_over`, and the helpers that only those need."""

    def __init__(self, check: Check, taken_over: Set[int] = frozenset()):
        self._rule_set = rule_set = check.rule_set
        self._settled = f"{rule_set.prefix}_settled({SHOT})"
        self.exact = False  # whether a stray position could satisfy some rule, or raise a doubt about it
        self._guards: dict[int, list[str]] = {}  # of the rules that can forbid a plan, or make it dearer
        self._open_guards: list[str] = []
        self._dependencies: dict[int, Dependencies] = {}
        for index in rule_set.judging_rules(taken_over):
            rule = rule_set.dynamic_rules[index]
            if rule.is_constraint or (rule.is_normal and rule.heads[0].signature in rule_set.costs):
                self._guard_constraint(rule, index)
            else:
                dependencies = Dependencies(rule_set, rule, keep_globals=False).all
                self._open_guards += map(self._guard, dependencies)
                self.exact |= bool(dependencies)
                self._guards[index] = [self._settled]
        self.exact |= not check.lookahead.doubted_rules.isdisjoint(self._guards)
        self.origins = rule_set.rules_in_use(taken_over)
        self.read = rule_set.read_by(self._guards)

    @property
    def facts(self) -> str:
        return self._rule_set.fact_text(
            sorted(self.read & self._rule_set.facts.keys()), self._rule_set.prefix
        )

    @cached_property
    def suspects(self) -> Suspects:
        """Also for a constraint that is left out: a plan from elsewhere may break it."""
        rule_set, found = self._rule_set, dict(self._dependencies)
        for index, rule in enumerate(rule_set.dynamic_rules):
            if rule.is_constraint and index not in {*found, *rule_set.counts_of_costs}:
                found[index] = Dependencies(rule_set, rule)
        return {
            index: [
                (agent, [f"__agent({agent})", *map(str, conditions)]) for agent, conditions in each.suspects
            ]
            for index, each in found.items()
        }

    def rules(self, program: Program, trusted: bool) -> Iterator[str]:
        """One copy. If the look-ahead is `trusted` despite its doubts, the copy proves nothing."""
        yield f"{self._settled} :- {'; '.join(self._open_guards) or '#true'}."
        doubts: set[int] = set()
        for rule in (rule for rule in program.rules if rule.origin in self.origins):
            if self._is_simple(self._rule_set.dynamic_rules[rule.origin]):
                yield from self._new_instances(rule)
                continue
            own = sorted(rule.doubts) if rule.origin in self._guards and not trusted else []
            doubts.update(own)
            tree = rule.tree.plus(doubt_atom(index, negations=1) for index in own)
            yield self._renamed(tree).spelt(self._guards.get(rule.origin, ()))
        for tree in program.restraints if trusted else ():
            doubts.update(int(literal.terms[0].parts[0].name) for literal in tree.body)
            yield str(self._renamed(tree))
        yield from (
            str(self._renamed(rule)) for index in sorted(doubts) for rule in program.doubt_rules(index)
        )

    def _guard_constraint(self, rule: Rule, index: int) -> None:
        dependencies = self._dependencies[index] = Dependencies(self._rule_set, rule)
        guards = list(
            dict.fromkeys(
                self._guard(dependency) for dependency in dependencies.all if not dependency.monotone
            )
        )
        self.exact |= bool(guards)
        self._guards[index] = guards + [self._settled] * dependencies.reads_open

    def _is_simple(self, rule: Rule) -> bool:
        """A constraint against positions or moves, whose ground instances never change."""
        if not rule.is_constraint:
            return False
        uses = [use for use in rule.uses if use.atom.signature in self._rule_set.dynamic]
        timed = self._rule_set.plan & set(TIME_ARGUMENT)
        return bool(uses) and all(
            use.positive and not use.nested and use.atom.signature in timed for use in uses
        )

    def _new_instances(self, rule: CappedRule) -> Iterator[str]:
        """Those of a simple constraint that have a new position."""
        tree = self._renamed(rule.written)
        for old, new in zip(rule.written.body, tree.body, strict=True):
            if old.is_positive_atom and old.signature in self._rule_set.plan:
                agent, *_, vertex, time = new.terms[0].parts
                fresh = new._replace(terms=(function("fresh", function(SHOT), agent, vertex, time),))
                yield str(tree._replace(body=(fresh, *tree.body)))

    def _guard(self, dependency: Dependency) -> str:
        static = (item for item in dependency.conditions if item.signature not in self._rule_set.dynamic)
        conditions = [f"agent({dependency.agent})", *(f"{self._rule_set.prefix}{item}" for item in static)]
        return f"within({SHOT},{dependency.agent}) : {', '.join(conditions)}"

    def _renamed(self, tree: RuleTree) -> RuleTree:
        def rename(atom: Term) -> Term:
            signature: Signature = atom.name, len(atom.parts)
            if signature in self._rule_set.plan:
                return atom._replace(name=PLAN_NAMES[signature])
            if signature in self._rule_set.facts:
                return atom._replace(name=self._rule_set.prefix + atom.name)
            if signature in self._rule_set.costs:
                return function("owes", function(SHOT), *atom.parts)
            # With the shot as one more argument, a copy of p/1 could be taken for a fact of p/2.
            return function(f"{self._rule_set.prefix}_shot_{atom.name}", function(SHOT), *atom.parts)

        return tree.mapped(rename, atoms_only=True)
