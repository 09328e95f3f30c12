"""How far each predicate and each rule is grounded, for plans that end by a given step.

Upwards, each predicate gets a step from which it repeats, and a period. An instance of a rule whose times
lie past that, with a wide gap among them, says the same as one whose gap is a period narrower. So each rule
needs only its instances up to a *cap*. Downwards, the caps say how far the lower predicates are needed.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Set
from fractions import Fraction
from typing import NamedTuple

from aspmapf.rules.lookahead.groups import UNSETTLED, Group, Groups
from aspmapf.rules.lookahead.rule_analysis import Reading
from aspmapf.rules.lookahead.rule_timing import COUNTED, KINDS, NAMED, OFFSET, PERIOD, SHIFT, Measure, Timing
from aspmapf.rules.syntax.atoms import AT, Signature

FIRST_WAIT = 4
_SOON = 4  # steps past the plan's end that any rule may name unmeasured
_LEAST_ROOM, _MOST_ROOM = 8, 250  # between the cut of a reader and that of what it reads


class Sizes(NamedTuple):
    """What is assumed, by doubt: the most that a measure is, or the steps that a group takes to settle."""

    most: Mapping[int, int]
    periods: Mapping[int, int]  # of the groups that repeat more slowly than what they read
    end: int = 0  # plans are taken to last until this step at least


class Repeat(NamedTuple):
    """A predicate repeats from `start` on. The times of one atom lie within `width` of each other."""

    start: float
    period: int
    width: float = 0


class Span(NamedTuple):
    """On a rule's own clock."""

    start: float  # past this, it names no time, and all that it reads repeats
    period: int
    shift: float  # the most by which the time of an atom lies from its variable
    offset: float  # more than the distance at which two variables can still be told from far apart
    inner: float  # the room that the variables of an element need
    gap: float  # a wider gap between two global variables can be narrowed


class Caps(NamedTuple):
    outer: float
    inner: float


class Window(NamedTuple):
    """A group is checked to repeat up to `checked`, and derived up to `derived`."""

    checked: int
    derived: int


