"""Checks one whole plan against a user's rules, grounding only the plan's own positions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import clingo

from aspmapf.asp.source import Statement
from aspmapf.asp.syntax import LATE, MOVE, Signature
from aspmapf.asp.terms import Terms
from aspmapf.asp.translation import SHOT, Translation

Plan = Sequence[Sequence[int]]  # each path ends with the agent's last arrival

_SHOWN = ("broken", "blamed", "endless")
_CLEAN = clingo.Function("clean")
_ENDLESS = (
    "this rule is refused: its truth changes with the horizon, since an agent stands on its goal for ever. "
    "Limit its times, as in `T < 50`, or leave the goals out"
)


class Breach(NamedTuple):
    """The first rule that the plan breaks, and the agents that have a part in breaking any."""

    rule: Statement
    agents: set[int]


class Judge:
    def __init__(
        self,
        translations: list[Translation],
        terms: Terms,
        dist: list[int],
        parks: bool,
        read: set[Signature],
    ):
        self._terms, self._dist, self._parks, self._read = terms, dist, parks, read
        self._rules = [rule for translation in translations for rule in translation.rules]
        self._facts = "".join([*terms.agent_facts(), *(translation.facts for translation in translations)])
        self._text = "\n".join(line for translation in translations for line in translation.for_judge)
        self._text += f"\n{_CLEAN} :- not broken(_). #show broken/1. #show blamed/1. #show endless/1."
        self._agents = {symbol: agent for agent, symbol in enumerate(terms.agent_symbols)}
        self.margin = max(translation.margin for translation in translations)
        self.tail = max(translation.tail for translation in translations)

    def breach(self, plan: Plan, extra_steps: int = 0) -> Breach | None:
        """None if the plan obeys the rules."""
        if not self._rules:
            return None
        control = clingo.Control(["--warn=none"])
        control.add(self._facts + "".join(self._plan_facts(plan, self.tail + extra_steps)))
        control.add("judge", [SHOT], self._text)
        control.ground([("base", []), ("judge", [clingo.Number(1)])])
        clean = control.symbolic_atoms[_CLEAN]
        shown = _first_model(control, [clean.literal]) if clean is not None and clean.literal else None
        shown = _first_model(control, []) if shown is None else shown
        if shown is None:  # a choice or a cycle of the helpers has no answer
            return Breach(next(rule for rule in self._rules if not rule.is_constraint).statement, set())
        found = {name: sorted(atom.arguments[0] for atom in shown if atom.name == name) for name in _SHOWN}
        if found["endless"]:
            raise self._rules[found["endless"][0].number].statement.refusal(_ENDLESS)
        if not found["broken"]:
            return None
        return Breach(
            self._rules[found["broken"][0].number].statement, {self._agents[a] for a in found["blamed"]}
        )

    def confirm(self, plan: Plan) -> Breach | None:
        """`breach` at two horizons, for a plan that is about to be reported."""
        near = self.breach(plan)
        far = self.breach(plan, 2 * self.tail + 1) if self._parks else near
        if bool(near) != bool(far) and (breach := near or far):
            raise breach.rule.refusal(_ENDLESS)
        return near

    def _plan_facts(self, plan: Plan, tail: int) -> Iterator[str]:
        end = max(map(len, plan)) - 1
        yield f"horizon(1,{end + tail}). ends({end},{end + self.margin},{end + 2 * self.margin})."
        for name, path, dist in zip(self._terms.agents, plan, self._dist, strict=True):
            places = list(map(self._terms.vertex, path))
            yield from (f"seen({name},{place},{time})." for time, place in enumerate(places))
            if self._parks:
                yield f"seen({name},{places[-1]},{len(path)}..{end + tail})."
            if LATE in self._read:
                yield f"late({name},0..{len(path) - 1 - dist})."
            for time in range(1, len(path)) if MOVE in self._read else ():
                if path[time] != path[time - 1]:
                    yield f"moved({name},{places[time - 1]},{places[time]},{time})."


def _first_model(control: clingo.Control, assumptions: list[int]) -> Sequence[clingo.Symbol] | None:
    with control.solve(assumptions=assumptions, yield_=True) as handle:
        model = handle.model()
        return None if model is None else list(model.symbols(shown=True))
