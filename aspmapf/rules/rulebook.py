"""Everything that a run under `--rules` or an edited model needs to know about its rules."""

from collections.abc import Callable
from functools import cached_property

from clingo import Symbol, SymbolType

from aspmapf.asp.programs import TASK_LIBRARY
from aspmapf.asp.schema import Dist, template
from aspmapf.asp.statements import Statement
from aspmapf.model.errors import InputError
from aspmapf.model.options import Options
from aspmapf.model.pools import goals_of
from aspmapf.rules.check.plan_facts import OF_EVERY_ENCODING, OF_SOME_ENCODINGS, PlanFacts
from aspmapf.rules.check.rule_check import Check
from aspmapf.rules.costs import as_helpers, checked_levels
from aspmapf.rules.edits import DIST, PAYS, ROBUST_STEPS, STEP, WEIGHT, Edits
from aspmapf.rules.renaming import renamed
from aspmapf.rules.rule_set import Given, RuleSet, check_supported, rules_of
from aspmapf.rules.syntax.atoms import AT, LATE, MOVE, label
from aspmapf.rules.tasks.task_facts import for_rules
from aspmapf.rules.tasks.task_rules import TaskRules
from aspmapf.rules.vocabulary import AGENT, AGENT_FACTS, EDGE, GOAL, HOME, START, VERTEX, is_task_library

_VOCABULARY = {*AGENT_FACTS, VERTEX, EDGE, AT, MOVE}


