"""Clauses over lateness that a few agents imply. They spare the solver both grounding and search.

Both bounds test a set of deadlines. Each *mover* must arrive by its own, and each *sitter* blocks its
goal from its own on. If that is impossible, one of these agents is later: a clause. Needless sitters are
then dropped, and each deadline is put off for as long as the test still fails.

- Goal bypass: one mover cannot get round the sitters, and what the timetable closes, in time.
- Pair sweep: two movers cannot get round the sitters and past each other. With more movers, each
  pair's sweep narrows the regions that the other pairs' sweeps start from.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from aspmapf.model.options import Options
from aspmapf.native.arrays import array, filled
from aspmapf.search.bounds.pair_sweep import BLOCKED, PairSweep
from aspmapf.search.bounds.region_pruning import RegionPruner
from aspmapf.search.distances import Distances, Region
from aspmapf.search.links import NONE

Clause = list[tuple[int, int]]  # one of these agents is at least this late
Delays = dict[int, int]  # the most that each of some agents may be late

_SWEEP_BUDGET = 500_000
_MAX_LIFT = 256
_ROUNDS = 3


class InjectedBounds:
    def __init__(self, distances: Distances, options: Options):
        self.distances, self._goals = distances, distances.goals
        self._margin, self._stays = options.margin, options.at_goal == "stay"
        self._sweep = PairSweep(distances, options)
        self._region = lru_cache(maxsize=64)(distances.region)
        self._pruner = RegionPruner(distances)
        self._open_region = lru_cache(maxsize=64)(self._without)
        self._possible = lru_cache(maxsize=1 << 16)(self._test)
        self._owner = array(filled(distances.size, -1))
        for agent, goal in enumerate(self._goals if self._stays else ()):
            if goal != NONE:
                self._owner[goal] = agent

    @property
    def work(self) -> int:
        return self._sweep.work + self._pruner.work

    def against(self, agents: Sequence[int], delays: Sequence[int]) -> Clause | None:
        """A clause that the delays break, if these movers show one among the agents that are parked."""
        movers = {agent: delays[agent] for agent in agents}
        sitters = self._in_the_way(movers, delays)
        if self._can_arrive(movers, sitters):
            return None
        for agent in reversed(agents):  # the last are the least suspect
            fewer = {other: delay for other, delay in movers.items() if other != agent}
            if len(movers) > 2 and not self._can_arrive(fewer, sitters):
                movers = fewer
        sitters = self._needed(movers, {}, sitters)
        for agent in sitters:
            self._lift(movers, sitters, [agent])
        if len(movers) == 2:
            self._lift(movers, sitters, list(movers))
        for agent in movers:
            self._lift(movers, sitters, [agent])
        return [(agent, delay + 1) for agent, delay in (movers | sitters).items()]

    def _in_the_way(self, movers: Delays, delays: Sequence[int]) -> Delays:
        sitters = {}
        for region in map(self._region, movers, movers.values()):
            owners = self._owner[array(region.states) % self.distances.size]
            for entry in np.flatnonzero(owners >= 0).tolist():
                owner = int(owners[entry])
                if owner not in movers and self._blocks_from(owner, delays[owner]) <= region.last[entry]:
                    sitters[owner] = delays[owner]
        return sitters

    def _blocks_from(self, sitter: int, delay: int) -> int:
        return self.distances.dist[sitter] + delay - self._margin

    def _needed(self, movers: Delays, kept: Delays, sitters: Delays) -> Delays:
        """Few of these sitters that still stop the movers together with `kept` (QuickXplain: Junker 2004)."""
        if not sitters or not self._can_arrive(movers, kept):
            return {}
        if len(sitters) == 1:
            return sitters
        items = list(sitters.items())
        front, back = dict(items[::2]), dict(items[1::2])
        back = self._needed(movers, kept | front, back)
        return self._needed(movers, kept | back, front) | back

    def _lift(self, movers: Delays, sitters: Delays, agents: Sequence[int]) -> None:
        def later(delays: Delays, more: int) -> Delays:
            return {agent: delay + more * (agent in agents) for agent, delay in delays.items()}

        more = _last_false(lambda more: self._can_arrive(later(movers, more), later(sitters, more)))
        movers |= later(movers, more)
        sitters |= later(sitters, more)

    def _can_arrive(self, movers: Delays, sitters: Delays) -> bool:
        closed = sorted(
            (self._goals[agent], self._blocks_from(agent, delay)) for agent, delay in sitters.items()
        )
        return self._possible(tuple(sorted(movers.items())), tuple(closed))

    def _test(self, movers: tuple[tuple[int, int], ...], closed: tuple[tuple[int, int], ...]) -> bool:
        regions = {}
        for agent, delay in movers:
            if not (region := self._open_region(agent, delay, closed)):
                return False
            regions[agent] = region.copy()
        # The sweep cannot tell where an agent with a pool vanishes.
        pairs = list(
            combinations((agent for agent in regions if self._stays or self._goals[agent] != NONE), 2)
        )
        waiting = list(pairs)
        for _ in range(_ROUNDS * len(pairs)):
            one, other = pair = waiting.pop(0)
            narrowed = self._sweep.sweep(one, regions[one], other, regions[other], _SWEEP_BUDGET)
            if narrowed == BLOCKED:
                return False
            for agent in [one] * (narrowed & 1) + [other] * (narrowed >> 1) if len(pairs) > 1 else ():
                if not (region := self._pruner.prune(agent, regions[agent])):
                    return False
                regions[agent] = region
                waiting += [each for each in pairs if agent in each and each != pair and each not in waiting]
            if not waiting:
                break
        return True

    def _without(self, agent: int, delay: int, closed: tuple[tuple[int, int], ...]) -> Region | None:
        region = self._region(agent, delay)
        timetable = self.distances.timetable
        is_open = not closed and not timetable.size and not timetable.soonest[agent]
        return region if is_open else self._pruner.prune(agent, region.copy(), closed)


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
