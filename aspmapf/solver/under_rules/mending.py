"""Mends and improves a plan under any rules, by letting clingo route a few agents at a time.

This is large-neighbourhood search as in MAPF-LNS2 (Li, Chen, Harabor, Stuckey and Koenig 2022), with broken
rules in the place of collisions. An agent that stays to blame gets a wider subgraph, and company.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set

from aspmapf.model.validator import collision
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.grounding.refinement import Refinement
from aspmapf.rules.problem import Problem
from aspmapf.search.links import FAR, NONE
from aspmapf.search.routing.draft import Draft
from aspmapf.search.routing.lns import Lns
from aspmapf.solver.repair import WORK_A_TICK
from aspmapf.solver.under_rules.guides import Guides, some
from aspmapf.solver.under_rules.neighbourhood import CONFLICT, RULE, Answer, Neighbourhood
from aspmapf.solver.under_rules.subgraphs import Guide

_FIRST_CONFLICTS = 1500
_LARGEST_GROUP, _WIDEST_IMPROVEMENT = 6, 5
_ROUTER_TRIES, _ROOM = 8, 16
_TICKS_A_CHECKED_STEP = 12


def check_ticks(plan: Plan) -> int:
    """About what it takes to hold a plan against the rules."""
    return 3000 + _TICKS_A_CHECKED_STEP * len(plan) * max(map(len, plan))


def _all(groups: Sequence[set[int]]) -> set[int]:
    return set[int]().union(*groups)


def misplaced(problem: Problem, plan: Plan) -> set[int]:
    """The agents with a pool that claim the same goal as another, or end on one that they cannot keep."""
    distances, assignment = problem.distances, problem.assignment
    claims = Counter(plan[agent][-1] for agent in distances.claimers)
    choosers = (agent for agent, goal in enumerate(distances.goals) if goal == NONE)
    shut_out = {
        agent for agent in choosers if assignment and plan[agent][-1] not in assignment.times(agent)[0]
    }
    return shut_out | {agent for agent in distances.claimers if claims[plan[agent][-1]] > 1}


class Mender:
    """Its generators yield their effort, in a session's ticks. `blamed` gathers whom the rules object to."""

    def __init__(self, problem: Problem):
        assert problem.rules is not None
        self._problem, self._rules, book = problem, problem.rules, problem.rules.book
        self._rng = random.Random(problem.options.seed)
        self.blamed: set[int] = set()
        self._neighbourhood = Neighbourhood(problem)
        self.guides = Guides(problem, self._neighbourhood, self.blamed, self._rng)
        # Not the proof's own: its look-ahead must not change under it.
        self._refinement, self._conflicts = Refinement(book.checks), Refinement([book.conflict_check])
        self._latest = FAR if book.max_steps is None else book.max_steps
        self._tries = Counter[int]()  # to improve each agent, since its last gain
        self._turns, self._failures = Counter[int](), Counter[int]()  # to mend it: in all, and in a row
        self._partners: dict[int, set[int]] = defaultdict(set)  # in what it broke after its last turn
        self._draft = Draft(problem.distances, problem.options)
        self._lns = Lns(self._draft, problem.options.seed)
        self._last: tuple[Plan, set[int] | None] = [], None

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
        if agents := misplaced(self._problem, plan):
            return agents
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
        for agent in some(self._rng, sorted(suspects), len(suspects)):
            if agent not in suspects:
                continue
            level = self._failures[agent] + self._turns[agent] // 3
            company = sorted(self._partners[agent] - {agent}) or self._crossing(plan, agent) * (not is_local)
            group = [
                agent,
                *some(self._rng, company, self._rng.randint(0, min(level // 2, _LARGEST_GROUP - 1))),
            ]
            group += self._trading_partner(agent, group) if level % 2 else ()
            guides = {
                member: self.guides.wider(plan, member, group, level, self._partners[member])
                for member in group
            }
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
        group = [agent, *some(self._rng, company, self._rng.randint(0, min(level, 2)))]
        spare = sum(len(plan[member]) - 1 - problem.soonest[member] for member in group)
        spare += 4 * level * self._rules.book.has_costs + 8 * (tries % 2 == 0)
        guides, latest = {}, {}
        for member in group:
            guides[member] = self.guides.better(plan, member, level, tries)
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
        free = {agent: self.guides.subgraphs.around(agent, guides[agent], latest[agent]) for agent in guides}
        conflicts = _FIRST_CONFLICTS << min(level // 2, 8)
        return self._neighbourhood.solve(
            plan, free, strict, conflicts, self._rng.randrange(1 << 30), yielding
        )

    def _trading_partner(self, agent: int, group: Sequence[int]) -> list[int]:
        claimers = self._problem.distances.claimers
        return (
            some(self._rng, [other for other in claimers if other not in group], 1)
            if agent in claimers
            else []
        )

    def _crossing(self, plan: Plan, agent: int) -> list[int]:
        own = set(plan[agent])
        return [other for other, path in enumerate(plan) if other != agent and not own.isdisjoint(path)]
