"""Who could take which goal, if no agent were in another's way: bounds, prices, and a proof of too few goals.

With the prices of the cheapest matching, a plan costs that matching, plus each agent's delay, plus the price
of each goal that nobody takes. So the bound starts at the best assignment, and no core has to find it.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

import numpy as np

from aspmapf.model.errors import InputError
from aspmapf.model.graph import IntArray
from aspmapf.model.limits import MAX_GOAL_PAIRS
from aspmapf.model.names import listing, show
from aspmapf.model.options import Options
from aspmapf.model.pools import goals_of
from aspmapf.rules.syntax.rule_tree import RuleTree
from aspmapf.search.bounds.matching import Shortage, bottleneck, cheapest, evenest
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR
from aspmapf.search.timetable import ANY, STANDING, Closure


class Assignment:
    """It sets the prices and the first goals of the `distances`. `closures` keep a parked agent off a goal.

    `least` is a bound on the sum of the claimers' arrivals, or for makespan on the latest. `prices` has those
    that are not 0. Without `priced` there are none. `longest` is the furthest of the first goals.
    """

    def __init__(self, distances: Distances, options: Options, closures: Sequence[Closure], priced: bool):
        self._distances, self._last = distances, FAR - 1 if options.max_steps is None else options.max_steps
        self._closures = [item for item in closures if item.source == STANDING and item.vertex != ANY]
        self.times = cache(self._times)
        self.claimers = distances.claimers
        self.least, self.longest, self.prices = 0, 0, dict[int, int]()
        self.constraints: list[RuleTree] = []  # of a user's, on takes/2 alone
        self.goals: list[int] = []  # that a claimer can get to
        self.reason = self._match(options.objective, priced) if self.claimers else None

    def begin_with(self, goals: Mapping[int, int]) -> None:
        """The searches first send these claimers to these goals."""
        for agent, goal in goals.items():
            self._distances.matched[agent] = goal
            self.longest = max(
                self.longest,
                self._costs[bisect_left(self.claimers, agent), bisect_left(self.goals, goal)].item(),
            )

    def least_delays(self, known: Mapping[int, int]) -> dict[int, int]:
        """Those that were known without prices, with the claimers' in their place."""
        found, distances = dict(known), self._distances
        for agent in () if self.reason else self.claimers:
            goals, times = self.times(agent)
            found[agent] = int((times + distances.prices(agent, goals)).min()) - distances.dist[agent]
        return {agent: delay for agent, delay in found.items() if delay}

    def traded(self, goals: Mapping[int, int], delays: Sequence[int], old: Sequence[int]) -> dict[int, int]:
        """The same goals among the same claimers, within these delays: where possible, their old ones."""
        if not goals or not self._distances.trades:
            return {}
        agents, places, distances = list(goals), np.array(list(goals.values())), self._distances
        times = self._costs[np.searchsorted(self.claimers, agents)][:, np.searchsorted(self.goals, places)]
        deadlines = np.add(distances.dist, delays)[agents]
        in_time = times + [self.prices.get(goal, 0) for goal in goals.values()] <= deadlines[:, None]
        chosen = evenest(times, in_time, np.array(old)[agents][:, None] == places)
        return dict(zip(agents, places[chosen].tolist(), strict=True))

    def _times(self, agent: int) -> tuple[IntArray, IntArray]:
        """The goals on which the agent can arrive, and how soon."""
        distances, journey = self._distances, self._distances.journeys[agent]
        goals = goals_of(journey.goal)
        times = (
            distances.sofar(agent)
            .reshape(-1, distances.size)[:, goals][list(journey.final_modes)]
            .min(axis=0)
        )
        reopened = np.zeros(distances.size, np.int32)
        for closure in (item for item in self._closures if item.agent in (ANY, agent)):
            reopened[closure.vertex] = max(reopened[closure.vertex], closure.times[-1])
        times = np.maximum(times, reopened[goals])
        return goals[times <= self._last], times[times <= self._last]

    def _match(self, objective: str, priced: bool) -> str | None:
        distances, claimers = self._distances, self.claimers
        listed = np.unique(
            np.concatenate(list(map(goals_of, {distances.journeys[a].goal for a in claimers})))
        )
        if len(claimers) * len(listed) > MAX_GOAL_PAIRS:
            raise InputError(f"the size limit is {MAX_GOAL_PAIRS:,} for the agents x the goals to assign")
        costs = np.full((len(claimers), len(listed)), FAR, np.int32)
        for row, (own, times) in zip(costs, map(self.times, claimers), strict=True):
            row[listed.searchsorted(own)] = times
        in_reach = costs.min(axis=0) < FAR
        goals, costs = listed[in_reach], costs[:, in_reach]
        if isinstance(found := cheapest(costs), Shortage):
            return self._too_few([claimers[index] for index in found.agents], goals[found.goals].tolist())
        found = found if objective == "soc" else bottleneck(costs, found)
        chosen = costs[np.arange(len(claimers)), found.goals]
        self.goals, self.least = goals.tolist(), int(chosen.sum() if objective == "soc" else chosen.max())
        self._costs, taken = costs, found.goals
        if objective == "soc":
            tight = costs[:, taken] + found.prices[taken] == (chosen + found.prices[taken])[:, None]
            taken = taken[evenest(costs[:, taken], tight)]
        else:
            taken = evenest(costs, costs <= self.least)
        self.begin_with(dict(zip(claimers, goals[taken].tolist(), strict=True)))
        if objective == "soc" and priced:
            self.prices = {
                goal: price for goal, price in zip(self.goals, found.prices.tolist(), strict=True) if price
            }
            by_vertex = np.zeros(distances.size, np.int32)
            by_vertex[goals] = found.prices
            distances.set_prices(by_vertex)
        return None

    def _too_few(self, agents: Iterable[int], goals: Sequence[int]) -> str:
        instance = self._distances.instance
        names = [instance.agents[agent].name for agent in agents]
        if not goals:
            return f"too few goals: agent {names[0]} can get to none that is free"
        places = listing(list(map(show, instance.graph.names(goals))))
        return f"too few goals: the {len(names)} agents {listing(names)} have only {places} between them"
