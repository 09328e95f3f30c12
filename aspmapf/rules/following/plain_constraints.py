"""Reads each constraint and each cost for what the searches can take over."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from aspmapf.asp.programs import LIBRARY
from aspmapf.asp.statements import Statement
from aspmapf.model.pools import goals_of
from aspmapf.rules.check.breaches import as_constraints
from aspmapf.rules.fingerprints import STOCK
from aspmapf.rules.following.closures import Closures
from aspmapf.rules.following.gaps import gap
from aspmapf.rules.following.prices import Price, prices_of
from aspmapf.rules.following.statics import Statics, Unanswerable
from aspmapf.rules.following.unfolding import Form, Unfolder
from aspmapf.rules.following.visits import Demand, demands
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import AT, MOVE, Rule
from aspmapf.rules.syntax.rule_tree import ATOM, Literal, tree_of
from aspmapf.rules.tasks.goal_rules import barred_goals
from aspmapf.rules.vocabulary import DECLARATION, FIRST_MODE, is_library
from aspmapf.search.links import FAR
from aspmapf.search.spacing import MOST_GAPS, Gap
from aspmapf.search.timetable import ANY, STANDING, Closure


@dataclass
class Readings:
    """What the rules were found to say, each with its statement.

    `taken_over` has, for each rule set, the dynamic rules that need no grounding if the searches follow them.
    """

    closures: list[tuple[Statement, Closure]] = field(default_factory=list)
    waits: list[tuple[Statement, Closure]] = field(default_factory=list)  # that are closed for good
    demands: list[tuple[Statement, Demand | None]] = field(default_factory=list)
    declarations: list[tuple[Statement, RuleSet, int]] = field(default_factory=list)
    barred_goals: list[tuple[Statement, int, int]] = field(default_factory=list)  # an agent, a vertex
    gaps: list[Gap] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    taken_over: dict[RuleSet, set[int]] = field(default_factory=dict)
    unfollowed: list[Statement] = field(default_factory=list)


def read_plainly(files: RuleFiles) -> Readings:
    found = Readings()
    for rule_set in files.book.rule_sets:
        found.taken_over[rule_set] = set()
        if rule_set.dynamic_rules:
            _Reader(files, rule_set, found).read()
    return found


class _Reader:
    def __init__(self, files: RuleFiles, rule_set: RuleSet, found: Readings):
        book, self._files, self._rule_set, self._found = files.book, files, rule_set, found
        self._names, self._unfolder = book.names, Unfolder(rule_set)
        self._statics = Statics(rule_set, book.terms, files.instance.graph)

    def read(self) -> None:
        rule_set, found = self._rule_set, self._found
        for index, rule in enumerate(rule_set.dynamic_rules):
            if index in rule_set.counts_of_costs:
                continue
            if rule.is_constraint and is_library(rule):
                self._read_declaration(rule, index)
            elif rule.is_normal and rule.heads[0].signature in rule_set.costs:
                self._read_cost(rule, index)
            elif (barred := barred_goals(rule, rule_set, self._files.book)) is not None:
                found.barred_goals += [(rule.statement, *pair) for pair in barred]
            else:
                followed = [self._follows(form, rule.statement) for form in self._forms(rule)]
                found.unfollowed += [rule.statement] * (not all(followed))

    def _read_declaration(self, constraint: Rule, index: int) -> None:
        """The library has its meaning only if it is whole, and reads nothing but facts."""
        rule_set, library = self._rule_set, set(STOCK[LIBRARY].statements)
        beside = [rule for rule in rule_set.rules if rule.statement.file == constraint.statement.file]
        own = {
            head.signature for rule in beside if rule.statement.fingerprint in library for head in rule.heads
        }
        rules = [rule.statement for key in own for rule in rule_set.defining[key]]
        declaring = [rule.statement for rule in rule_set.defining.get(FIRST_MODE, ())]
        is_whole = library <= {
            item.fingerprint for item in rule_set.statements if item.file == constraint.statement.file
        }
        is_whole &= all(item.fingerprint in library for item in rules) and {AT, MOVE} <= rule_set.plan
        if is_whole and DECLARATION.isdisjoint(rule_set.dynamic):
            self._found.declarations += [(statement, rule_set, index) for statement in declaring[:1]]
        else:
            self._found.unfollowed.append((declaring or [constraint.statement])[0])

    def _read_cost(self, rule: Rule, index: int) -> None:
        rule_set, goals = self._rule_set, self._files.tasks.goals
        others = [item for key in rule_set.costs for item in rule_set.defining[key] if item is not rule]
        cost, *rivals = (tree_of(item.head, item.body) for item in (rule, *others))
        try:
            prices = prices_of(cost, rivals, self._unfolder, self._statics, self._names)
            for agent, source, vertex, _ in (price.steps for price in prices if self._files.book.parks):
                # A parked agent would go on paying.
                own = set(goals) if agent == ANY else [goals[agent]]
                if source in (STANDING, vertex) and (
                    vertex == ANY or any(vertex in goals_of(goal) for goal in own)
                ):
                    raise Unanswerable
        except Unanswerable:
            self._found.unfollowed.append(rule.statement)
        else:
            self._found.prices += prices
            self._found.taken_over[rule_set].add(index)

    def _forms(self, rule: Rule) -> Iterator[Form]:
        tree = tree_of(rule.head, rule.body)
        for constraint in as_constraints(tree)[1]:
            body: list[Literal] = list(constraint.body)
            if tree.head.kind == ATOM and self._rule_set.defining[tree.head.signature] == [rule]:
                body.remove(tree.head._replace(negations=1))  # `bad :- ..., not bad.`
            yield from self._unfolder.forms(body)

    def _follows(self, form: Form, rule: Statement) -> bool:
        """Keep what the form says of any plan. True if the searches then know all of it."""
        found, statics = self._found, self._statics
        try:
            if len(form.positions) == 1 and not form.other:
                soon = 4 * max(64, *(steps for steps in self._files.dist if steps < FAR), 0)
                soon *= 1 + max(map(len, self._files.instance.stops))
                closures, exact = Closures(statics, self._names, soon, self._files.book.max_steps).of(form)
                for closure in closures:
                    kind = found.waits if closure.source == closure.vertex else found.closures
                    kind.append((rule, closure))
                return exact
            if len(form.positions) == 2 and not form.other and len(found.gaps) < MOST_GAPS:
                found.gaps.append(gap(form, statics, self._names))
                return True
            if (
                not form.positions
                and len(form.other) == 1
                and (absence := self._unfolder.absence(form.other[0]))
            ):
                wanted, exact = demands(form, absence, self._unfolder, statics)
                found.demands += [(rule, demand) for demand in wanted]
                return exact
        except Unanswerable:
            return False
        return not form.positions and not form.other