class Horizon:
    """`last_step` is the one up to which at/3 is needed.

    The variables in `cut` are grounded up to `cuts`, which proves nothing: see the module `cutoffs`.
    """

    def __init__(self, groups: Groups, end: int, sizes: Sizes, cut: Mapping[Reading, Set[str]] | None = None):
        self.end, self._sizes, self._layouts = max(end, sizes.end), sizes, groups.layouts
        self.repeats: dict[Signature, Repeat] = {AT: Repeat(self.end, 1)}
        self.needed: dict[Signature, float] = defaultdict(float, {AT: self.end + 1})
        self.spans: dict[Timing, Span] = {}
        self.caps: dict[Timing, Caps] = {}
        self.windows: dict[Group, Window] = {}
        self.cuts: dict[Reading, dict[str, float]] = {}
        self._watched: dict[Signature, float] = defaultdict(float)  # as `needed`, for what is cut off
        self._measures: dict[Timing, list[tuple[int, Measure]]] = defaultdict(list)
        self._settling: dict[Group, int] = {}
        for index, doubt in enumerate(groups.doubts):
            if doubt.timing and doubt.measure:
                self._measures[doubt.timing].append((index, doubt.measure))
            elif doubt.group and doubt.kind == UNSETTLED:
                self._settling[doubt.group] = index
        for group in groups.all:
            self._find_repeats(group)
        for group in reversed(groups.all):
            self._find_caps(group)
            if cut:
                self._find_cuts(group, cut)
        self.last_step = math.ceil(self.needed[AT])

    def allowed(self, doubt: int, measure: Measure) -> int:
        unmeasured = int((self.end + _SOON) / measure.scale) if measure.kind == NAMED else 0
        return max(self._sizes.most.get(doubt, 0), unmeasured)

    def wait(self, group: Group) -> int:
        return self._sizes.most.get(self._settling[group], FIRST_WAIT)

    def last_value(self, ending: Timing) -> float:
        """If a variable has a value past this, it has values without end."""
        span = self.spans[ending]
        return span.start + ending.outer * span.gap

    def _find_repeats(self, group: Group) -> None:
        start, period, width = float(self.end if group.must_settle else 0), 1, 0.0
        for timing in group.timings:
            span = self._span(timing)
            for key, pace in (
                item for item in timing.derives | timing.reads if item.signature in group.predicates
            ):
                start = max(
                    start,
                    pace * (span.start + timing.outer * span.gap + span.inner + span.offset + span.shift),
                )
                period = math.lcm(period, (pace * span.period).numerator)
                if any(len(layout) > 1 for layout in self._layouts[key]):
                    width = max(width, pace * (timing.outer + timing.inner) * span.offset)
        if group.must_settle:
            start += self.wait(group)
            period = math.lcm(period, self._sizes.periods.get(self._settling[group], 1))
        self.repeats |= dict.fromkeys(group.predicates & self._layouts.keys(), Repeat(start, period, width))
        self.spans |= {timing: self._span(timing) for timing in (*group.timings, *group.ending_timings)}

    def _span(self, timing: Timing) -> Span:
        most = dict.fromkeys(KINDS, 0.0)
        for doubt, measure in self._measures[timing]:
            most[measure.kind] = max(most[measure.kind], float(self.allowed(doubt, measure) * measure.scale))
        read = [(self.repeats[key], pace) for key, pace in timing.reads if key in self.repeats]
        shift = most[SHIFT]
        offset = most[OFFSET] + 1 + 2 * max((repeat.width / pace for repeat, pace in read), default=0)
        period = math.lcm(
            int(most[PERIOD]) or 1, *((Fraction(item.period) / pace).numerator for item, pace in read)
        )
        start = max([most[NAMED], *(repeat.start / pace + shift for repeat, pace in read)]) + offset
        inner = timing.inner * (offset + period * (1 + most[COUNTED]))
        return Span(start, period, shift, offset, inner, inner + offset + period)

    def _find_caps(self, group: Group) -> None:
        for timing in group.ending_timings:
            span = self.spans[timing]
            self._cap(timing, self.last_value(timing) + timing.outer * span.gap + span.period)
        timed = group.predicates & self._layouts.keys()
        until = max((self._needed_of(key) for key in timed), default=0)
        if group.must_settle:
            self.windows[group] = window = self._window(group, self.repeats[min(timed)], until)
            until = window.derived
        for timing in group.timings:
            span = self.spans[timing]
            cap = span.start + timing.outer * span.gap
            for _, pace in timing.derives if timing.derivations else ():
                cap = max(
                    cap, until / pace + span.shift + span.offset + (timing.outer - 1) * span.gap + span.inner
                )
            self._cap(timing, cap, group.predicates)

    def _find_cuts(self, group: Group, cut: Mapping[Reading, Set[str]]) -> None:
        """Past all that the readers look at, except in a choice, which would escape them there."""
        room = min(_LEAST_ROOM + max(self._sizes.most.values(), default=0), _MOST_ROOM)
        own = [self.caps[timing].outer for timing in (*group.timings, *group.ending_timings)]
        last = max(self.end, *own, *(self._watched[key] for key in group.predicates))
        for reading in (item for item in group.readings if item in cut):
            self.cuts[reading] = {
                name: self.end if group.is_open else last + room * (name not in reading.tree.globals)
                for name in cut[reading]
            }
        for key in group.reads - group.predicates:
            self._watched[key] = max(self._watched[key], last + 2 * room)
            if not self.cuts.keys().isdisjoint(group.readings):
                self.needed[key] = max(self.needed[key], self._watched[key])

    def _needed_of(self, key: Signature) -> float:
        repeat = self.repeats[key]
        return max(self.needed[key], repeat.start + repeat.period + 2 * repeat.width + 1)

    def _window(self, group: Group, repeat: Repeat, needed: float) -> Window:
        """Wide enough that a rule which sees only repetition has made all of one period."""
        reaches = (
            pace * (timing.outer * span.gap + span.inner + 2 * (span.offset + span.shift))
            for timing, span in ((timing, self.spans[timing]) for timing in group.timings)
            for key, pace in timing.derives | timing.reads
            if key in group.predicates
        )
        width = max(reaches, default=0) + 2 * repeat.period
        checked = math.ceil(max(needed, repeat.start + width) + (0 if group.forward else width))
        return Window(checked, checked + (0 if group.forward else self.wait(group) + math.ceil(width)))

    def _cap(self, timing: Timing, cap: float, own: frozenset[Signature] = frozenset()) -> None:
        span = self.spans[timing]
        self.caps[timing] = caps = Caps(cap, cap + timing.outer * span.offset + span.inner)
        for key, pace in (item for item in timing.reads if item.signature not in own):
            top = (
                pace * (caps.inner + (timing.inner + 1) * span.offset + span.shift) + self.repeats[key].width
            )
            self.needed[key] = max(self.needed[key], top)
