"""The look-ahead of a rule set: a finite program for plans that end by a given step, and its doubts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from clingo import Symbol

from aspmapf.rules.lookahead.cutoffs import cut_variables
from aspmapf.rules.lookahead.doubt_rules import DoubtRules, doubt_atom
from aspmapf.rules.lookahead.groups import UNSETTLED, Group, Groups
from aspmapf.rules.lookahead.horizon import FIRST_WAIT, Horizon, Sizes
from aspmapf.rules.lookahead.layouts import fitting
from aspmapf.rules.lookahead.rule_analysis import Reading
from aspmapf.rules.lookahead.time_caps import not_past, with_caps
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rule_tree import NO_HEAD, RuleTree
from aspmapf.rules.syntax.term_tree import BLANK, Term, of_symbol

MOST_STEPS = 40_000  # past a plan's end, that are ever grounded
FAR_STEPS = 500  # past a plan's end, to which a rule without a proof is checked

_LONGEST_WAIT = 512
_OTHER_PERIODS = {4: 2, 16: 3, 64: 4, 256: 5}  # tried for a choice, by the wait that has just failed


class CappedRule(NamedTuple):
    origin: int  # its place among the rule set's dynamic rules
    written: RuleTree
    tree: RuleTree  # with caps
    doubts: frozenset[int]  # under any of these it may forbid a plan wrongly


class Program(NamedTuple):
    last_step: int  # of at/3, where that has no end
    rules: list[CappedRule]
    # Choices past the caps escape every constraint. Where doubts are overruled, these keep them in line.
    restraints: list[RuleTree]
    doubt_rules: Callable[[int], Iterable[RuleTree]]  # the rules for a doubt


class LookAhead:
    """With `endless`, at/3 has no last step."""

    def __init__(self, rule_set: RuleSet, endless: bool):
        nothing = Sizes({}, {})
        for steepest in (1000, 1):  # divisions on top of each other may outgrow any horizon
            self._groups = Groups(rule_set, endless, rule_set.static_values, steepest)
            if self._fits(0, nothing):
                break
        self.doubts, self.cut = self._groups.doubts, cut_variables(self._groups.all)
        measures = ((index, doubt.measure) for index, doubt in enumerate(self.doubts) if doubt.measure)
        self.first_sizes = self._measured(
            nothing,
            0,
            {
                index: abs(measure.value.value) + math.ceil(measure.error)
                for index, measure in measures
                if measure.value.value is not None and not measure.tail
            },
        )

    @property
    def doubted_rules(self) -> set[int]:
        """The places of the rules that a doubt can switch off."""
        return {index for group in self._groups.all if group.unsound for index, _ in group.rules}

    def program(self, end: int, sizes: Sizes, trusted: bool = False) -> Program:
        """One that is `trusted` is for a far step, with the doubts overruled. It proves nothing."""
        horizon = Horizon(self._groups, end, sizes, self.cut if trusted and sizes.end else None)
        rules = [
            CappedRule(index, tree, self._capped(group, reading, horizon), group.unsound)
            for group in self._groups.all
            for (index, tree), reading in zip(group.rules, group.readings, strict=True)
        ]
        return Program(
            horizon.last_step, rules, list(self._restraints()), DoubtRules(self._groups, horizon).of
        )

    def learn(
        self,
        end: int,
        sizes: Sizes,
        doubts: Set[int],
        needs: Mapping[int, int],
        atoms: Callable[[Signature], Sequence[Symbol]],
    ) -> Sizes:
        """Larger sizes, from a model that has these doubts, measures and atoms; the same if none can help."""
        larger = self._measured(sizes, end, needs)
        if larger != sizes:
            return larger
        horizon = Horizon(self._groups, end, sizes)
        groups = {self.doubts[index].group for index in doubts}
        for index, doubt in enumerate(self.doubts):
            if doubt.kind == UNSETTLED and (group := doubt.group) and group in groups:
                wait, known = horizon.wait(group), sizes.periods.get(index, 1)
                guess = _OTHER_PERIODS.get(wait, 1) if group.is_open else 1
                period = (
                    math.lcm(known, self._period(group, horizon, atoms) or guess)
                    if index in doubts
                    else known
                )
                waits = {index: min(4 * wait, _LONGEST_WAIT)}
                larger = sizes._replace(
                    most={**sizes.most, **waits}, periods={**sizes.periods, index: period}
                )
                if (waits[index], period) != (wait, known) and self._fits(end, larger):
                    return larger
        return sizes

    def far(self, end: int, sizes: Sizes) -> Sizes:
        """Sizes that look far past the end, without what was spent on groups that never settled."""
        spent = {
            i for i, size in sizes.most.items() if self.doubts[i].kind == UNSETTLED and size == _LONGEST_WAIT
        }
        most = {index: FIRST_WAIT if index in spent else size for index, size in sizes.most.items()}
        periods = {index: period for index, period in sizes.periods.items() if index not in spent}
        return Sizes(most, periods, sizes.end if sizes.end >= end + FAR_STEPS // 2 else end + FAR_STEPS)

    def _restraints(self) -> Iterator[RuleTree]:
        """A group that can still choose repeats itself, if all that it reads does."""
        for group in (group for group in self._groups.all if group.is_open and group.must_settle):
            doubts = ((index, self.doubts[index]) for index in sorted(group.restless))
            body = (
                doubt_atom(i, int(item.group is not group))
                for i, item in doubts
                if item.group is group or item.kind == UNSETTLED
            )
            yield RuleTree(NO_HEAD, tuple(body))

    def _capped(self, group: Group, reading: Reading, horizon: Horizon) -> RuleTree:
        tree = with_caps(reading, horizon)
        if group.is_open and group.is_recursive and reading.timing.derivations:
            # Past its window, a negation in the group would see atoms missing.
            for _, time, speed in fitting(tree.heads[0].terms[0], self._groups.layouts)[:1]:
                if time.variables <= tree.globals:  # or else the rule has a gap, and proves nothing
                    tree = tree.plus([not_past(time, speed, horizon.windows[group].derived)])
        return tree

    def _measured(self, sizes: Sizes, end: int, needs: Mapping[int, int]) -> Sizes:
        """With as many of these measures as fit the limit."""
        for some in (
            needs,
            *({index: size} for index, size in sorted(needs.items(), key=lambda item: item[1])),
        ):
            larger = sizes._replace(most={**sizes.most, **some})
            if self._fits(end, larger):
                sizes = larger
                if some is needs:
                    break
        return sizes

    def _fits(self, end: int, sizes: Sizes) -> bool:
        horizon = Horizon(self._groups, end, sizes)
        recursions = (window.derived for window in horizon.windows.values())
        return max([horizon.last_step, *recursions]) <= horizon.end + MOST_STEPS

    def _period(
        self, group: Group, horizon: Horizon, atoms: Callable[[Signature], Sequence[Symbol]]
    ) -> int | None:
        """A longer period with which the group's last atoms repeat, if there is one."""
        states: dict[int, set[Term]] = defaultdict(set)
        keys = sorted(group.predicates & self._groups.layouts.keys())
        for term in (of_symbol(symbol) for key in keys for symbol in atoms(key)):
            if (times := fitting(term, self._groups.layouts)) and (value := times[0][1].value) is not None:
                paths = [*(path for path, _, _ in times), *self._groups.counters]
                state = term.with_leaves(lambda path, leaf, paths=paths: BLANK if path in paths else leaf)  # type: ignore[misc]
                states[int(value / times[0][2])].add(state)
        start, period, _ = horizon.repeats[keys[0]]
        steps = range(math.ceil(start) - horizon.wait(group) // 2, horizon.windows[group].checked + 1)
        for longer in range(2 * period, len(steps) // 2 + 1, period):
            if all(states[step] == states[step + longer] for step in steps[:-longer]):
                return longer
        return None
