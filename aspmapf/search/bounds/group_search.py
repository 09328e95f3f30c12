"""Can the agents that keep colliding meet their deadlines together? If not, that is a clause over lateness.

Such an agent gets its layers, within a slice of time, in one clause-learning search (`search/cdcl`) that
keeps what it has learned. Any other agent only blocks its goal. A refutation names the deadlines that it
needed, and short searches then drop some of them and put off the rest.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.model.options import Options
from aspmapf.native.arrays import array, filled, ints, zeros
from aspmapf.search.bounds.crossings import Crossings
from aspmapf.search.bounds.injected_bounds import Clause, Delays
from aspmapf.search.bounds.pair_sweep import PairSweep
from aspmapf.search.cdcl.encoding import Extent, encode
from aspmapf.search.cdcl.formula import FULL, VARIABLES, WORK
from aspmapf.search.cdcl.learning import UNDECIDED, UNSATISFIABLE, Solver
from aspmapf.search.cdcl.queries import Question, Route, ask, read_path
from aspmapf.search.cdcl.variables import Space, new_keys
from aspmapf.search.distances import Distances, Region
from aspmapf.search.links import FAR, NONE
from aspmapf.search.time_slices import EMPTY, Slice

_CAPACITY = 1 << 21  # variables
_TIMES = 2048  # for each state of each agent; a small problem needs no large arrays
_FIRST_DEPTH = 8
_AHEAD = 1  # layers beyond the delay, so that a clause can say more than "later"
_FIRST_STRETCH, _LAST_STRETCH = 500, 8000  # conflicts
_FURTHER_CONFLICTS, _PROBE_CONFLICTS = 200, 50
_HARD_PROBES = 4  # that end undecided, for one clause
_FAR_OFF = 16  # steps: a deadline that a refutation leaves this much later hardly weakens the clause
_CALL_WORK = 200


class GroupSearch:
    """For agents with fixed goals. Once it `is_full`, it finds nothing more."""

    def __init__(self, distances: Distances, options: Options, sweep: PairSweep):
        self._distances, count = distances, len(distances.dist)
        owners = zeros(distances.size)
        if options.at_goal == "stay":
            array(owners)[distances.goals] = np.arange(1, count + 1)
        capacity = min(_CAPACITY, _TIMES * count * distances.most_states)
        self._solver = Solver.of(capacity, count)
        self._space = Space(
            distances.states,
            distances.timetable,
            options.margin,
            ints(distances.dist),
            owners,
            self._solver,
            *new_keys(capacity),
            zeros(count),
        )
        self._question = Question(
            filled(count, NONE), zeros(count), zeros(count), zeros(count), zeros(capacity)
        )
        self._first = filled(distances.most_states, FAR)
        self._regions: dict[int, Region] = {}
        self.extents: dict[int, Extent] = {}
        self._kept, self._dropped = Counter[int](), Counter[int]()  # in clauses, by agent
        self._crossings = Crossings(self._space, distances, sweep)
        self._deepest = [_FIRST_DEPTH] * count  # the largest delay that gets layers
        self.sizes, self._calls = Counter[int](), 0  # positions, by agent
        self._random = random.Random(options.seed)

    @property
    def work(self) -> int:
        return self._solver.formula.counts[WORK] // 2 + self._calls * _CALL_WORK

    @property
    def positions(self) -> int:
        return self.sizes.total()

    @property
    def is_full(self) -> bool:
        return bool(self._solver.formula.counts[FULL])

    def cover(self, agent: int, delay: int, times: Sequence[int]) -> bool:
        """Give the agent its layers up to that delay, around these times. False if it has them.

        Many layers are dear, and the router mostly copes with so much time. They take several requests.
        """
        if times and delay > self._deepest[agent]:
            self._deepest[agent] *= 2
            return True
        have = self._slice(agent)
        return self._extend(
            agent, delay, have if have.covers(times) else have.around(times, self._dist(agent))
        )

    def widen(self, agent: int, delay: int) -> bool:
        return self._extend(agent, delay, self._slice(agent).widened(self._dist(agent)))

    def against(self, delays: Sequence[int], when_hard: Callable[[list[int]], bool]) -> Iterator[Clause]:
        """Clauses that the delays break. With none, it has `paths`, unless it was stopped.

        A long search now and then tells `when_hard` the two agents that it is busiest with. True stops it.
        """
        for agent in self.extents:
            if delays[agent] <= self._deepest[agent]:
                self.cover(agent, delays[agent], ())
        most, stretch, outcome = dict(enumerate(delays)), _FIRST_STRETCH, UNDECIDED
        while not self.is_full and (outcome := self._ask(most, stretch)) == UNDECIDED:
            if len(pair := self._busiest(delays)) == 2 and not self.is_full:
                if when_hard(pair):
                    return
                self.sweep(pair, delays)
            stretch = min(2 * stretch, _LAST_STRETCH)
        while outcome == UNSATISFIABLE:
            core = self._lifted(self._core(), delays)
            yield [(agent, delay + 1) for agent, delay in core.items()]
            del most[self._random.choice(list(core))]
            outcome = self._ask(most, _FURTHER_CONFLICTS)

    def sweep(self, pair: Sequence[int], delays: Sequence[int]) -> None:
        """Learn at once what the two rule out for each other. Their layers must hold these delays."""
        self._crossings.explain([self.extents[agent] for agent in pair], self._regions, delays)

    def paths(self, delays: Sequence[int], path_of: Callable[[int], IntArray]) -> dict[int, IntArray]:
        """Those that differ from the agents' present ones. No two collide within both their slices."""
        paths = {}
        for agent, extent in self._within(delays).items():
            old, new = path_of(agent), zeros(self._dist(agent) + delays[agent] + 1)
            route = Route(ints(old) if len(old) else new, len(old), new, self._first)
            length = read_path(self._space, extent, self._regions[agent], delays[agent], route)
            if length and new[:length] != old.data:
                paths[agent] = array(new[:length])
        return paths

    def _within(self, delays: Sequence[int]) -> dict[int, Extent]:
        return {agent: extent for agent, extent in self.extents.items() if delays[agent] <= extent.depth}

    def _dist(self, agent: int) -> int:
        return self._distances.dist[agent]

    def _slice(self, agent: int) -> Slice:
        return Slice(*self.extents[agent][2:]) if agent in self.extents else EMPTY

    def _extend(self, agent: int, delay: int, wanted: Slice) -> bool:
        depth = self._question.depths[agent]
        if wanted == EMPTY or (delay <= depth and wanted == self._slice(agent)):
            return False
        if delay > depth:
            depth = self._question.depths[agent] = delay + _AHEAD
            self._regions[agent] = self._distances.region(agent, depth)
        self.extents[agent], self._question.ends[agent] = Extent(agent, depth, *wanted), wanted.end
        self.sizes[agent] += encode(self._space, self.extents[agent], self._regions[agent])
        return True

    def _ask(self, most: Delays, conflicts: int) -> int:
        delays = array(self._question.delays)
        delays.fill(NONE)
        delays[list(most)] = list(most.values())
        self._calls += 1
        return ask(self._space, self._question, len(delays), conflicts)

    def _core(self) -> Delays:
        core = self._question.core
        return {agent: core[agent] for agent in np.flatnonzero(array(core) != NONE).tolist()}

    def _busiest(self, delays: Sequence[int]) -> list[int]:
        size = self._solver.formula.counts[VARIABLES]
        agents, scores = array(self._solver.formula.ranks)[: 2 * size : 2], array(self._solver.activity.score)
        totals = np.bincount(agents, scores[:size], len(self._distances.dist))
        return sorted(sorted(self._within(delays), key=lambda agent: -totals[agent])[:2])

    def _lifted(self, core: Delays, delays: Sequence[int]) -> Delays:
        """Drop each agent, or put its deadline off, for as long as a short search refutes the rest."""
        patience = _HARD_PROBES

        def refutes(changes: Delays) -> bool:
            nonlocal core, patience
            outcome = self._ask(core | changes, _PROBE_CONFLICTS) if patience > 0 else UNDECIDED
            patience -= outcome == UNDECIDED
            if outcome == UNSATISFIABLE:
                core = self._core()
            return outcome == UNSATISFIABLE

        spare = {agent: delay - delays[agent] for agent, delay in core.items()}
        far_off = {agent: NONE for agent in core if spare[agent] > _FAR_OFF + 2 * min(spare.values())}
        if far_off:
            refutes(far_off)
        for agent in sorted(spare.keys() - far_off.keys(), key=lambda agent: (spare[agent], agent)):
            was_needed = self._kept[agent] > self._dropped[agent]
            if agent in core and (not was_needed or refutes({agent: core[agent] + 1})) and agent in core:
                step, too_late = 1, 0 if refutes({agent: NONE}) else FAR
                while agent in core and core[agent] + 1 < too_late:
                    delay = min(core[agent] + step, (core[agent] + too_late) // 2)
                    step, too_late = 2 * step, too_late if refutes({agent: delay}) else delay
        self._kept.update(core.keys())
        self._dropped.update(spare.keys() - core.keys())
        return core
