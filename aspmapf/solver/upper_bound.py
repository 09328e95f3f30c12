"""The upper bound beside `core`: a first plan, or a proof of none; then better plans.

It runs in short turns, counted in work and not in seconds, so that it can share one thread with `core`
and still give the same plan in every run.
"""

import math
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.problem import Problem
from aspmapf.search.bounds.deadlocks import Deadlocks, Group
from aspmapf.search.links import FAR
from aspmapf.search.routing.draft import Draft
from aspmapf.search.routing.lacam import EXHAUSTED, FOUND, FULL, SEARCHING, Lacam
from aspmapf.search.routing.lns import Lns
from aspmapf.search.routing.loosening import loosen
from aspmapf.search.routing.rollouts import Rollouts

_ROUTING_TURNS, _SLOW_ATTEMPT, _GUIDED_ATTEMPT = 4, 8, 9
_LEAST_TURN = 20_000  # in units of the kernels' work, about 0.15 microseconds each
_LONGEST_TURN = 4_000_000
_MOST_MEMORY = 2**28
_POLISH_WORK = 25_000_000
_SQUEEZES = (1 / 2, 1 / 8, 3 / 4, 1 / 64)  # shares of the excess makespan to try to remove
_CROWD = 1000  # steps of excess cost; proofs reach a few hundred
_WORST = 32  # times the sum of distances: a rollout that costs more is not worth finishing
_OFFER_WORK = 32  # between two reports in a crowd, for each step of the plan
GAINING = 0.03  # the share of the excess cost that a round must remove


