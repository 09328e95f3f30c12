"""Mends and improves a plan under any rules, by letting clingo route a few agents at a time.

This is large-neighbourhood search as in MAPF-LNS2 (Li, Chen, Harabor, Stuckey and Koenig 2022), with broken
rules in the place of collisions. An agent that stays to blame gets a wider subgraph, and company.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import groupby

from aspmapf.model.validator import collision
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.following.named_vertices import named_vertices
from aspmapf.rules.grounding.refinement import Refinement
from aspmapf.rules.problem import Problem
from aspmapf.search.distances import Distances
from aspmapf.search.draft import Draft
from aspmapf.search.links import FAR
from aspmapf.search.lns import Lns
from aspmapf.search.timetable import ANY
from aspmapf.solver.neighbourhood import CONFLICT, RULE, Answer, Neighbourhood
from aspmapf.solver.repair import WORK_A_TICK
from aspmapf.solver.subgraphs import Guide, Subgraphs, waiting_until, with_wait

_FIRST_AREA = 12  # positions for each step of a guide; each level has half as many again
_MOST_POSITIONS = 120_000  # for one guide
_PATIENT_POSITIONS = 1500
_FIRST_CONFLICTS = 1500
_MOST_STOPS, _LARGEST_GROUP, _WIDEST_IMPROVEMENT = 6, 6, 5
_WAIT_A_LEVEL = 256  # steps
_ROUTER_TRIES, _ROOM = 8, 16
_TICKS_A_CHECKED_STEP = 12


def check_ticks(plan: Plan) -> int:
    """About what it takes to hold a plan against the rules."""
    return 3000 + _TICKS_A_CHECKED_STEP * len(plan) * max(map(len, plan))


def _all(groups: Sequence[set[int]]) -> set[int]:
    return set[int]().union(*groups)


def rivals(distances: Distances, plan: Plan) -> set[int]:
    """The agents that claim the same goal as another."""
    claims = Counter(plan[agent][-1] for agent in distances.claimers)
    return {agent for agent in distances.claimers if claims[plan[agent][-1]] > 1}


class Mender:
    """Its generators yield their effort, in a session's ticks. `blamed` gathers whom the rules object to."""

    def __init__(self, problem: Problem):
        assert problem.rules is not None
        self._problem, self._rules, book = problem, problem.rules, problem.rules.book
        self._rng = random.Random(problem.options.seed)
        self._subgraphs, self._neighbourhood = Subgraphs(problem.distances, self._rng), Neighbourhood(problem)
        self.named = named_vertices(problem.rules.files, problem.rules.declared)
        # Not the proof's own: its look-ahead must not change under it.
        self._refinement, self._conflicts = Refinement(book.checks), Refinement([book.conflict_check])
        self._latest = FAR if book.max_steps is None else book.max_steps
        self._tries = Counter[int]()  # to improve each agent, since its last gain
        self._turns, self._failures = Counter[int](), Counter[int]()  # to mend it: in all, and in a row
        self._partners: dict[int, set[int]] = defaultdict(set)  # in what it broke after its last turn
        self._draft = Draft(problem.distances, problem.options)
        self._lns = Lns(self._draft, problem.options.seed)
        self._last: tuple[Plan, set[int] | None] = [], None
        self.blamed: set[int] = set()

    def objections(self, plan: Plan) -> set[int] | None:
        """The agents that have a part in a broken rule; None if no rule is broken."""
        if self._last[0] != plan:
            self._last = [*plan], self._to_blame(plan)
        if (agents := self._last[1]) is None:
            return None
        self.blamed |= agents
        return {*agents} or set(range(len(plan)))

    def _to_blame(self, plan: Plan) -> set[int] | None:
        if not (found := self._refinement.counterexample(plan)):
            return None
        self._refinement.extent, agents = found.extents[-1], found.agents
        self._neighbourhood.look_as_far_as(found.extents[-1].sizes)
        if not self._neighbourhood.is_local:  # the check blames too many, and makes its choices carelessly
            agents = _all(self._neighbourhood.solve(plan, {}, (), _FIRST_CONFLICTS, 0).blamed[RULE]) or agents
        return agents

    def mend(self, plan: list[list[int]]) -> Iterator[int]:
        """Change the plan until it obeys the rules and the conflicts, which may be never."""
        while True:
            suspects = self.objections(plan)
            yield check_ticks(plan)
            if not suspects and (suspects := self._colliding(plan)):
                before = list(plan)
                yield self._reroute(plan, self.blamed)
                if plan != before:
                    suspects = self.objections(plan) or self._colliding(plan)
            if not suspects:
                return
            yield from self._work_off(plan, suspects)

    def _colliding(self, plan: Plan) -> set[int]:
        if found_rivals := rivals(self._problem.distances, plan):
            return found_rivals
        is_suspect = collision(self._problem.instance, plan, self._problem.options)
        if is_suspect and self._problem.keeps_conflicts:  # the table is far quicker than the rules
            self._draft.place(dict(enumerate(plan)))
            return set(self._draft.colliding())
        found = self._conflicts.counterexample(plan) if is_suspect else None
        return found.agents or set(range(len(plan))) if found else set()

    def _reroute(self, plan: list[list[int]], pinned: Set[int], shorten: bool = False) -> int:
        """The router moves the other agents out of the way. Returns the effort."""
        draft, start = self._draft, self._draft.work
        draft.place(dict(enumerate(plan)))
        draft.set_deadlines([min(self._latest, max(map(len, plan)) + _ROOM)] * len(plan))
        draft.repair(_ROUTER_TRIES, pinned=pinned, penalties=(1, 1))
        draft.forget_weights()
        if shorten and not draft.colliding():  # those who made way for an old path need no longer
            self._lns.pin(pinned)
            self._lns.one_by_one(max(map(len, plan)) - 1)
        plan[:] = [new.tolist() or old for old, new in zip(plan, draft.paths(), strict=True)]
        return (draft.work - start) // WORK_A_TICK

    def _work_off(self, plan: list[list[int]], suspects: set[int]) -> Iterator[int]:
        """Give each suspect a turn, unless the turn of another has cleared it."""
        is_local = self._neighbourhood.is_local
        for agent in self._some(sorted(suspects), len(suspects)):
            if agent not in suspects:
                continue
            level = self._failures[agent] + self._turns[agent] // 3
            company = sorted(self._partners[agent] - {agent}) or self._crossing(plan, agent) * (not is_local)
            group = [agent, *self._some(company, self._rng.randint(0, min(level // 2, _LARGEST_GROUP - 1)))]
            group += self._trading_partner(agent, group) if level % 2 else ()
            guides = {member: self._wider(plan, member, group, level) for member in group}
            # Where one agent can obey the rules alone, one that breaks few is hard to find, and no use.
            answer = self._solve(plan, guides, dict.fromkeys(group, self._latest), level, [RULE] * is_local)
            breaking, instances = _all(answer.blamed[RULE]), answer.blamed[RULE] + answer.blamed[CONFLICT]
            is_taken = bool(answer.paths) and (answer.is_least or breaking.isdisjoint(group))
            if is_taken:
                for member, path in answer.paths.items():
                    plan[member] = path
                    self._partners[member] = _all([agents for agents in instances if member in agents])
                suspects = suspects - {*group} if is_local else suspects & _all(instances)
            self._turns[agent] += 1
            self._failures[agent] = 0 if is_taken and agent not in breaking else self._failures[agent] + 1
            yield answer.ticks

    def improved(self, plan: Plan, agent: int) -> tuple[list[list[int]], int]:
        """Another plan that may be valid and better, by a new path for this agent; and the effort."""
        problem, tries = self._problem, self._tries[agent]
        level = self._rng.randint(0, min(tries, _WIDEST_IMPROVEMENT))
        company = [other for other in self._crossing(plan, agent) if other in self.blamed or tries % 2]
        group = [agent, *self._some(company, self._rng.randint(0, min(level, 2)))]
        spare = sum(len(plan[member]) - 1 - problem.soonest[member] for member in group)
        spare += 4 * level * self._rules.book.has_costs + 8 * (tries % 2 == 0)
        guides, latest = {}, {}
        for member in group:
            path, (rings, steps) = plan[member], self._shape(level)
            direct = self._detour(member, path, self._stops(plan, member, [], tries // 2), level)
            if tries % 3 == 2:
                direct = [vertex for vertex, _ in groupby(path)]
            if self._rng.random() < 0.5:  # a rule may need much of the present delay
                patient = min(len(path) - len(direct), _PATIENT_POSITIONS // len(direct))
                rings, steps = (min(rings, 1), patient) if patient > steps else (rings, steps)
            guides[member] = [Guide(path, min(rings, 1), 2, 2), Guide(direct, rings, 0, steps)]
            guides[member].append(Guide(self._hurried(path), 0, 2, 2))
            latest[member] = min(self._latest, problem.soonest[member] + spare)
        yielding = set() if tries % 2 else set(range(len(plan))) - self.blamed - {*group}
        answer = self._solve(plan, guides, latest, level, [RULE, CONFLICT], yielding)
        new, ticks = [list(answer.paths.get(member, path)) for member, path in enumerate(plan)], answer.ticks
        if yielding and new != plan:
            ticks += self._reroute(new, {*range(len(plan))} - yielding, shorten=True)
        self._tries[agent] += 1
        return new, ticks

    def gained(self, agent: int) -> None:
        self._tries[agent] //= 2

    def _solve(
        self,
        plan: Plan,
        guides: dict[int, list[Guide]],
        latest: dict[int, int],
        level: int,
        strict: Sequence[str],
        yielding: Set[int] = frozenset(),
    ) -> Answer:
        free = {agent: self._subgraphs.around(agent, guides[agent], latest[agent]) for agent in guides}
        conflicts = _FIRST_CONFLICTS << min(level // 2, 8)
        return self._neighbourhood.solve(
            plan, free, strict, conflicts, self._rng.randrange(1 << 30), yielding
        )

    def _wider(self, plan: Plan, agent: int, group: Sequence[int], level: int) -> list[Guide]:
        """The agent's path, and a detour to places that may help."""
        path, (rings, steps) = plan[agent], self._shape(level)
        paths = [path]
        if (stops := self._stops(plan, agent, group, level)) or level % 2 or len(path) > self._latest:
            paths.append(self._detour(agent, path, stops, level))
        while steps > 4 and (2 * rings + 1) * steps * max(map(len, paths)) > _MOST_POSITIONS:
            rings, steps = rings // 2, steps * 3 // 4
        guides = [Guide(each, rings, min(steps // 4, 8), steps) for each in paths]
        if level in (1, 3):  # the rule may ask only for time: all along the way, or in one piece
            guides.append(Guide([vertex for vertex in path for _ in range(2 + level // 2)], 0, 2, 2))
        if (level == 2 or level > 3) and agent in self.blamed:
            guides.append(Guide(self._paused(paths[-1], max(map(len, plan)), level), 0, 4, 4))
        if level % 3 == 1 and stops:  # a stop may be due at some time, or together with another agent
            guides.append(Guide(self._waiting_at(paths[-1], self._rng.choice(stops), plan, level), 0, 2, 2))
        if level % 2 and 0 < len(partners := sorted(self._partners[agent] & self.blamed - {agent})) <= 2:
            guides.append(
                Guide(self._subgraphs.meeting(agent, path[-1], plan[self._rng.choice(partners)]), 1, 2, 2)
            )
        if level and (goals := self._other_goals(plan, agent, group)):
            guides.append(
                Guide(self._subgraphs.tour(agent, self._rng.choice(goals), stops), min(rings, 1), 0, steps)
            )
        passing = (time for other in plan for time, vertex in enumerate(other) if vertex == path[-1])
        if (last := max(passing)) >= len(path):  # it has to make way for somebody who comes by later
            guides.append(Guide([*path, *[path[-1]] * (last + 2 - len(path))], max(rings, 1), 0, 2))
        return guides

    def _trading_partner(self, agent: int, group: Sequence[int]) -> list[int]:
        claimers = self._problem.distances.claimers
        return self._some([other for other in claimers if other not in group], 1) if agent in claimers else []

    def _other_goals(self, plan: Plan, agent: int, group: Sequence[int]) -> list[int]:
        """Those of the agent's pool on which another of the group ends, and a few on which nobody does."""
        if self._problem.assignment is None or not self._problem.distances.journeys[agent].pool:
            return []
        goals = set(self._problem.assignment.times(agent)[0].tolist())
        traded = goals & {plan[member][-1] for member in group if member != agent}
        return sorted(traded) + self._some(sorted(goals - {path[-1] for path in plan}), 1)

    def _shape(self, level: int) -> tuple[int, int]:
        """The rings and the steps of delay for a subgraph of this level: narrow and patient, or wide."""
        area = _FIRST_AREA * 1.5 ** min(level, 30)
        rings = int(self._rng.random() ** 2 * ((area / 2) ** 0.5 + 1)) if level else 1
        return rings, max(int(area / (2 * rings + 1)), 2)

    def _stops(self, plan: Plan, agent: int, group: Sequence[int], level: int) -> list[int]:
        """First the vertices that the rules name, in order. Later any of them, or where a partner goes."""
        if agent not in self.blamed:
            return []
        ends = {plan[agent][0], plan[agent][-1]}
        named = [
            vertex for key in (agent, ANY) for vertex in self.named.stops.get(key, ()) if vertex not in ends
        ]
        named = list(dict.fromkeys(named))
        if level == 0:
            return named if len(named) <= _MOST_STOPS else []
        most = max(1, min(len(named), _MOST_STOPS))
        stops = self._some(named, self._rng.choice([most, self._rng.randint(1, most)]))
        if level > 1 and (not stops or self._rng.random() < 0.3):
            others = [plan[member] for member in group if member != agent]
            stops.append(self._rng.choice(self._rng.choice([*others, range(self._problem.distances.size)])))
        return stops

    def _detour(self, agent: int, path: Sequence[int], stops: Sequence[int], level: int) -> list[int]:
        """The path, with a tour of the stops in the place of some stretch; mostly, of all of it."""
        round_goals = not level or self._rng.random() < 0.5
        if not (level and self._problem.distances.is_plain(agent) and self._rng.random() < 0.3):
            return self._subgraphs.tour(agent, path[-1], stops, round_goals)
        first, last = sorted(self._rng.randrange(len(path)) for _ in range(2))
        tour = self._subgraphs.tour(agent, path[-1], stops, round_goals, (path[first], path[last]))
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
        until = max(named, *(len(plan[agent]) for agent in self.blamed))
        return waiting_until(path, stop, until)

    def _hurried(self, path: Sequence[int]) -> list[int]:
        """Without some of its longest wait."""
        runs = [(vertex, len(list(run))) for vertex, run in groupby(path)]
        vertex, steps = runs[index := max(range(len(runs)), key=lambda place: runs[place][1])]
        runs[index] = vertex, steps - int((steps - 1) * self._rng.random() ** 2)
        return [vertex for vertex, steps in runs for _ in range(steps)]

    def _crossing(self, plan: Plan, agent: int) -> list[int]:
        own = set(plan[agent])
        return [other for other, path in enumerate(plan) if other != agent and not own.isdisjoint(path)]

    def _some(self, items: Sequence[int], count: int) -> list[int]:
        return self._rng.sample(items, min(count, len(items)))
