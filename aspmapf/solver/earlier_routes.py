"""For a warm start: gives agents their earlier routes, wherever that costs nothing."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.model.warm_start import is_same_route
from aspmapf.rules.problem import Problem
from aspmapf.search.links import FAR
from aspmapf.search.routing.draft import Draft

_TRIES, _MOST_ASIDE = 3, 8  # for the agents that must make way
_MOST_WORK, _WORK_A_TRIAL, _WORK_A_CHECK = 30_000_000, 2_000, 100_000


def restore_routes(problem: Problem, paths: Paths, report: Reporter) -> None:
    if problem.keeps_conflicts and problem.earlier_routes:
        _Restorer(problem, paths, report).run()


class _Restorer:
    def __init__(self, problem: Problem, paths: Paths, report: Reporter):
        self._problem, self._report, self._routes = problem, report, problem.earlier_routes
        self._draft, self._overhead = Draft(problem.distances, problem.options), 0
        self._draft.place(dict(enumerate(paths)))
        self._moved = {a for a, route in self._routes.items() if not is_same_route(route, paths[a])}

    def run(self) -> None:
        count = len(self._moved) + 1
        while len(self._moved) < count:
            count = len(self._moved)
            for agent in sorted(self._moved):
                for group in self._groups(agent) if agent in self._moved else ():
                    if self._draft.work + self._overhead > _MOST_WORK or self._try(group):
                        break
            if len(self._moved) < count:
                self._problem.offer(self._draft.paths(), self._report)

    def _groups(self, agent: int) -> Iterator[set[int]]:
        """The agent alone, then also the moved ones that are in its way, then those in theirs, and so on."""
        group, more = set[int](), {agent}
        while more:
            group |= more
            yield group
            old = self._put_back(group)
            more = self._foes(group) & self._moved
            self._draft.place(old)

    def _try(self, group: set[int]) -> bool:
        """Whoever is in the way is rerouted, unless it is on its own earlier route."""
        draft, arrivals, rank = self._draft, self._draft.arrivals, self._rank
        old = self._put_back(group)
        aside = self._foes(group)
        old |= {agent: draft.path(agent) for agent in aside}
        if len(aside) <= _MOST_ASIDE and all(a in self._moved or a not in self._routes for a in aside):
            if aside and self._cost(draft.arrivals) <= self._cost(arrivals) + self._delays(aside):
                self._reroute(aside, arrivals)
            is_plan = all(draft.arrivals[agent] >= 0 and not draft.foes(agent) for agent in old)
            if is_plan and self._cost(draft.arrivals) <= self._cost(arrivals) and self._rules_allow(rank):
                self._moved -= group
                return True
        draft.place(old)
        return False

    def _reroute(self, agents: set[int], before: IntArray) -> None:
        draft, deadlines = self._draft, self._draft.arrivals
        if self._problem.options.objective == "soc":
            spare = max(self._cost(before) - self._cost(deadlines), 0) + self._delays(agents)
            deadlines[list(agents)] = np.take(self._problem.soonest, list(agents)) + min(spare, before.max())
        else:
            deadlines[list(agents)] = before.max()
        draft.place(dict.fromkeys(agents, ()))
        draft.set_deadlines(deadlines.clip(max=self._problem.options.max_steps or FAR))
        draft.forget_weights()
        draft.repair(_TRIES, pinned=set(range(len(deadlines))) - agents)

    def _put_back(self, group: set[int]) -> dict[int, IntArray]:
        """Returns the paths that they had."""
        self._overhead += _WORK_A_TRIAL + 100 * len(group)
        old = {agent: self._draft.path(agent) for agent in group}
        self._draft.place({agent: self._routes[agent] for agent in group})
        return old

    def _foes(self, group: set[int]) -> set[int]:
        return {foe for agent in group for foe in self._draft.foes(agent)} - group

    def _delays(self, agents: set[int]) -> int:
        """The most that rerouting them could save."""
        problem, arrivals = self._problem, self._draft.arrivals
        return sum(problem.weights[agent] * int(arrivals[agent] - problem.soonest[agent]) for agent in agents)

    def _cost(self, arrivals: IntArray) -> int:
        is_sum = self._problem.options.objective == "soc"
        return int(np.dot(self._problem.weights, arrivals) if is_sum else arrivals.max())

    @cached_property
    def _rank(self) -> tuple[int, Sequence[int]] | None:
        """The cost and the ties as the rules count them, if the searches do not know all of those."""
        rules = self._problem.rules
        if rules is None or (rules.all_followed and not rules.book.has_costs):
            return None
        check = rules.check(self._draft.paths())
        return check.cost, check.ties

    def _rules_allow(self, rank: tuple[int, Sequence[int]] | None) -> bool:
        if rank is None or self._problem.rules is None:
            return True
        self._overhead += _WORK_A_CHECK
        check = self._problem.rules.check(self._draft.paths())
        return not check.fault and (check.cost, check.ties) <= rank