class UpperBound:
    def __init__(self, problem: Problem, report: Reporter):
        self.problem, self.report = problem, report
        self.distances, self.options = problem.distances, problem.options
        self.draft = Draft(self.distances, self.options)
        self.has_plan, self._failures, self._offered = False, 0, FAR
        self._latest = FAR if self.options.max_steps is None else self.options.max_steps
        self._last_change = int(max(self.distances.timetable.times))  # of the timetable
        self._longest = max(*problem.soonest, problem.assignment.longest if problem.assignment else 0)
        # The joint search wanders badly over modes, among goals, and under a margin.
        has_modes = self.distances.most_states > self.distances.size
        self._reroute_afresh = bool(has_modes or self.distances.claimers or self.options.margin)
        self._is_warm = False  # whether the first plan is mostly that of a warm start
        self.gaining = True  # whether more work here is likely to pay
        self.crowded = False  # whether the plan is so far from the bound that no proof is in sight
        self.is_near = False  # whether it is so near the bound that the proof should have the time
        self.turn = min(_LEAST_TURN + 8 * sum(self.distances.dist), _LONGEST_TURN)

    def turns(self) -> Iterator[int]:
        """Yields the work spent in each turn. Ends only with a proof."""
        if (yield from self._first_plan()):
            yield from self._keep_to_limit()
            self._offer()
            yield from self._loosen()
            self._offer_if_better()
            self.has_plan = True
            yield from self._improve()

    def shorten(self, paths: Paths) -> Paths:
        """Keep the makespan, and shorten the other paths: in groups, then until no agent alone can gain."""
        draft = self.draft
        draft.place(dict(enumerate(paths)))
        lns, makespan = Lns(draft, self.options.seed), int(draft.arrivals.max())
        turn = min(2 * _LEAST_TURN + 16 * sum(self.distances.dist), _POLISH_WORK // 20)
        for _ in range(10):
            if lns.advance(turn, makespan):
                self._offer()
        while draft.work < _POLISH_WORK and lns.one_by_one(makespan):
            self._offer()
        return draft.paths()

    def _from_earlier_routes(self) -> Generator[int, None, bool]:
        """Only the agents that lack one, and those whom they meet, are planned."""
        draft, work = self.draft, _ROUTING_TURNS * self.turn
        draft.place(self.problem.earlier_routes)
        deadlines = np.maximum(self.problem.soonest, draft.arrivals).tolist()
        if not self.distances.claimers and (yield from loosen(draft, deadlines, self._latest)):
            return True
        draft.set_deadlines([max(self._deadline(0), *deadlines)] * len(deadlines))
        is_plan = draft.repair(FAR, work=work)
        yield work
        return is_plan

    def _first_plan(self) -> Generator[int, None, bool]:
        """The joint search is complete and mostly quick; rerouting does better in some narrow maps."""
        draft, everyone = self.draft, range(len(self.distances.dist))
        deadlocks = Deadlocks(self.distances, self.options)
        search, found = None, False
        if self.problem.earlier_routes and (yield from self._from_earlier_routes()):
            self._is_warm = 2 * len(self.problem.earlier_routes) > len(everyone)
            return True
        if self._reroute_afresh:
            draft.set_deadlines([self._deadline(0)] * len(everyone))
            draft.repair(0)
            if draft.repair(FAR, work=_ROUTING_TURNS * max(self.turn, draft.work)):
                self._reroute_afresh = False
                return True
            yield _ROUTING_TURNS * self.turn
        for attempt in count():
            work = self.turn << min(attempt // 2, 12)
            memory = min(_MOST_MEMORY, 64 * work)
            search = search or Lacam(
                self.distances, self.options, everyone, self.options.seed + attempt, memory
            )
            outcome = SEARCHING if found else search.advance(2 * work)
            if outcome == FOUND:
                found = True
                # It knows no timetable and no spacing, so rerouting may have to finish its work.
                draft.place(dict(enumerate(search.paths())))
                if not draft.colliding():
                    return True
            stuck = tuple(everyone) if outcome == EXHAUSTED else None
            search = None if outcome == FULL else search
            yield 0 if found else 2 * work
            stuck = stuck or (yield from deadlocks.find(deadlocks.separate_groups(), work))
            if not stuck:
                if attempt == _GUIDED_ATTEMPT and (yield from self._first_rollout()):
                    return True
                if found and search and attempt == _SLOW_ATTEMPT and self.options.margin > 1:
                    # Played that much more slowly, a plan for pebbles keeps the margin.
                    draft.place(dict(enumerate(search.paths(self.options.margin))))
                    if not draft.colliding():
                        return True
                draft.set_deadlines([self._deadline(attempt)] * len(everyone))
                # Under a margin two agents can block a dead end for long, unless the place too gets dearer.
                if draft.repair(FAR, penalties=(int(attempt > 1 and self.options.margin > 0), 1), work=work):
                    self._reroute_afresh &= found
                    return True
                yield work
            if stuck := stuck or (yield from deadlocks.find(self._tangles(), work)):
                if self.problem.keeps_conflicts:
                    self.report.unsolvable(deadlocks.reason(stuck))
                break
        return False

    def _first_rollout(self) -> Generator[int, None, bool]:
        """A last resort for a crowd that neither the joint search nor rerouting gets through."""
        least = sum(self.distances.dist)
        if least < _CROWD or self.distances.claimers or self.options.margin > 1:
            return False
        rollouts = Rollouts(self.distances, self.options, _WORST * least, self.options.seed + 1)
        for work in rollouts.turns(self.turn):
            if rollouts.paths:
                self.draft.place(dict(enumerate(rollouts.paths)))
                return True
            yield work
        return False

    def _deadline(self, attempt: int) -> int:
        """Loose enough for most plans, and looser with each attempt."""
        travel = 2 * self._longest + 16 * min(attempt + 1, 64)
        return travel * max(self.options.margin, 1) + min(self._last_change, 64 << attempt) * (attempt > 3)

    def _keep_to_limit(self) -> Iterator[int]:
        """Reroute the agents that arrive after --max-steps, and those in their way. It may never succeed."""
        draft = self.draft
        if draft.arrivals.max() > self._latest:
            draft.set_deadlines([self._latest] * len(self.distances.dist))
            while not draft.repair(FAR, work=self.turn):
                yield self.turn
        draft.forget_weights()

    def _loosen(self) -> Iterator[int]:
        """Where agents meet but do not jam, this gives a far better plan than the first."""
        if self._is_warm:
            self.is_near = self.options.objective == "soc" and not self._is_crowd()
        elif self.options.objective == "soc" and self._excess() and not self.distances.claimers:
            first, cost = self.draft.paths(), self._cost()
            if (yield from loosen(self.draft, self.problem.soonest, self._latest)) and self._cost() <= cost:
                self.is_near = not self._is_crowd()
            else:
                self.draft.place(dict(enumerate(first)))

    def _tangles(self) -> Iterator[Group]:
        """Groups worth trying alone: agents that still collide, with their foes and their neighbours."""
        starts = self.distances.instance.starts
        togo, everyone = self.distances.togo_at, np.arange(len(starts))
        for agent in self.draft.colliding():
            foes = self.draft.foes(agent)
            yield from (tuple(sorted((agent, foe))) for foe in foes)
            closest = np.argsort(togo(agent, starts) + togo(everyone, starts[agent]), kind="stable").tolist()
            yield from (tuple(sorted({agent, *foes, *closest[:more]})) for more in range(5))

    def _improve(self) -> Iterator[int]:
        for work in self._plan_afresh():
            self._offer_if_better()
            yield work
        draft, lns, unoffered = self.draft, Lns(self.draft, self.options.seed), 0
        for round_number in count():
            excess, start = self._excess(), draft.work
            for _ in range(6 + min(round_number, 24)):
                before, cost = draft.work, self._cost()
                lns.advance(self.turn, self._latest if self.options.objective == "soc" else cost)
                if self.options.objective == "makespan":
                    self._squeeze()
                unoffered += draft.work - before
                # In a crowd every turn gains a little, and a plan takes as long to check as to find.
                if self._cost() < self._offered and not (self.crowded and unoffered < _OFFER_WORK * cost):
                    self._offer()
                    unoffered = 0
                if not self._excess():
                    return
                yield draft.work - before
            self._offer_if_better()
            self.gaining = self._excess() < (1 - GAINING) * excess or draft.work - start < _LEAST_TURN
            self.crowded = self._is_crowd() and self._excess() < excess

    def _plan_afresh(self) -> Iterator[int]:
        """In a crowd, put better and better rollouts in the draft's place."""
        if not self._is_crowd() or self.distances.claimers:
            return
        # A first plan wanders even where a proof is near, so it shows a crowd only by a wide gap.
        self.crowded = self._excess() > _CROWD + self.problem.least_steps // 8
        if self._excess() < self.problem.least_steps // 32:  # a few far apart, whom rerouting mends sooner
            return
        rollouts = Rollouts(self.distances, self.options, self._cost(), self.options.seed)
        for work in rollouts.turns(self.turn, self._reroute_afresh):
            if rollouts.cost < self._cost() and max(map(len, rollouts.paths)) <= self._latest + 1:
                self.draft.place(dict(enumerate(rollouts.paths)))
                self.crowded = self._is_crowd()
            yield work

    def _is_crowd(self) -> bool:
        return self.options.objective == "soc" and self._excess() > _CROWD

    def _offer_if_better(self) -> None:
        if self._cost() < self._offered:
            self._offer()

    def _offer(self) -> None:
        self.report.plan(self.draft.paths())
        self._offered = self._cost()

    def _squeeze(self) -> None:
        """Try for a smaller makespan by rerouting; go back to the valid plan if collisions remain."""
        draft, valid = self.draft, self.draft.paths()
        doublings, choice = divmod(self._failures, len(_SQUEEZES))
        draft.set_deadlines([self._cost() - math.ceil(self._excess() * _SQUEEZES[choice])] * len(valid))
        if not draft.repair(FAR, work=min(self.turn << doublings, 4 * _LONGEST_TURN)):
            self._failures += 1
            draft.place(dict(enumerate(valid)))
        draft.forget_weights()

    def _cost(self) -> int:
        return int(
            self.draft.arrivals.sum() if self.options.objective == "soc" else self.draft.arrivals.max()
        )

    def _excess(self) -> int:
        return self._cost() - self.problem.least_steps
