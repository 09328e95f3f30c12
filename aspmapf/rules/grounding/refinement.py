"""The solvers' use of the check: who is to blame for a plan, and how far the growing program must look."""

from collections.abc import Sequence
from typing import NamedTuple

from aspmapf.asp.statements import Statement
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.check.rule_check import Check, Unchecked
from aspmapf.rules.grounding.translation import Translation
from aspmapf.rules.lookahead.horizon import Sizes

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


class Refinement:
    def __init__(self, checks: Sequence[Check]):
        self.checks = checks
        self.translations = [Translation(check) for check in checks]
        self.extent = Extent(tuple(check.lookahead.first_sizes for check in checks))
        self.end = 0  # the growing program holds plans up to this step, and its sizes must suffice for that
        self._agents = {symbol: agent for agent, symbol in enumerate(checks[0].facts.terms.agent_symbols)}

    def counterexample(self, plan: Plan) -> Counterexample | None:
        """None if the plan obeys the rules, as far as they can be checked."""
        sizes, unproven = self.extent
        for index, (check, translation) in enumerate(zip(self.checks, self.translations, strict=True)):
            breach, unchecked, needed = check.verdict(plan, sizes[index], translation.suspects, self.end)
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

    def refine(self, counterexample: Counterexample, insist: bool) -> bool:
        """Take on its first extent, or with `insist` the first new one. False if nothing changes."""
        old, extents = self.extent, counterexample.extents[: None if insist else 1]
        self.extent = next((extent for extent in extents if extent != old), old)
        return self.extent != old
