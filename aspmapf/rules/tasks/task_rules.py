"""The files of `lp/tasks/` that a run needs, applied to its instance: each agent's memories and goals."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from aspmapf.asp.statements import read_statements
from aspmapf.asp.terms import Terms
from aspmapf.formats.files import read_text
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.pools import Pool
from aspmapf.rules.fingerprints import is_unchanged, task_files
from aspmapf.rules.renaming import renamed
from aspmapf.rules.rule_set import RuleSet, check_supported, rules_of
from aspmapf.rules.syntax.atoms import AT, MOVE, Rule, Signature, label
from aspmapf.rules.tasks.task_facts import for_task_files
from aspmapf.rules.vocabulary import DECLARATION, FIRST_MODE, Names, is_library

_POOL, _MEMBER, _CLAIMS = ("pool", 2), ("member", 2), ("claims", 1)
_READ_BY_PYTHON = DECLARATION | {_POOL, _MEMBER, _CLAIMS}
_ANYWHERE = "anywhere"


class TaskRules:
    """`files` are by task, such as `stops`, and `edited` names those that are not stock.

    Whatever in them reads the plan is a rule like any other. The stock rule about closed places is left out
    unless it is `as_text`, since the searches and the validator know it.
    """

    def __init__(self, instance: Instance, options: Options, as_text: bool, note: Callable[[str], None]):
        self.instance, self.terms = instance, Terms(instance, named=True)
        self.names, self.given = Names(self.terms), for_task_files(self.terms, options)
        paths = task_files(instance, options)
        self.files = {Path(name).stem: path for name, path in paths.items()}
        self.edited = [Path(name).stem for name, path in paths.items() if not is_unchanged(name, path)]
        read = [path for task, path in self.files.items() if task != "closed" or as_text or self.edited]
        statements = read_statements(read, read_text)
        if self.edited:
            check_supported(statements)
            statements = renamed(statements, {*self.given, AT, MOVE})
        rules = [rule for rule in rules_of(statements) if not is_library(rule)]
        self.rule_set = RuleSet(
            "task_", statements, rules, {AT, MOVE}, options.max_steps, is_stock=not self.edited
        )
        if self.edited:
            self._check(note)
        self.rule_set.facts = self.rule_set.evaluate(_READ_BY_PYTHON, self.given) if rules else {}
        self.goals = self._pools() if "goals" in self.files else list[int | Pool](instance.goals)

    @property
    def has_memories(self) -> bool:
        return bool(self.rule_set.facts.get(FIRST_MODE))

    @property
    def closures(self) -> tuple[tuple[int, int, int], ...]:
        """Those of the instance, if they have their stock meaning."""
        return () if "closed" in self.edited else self.instance.closures

    def _check(self, note: Callable[[str], None]) -> None:
        rule_set = self.rule_set
        for statement in rule_set.statements:
            if (statement.part, statement.parameters) != ("base", ()):
                raise statement.refusal(f"the part {statement.part} is refused: it would never be grounded")
        for key, rules in rule_set.defining.items():
            if key in {*self.given, AT, MOVE}:
                raise rules[0].statement.refusal(f"a rule for {label(key)} is refused: change the instance")
            if key in _READ_BY_PYTHON and key in rule_set.dynamic:
                rule = next((rule for rule in rules if rule.body and self._is_dynamic(rule)), rules[0])
                raise rule.statement.refusal(
                    f"{label(key)} must follow from the instance alone, not from the plan or a choice"
                )
        for warning in rule_set.undefined(self.given):
            note(warning)

    def _is_dynamic(self, rule: Rule) -> bool:
        return any(use.atom.signature in self.rule_set.dynamic for use in rule.uses)

    def _pools(self) -> list[int | Pool]:
        members: dict[str, list[int]] = defaultdict(
            list, {_ANYWHERE: list(range(self.instance.graph.listed))}
        )
        for pool, place in self._rows(_MEMBER):
            if (vertex := self.names.vertex(place)) is None:
                raise self.rule_set.defining[_MEMBER][0].statement.refusal(
                    f"the goal {place} is not a vertex"
                )
            members[pool].append(vertex)
        own: dict[str, set[str]] = defaultdict(set)
        for agent, pool in self._rows(_POOL):
            own[agent].add(pool)
        claims = {agent for (agent,) in self._rows(_CLAIMS)}
        keys = [(frozenset(own[name]), name in claims) for name in map(str, self.terms.agent_symbols)]
        found: dict[tuple[frozenset[str], bool], int | Pool] = {}
        for pools, claimed in set(keys):
            goals = np.array(sorted({goal for pool in pools for goal in members[pool]}), np.int32)
            found[pools, claimed] = int(goals[0]) if len(goals) == 1 and not claimed else Pool(goals, claimed)
        return [found[key] for key in keys]

    def _rows(self, key: Signature) -> list[list[str]]:
        return self.rule_set.fact_rows(key) if key in self.rule_set.facts else []
