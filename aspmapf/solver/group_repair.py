"""For the sum of costs: the compiled searches settle whether the stock conflicts allow given delays.

The router tries first. Agents that still collide are tested alone and in pairs, and then join the group
search, whose paths the router starts from next time.
"""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import cached_property

from aspmapf.rules.problem import Problem
from aspmapf.runtime.exchange import Exchange
from aspmapf.search.bounds.group_search import GroupSearch
from aspmapf.search.bounds.injected_bounds import Clause, InjectedBounds
from aspmapf.search.links import FAR, NONE
from aspmapf.search.routing.draft import Draft

_Hits = Mapping[int, Sequence[tuple[int, int]]]  # by agent: whom it collides with, and when

_TRIES, _PATIENT_TRIES = 1, 3
_MANY_NEW = 3  # agents
_SMALL, _CLAUSES_AN_AGENT = 5000, 20  # positions


def suits_group_repair(problem: Problem) -> bool:
    """Under makespan most agents have too much time to spare. Only clingo knows pools and spacing."""
    distances, options = problem.distances, problem.options
    is_known = NONE not in distances.goals and not distances.spacing.size
    return options.objective == "soc" and is_known and not options.dump_facts  # a dump is there to show shots


def _involving(agents: Container[int], hits: _Hits) -> _Hits:
    kept = {
        agent: [hit for hit in each if agent in agents or hit[0] in agents] for agent, each in hits.items()
    }
    return {agent: each for agent, each in kept.items() if each}


