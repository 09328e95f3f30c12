"""The solvers' use of the check: who is to blame for a plan, and how far the growing program must look."""

from collections.abc import Sequence
from typing import NamedTuple

from aspmapf.asp.check import Check, Unchecked
from aspmapf.asp.lookahead.horizon import Sizes
from aspmapf.asp.plan_facts import Plan
from aspmapf.asp.source import Statement
from aspmapf.asp.translation import Translation


class Outlook(NamedTuple):
    """What the growing program assumes of each rule set. Once `unproven` names a rule, it is assumed to
    be decided within these sizes although that is not proven, and so no bound counts any more."""

    sizes: tuple[Sizes, ...]
    unproven: Unchecked | None = None


class Objection(NamedTuple):
    """The first rule that a plan breaks, the agents to blame, and an outlook in which that shows."""

    rule: Statement
    agents: set[int]
    outlook: Outlook


class Judge:
    def __init__(self, checks: Sequence[Check]):
        self.checks = checks
        self.translations = [Translation(check.rule_set) for check in checks]
        self.outlook = Outlook(tuple(check.lookahead.first_sizes for check in checks))
        self._agents = {symbol: agent for agent, symbol in enumerate(checks[0].facts.terms.agent_symbols)}

    def objection(self, plan: Plan) -> Objection | None:
        """None if the plan obeys the rules, as far as they can be checked."""
        sizes, unproven = self.outlook
        for index, (check, translation) in enumerate(zip(self.checks, self.translations, strict=True)):
            breach, unchecked, needed = check.verdict(plan, sizes[index], translation.suspects)
            if breach:
                needed = needed._replace(end=max(needed.end, sizes[index].end))
                outlook = Outlook((*sizes[:index], needed, *sizes[index + 1 :]), unproven or unchecked)
                return Objection(breach.rule, {self._agents[name] for name in breach.agents}, outlook)
        return None

    def heed(self, objection: Objection) -> bool:
        """Take on its outlook. False if that is nothing new."""
        old, self.outlook = self.outlook, objection.outlook
        return old != self.outlook