class Rulebook:
    """The rule sets applied to one instance: the edits, any rules in the task files, and last `--rules`.

    Ask for `steps` first, since the distances follow from them, and then call `complete`.
    """

    def __init__(
        self,
        tasks: TaskRules,
        edits: Edits,
        rules: list[Statement],
        parks: bool,
        options: Options,
        note: Callable[[str], None],
    ):
        self.edits, self.parks, self.max_steps, self._note = edits, parks, options.max_steps, note
        self.tasks, self.terms, self.names, self._robust = tasks, tasks.terms, tasks.names, options.robust
        self.added = _added_rules(rules, options.max_steps)
        self.rule_sets = [edits.rule_set, *[tasks.rule_set] * bool(tasks.rule_set.dynamic_rules), self.added]
        self.levels = [0]  # of the costs, highest first
        self._dist: Callable[[], list[int]] = list
        for rule_set in (edits.rule_set, self.added):
            for warning in rule_set.undefined(self.given_to(rule_set).keys() - {HOME}):
                note(warning + _task_hint(warning))

    @cached_property
    def steps(self) -> list[tuple[int, int]] | None:
        """The edited step/2, waits included; None if it is the stock one."""
        if not self.edits.changes_steps:
            return None
        rule_set = self.edits.rule_set
        rules = rule_set.defining.get(STEP, [])
        added = [rule.statement for rule in rules if rule.statement in self.edits.added]
        refusal = (added or self.edits.added)[0].refusal if self.edits.added else InputError
        if DIST in rule_set.needed_for([STEP]):
            raise refusal("step/2 may not depend on dist/2, which follows from it")
        steps = []
        for atom in rule_set.evaluate({STEP}, self.given_to(rule_set))[STEP]:
            source, target = map(self.names.vertex, atom.arguments)
            if source is None or target is None:
                raise refusal(f"{atom} leaves the graph; a step must lead from a vertex/1 to a vertex/1")
            steps.append((source, target))
        return steps

    @property
    def has_costs(self) -> bool:
        return bool(self.added.costs)

    @property
    def reads_distances(self) -> bool:
        rule_set = self.edits.rule_set
        return not rule_set.needed_for([*rule_set.read, PAYS]).isdisjoint({DIST, LATE})

    def complete(self, dist: Callable[[], list[int]]) -> None:
        """Work out the static predicates. `dist` is called only if a rule reads the shortest distances."""
        self._dist = dist
        for rule_set in self.rule_sets:
            rule_set.facts |= rule_set.evaluate(rule_set.read - rule_set.dynamic, self.given_to(rule_set))
            for warning in self.names.warnings(rule_set):
                self._note(warning)
        self.levels = checked_levels(self.added)

    def weights(self, file: str) -> list[int]:
        """What each agent pays for a step, by the rules in that file."""
        facts = self.edits.rule_set.evaluate(
            {PAYS, WEIGHT} - self.edits.rule_set.dynamic, self.given_to(self.edits.rule_set)
        )
        for name in (atom.arguments[0] for atom in facts.get(WEIGHT, ())):
            if name not in self.names.agents:
                self._note(f"{file}: warning: weight/2 names {name}, which is not an agent")
        found: list[list[Symbol]] = [[] for _ in self.terms.agents]
        for name, weight in (atom.arguments for atom in facts[PAYS]):
            found[self.names.agents[name]].append(weight)
        for agent, weights in zip(self.terms.agents, found, strict=True):
            if len(weights) != 1:
                listed = " and ".join(map(str, sorted(weights))) or "none"
                raise InputError(f"agent {agent} needs one weight in its penalty, but has {listed}", file)
            if weights[0].type != SymbolType.Number or weights[0].number < 1:
                cause = "a weight is a number from 1 up, or nothing would limit the agent's delay"
                raise InputError(f"agent {agent} has the weight {weights[0]}; {cause}", file)
        return [weights[0].number for weights in found]

    @cached_property
    def checks(self) -> list[Check]:
        """One for each rule set."""
        facts = PlanFacts(self.terms, self._dist, self.parks, self.max_steps)
        return [Check(rule_set, facts) for rule_set in self.rule_sets]

    @cached_property
    def conflict_check(self) -> Check:
        """For the stock conflict rules that an edit has kept, which see an agent only until it arrives."""
        statements = self.edits.kept_conflicts
        plan = OF_EVERY_ENCODING | (OF_SOME_ENCODINGS & self.edits.derived)
        rule_set = RuleSet("", statements, list(rules_of(statements)), plan)
        rule_set.facts = rule_set.evaluate(rule_set.read - rule_set.dynamic, self._given)
        return Check(rule_set, PlanFacts(self.terms, self._dist))

    def given_to(self, rule_set: RuleSet) -> Given:
        if rule_set is self.tasks.rule_set:
            return {**self.tasks.given, HOME: self._given[HOME]}
        is_edit = rule_set is self.edits.rule_set
        given = {key: facts for key, facts in self._given.items() if is_edit or key in {*_VOCABULARY, HOME}}
        return {**given, **(for_rules(self.terms) if any(map(is_task_library, rule_set.rules)) else {})}

    @cached_property
    def _given(self) -> Given:
        terms, goals = self.terms, self.tasks.goals
        fixed = [
            (name, goal) for name, goal in zip(terms.agents, goals, strict=True) if isinstance(goal, int)
        ]
        return {
            AGENT: terms.agent_names,
            START: terms.start_facts,
            GOAL: lambda: terms.goal_facts(goals_of(goal).tolist() for goal in goals),
            HOME: lambda: (f"{HOME[0]}({name},{terms.vertex(goal)})." for name, goal in fixed),
            VERTEX: terms.vertex_facts,
            EDGE: terms.edge_facts,
            **({ROBUST_STEPS: lambda: [f"{ROBUST_STEPS[0]}({self._robust})."]} if self._robust else {}),
            DIST: lambda: (template(Dist) % pair for pair in zip(terms.agents, self._dist(), strict=True)),
        }


def _task_hint(warning: str) -> str:
    named = any(f" {name}," in warning for name in ("takes/2", "stop/3", "stop/4", "anywhere/1"))
    return f'; for the tasks, #include "{TASK_LIBRARY}"' * named


def _added_rules(statements: list[Statement], max_steps: int | None) -> RuleSet:
    check_supported(statements, costs=True)
    statements = list(as_helpers(renamed(statements, _VOCABULARY)))
    rules = list(rules_of(statements))
    for statement in statements:
        if (statement.part, statement.parameters) != ("base", ()):
            raise statement.refusal(f"the part {statement.part} is refused: it would never be grounded")
    for rule in rules:
        for signature in (head.signature for head in rule.heads if head.signature in _VOCABULARY):
            raise rule.statement.refusal(
                f"a rule for {label(signature)} is refused: --rules can only forbid plans. Write a "
                "constraint, rename the helper, or edit the model (see `aspmapf encodings`)"
            )
    return RuleSet("rules_", statements, rules, {AT, MOVE}, max_steps)
