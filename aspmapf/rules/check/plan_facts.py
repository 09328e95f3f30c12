"""One plan as facts, in the instance's own names."""

from collections.abc import Callable, Iterator, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from aspmapf.asp.terms import Terms
from aspmapf.rules.syntax.atoms import AT, LATE, MOVE, Signature

Plan = Sequence[Sequence[int]]  # each path ends with the agent's last arrival

# What the stock conflict rules read beside those three. The whole plan is one shot, named k.
_REACH, _GOAL = ("reach", 4), ("goal", 2)  # that is the goal which the agent takes
_STEP, _PASS, _SHIFT = ("step", 2), ("pass", 4), ("shift", 3)
_STEPS = {_STEP: "step({1},{2}).", _PASS: "pass({0},{1},{2},{3}).", _SHIFT: "shift({1},{2},{3})."}
OF_EVERY_ENCODING, OF_SOME_ENCODINGS = {AT, LATE, _REACH, _GOAL, _STEP}, {MOVE, _PASS, _SHIFT}


class PlanFacts(NamedTuple):
    """With `parks` an agent stands on its goal after its arrival: up to `max_steps`, or for ever."""

    terms: Terms
    dist: Callable[[], Sequence[int]]
    parks: bool = False
    max_steps: int | None = None

    @property
    def endless(self) -> bool:
        return self.parks and self.max_steps is None

    def of(self, plan: Plan, wanted: Set[Signature], last_step: int) -> Iterator[str]:
        """`last_step` stands in for "for ever"."""
        last = last_step if self.max_steps is None else self.max_steps
        forms = [form for key, form in _STEPS.items() if key in wanted]
        for agent, (name, path) in enumerate(zip(self.terms.agents, plan, strict=True)):
            places = list(map(self.terms.vertex, path))
            yield f"__agent({name})."
            if AT in wanted:
                yield from (f"at({name},{place},{time})." for time, place in enumerate(places))
                yield f"at({name},{places[-1]},{len(path)}..{last})." * self.parks
            if _REACH in wanted:
                yield from (f"reach(k,{name},{place},{time})." for time, place in enumerate(places))
            yield f"goal({name},{places[-1]})." * (_GOAL in wanted)
            if LATE in wanted:
                yield f"late({name},0..{len(path) - 1 - self.dist()[agent]})."
            for time, (source, target) in enumerate(pairwise(places), 1):
                yield from (form.format(name, source, target, time) for form in forms)
                if MOVE in wanted and source != target:
                    yield f"move({name},{source},{target},{time})."
