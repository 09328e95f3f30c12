"""Which agents a rule depends on, found by following its helpers down to the plan.

The answer may name too many agents, never too few: what is not understood is taken to be anyone.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

from clingo.ast import AST, ASTType

from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import Atom, Rule, Signature, Use, variable

Arguments = tuple[str | None, ...]  # each as text, or None where it is unknown

_MOST_STEPS = 400  # helpers that call each other in many ways are not followed to the end
_MOST_CONDITIONS = 3
_HAS_VARIABLE = re.compile(r"(?:^|[(,])_*[A-Z]")


class Condition(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    variables: frozenset[str]

    @property
    def signature(self) -> Signature:
        return self.name, len(self.arguments)

    def __str__(self) -> str:
        return f"{self.name}({','.join(self.arguments)})"


class Dependency(NamedTuple):
    """The agents that fit `agent` under the conditions. The rule's global variables keep their values."""

    agent: str
    conditions: tuple[Condition, ...]
    monotone: bool  # more positions of these agents can only make the rule fire


ANYONE = Dependency("__Anyone", (), False)


class Suspect(NamedTuple):
    """An agent to blame when a rule fires, and the conditions on that agent."""

    agent: str
    conditions: list[Condition]


class _Names(dict[str, str]):
    """What each variable of one rule stands for; a variable that is not known gets a name of its own."""

    def __init__(self, scope: int, known: Mapping[str, str]):
        super().__init__(known)
        self._scope = scope

    def __missing__(self, name: str) -> str:
        return f"__V{self._scope}_{name}"

    def spell(self, term: AST) -> str | None:
        if name := variable(term):
            return self[name]
        if term.ast_type == ASTType.SymbolicTerm:
            return str(term)
        if term.ast_type != ASTType.Function:
            return None
        parts = [self.spell(argument) for argument in term.arguments]
        if None in parts:
            return None
        single = "," * (len(parts) == 1 and not term.name)
        return f"{term.name}({','.join(filter(None, parts))}{single})"

    def condition(self, atom: Atom) -> Condition:
        arguments = tuple(self.spell(argument) or "_" for argument in atom.arguments)
        values = (self[name] for argument in atom.arguments if (name := variable(argument)))
        return Condition(atom.name, arguments, frozenset(filter(_HAS_VARIABLE.search, values)))


class Dependencies:
    """The dependencies of one rule. `reads_open` tells whether it also depends on an open predicate."""

    def __init__(self, rule_set: RuleSet, rule: Rule, keep_globals: bool = True):
        self._rule_set, self._scopes = rule_set, count()
        self._fixed = rule.globals if keep_globals else set()
        self.reads_open = bool(rule_set.needed_for(use.atom.signature for use in rule.uses) & rule_set.open)
        names = _Names(next(self._scopes), {name: name for name in self._fixed})
        self.all = list(dict.fromkeys(self._of_rule(rule, names, (), True, {})))

    @property
    def suspects(self) -> list[Suspect]:
        """A literal such as at(_,_,T) only supplies the times, and points to nobody."""
        dynamic = self._rule_set.dynamic
        return [
            Suspect(item.agent, [c for c in item.conditions if item.monotone or c.signature not in dynamic])
            for item in self.all
            if item != ANYONE._replace(monotone=True)
        ]

    def _of_rule(
        self,
        rule: Rule,
        names: _Names,
        conditions: tuple[Condition, ...],
        monotone: bool,
        callers: Mapping[tuple[Signature, bool], Arguments],
    ) -> Iterator[Dependency]:
        rule_set = self._rule_set
        for use in rule.uses:
            if use.atom.signature not in rule_set.dynamic - rule_set.open:
                continue
            # Two elements may use one name for two local variables.
            local = _Names(next(self._scopes), {name: names[name] for name in rule.globals})
            known = (*conditions, *(local.condition(atom) for atom in use.beside))
            if use.atom.signature in rule_set.plan:
                yield self._dependency(local.spell(use.atom.arguments[0]), known, monotone and use.monotone)
            else:
                yield from self._of_helper(use, local, known, monotone and use.monotone, callers)

    def _of_helper(
        self,
        use: Use,
        names: _Names,
        conditions: tuple[Condition, ...],
        monotone: bool,
        callers: Mapping[tuple[Signature, bool], Arguments],
    ) -> Iterator[Dependency]:
        arguments: Arguments = tuple(names.spell(argument) for argument in use.atom.arguments)
        place = self._rule_set.owners.get(use.atom.signature)
        if place is not None and arguments[place] is not None:
            yield self._dependency(arguments[place], conditions, monotone and self._is_monotone(use))
            return
        key = use.atom.signature, monotone
        if key in callers:  # a recursion: follow it again only with less known
            arguments = tuple(
                new if new == old else None for new, old in zip(arguments, callers[key], strict=True)
            )
            if arguments == callers[key]:
                return
        for rule in self._rule_set.defining[use.atom.signature]:
            if (scope := next(self._scopes)) > _MOST_STEPS:
                yield ANYONE
                return
            pairs = zip(map(variable, rule.heads[0].arguments), arguments, strict=True)
            inner = _Names(scope, {name: argument for name, argument in pairs if name and argument})
            yield from self._of_rule(rule, inner, conditions, monotone, {**callers, key: arguments})

    def _is_monotone(self, use: Use) -> bool:
        rule_set = self._rule_set
        helpers = rule_set.needed_for([use.atom.signature]) & rule_set.dynamic - rule_set.plan
        uses = (inner for key in helpers for rule in rule_set.defining[key] for inner in rule.uses)
        return all(inner.monotone for inner in uses if inner.atom.signature in rule_set.dynamic)

    def _dependency(self, agent: str | None, conditions: tuple[Condition, ...], monotone: bool) -> Dependency:
        if agent is None:
            return ANYONE._replace(monotone=monotone)
        return Dependency(agent, self._nearest(agent, conditions), monotone)

    def _nearest(self, agent: str, conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        """A few of the conditions that narrow down the agent. All of them would multiply in size."""
        kept: dict[Signature, Condition] = {}
        known = {agent} - self._fixed
        while len(kept) < _MOST_CONDITIONS:
            is_timed = any(key in self._rule_set.dynamic for key in kept)
            found = (
                item
                for item in conditions
                if item.variables & known
                and item.signature not in kept
                and not (is_timed and item.signature in self._rule_set.dynamic)
            )
            if (item := next(found, None)) is None:
                break
            kept[item.signature] = item
            known |= item.variables - self._fixed
        return tuple(kept.values())
