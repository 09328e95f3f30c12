"""Clauses over lateness that two agents alone imply. They spare the solver both grounding and search."""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

from aspmapf.model.options import Options
from aspmapf.search.distances import FAR, Distances
from aspmapf.search.pair_sweep import PairSweep

Clause = list[tuple[int, int]]  # one of these agents is at least this late

_SWEEP_BUDGET = 500_000
_MAX_LIFT = 64


class PairBounds:
    def __init__(self, distances: Distances, options: Options):
        self.distances, self.instance = distances, distances.instance
        self._stays = options.at_goal == "stay"
        self._sweep = PairSweep(distances, options)
        self._region = lru_cache(maxsize=512)(distances.region)
        self._bypasses: dict[tuple[int, int], Clause | None] = {}
        self._passing: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)

    @property
    def work(self) -> int:
        return self._sweep.work + len(self._bypasses) * self.distances.size // 10

    def against(self, one: int, delay: int, other: int, other_delay: int) -> Clause | None:
        """A clause that these two delays break, if the pair alone shows one."""
        delays = {one: delay, other: other_delay}
        for owner, visitor in ((one, other), (other, one)):
            clause = self._may_block(owner, delays[owner], visitor, delays[visitor]) and self.bypass(
                owner, visitor
            )
            if clause and all(delays[agent] < late for agent, late in clause):
                return clause
        return self.sweep(one, delay, other, other_delay)

    def bypass(self, owner: int, visitor: int) -> Clause | None:
        """If the owner parks before the visitor can first reach its goal, the visitor must go round."""
        if (owner, visitor) not in self._bypasses:
            distances, goal = self.distances, self.instance.goals[owner]
            wait = int(distances.sofar(visitor)[goal]) - distances.dist[owner] + 1
            way_round = int(distances.sofar(visitor, avoiding=goal)[self.instance.goals[visitor]])
            clause = [(owner, wait)] + [(visitor, way_round - distances.dist[visitor])] * (way_round < FAR)
            self._bypasses[owner, visitor] = (
                clause if self._stays and min(late for _, late in clause) > 0 else None
            )
        return self._bypasses[owner, visitor]

    def sweep(self, one: int, delay: int, other: int, other_delay: int) -> Clause | None:
        """If the two cannot pass within these delays, raise the delays for as long as that stays so."""
        if self._can_pass(one, delay, other, other_delay):
            return None
        both = _last_false(lambda more: self._can_pass(one, delay + more, other, other_delay + more))
        delay, other_delay = delay + both, other_delay + both
        delay += _last_false(lambda more: self._can_pass(one, delay + more, other, other_delay))
        other_delay += _last_false(lambda more: self._can_pass(one, delay, other, other_delay + more))
        return [(one, delay + 1), (other, other_delay + 1)]

    def _may_block(self, owner: int, delay: int, visitor: int, visitor_delay: int) -> bool:
        dist = self.distances.dist
        last_visit = dist[visitor] + visitor_delay - self.distances.table[visitor, self.instance.goals[owner]]
        return self._stays and last_visit >= dist[owner] + delay

    def _can_pass(self, one: int, delay: int, other: int, other_delay: int) -> bool:
        if one > other:
            return self._can_pass(other, other_delay, one, delay)
        known = self._passing[one, other]
        if any(delay >= least and other_delay >= other_least for least, other_least in known):
            return True
        regions = self._region(one, delay), self._region(other, other_delay)
        passes = self._sweep.can_pass(one, regions[0], other, regions[1], _SWEEP_BUDGET)
        if passes:
            known.append((delay, other_delay))
        return passes


def _last_false(test: Callable[[int], bool]) -> int:
    """The largest number found at which a monotone test is false, given that it is false at 0."""
    low, high = 0, 1
    while not test(high):
        if high == _MAX_LIFT:
            return high
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if test(middle) else (middle, high)
    return low