class GroupRepair:
    def __init__(
        self,
        problem: Problem,
        draft: Draft,
        bounds: InjectedBounds,
        on_work: Callable[[], None],
        exchange: Exchange | None = None,
    ):
        self._problem, self._dist = problem, problem.distances.dist
        self._draft, self._bounds, self._on_work, self._exchange = draft, bounds, on_work, exchange
        self._received: list[Clause] = []  # and not yet handed on
        self._tested: set[tuple[tuple[int, int], ...]] = set()
        self._is_used, self._group_clauses = False, 0
        self._when_stopped: list[Clause] | None = None  # the answer that ended a long group search
        self._group_mark = 0  # its work when the router last had a turn

    @cached_property
    def _group(self) -> GroupSearch:
        self._is_used = True
        return GroupSearch(self._problem.distances, self._problem.options, self._bounds.sweep)

    @property
    def work(self) -> int:
        """Beside that of the draft and the bounds."""
        return self._group.work if self._is_used else 0

    @property
    def widest_pair(self) -> int:
        """The positions of the two agents that have most. Grounding would hardly do with fewer."""
        return sum(size for _, size in self._group.sizes.most_common(2)) if self._is_used else 0

    def stats(self) -> dict[str, float]:
        if not self._is_used:
            return {}
        return {"agents_searched": len(self._group.extents), "positions_searched": self._group.positions}

    def attempt(self, delays: Sequence[int]) -> list[Clause] | None:
        """Clauses, of which the delays break some. With none, the draft is a plan. None if it cannot tell."""
        draft = self._draft
        draft.set_delays(delays, self._problem.options.max_steps)
        while not self._receive(delays):
            if self._is_used:
                if self._is_stalled():
                    return None
                self._when_stopped, self._group_mark = None, self._group.work
                found = self._group.against(delays, lambda pair: self._try_other_ways(pair, delays))
                if clauses := list(map(self._sent, found)):
                    self._group_clauses += len(clauses)
                    return self._hand_on(clauses)
                if self._when_stopped is not None:
                    return self._when_stopped
                if self._group.is_full:
                    return None
                draft.place(self._group.paths(delays, draft.path))
            draft.repair(0)
            # The router may move a collision to where the group search has already ruled it out.
            before = self._hits()
            for is_patient in (False, True):
                if not (hits := self._reroute(is_patient)):
                    return []
                if (clauses := list(self._small_clauses(hits, delays))) or self._receive(delays):
                    return self._hand_on(clauses)
                if len(hits.keys() - self._group.extents.keys()) < _MANY_NEW:
                    break
            ways = (hits, _involving(hits.keys(), before), before)
            if not (any(self._cover(each, delays) for each in ways) or self._widen(before, delays)):
                return None
        return self._hand_on([])

    def _is_stalled(self) -> bool:
        """Where a few agents share a long delay, clauses rule out the ways to share it one by one.

        With their positions grounded, clingo reasons about the sum instead.
        """
        is_small = self._group.positions < _SMALL
        return is_small and self._group_clauses > _CLAUSES_AN_AGENT * len(self._group.extents)

    def _reroute(self, is_patient: bool) -> _Hits:
        """Patience pays only where it may keep several agents out of the group search."""
        if is_patient:
            self._draft.repair(_PATIENT_TRIES, penalties=(1, 1))
            self._draft.forget_weights()
        self._draft.repair(_TRIES, penalties=(0, 0))
        self._on_work()
        return self._hits()

    def _hits(self) -> _Hits:
        return {agent: self._draft.hits(agent) for agent in self._draft.colliding()}

    def _small_clauses(self, hits: _Hits, delays: Sequence[int]) -> Iterator[Clause]:
        """About one agent among the parked ones, or two. The same movers are tested only once."""
        margin, alone, pairs = self._problem.options.margin, [], set()
        for agent, each in hits.items():
            moving = {other for other, time in each if time + margin < self._dist[other] + delays[other]}
            alone += [(agent,)] * (not each or len(moving) < len({other for other, _ in each}))
            pairs |= {(min(agent, other), max(agent, other)) for other in moving}
        explained: set[int] = set()
        backwards = bool(self._exchange and self._exchange.is_second)
        for movers in (*sorted(alone, reverse=backwards), *sorted(pairs, reverse=backwards)):
            key = tuple((agent, delays[agent]) for agent in movers)
            if key in self._tested or not explained.isdisjoint(movers):
                continue
            if any(set(movers) <= dict(clause).keys() for clause in self._receive(delays)):
                continue
            if clause := self._bounds.against(movers, delays):
                if len(movers) == 1:
                    explained.update(movers)
                yield self._sent(clause)
            elif len(movers) > 1:
                self._tested.add(key)
            self._on_work()

    def _try_other_ways(self, pair: list[int], delays: Sequence[int]) -> bool:
        """In a wide space the sweep is quicker to refute two agents, and the router to find a plan."""
        self._on_work()
        if self._receive(delays):
            self._when_stopped = self._hand_on([])
        elif clause := self._bounds.against(pair, delays):
            self._when_stopped = self._hand_on([self._sent(clause)])
        else:
            work, self._group_mark = self._group.work - self._group_mark, self._group.work
            if self._draft.repair(FAR, penalties=(1, 1), work=work) and not self._draft.colliding():
                self._when_stopped = []
            self._draft.forget_weights()
        return self._when_stopped is not None

    def _cover(self, hits: _Hits, delays: Sequence[int]) -> bool:
        """The group search knows of an agent's goal, so collisions after its deadline are the other's."""
        grown = False
        for agent, each in hits.items():
            times = [time for _, time in each if time <= self._dist[agent] + delays[agent]]
            grown |= self._group.cover(agent, delays[agent], times)
        return grown

    def _widen(self, hits: _Hits, delays: Sequence[int]) -> bool:
        return sum(self._group.widen(agent, delays[agent]) for agent in hits) > 0

    def _sent(self, clause: Clause) -> Clause:
        if self._exchange:
            self._exchange.send(clause)
        return clause

    def _receive(self, delays: Sequence[int]) -> list[Clause]:
        """Takes the other worker's clauses. Returns those that the delays break."""
        self._received += self._exchange.receive() if self._exchange else ()
        return [each for each in self._received if all(delays[agent] < late for agent, late in each)]

    def _hand_on(self, clauses: list[Clause]) -> list[Clause]:
        clauses, self._received = clauses + self._received, []
        return clauses
