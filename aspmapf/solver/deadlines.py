"""For the sum of costs under the stock conflicts: a proof that grounds no position.

Take cheap delays that satisfy the clauses so far, and let the searches test them. They answer with more
clauses, or with a plan. That is optimal once clingo has shown that no cheaper delays satisfy the clauses
(implicit hitting sets: Davies and Bacchus 2011). That is dear, so a local search proposes most delays.
"""

from operator import mul

import numpy as np

from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.model.warm_start import shares_clauses
from aspmapf.rules.problem import Problem
from aspmapf.search.bounds.hitting_set import HittingSet
from aspmapf.search.bounds.injected_bounds import Clause
from aspmapf.search.links import FAR
from aspmapf.search.routing.loosening import loosen
from aspmapf.solver.cheapest_delays import TICKS_A_CONFLICT, cheapest_delays
from aspmapf.solver.loop import StepLimit
from aspmapf.solver.repair import WORK_A_TICK, StockRepair

MOST_WEIGHT = 1000  # so that any delay costs what clingo can count

_PATIENCE = 1000  # steps of the local search
_RATIO = 8  # of the searches' effort to clingo's, while there is no plan to prove
_LEAST_CONFLICTS = 2000
_FIRST_LOOSENING, _LOOSENING_A_STEP = 3_000_000, 200  # work, for each step of the shortest paths
_NO_PLAN = 1 << 60


class Deadlines:
    def __init__(self, repair: StockRepair, problem: Problem, report: Reporter, limit: StepLimit):
        self._repair, self._problem, self._report, self._limit = repair, problem, report, limit
        assert repair.groups is not None
        self._groups = repair.groups
        self._delays = [problem.least_delays.get(agent, 0) for agent in range(len(problem.weights))]
        self._bound = self._cost()
        self._best = _NO_PLAN  # the cost of the delays that gave a plan
        self._search = HittingSet(problem.weights, problem.options.seed)
        self._questions = self._ticks = 0  # of clingo
        self._loosen_at = _FIRST_LOOSENING + _LOOSENING_A_STEP * sum(problem.distances.dist)
        self.clauses: list[Clause] = []
        self._shares_clauses = problem.stock and shares_clauses(problem.instance, problem.options)

    def settle(self) -> bool:
        """True if that ends the proof. If not, only grounding can, and `clauses` hold in every plan."""
        if self._problem.least_delays:
            self._add([[pair] for pair in self._problem.least_delays.items()])
        if not self._take_warm_start():
            return False
        while self._bound < self._best:
            if self._cost() < self._best:
                clauses = self._groups.attempt(self._delays)
                self._report.stats(**self._repair.stats())
                if clauses is None:
                    return False
                if not clauses:
                    self._take_plan()
                elif self._rule_out_any_plan(clauses):
                    self._report.unsolvable(NO_MODEL)
                    return True
                elif not self._add(clauses):
                    return False
                self._loosen_if_due()
            self._ask_if_due()
        # Rules may object to the plan.
        return self._problem.stock

    def _take_warm_start(self) -> bool:
        """Begin with the clauses of the earlier proof, and near the delays of its plan. False like `_add`."""
        problem, dist = self._problem, self._problem.distances.dist
        if not (self._shares_clauses and problem.warm_start and problem.warm_start.clauses):
            return True
        for agent, route in problem.earlier_routes.items():
            self._delays[agent] = len(route) - 1 - dist[agent]
        clauses = [
            [(agent, time - dist[agent]) for agent, time in each] for each in problem.warm_start.clauses
        ]
        return self._add([clause for clause in clauses if all(delay > 0 for _, delay in clause)])

    def _take_plan(self) -> None:
        draft = self._repair.draft
        self._delays = (draft.arrivals - self._problem.distances.dist).tolist()
        self._best = self._cost()
        self._problem.offer(draft.paths(), self._report)

    def _loosen_if_due(self) -> None:
        """For a run that a limit ends: these delays are nearly a plan, and a cheap one."""
        repair, problem = self._repair, self._problem
        if repair.work > self._loosen_at and self._cost() < self._best:
            deadlines = np.add(problem.distances.dist, self._delays).tolist()
            list(loosen(repair.draft, deadlines, problem.options.max_steps or FAR))
            if not repair.draft.colliding():
                problem.offer(repair.draft.paths(), self._report)
            self._loosen_at = 2 * repair.work

    def _rule_out_any_plan(self, clauses: list[Clause]) -> bool:
        """Only --max-steps can."""
        agents = (agent for clause in clauses for agent, _ in clause)
        return not all(map(self._within_limit, clauses)) or self._limit.rules_out(self._delays, agents)

    def _within_limit(self, clause: Clause) -> Clause:
        return [(agent, delay) for agent, delay in clause if delay <= self._repair.layers.late.most[agent]]

    def _cost(self) -> int:
        return sum(map(mul, self._problem.weights, self._delays))

    def _add(self, clauses: list[Clause]) -> bool:
        """Move on to delays that satisfy these too. False if the local search has no room for them."""
        self.clauses += (clauses := list(map(self._within_limit, clauses)))
        if self._shares_clauses:
            dist = self._problem.distances.dist
            self._report.clauses(
                [[(agent, dist[agent] + delay) for agent, delay in each] for each in clauses]
            )
        if has_room := self._search.add(clauses):
            self._delays = self._search.near(self._delays, self._bound, _PATIENCE)
        return has_room

    def _ask_if_due(self) -> None:
        """Ask clingo for a bound, and for cheaper delays. With a plan to prove, it gets all the effort."""
        searched, is_last = (self._repair.work + self._search.work) // WORK_A_TICK, self._cost() >= self._best
        if self._bound >= self._cost() or not (is_last or searched >= _RATIO * self._ticks):
            return
        ticks = 4 * (searched + self._ticks) if is_last else searched // 12
        answer = cheapest_delays(
            self.clauses,
            self._problem.weights,
            below=min(self._cost(), self._best),
            conflicts=_LEAST_CONFLICTS + ticks // TICKS_A_CONFLICT,
            turn=self._questions + self._problem.options.seed,
        )
        self._questions, self._ticks = self._questions + 1, self._ticks + answer.ticks
        self._bound, self._delays = max(self._bound, answer.bound), answer.delays or self._delays
        self._report.bound(self._problem.least_cost + self._bound)
        if on_effort := self._repair.layers.session.on_effort:
            on_effort(answer.ticks)
