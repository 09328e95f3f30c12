"""The upper bound under rules or edits. The searches draft a plan, the rules judge it, clingo mends it."""

import random
from collections.abc import Callable, Generator, Iterator
from functools import cached_property
from itertools import cycle

from aspmapf.model.reporter import Reporter, Ties
from aspmapf.model.validator import Paths
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.problem import Problem
from aspmapf.search.bounds import proofs
from aspmapf.search.links import NONE
from aspmapf.search.routing.lns import Lns
from aspmapf.solver.repair import WORK_A_TICK
from aspmapf.solver.under_rules.keeping_off import rerouted_round
from aspmapf.solver.under_rules.mending import Mender, check_ticks, misplaced
from aspmapf.solver.under_rules.subgraphs import Subgraphs
from aspmapf.solver.upper_bound import GAINING, UpperBound

_PATIENT_TURNS = 200  # of the searches alone, before clingo also works on what they have
_FIRST_TURNS, _FEW = 12, 8
_WORK_AN_OBJECTION = 150_000  # a fraction of what clingo takes to mend one path
_POLISH_WORK, _IDLE_TURNS = 15_000_000, 12
_MOST_OBJECTIONS = 2  # to an agent's new paths, before the router leaves it alone


class UpperBoundUnderRules(UpperBound):
    def __init__(self, problem: Problem, report: Reporter):
        super().__init__(problem, report)
        assert problem.rules is not None
        self._rules, self._rng = problem.rules, random.Random(problem.options.seed)
        self._is_routed = False
        self._mending: Iterator[int] = iter(())
        self._best: Plan = []
        self._rank: tuple[int, Ties, int] | None = None
        self._lns = Lns(self.draft, self.options.seed)
        self._objections = [0] * len(problem.weights)

    @cached_property
    def _mender(self) -> Mender:
        return Mender(self.problem)

    def turns(self) -> Iterator[int]:
        if self.options.dump_ground:
            return
        yield from self._first_valid_plan()
        if self._rank:
            self.has_plan = True
            yield from self._improve()

    def shorten(self, paths: Paths) -> Paths:
        """For a while, or until several turns in a row have gained nothing."""
        self._accepts(self._rules.files.to_arrival(paths))
        ways, idle, work = cycle(self._ways()), 0, 0
        least = sum(self.problem.soonest) + len(self._best)
        while idle < _IDLE_TURNS and work < _POLISH_WORK and sum(map(len, self._best)) > least:
            before = self._rank
            work += next(ways)()
            idle = idle + 1 if self._rank == before else 0
        return self._best

    def _ways(self) -> list[Callable[[], int]]:
        knows_all = (
            self._rules.all_followed and self.problem.keeps_conflicts and not self._rules.book.has_costs
        )
        return [self._by_router] if knows_all else [self._by_router, self._by_clingo]

    def _first_valid_plan(self) -> Iterator[int]:
        """Ends with a plan, or with a proof that there is none."""
        routing, mending, spent = self._route(), None, 0
        for work in routing:
            yield work
            spent += work
            while spent > _PATIENT_TURNS * self.turn:
                mending = mending or self._mend(self._drafted())
                if (ticks := next(mending, None)) is None:
                    return
                yield ticks
                spent -= ticks
        if self._is_routed:
            yield from self._from_draft()
        elif not self.problem.keeps_conflicts:
            yield from mending or self._mend(self._drafted())

    def _route(self) -> Iterator[int]:
        """Ends when the draft is a plan under the stock conflicts, or it is proven that there is none."""
        can_park = self.options.at_goal != "stay" or not proofs.shared_goal(
            self.problem.instance, self.distances.goals
        )
        if can_park and (yield from self._first_plan()):
            yield from self._keep_to_limit()
            self._is_routed = True

    def _drafted(self) -> list[list[int]]:
        """The draft's paths. An agent that has none, or arrives too late, gets a shortest one."""
        subgraphs, matched = Subgraphs(self.distances, self._rng), self.distances.matched
        plan = [
            path.tolist() if 0 < len(path) <= self._latest + 1 else subgraphs.tour(agent, matched[agent])
            for agent, path in enumerate(self.draft.paths())
        ]
        if misplaced(self.problem, plan):
            return [
                path if matched[a] in (NONE, path[-1]) else subgraphs.tour(a, matched[a])
                for a, path in enumerate(plan)
            ]
        return plan

    def _from_draft(self) -> Iterator[int]:
        """A first plan wanders, and breaks rules that a direct one keeps. So shorten it while that pays."""
        yield from self._loosen()
        self.is_near &= self._ways() == [self._by_router]
        yield from self._shorten_draft(self.turn if self._rules.all_followed else _FIRST_TURNS * self.turn)
        plan, before = self._drafted(), 2 * len(self._objections) + 1
        while not self._accepts(plan):
            count = len(self._mender.objections(plan) or ())
            yield 2 * check_ticks(plan) * WORK_A_TICK
            if self._rank is None and 2 * count > len(plan):
                self._try_slowly(plan)
            if count < _FEW or 4 * count > 3 * before:
                plan = yield from self._kept_off(plan, count)
                # Even beside a slow plan, mending this one may give a far better one.
                self._mending = self._mend(plan)
                yield from self._mending if self._rank is None else ()
                return
            self._mender.blamed.clear()
            yield from self._shorten_draft(count * _WORK_AN_OBJECTION)
            plan, before = self._drafted(), count

    def _kept_off(self, plan: list[list[int]], count: int) -> Generator[int, None, list[list[int]]]:
        """A plan that keeps off the region that the rules name, if they then object to fewer agents."""
        region, blamed = self._mender.guides.named.region, set(self._mender.blamed)
        if sum(not {*plan[agent]}.isdisjoint(region) for agent in blamed) < 3:
            return plan
        new, work = rerouted_round(self.problem, plan, region, len(plan) * _WORK_AN_OBJECTION)
        yield work
        self._mender.blamed.clear()
        if new and len(self._mender.objections(new) or ()) < count:
            return [list(path) for path in new]
        self._mender.blamed.clear()
        self._mender.blamed.update(blamed)
        return plan

    def _shorten_draft(self, work: int) -> Iterator[int]:
        idle, until = 0, self.draft.work + work
        while idle < 3 and self.draft.work < until:
            idle = 0 if self._lns.advance(self.turn, self._latest) else idle + 1
            yield self.turn

    def _try_slowly(self, plan: Plan) -> None:
        """A rule about every agent alike often asks only for time: to turn, or to keep a distance."""
        for pace in (2, 3):
            slow = self._rules.files.to_arrival(
                [[vertex for vertex in path for _ in range(pace)] for path in plan]
            )
            if max(map(len, slow)) <= self._latest + 1 and self._accepts(slow):
                return

    def _mend(self, plan: list[list[int]]) -> Iterator[int]:
        yield from (ticks * WORK_A_TICK for ticks in self._mender.mend(plan))
        if not self._accepts(plan):
            raise AssertionError(f"the solver made an invalid plan: {self._rules.check(plan).fault}")

    def _accepts(self, plan: Plan) -> bool:
        """Whether the rules do. If the plan is no worse than the best, it takes that one's place."""
        if (check := self._rules.check(plan)).fault:
            return False
        rank = check.cost, check.ties, sum(map(len, plan))
        if self._rank is None or rank < self._rank:
            self.problem.deliver(plan, self.report)
        if self._rank is None or rank <= self._rank:
            self._best, self._rank = self._rules.files.to_arrival(plan), rank
        return True

    def _improve(self) -> Iterator[int]:
        """The router and clingo take turns, and the one that has lately gained more gets more of them."""
        yield from self._by_rollouts()
        ways = self._ways()
        rates, spent = [0.0] * len(ways), [0] * len(ways)
        while self._rank and (self._rank[0] > self.problem.first_bound or self._rank[1]):
            before, start = self._rank, sum(spent)
            for _ in range(12):
                lead = max(range(len(ways)), key=rates.__getitem__)
                way = min(
                    range(len(ways)),
                    key=lambda index: spent[index] * (1 if index == lead and rates[lead] else 4),
                )
                old, work = self._rank, ways[way]()
                rates[way] = 0.7 * rates[way] + (old[0] - self._rank[0] + old[2] - self._rank[2]) / work
                spent[way] += work
                yield work
                while work > 0 and (more := next(self._mending, None)) is not None:
                    work -= more // 3
                    yield more
            excess = before[0] - self.problem.first_bound
            self.gaining = before[0] - self._rank[0] > GAINING * excess or sum(spent) - start < self.turn
            self.crowded = self.crowded and self._rank < before and self._is_crowd()

    def _by_rollouts(self) -> Iterator[int]:
        """They know only the rules that the searches follow."""
        if self._rules.all_followed and self.problem.keeps_conflicts:
            self.draft.place(dict(enumerate(self._best)))
            cost = self._cost()
            for work in self._plan_afresh():
                if self._cost() < cost:
                    cost = self._cost()
                    self._accepts(self._drafted())
                yield work

    def _by_router(self) -> int:
        """A check costs more than a turn, so several turns share one. Returns the work spent."""
        draft, check = self.draft, check_ticks(self._best) * WORK_A_TICK
        pinned = [agent for agent, count in enumerate(self._objections) if count >= _MOST_OBJECTIONS]
        draft.place(dict(enumerate(self._best)))
        self._lns.pin(pinned)
        start, before = draft.work, (self._cost(), draft.arrivals.sum())
        while draft.work - start < max(self.turn, check * (2 if self._rules.all_followed else 1 / 4)) and len(
            pinned
        ) < len(self._best):
            self._lns.advance(self.turn, self._latest if self.options.objective == "soc" else self._cost())
            if self.options.objective == "makespan" and not pinned and self._excess() > 0:
                self._squeeze()
        work = draft.work - start + self.turn
        if (self._cost(), draft.arrivals.sum()) >= before:
            return work
        plan = self._drafted()
        if self._accepts(plan):
            return work + check
        moved = {agent for agent, path in enumerate(plan) if path != self._best[agent]}
        for agent in (self._mender.objections(plan) or moved) & moved or moved:
            self._objections[agent] += 1
        return work + 2 * check

    def _by_clingo(self) -> int:
        plan, dist = self._best, self.problem.soonest
        delays = [
            len(path) - 1 - steps + self._rules.book.has_costs for path, steps in zip(plan, dist, strict=True)
        ]
        chances = [
            delay * (4 if agent in self._mender.blamed else 1) + 0.01 for agent, delay in enumerate(delays)
        ]
        (agent,) = self._rng.choices(range(len(plan)), chances)
        if self.options.objective == "makespan" and self._rng.random() < 0.5:
            agent = max(range(len(plan)), key=lambda other: (len(plan[other]), self._rng.random()))
        new, ticks = self._mender.improved(plan, agent)
        if sum(map(len, new)) < sum(map(len, plan)) or (new != plan and self._rules.book.has_costs):
            before = self._rank
            if self._accepts(new) and self._rank != before:
                self._mender.gained(agent)
            ticks += check_ticks(new)
        return ticks * WORK_A_TICK
