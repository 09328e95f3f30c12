"""The solvers' use of the check: who is to blame for a plan, and how far the growing program must look."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from aspmapf.asp.statements import Statement
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.check.rule_check import Check, Unchecked, Verdict
from aspmapf.rules.grounding.translation import Translation
from aspmapf.rules.lookahead.horizon import Sizes
from aspmapf.rules.rule_set import RuleSet

_NEAR_STEPS = 32


class Extent(NamedTuple):
    """What the growing program assumes of each rule set. Once `unproven` names a rule, it is assumed to
    be decided within these sizes although that is not proven, and so no bound counts any more."""

    sizes: tuple[Sizes, ...]
    unproven: Unchecked | None = None


class Counterexample(NamedTuple):
    """The first rule that a plan breaks, the agents to blame, and extents in which that should show."""

    rule: Statement
    agents: set[int]
    extents: list[Extent]  # the cheapest first

    @property
    def is_proven(self) -> bool:
        return self.extents[0].unproven is None


class Bill(NamedTuple):
    """For a plan that obeys the rules: the agents with a part in its costs, and an extent that shows them."""

    payers: set[int]
    extent: Extent


class Refinement:
    def __init__(self, checks: Sequence[Check], taken_over: Mapping[RuleSet, Set[int]] = {}):
        self.checks = checks
        self.translations = [Translation(check, taken_over.get(check.rule_set, set())) for check in checks]
        self.extent = Extent(tuple(check.lookahead.first_sizes for check in checks))
        self.end = 0  # the growing program holds plans up to this step, and its sizes must suffice for that
        self._agents = {symbol: agent for agent, symbol in enumerate(checks[0].facts.terms.agent_symbols)}

    def counterexample(self, plan: Plan) -> Counterexample | None:
        """None if the plan obeys the rules, as far as they can be checked."""
        sizes, unproven = self.extent
        for index in range(len(self.checks)):
            breach, unchecked, needed, *_ = self._verdict(index, plan)
            if breach:
                ends = [needed.end]
                if unchecked and unchecked.is_unsettled:  # a counter without end is dear to ground far ahead
                    ends.insert(0, max(map(len, plan)) + _NEAR_STEPS)
                choices = (needed._replace(end=max(end, sizes[index].end)) for end in ends)
                extents = [
                    Extent((*sizes[:index], new, *sizes[index + 1 :]), unproven or unchecked)
                    for new in choices
                ]
                return Counterexample(breach.rule, {self._agents[name] for name in breach.agents}, extents)
        return None

    def bill(self, plan: Plan) -> Bill:
        """The costs are in the last rule set."""
        verdict, (sizes, unproven) = self._verdict(-1, plan), self.extent
        extent = Extent((*sizes[:-1], verdict.sizes._replace(end=sizes[-1].end)), unproven)
        return Bill({self._agents[name] for name in verdict.payers}, extent)

    def _verdict(self, index: int, plan: Plan) -> Verdict:
        suspects = self.translations[index].suspects
        return self.checks[index].verdict(plan, self.extent.sizes[index], suspects, self.end)

    def refine(self, counterexample: Counterexample, insist: bool) -> bool:
        """Take on its first extent, or with `insist` the first new one. False if nothing changes."""
        old, extents = self.extent, counterexample.extents[: None if insist else 1]
        self.extent = next((extent for extent in extents if extent != old), old)
        return self.extent != old
