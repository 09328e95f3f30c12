"""Chooses the paths around which clingo looks for a new one. Each level gives it more room."""

import random
from collections.abc import Sequence, Set
from itertools import groupby

from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.following.named_vertices import named_vertices
from aspmapf.rules.problem import Problem
from aspmapf.search.links import FAR
from aspmapf.search.timetable import ANY
from aspmapf.solver.under_rules.neighbourhood import Neighbourhood
from aspmapf.solver.under_rules.subgraphs import Guide, Subgraphs, waiting_until, with_wait

_FIRST_AREA = 12  # positions for each step of a guide; each level has half as many again
_MOST_POSITIONS = 120_000  # for one guide
_PATIENT_POSITIONS = 1500
_MOST_STOPS = 6
_WAIT_A_LEVEL = 256  # steps


def some(rng: random.Random, items: Sequence[int], count: int) -> list[int]:
    return rng.sample(items, min(count, len(items)))


class Guides:
    """The caller keeps `blamed` up to date: the agents that the rules have objected to."""

    def __init__(self, problem: Problem, neighbourhood: Neighbourhood, blamed: Set[int], rng: random.Random):
        assert problem.rules is not None
        self._problem, self._neighbourhood, self._blamed, self._rng = problem, neighbourhood, blamed, rng
        self._latest = FAR if problem.options.max_steps is None else problem.options.max_steps
        self.subgraphs = Subgraphs(problem.distances, rng)
        self.named = named_vertices(problem.rules.files, problem.rules.declared)

    def wider(
        self, plan: Plan, agent: int, group: Sequence[int], level: int, culprits: Set[int]
    ) -> list[Guide]:
        """The agent's path, and a detour to places that may help. The `culprits` broke a rule with it."""
        path, (rings, steps) = plan[agent], self._shape(level)
        paths = [path]
        if (stops := self._stops(plan, agent, group, level)) or level % 2 or len(path) > self._latest:
            paths.append(self._detour(agent, path, stops, level))
        while steps > 4 and (2 * rings + 1) * steps * max(map(len, paths)) > _MOST_POSITIONS:
            rings, steps = rings // 2, steps * 3 // 4
        guides = [Guide(each, rings, min(steps // 4, 8), steps) for each in paths]
        if level in (1, 3):  # the rule may ask only for time: all along the way, or in one piece
            guides.append(Guide([vertex for vertex in path for _ in range(2 + level // 2)], 0, 2, 2))
        if (level == 2 or level > 3) and agent in self._blamed:
            guides.append(Guide(self._paused(paths[-1], max(map(len, plan)), level), 0, 4, 4))
        if level % 3 == 1 and stops:  # a stop may be due at some time, or together with another agent
            guides.append(Guide(self._waiting_at(paths[-1], self._rng.choice(stops), plan, level), 0, 2, 2))
        if level % 2 and 0 < len(partners := sorted(culprits & self._blamed - {agent})) <= 2:
            guides.append(
                Guide(self.subgraphs.meeting(agent, path[-1], plan[self._rng.choice(partners)]), 1, 2, 2)
            )
        if level and (goals := self._other_goals(plan, agent, group)):
            guides.append(
                Guide(self.subgraphs.tour(agent, self._rng.choice(goals), stops), min(rings, 1), 0, steps)
            )
        passing = (time for other in plan for time, vertex in enumerate(other) if vertex == path[-1])
        if (last := max(passing)) >= len(path):  # it has to make way for somebody who comes by later
            guides.append(Guide([*path, *[path[-1]] * (last + 2 - len(path))], max(rings, 1), 0, 2))
        return guides

    def better(self, plan: Plan, agent: int, level: int, tries: int) -> list[Guide]:
        """The agent's path, and two that may be quicker."""
        path, (rings, steps) = plan[agent], self._shape(level)
        direct = self._detour(agent, path, self._stops(plan, agent, [], tries // 2), level)
        if tries % 3 == 2:
            direct = [vertex for vertex, _ in groupby(path)]
        if self._rng.random() < 0.5:  # a rule may need much of the present delay
            patient = min(len(path) - len(direct), _PATIENT_POSITIONS // len(direct))
            rings, steps = (min(rings, 1), patient) if patient > steps else (rings, steps)
        return [
            Guide(path, min(rings, 1), 2, 2),
            Guide(direct, rings, 0, steps),
            Guide(self._hurried(path), 0, 2, 2),
        ]

    def _other_goals(self, plan: Plan, agent: int, group: Sequence[int]) -> list[int]:
        """Those of the agent's pool on which another of the group ends, and a few on which nobody does."""
        if self._problem.assignment is None or not self._problem.distances.journeys[agent].pool:
            return []
        goals = set(self._problem.assignment.times(agent)[0].tolist())
        traded = goals & {plan[member][-1] for member in group if member != agent}
        return sorted(traded) + some(self._rng, sorted(goals - {path[-1] for path in plan}), 1)

    def _shape(self, level: int) -> tuple[int, int]:
        """The rings and the steps of delay for a subgraph of this level: narrow and patient, or wide."""
        area = _FIRST_AREA * 1.5 ** min(level, 30)
        rings = int(self._rng.random() ** 2 * ((area / 2) ** 0.5 + 1)) if level else 1
        return rings, max(int(area / (2 * rings + 1)), 2)

    def _stops(self, plan: Plan, agent: int, group: Sequence[int], level: int) -> list[int]:
        """First the vertices that the rules name, in order. Later any of them, or where a partner goes."""
        if agent not in self._blamed:
            return []
        ends = {plan[agent][0], plan[agent][-1]}
        named = [
            vertex for key in (agent, ANY) for vertex in self.named.stops.get(key, ()) if vertex not in ends
        ]
        named = list(dict.fromkeys(named))
        if level == 0:
            return named if len(named) <= _MOST_STOPS else []
        most = max(1, min(len(named), _MOST_STOPS))
        stops = some(self._rng, named, self._rng.choice([most, self._rng.randint(1, most)]))
        if level > 1 and (not stops or self._rng.random() < 0.3):
            others = [plan[member] for member in group if member != agent]
            stops.append(self._rng.choice(self._rng.choice([*others, range(self._problem.distances.size)])))
        return stops

    def _detour(self, agent: int, path: Sequence[int], stops: Sequence[int], level: int) -> list[int]:
        """The path, with a tour of the stops in the place of some stretch; mostly, of all of it."""
        round_goals = not level or self._rng.random() < 0.5
        if not (level and self._problem.distances.is_plain(agent) and self._rng.random() < 0.3):
            return self.subgraphs.tour(agent, path[-1], stops, round_goals)
        first, last = sorted(self._rng.randrange(len(path)) for _ in range(2))
        tour = self.subgraphs.tour(agent, path[-1], stops, round_goals, (path[first], path[last]))
        return [*path[:first], *tour, *path[last + 1 :]]

    def _paused(self, path: Sequence[int], longest: int, level: int) -> list[int]:
        """With one long wait: at first on the start, and later also just before the goal, or anywhere."""
        time, steps, before_goal = 0, longest // 2, max(len(path) - 2, 0)
        if level > 2:
            time = self._rng.choice([0, before_goal, self._rng.randint(0, before_goal)])
            steps = self._rng.randint(longest // 4, longest * min(level, 8) // 2)
        return with_wait(path, time, steps)

    def _waiting_at(self, path: Sequence[int], stop: int, plan: Plan, level: int) -> list[int]:
        """On the stop until the other agents to blame have arrived, and the rules' own times are over."""
        named = min(self._neighbourhood.last_named_time, level * _WAIT_A_LEVEL)
        until = max(named, *(len(plan[agent]) for agent in self._blamed))
        return waiting_until(path, stop, until)

    def _hurried(self, path: Sequence[int]) -> list[int]:
        """Without some of its longest wait."""
        runs = [(vertex, len(list(run))) for vertex, run in groupby(path)]
        vertex, steps = runs[index := max(range(len(runs)), key=lambda place: runs[place][1])]
        runs[index] = vertex, steps - int((steps - 1) * self._rng.random() ** 2)
        return [vertex for vertex, steps in runs for _ in range(steps)]
