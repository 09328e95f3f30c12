"""The facts for `lp/movement/endings.lp`: which goals an agent is offered, and who takes which.

An agent is offered the goals that it can take within some delay, and more as the model makes it later.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from clingo import Function

from aspmapf.asp.lateness import Lateness
from aspmapf.asp.session import Truth
from aspmapf.rules.problem import Problem

_AHEAD = 1  # steps of delay that are offered beyond those asked for


def ending_agents(problem: Problem) -> list[int]:
    """Those with a pool; and under rules those that rest, since `lp/view.lp` takes an arrival for a move."""
    journeys = enumerate(problem.distances.journeys)
    return [agent for agent, journey in journeys if journey.pool or (journey.rests and problem.rules)]


class Endings:
    def __init__(self, problem: Problem, late: Lateness):
        assert problem.assignment is not None
        self._assignment, self._distances, self._parks = problem.assignment, problem.distances, problem.parks
        self._edited = not problem.keeps_conflicts
        self._late, self._session, self._terms = late, late.session, late.terms
        self.offered = dict.fromkeys(ending_agents(problem), -1)  # the largest delay, by agent
        # The model can answer these without any path, if it knows every agent's goal.
        self._constraints = problem.assignment.constraints * (
            list(self.offered) == problem.assignment.claimers
        )
        self._options: dict[int, dict[int, int | None]] = defaultdict(dict)  # by agent and goal: the literal
        self._held: dict[int, int] = {}  # by goal: the last time that has an atom
        self._visited: dict[int, int] = {}  # by vertex: the last time of any position
        # By agent and goal: the first time that the rules have not seen.
        self._homes: dict[int, dict[int, int]] = defaultdict(dict)

    def base_facts(self, max_steps: int | None) -> Iterator[str]:
        assignment, spell = self._assignment, self._terms.vertex
        yield "parks." * self._parks + "edited." * self._edited
        yield f"most_steps({max_steps})." * (max_steps is not None)
        yield from (f"claims({self._terms.agents[agent]})." for agent in assignment.claimers)
        fixed = enumerate(self._distances.goals if self._constraints else ())
        yield from (
            f"takes({self._terms.agents[a]},{spell(goal)})." for a, goal in fixed if a not in self.offered
        )
        if not self.has_spare_goals:
            yield from (f"wanted({spell(goal)},needed)." for goal in assignment.goals)
        else:
            yield from (f"wanted({spell(goal)},priced)." for goal in assignment.prices)

    @property
    def has_spare_goals(self) -> bool:
        return len(self._assignment.goals) > len(self._assignment.claimers)

    def unused(self, weight: int) -> list[tuple[int, int]]:
        """For each goal that may be left over at a price: the literal, and the price."""
        prices = self._assignment.prices.items() if self.has_spare_goals else ()
        spell = self._terms.vertex_symbol
        return [
            (self._session.literal(Function("unused", [spell(goal)])), weight * price)
            for goal, price in prices
        ]

    def outgrown(self, delays: Iterable[int]) -> dict[int, int]:
        """The claimers that are later than their offers, each with a delay to offer."""
        delays = list(delays)
        return {a: delays[a] + _AHEAD for a in self._assignment.claimers if delays[a] > self.offered[a]}

    def visit(self, vertex: int, time: int) -> None:
        if time > self._visited.get(vertex, -1):
            self._visited[vertex] = time

    def facts(self, offers: Mapping[int, int], delays: dict[int, int]) -> Iterator[str]:
        """For the next shot, once its positions are known. `delays` gains what it needs of late/2."""
        shot, names, spell = self._session.next_shot, self._terms.agents, self._terms.vertex
        until = {goal: self._visited[goal] for goal in self._held if goal in self._visited}
        offers = {agent: delay for agent, delay in offers.items() if delay > self.offered[agent]}
        for agent, delay in offers.items():
            yield f"offer({shot},{names[agent]},{self.offered[agent] + 1},{delay})."
            for goal, dist, least in self._within(agent, delay):
                if goal not in self._options[agent]:
                    self._options[agent][goal] = None
                    yield f"option({shot},{names[agent]},{spell(goal)},{dist},{least})."
                until[goal] = max(until.get(goal, 0), self._visited.get(goal, 0), dist + delay + 1)
            self.offered[agent], delays[agent] = delay, max(delays.get(agent, 0), delay + 1)
        if offers:
            yield f"limit({shot})."
            yield from (tree.spelt([f"not beyond({shot})"]) for tree in self._constraints)
            yield from (
                f"limit({shot},{names[agent]},{self.offered[agent]})." for agent in self._assignment.claimers
            )
        for goal, last in until.items() if self._parks else ():
            if last > (had := self._held.get(goal, -1)):
                self._held[goal] = last
                yield f"hold({shot},{spell(goal)},{had + 1},{last})."

    def view_facts(self, firsts: Mapping[int, Mapping[int, int]], last: int) -> Iterator[str]:
        """For a shot that shows the rules these agents, whose states have these first times."""
        shot, size, spell = self._session.next_shot, self._distances.size, self._terms.vertex
        yield f"last({shot},{last})."
        for agent in (agent for agent in firsts if agent in self.offered and self._parks):
            name, homes, goals = (
                self._terms.agents[agent],
                self._homes[agent],
                set(self._assignment.times(agent)[0].tolist()),
            )
            for goal in goals & {state % size for state in firsts[agent]} - homes.keys():
                homes[goal] = 0
                yield f"home({name},{spell(goal)})."
            for goal, first in homes.items():
                homes[goal] = max(first, last + 1)
                yield f"homes({shot},{name},{spell(goal)},{first},{last})." * (first <= last)

    def read(self, holds: Truth, delays: list[int]) -> dict[int, int]:
        """The goal of each agent whose delay lies within its offer."""
        agents = (agent for agent, offered in self.offered.items() if delays[agent] <= offered)
        return {a: next(goal for goal in self._options[a] if self._takes(holds, a, goal)) for a in agents}

    def _takes(self, holds: Truth, agent: int, goal: int) -> bool:
        if (literal := self._options[agent][goal]) is None:
            atom = Function("takes", [self._terms.agent_symbols[agent], self._terms.vertex_symbol(goal)])
            literal = self._options[agent][goal] = self._session.find(atom) or 0
        return bool(literal) and holds(literal)

    def _within(self, agent: int, delay: int) -> Iterator[tuple[int, int, int]]:
        """Each goal within the delay, with the arrival on it at no delay, and the least delay."""
        goals, times = self._assignment.times(agent)
        dist = self._distances.dist[agent] - self._distances.prices(agent, goals)
        keep = times - dist <= delay
        return zip(goals[keep].tolist(), dist[keep].tolist(), (times - dist)[keep].tolist(), strict=True)
