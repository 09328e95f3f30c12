"""Mends and improves a plan under any rules, by letting clingo route a few agents at a time.

This is large-neighbourhood search as in MAPF-LNS2 (Li, Chen, Harabor, Stuckey and Koenig 2022), with broken
rules in the place of collisions. An agent that stays to blame gets a wider subgraph, and company.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Generator, Sequence
from itertools import groupby

from aspmapf.model.validator import first_fault
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.following.named_vertices import named_vertices
from aspmapf.rules.grounding.refinement import Refinement
from aspmapf.rules.problem import Problem
from aspmapf.search.links import FAR
from aspmapf.search.timetable import ANY
from aspmapf.solver.neighbourhood import Answer, Neighbourhood
from aspmapf.solver.subgraphs import Guide, Subgraphs

_FIRST_AREA = 12  # positions for each step of a guide; each level has half as many again
_MOST_POSITIONS = 120_000  # for one guide
_FIRST_CONFLICTS = 1500
_MOST_STOPS, _LARGEST_GROUP, _WIDEST_IMPROVEMENT = 6, 6, 5
_TICKS_A_CHECKED_STEP = 12


def check_ticks(plan: Plan) -> int:
    """About what it takes to hold a plan against the rules."""
    return 3000 + _TICKS_A_CHECKED_STEP * len(plan) * max(map(len, plan))


class Mender:
    """Its generators yield the effort spent, in a session's ticks. `blamed` gathers whom the rules have objected to."""

    def __init__(self, problem: Problem):
        assert problem.rules is not None
        self._problem, self._rules, book = problem, problem.rules, problem.rules.book
        self._rng = random.Random(problem.options.seed)
        self._subgraphs, self._neighbourhood = Subgraphs(problem.distances, self._rng), Neighbourhood(problem)
        self._named = named_vertices(problem.rules.files)
        # Not the proof's own: its look-ahead must not change under it.
        self._refinement, self._conflicts = Refinement(book.checks), Refinement([book.conflict_check])
        self._latest = FAR if book.max_steps is None else book.max_steps
        self._tries = Counter[int]()  # to improve each agent, since its last gain
        self.blamed: set[int] = set()

    def objections(self, plan: Plan) -> set[int] | None:
        """The agents that have a part in a broken rule or conflict; None if nothing is broken."""
        options = self._problem.options
        if found := self._refinement.counterexample(plan):
            self._refinement.extent = found.extents[-1]
            self._neighbourhood.look_as_far_as(found.extents[-1].sizes)
            self.blamed |= found.agents
        elif first_fault(self._problem.instance, plan, options.motion, options.at_goal):
            found = self._conflicts.counterexample(plan)
        return (found.agents or set(range(len(plan)))) if found else None

    def mend(self, plan: list[list[int]]) -> Generator[int, None, None]:
        """Change the plan until it obeys the rules, which may be never."""
        failures, attempts = Counter[int](), Counter[int]()
        partners: dict[int, set[int]] = defaultdict(set)
        while suspects := self.objections(plan):
            yield check_ticks(plan)
            for _ in range(4 * len(suspects) + 8):  # the list may be stale, or blind to some rule
                agent = self._rng.choice(sorted(suspects))
                level = failures[agent] + attempts[agent] // 4
                company = sorted(partners[agent] - {agent}) or self._crossing(plan, agent)
                group = [
                    agent,
                    *self._some(company, self._rng.randint(0, min(level // 2, _LARGEST_GROUP - 1))),
                ]
                guides = {member: self._wider(plan, member, group, level) for member in group}
                answer = self._solve(plan, guides, dict.fromkeys(group, self._latest), level, strict=False)
                blamed = set[int]().union(*answer.blamed)
                if answer.paths and (answer.is_least or blamed.isdisjoint(group)):
                    for member, path in answer.paths.items():
                        plan[member] = path
                    suspects = suspects - {*group} | blamed
                    for member in blamed:
                        partners[member] = set().union(
                            *(agents for agents in answer.blamed if member in agents)
                        )
                attempts[agent] += 1
                failures[agent] = failures[agent] + 1 if agent in suspects else 0
                yield answer.ticks
                if not suspects:
                    break

    def improved(self, plan: Plan, agent: int) -> tuple[list[Sequence[int]], int]:
        """Another plan that should be valid and no worse, by a new path for this agent; and the effort."""
        level = self._rng.randint(0, min(self._tries[agent], _WIDEST_IMPROVEMENT))
        group = [agent, *self._some(self._crossing(plan, agent), self._rng.randint(0, min(level, 2)))]
        spare = sum(len(plan[member]) - 1 - self._problem.distances.dist[member] for member in group)
        spare += 4 * level * self._rules.book.has_costs
        guides, latest = {}, {}
        for member in group:
            path, (rings, steps) = plan[member], self._shape(level)
            stops = self._stops(plan, member, [], self._tries[agent]) if member in self.blamed else []
            quick = self._rng.choice([[vertex for vertex, _ in groupby(path)], self._detour(path, stops)])
            guides[member] = [Guide(path, min(rings, 1), 2, 2), Guide(quick, rings, 0, steps)]
            latest[member] = min(self._latest, self._problem.distances.dist[member] + spare)
        answer = self._solve(plan, guides, latest, level, strict=True)
        gained = sum(len(plan[member]) - len(path) for member, path in answer.paths.items())
        self._tries[agent] = 0 if gained > 0 else self._tries[agent] + 1
        return [answer.paths.get(member, path) for member, path in enumerate(plan)], answer.ticks

    def _solve(
        self, plan: Plan, guides: dict[int, list[Guide]], latest: dict[int, int], level: int, strict: bool
    ) -> Answer:
        free = {agent: self._subgraphs.positions(agent, guides[agent], latest[agent]) for agent in guides}
        conflicts = _FIRST_CONFLICTS << min(level // 2, 8)
        return self._neighbourhood.solve(plan, free, strict, conflicts, self._rng.randrange(1 << 30))

    def _wider(self, plan: Plan, agent: int, group: Sequence[int], level: int) -> list[Guide]:
        """The agent's path, and a detour to places that may help."""
        path, (rings, steps) = plan[agent], self._shape(level)
        paths = [path]
        if (stops := self._stops(plan, agent, group, level)) or level % 2 or len(path) > self._latest:
            paths.append(self._detour(path, stops))
        while steps > 4 and (2 * rings + 1) * steps * max(map(len, paths)) > _MOST_POSITIONS:
            rings, steps = rings // 2, steps * 3 // 4
        return [Guide(each, rings, min(steps // 4, 8), steps) for each in paths]

    def _shape(self, level: int) -> tuple[int, int]:
        """The rings and the steps of delay for a subgraph of this level: narrow and patient, or wide."""
        area = _FIRST_AREA * 1.5 ** min(level, 30)
        rings = self._rng.randint(0, int((area / 3) ** 0.5)) if level else 1
        return rings, max(int(area / (2 * rings + 1)), 2)

    def _stops(self, plan: Plan, agent: int, group: Sequence[int], level: int) -> list[int]:
        """At first the vertices that the rules name, in their order. Later any of them, or where a partner goes."""
        if agent not in self.blamed:
            return []
        ends = {plan[agent][0], plan[agent][-1]}
        named = [vertex for key in (agent, ANY) for vertex in self._named.get(key, ()) if vertex not in ends]
        named = list(dict.fromkeys(named))
        if level == 0:
            return named if len(named) <= _MOST_STOPS else []
        stops = self._some(named, self._rng.randint(1, _MOST_STOPS))
        if level > 1 and (not stops or self._rng.random() < 0.3):
            others = [plan[member] for member in group if member != agent]
            stops.append(self._rng.choice(self._rng.choice([*others, range(self._problem.distances.size)])))
        return stops

    def _detour(self, path: Sequence[int], stops: Sequence[int]) -> list[int]:
        """The path, with a tour of the stops in the place of some stretch; mostly, of all of it."""
        first, last = 0, len(path) - 1
        if self._rng.random() < 0.3:
            first, last = sorted(self._rng.randrange(len(path)) for _ in range(2))
        return [*path[:first], *self._subgraphs.tour([path[first], *stops, path[last]]), *path[last + 1 :]]

    def _crossing(self, plan: Plan, agent: int) -> list[int]:
        own = set(plan[agent])
        return [other for other, path in enumerate(plan) if other != agent and not own.isdisjoint(path)]

    def _some(self, items: Sequence[int], count: int) -> list[int]:
        return self._rng.sample(items, min(count, len(items)))
