"""Sorts rules into groups that depend on each other, lowest first, and says what each group rests on.

A *doubt* is a numbered assumption of the look-ahead, such as "no offset is over 3" or "this helper has
settled". The program itself derives it when it fails. What is concluded under no doubt is proven.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.counters import Counter, find_counters
from aspmapf.rules.lookahead.layouts import Layout
from aspmapf.rules.lookahead.requirements import Setting
from aspmapf.rules.lookahead.rule_analysis import Ending, Reading, Values, read_rule
from aspmapf.rules.lookahead.rule_timing import PERIOD, Measure, Timing
from aspmapf.rules.lookahead.time_uses import TWO_TIMES
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import AT, Signature, components, label
from aspmapf.rules.syntax.rule_tree import NO_HEAD, SET, RuleTree, tree_of
from aspmapf.rules.syntax.term_tree import Path, number

MEASURED, UNSETTLED, UNDETERMINED, ENDLESS, UNPROVEN = (
    "measured",
    "unsettled",
    "undetermined",
    "endless",
    "gap",
)

_DEEPEST = 12  # rounds of a recursion that wraps its time in ever more terms
_TOO_FAR = "it looks further ahead than can be grounded"


class Doubt(NamedTuple):
    kind: str
    rule: int  # its place among the dynamic rules
    why: str
    timing: Timing | None = None
    measure: Measure | None = None
    group: "Group | None" = None
    ending: Ending | None = None


@dataclass(eq=False)
class Group:
    """The rules for some predicates that depend on each other, or one constraint."""

    predicates: frozenset[Signature]
    rules: list[tuple[int, RuleTree]]
    reads: set[Signature]
    is_open: bool
    is_monotone: bool
    readings: list[Reading] = field(default_factory=list)
    must_settle: bool = False  # a recursion or a choice along time, which repeats only from some step on
    forward: bool = True
    # The doubts under which it may lack an atom, may have a false one, and may not repeat for ever.
    incomplete: frozenset[int] = frozenset()
    unsound: frozenset[int] = frozenset()
    restless: frozenset[int] = frozenset()

    @property
    def is_recursive(self) -> bool:
        return not self.predicates.isdisjoint(self.reads)

    @property
    def timings(self) -> list[Timing]:
        return [reading.timing for reading in self.readings]

    @property
    def ending_timings(self) -> list[Timing]:
        return [ending.timing for reading in self.readings for ending in reading.endings]


class Groups:
    """With `endless`, at/3 has no last step. A helper that no constraint depends on is left out."""

    def __init__(self, rule_set: RuleSet, endless: bool, values: Values, steepest: int):
        self.layouts: dict[Signature, list[Layout]] = {
            key: [layout] for key, layout in rule_set.open_recursions.items()
        }
        if endless:
            self.layouts[AT] = [((((*AT, 2),), Fraction(1)),)]
        self.doubts: list[Doubt] = []
        self.all = _needed(list(_sorted_groups(rule_set)))
        self._homes = {key: group for group in self.all for key in group.predicates}
        steady = set(rule_set.plan)
        for group in self.all:
            setting = Setting(
                self.layouts,
                rule_set.facts.keys(),
                steady,
                group.predicates,
                group.is_recursive,
                group.is_open,
                steepest,
            )
            given = {key: list(self.layouts[key]) for key in group.predicates & self.layouts.keys()}
            self._read(group, setting, values)
            whys = (ending.why for reading in group.readings for ending in reading.endings)
            if group.is_recursive and TWO_TIMES in whys:  # as where inertia keeps the time at which it began
                for key in group.predicates & self.layouts.keys():
                    del self.layouts[key]
                self.layouts |= given
                self._read(group, setting._replace(one_time=True), values)
            self._gather_doubts(group)
            steady |= set() if group.restless else group.predicates
        cases = [case for group in self.all for reading in group.readings for case in reading.cases]
        counters = (
            find_counters(cases, self.layouts, rule_set.facts, values)
            if any(group.must_settle for group in self.all)
            else {}
        )
        is_chosen = any(
            path[0][:2] in group.predicates for path in counters for group in self.all if group.is_open
        )
        self.counters = {} if is_chosen else counters

    def counters_beside(self, layout: Layout) -> dict[Path, Counter]:
        """Those that are plain arguments of the predicate, so that every atom of it has them."""
        time = layout[0][0]
        return {
            path: item
            for path, item in self.counters.items()
            if path[0][:2] == time[0][:2] and len(path) == 1
        }

    def _read(self, group: Group, setting: Setting, values: Values) -> None:
        """Again and again, since a rule may show where the heads of the others hold a time."""
        for _ in range(_DEEPEST):
            changed, group.readings = False, []
            for _, tree in group.rules:
                group.readings.append(reading := read_rule(tree, setting, values))
                for key, layout in reading.timing.layouts:
                    if layout not in self.layouts.setdefault(key, []):
                        self.layouts[key].append(layout)
                        changed = True
            guesses = {key: [layout] for timing in group.timings for key, layout in timing.guesses.items()}
            if not changed and guesses:
                self.layouts |= guesses
            elif not changed or (
                len(group.rules) == 1 and not group.is_recursive and len(reading.cases) == 1
            ):
                break
        else:
            group.readings[0].timing.gaps.append("its recursion wraps a time in ever more terms")
        timed = not group.predicates.isdisjoint(self.layouts)
        group.must_settle = timed and (group.is_recursive or group.is_open)
        group.forward = all(timing.forward for timing in group.timings)

    def _gather_doubts(self, group: Group) -> None:
        below = [self._homes[key] for key in group.reads - group.predicates if key in self._homes]
        own = [
            self._add(doubt)
            for (index, _), reading in zip(group.rules, group.readings, strict=True)
            for doubt in _doubts_of(index, reading)
        ]
        group.restless = restless_below = _union(other.restless for other in below)
        if group.must_settle:
            index, name = group.rules[-1][0], label(min(group.predicates & self.layouts.keys()))
            why = f"{name} never repeats itself after the plan ends; a counter in it may need a limit"
            group.restless |= {self._add(Doubt(UNSETTLED, index, why, group=group))}
            if group.is_open:
                why = f"{name} can be chosen at any step, however late"
                group.restless |= {self._add(Doubt(UNDETERMINED, index, why, group=group))}
        group.incomplete = _union([frozenset(own), *(other.incomplete for other in below)])
        if not group.forward or any(timing.looks_far for timing in (*group.timings, *group.ending_timings)):
            group.incomplete |= restless_below if group.is_open or group.forward else group.restless
        rises = group.is_monotone and not group.is_open
        group.unsound = _union(other.unsound for other in below) if rises else group.incomplete

    def _add(self, doubt: Doubt) -> int:
        self.doubts.append(doubt)
        return len(self.doubts) - 1


def _doubts_of(index: int, reading: Reading) -> Iterator[Doubt]:
    for timing in (reading.timing, *(ending.timing for ending in reading.endings)):
        periods = [Measure(PERIOD, number(timing.period))] * (timing.period > 1)
        yield from (Doubt(MEASURED, index, _TOO_FAR, timing, item) for item in (*timing.measures, *periods))
        yield from (Doubt(UNPROVEN, index, why) for why in timing.gaps[:1])
    for ending in reading.endings:
        yield Doubt(UNPROVEN if ending.body is None else ENDLESS, index, ending.why, ending=ending)


def _sorted_groups(rule_set: RuleSet) -> Iterator[Group]:
    rules = rule_set.dynamic_rules
    trees = [
        (index, tree) for index, rule in enumerate(rules) for tree in _apart(tree_of(rule.head, rule.body))
    ]
    reads = [_reads(tree) & rule_set.dynamic for _, tree in trees]
    heads = [{head.signature for head in tree.heads} for _, tree in trees]
    graph: dict[Signature, set[Signature]] = {}
    for derived, read in zip(heads, reads, strict=True):
        for key in derived:
            graph.setdefault(key, set()).update(read | derived)
    members = [
        (part, [place for place, keys in enumerate(heads) if keys & part]) for part in components(graph)
    ]
    for part, places in members + [(frozenset(), [place]) for place, keys in enumerate(heads) if not keys]:
        origins = [rules[trees[place][0]] for place in places]
        uses = (
            use
            for rule in origins
            if rule.body
            for use in rule.uses
            if use.atom.signature in rule_set.dynamic
        )
        yield Group(
            part,
            [trees[place] for place in places],
            set[Signature]().union(*(reads[place] for place in places)),
            is_open=any(not rule.is_constraint for rule in origins)
            and (not part or bool(part & rule_set.open)),
            is_monotone=all(use.monotone for use in uses),
        )


def _apart(tree: RuleTree) -> Iterator[RuleTree]:
    """A choice without bounds is a rule for each of its atoms."""
    if tree.head.kind != SET or tree.head.terms:
        yield tree
        return
    for element in tree.head.elements:
        head = tree.head._replace(elements=(element._replace(condition=()),))
        yield RuleTree(head, (*tree.body, *element.condition))


def _reads(tree: RuleTree) -> set[Signature]:
    literals = list(tree.body)
    for element in tree.head.elements:
        literals += element.condition if element.literal in tree.heads else element.literals
    return {key for literal in literals for key in literal.signatures}


def _needed(groups: Sequence[Group]) -> list[Group]:
    wanted, kept = set[Signature](), list[Group]()
    for group in reversed(groups):
        if group.is_open or group.rules[0][1].head == NO_HEAD or group.predicates & wanted:
            wanted |= group.reads
            kept.append(group)
    return kept[::-1]


def _union(sets: Iterable[Set[int]]) -> frozenset[int]:
    return frozenset[int]().union(*sets)
