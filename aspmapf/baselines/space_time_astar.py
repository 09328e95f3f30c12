"""Space-time A* for one agent under tolls: the low level of CBS and Lazy CBS, and the pricer of BCP."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from heapq import heappop, heappush
from itertools import accumulate, count
from typing import Any, NamedTuple

from aspmapf.baselines.conflict_avoidance import AvoidanceTable, Path, Use
from aspmapf.model.options import Options
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR

BARRED = math.inf


@dataclass
class Tolls:
    """What a path costs. No toll is negative, and one that is `BARRED` is a constraint."""

    step: int = 1  # paid for each step until the last arrival
    prepaid: int = 0  # arriving before this time saves nothing
    earliest: int = 0  # limits on the last arrival
    latest: int | None = None
    uses: dict[Use, float] = field(default_factory=dict)
    required: dict[int, int] = field(default_factory=dict)  # time: the vertex to be on
    arriving_by: list[tuple[int, int]] = field(default_factory=list)  # (time, toll)
    visiting_from: list[tuple[int, int, int]] = field(default_factory=list)  # (time, vertex, toll), paid once

    @classmethod
    def barring(cls, uses: Iterable[Use], prepaid: int = 0, latest: int | None = None) -> "Tolls":
        return cls(uses=dict.fromkeys(uses, BARRED), prepaid=prepaid, latest=latest)

    def last_time(self) -> int:
        """After this, one time is as good as another."""
        dated: list[Iterable[tuple[int, ...]]] = [self.uses, self.arriving_by, self.visiting_from]
        times = [item[0] for items in dated for item in items]
        return max(self.prepaid, self.earliest, self.latest or 0, *self.required, *times)


class Route(NamedTuple):
    path: Path
    cost: float


class SpaceTimeAStar:
    """Finds a cheapest path, and among those one that collides least with `avoidance`."""

    def __init__(self, distances: Distances, options: Options):
        instance = distances.instance
        self.instance, self.distances = instance, distances
        self.avoidance = AvoidanceTable(len(instance.agents), options)
        self.stays = self.avoidance.stays
        self.choices = cache(lambda vertex: (*instance.graph.successors(vertex), vertex))

    def togo(self, agent: int) -> memoryview:
        return self.distances.togo(agent).data  # indexes to plain ints, far faster than the array

    def route(self, agent: int, tolls: Tolls, below: float = math.inf) -> Route | None:
        """None proves that every path costs at least `below`. The avoidance table is unchanged."""
        own = self.avoidance.paths[agent]
        self.avoidance.put(agent, ())
        found = _Search(self, agent, tolls, below).run()
        self.avoidance.put(agent, own)
        return found

    def route_all(self) -> list[Path]:
        """Give each agent in turn a shortest path in the avoidance table. Every goal is reachable."""
        for agent in range(len(self.instance.agents)):
            found = self.route(agent, Tolls())
            assert found is not None
            self.avoidance.put(agent, found.path)
        return list(self.avoidance.paths)


# A label is (vertex, time, tolls paid, a bit for each once-only toll paid, the label before).
_Label = tuple[int, int, float, int, Any]
_UNSEEN = math.inf, 0


class _Search:
    def __init__(self, router: SpaceTimeAStar, agent: int, tolls: Tolls, below: float):
        self.router, self.tolls, self.below = router, tolls, below
        self.start, self.goal = router.instance.starts[agent], router.instance.goals[agent]
        self.togo = router.togo(agent)
        self.steady = tolls.last_time() + 1  # all times from here on count as one, which ends the search
        self.fares = self._fares()
        self.run_over = router.avoidance.collisions_if_parked(self.goal)
        # The heuristic: for each time, the best arrival that is no sooner.
        self.cheapest = list(accumulate(map(self._arrival, range(self.steady, -1, -1)), min))[::-1]
        self.once: dict[int, list[tuple[int, int, int]]] = {}
        for index, (time, vertex, toll) in enumerate(tolls.visiting_from):
            self.once.setdefault(vertex, []).append((1 << index, time, toll))
        self.tolled = {use[1] for use in tolls.uses}.union(self.once)
        self.best: dict[tuple[int, int, int], tuple[float, int]] = {}
        # By cost, collisions, time of arrival and distance to go; then the newest first.
        self.queue: list[tuple[float, int, int, int, int, int, _Label]] = []
        self.serial = count()

    def run(self) -> Route | None:
        self._extend((-1, -1, 0, 0, None), 0, (self.start,))
        while self.queue:
            cost, _, _, togo, _, collisions, label = heappop(self.queue)
            if togo < 0:
                return Route(_unwind(label), cost)
            vertex, time, _, bits, _ = label
            if self.best[min(time, self.steady), vertex, bits] == (cost, collisions):
                self._extend(label, collisions, self.router.choices(vertex))
        return None

    def _extend(self, label: _Label, collisions: int, choices: Iterable[int]) -> None:
        source, time, paid_before, bits_before, _ = label
        time += 1
        threats, parked = self.router.avoidance.threats, self.router.avoidance.parked
        moment = min(time, self.steady)
        if time in self.tolls.required:
            choices = [vertex for vertex in choices if vertex == self.tolls.required[time]]
        for vertex in choices:
            togo, paid, bits = self.togo[vertex], paid_before, bits_before
            if togo >= FAR:
                continue
            if vertex in self.tolled:
                paid, bits = self._pay(time, vertex, source, paid, bits)
            eta = time + togo
            fare, ahead, eta = self.cheapest[eta] if eta < self.steady else self._arrival(eta)
            cost, state = paid + fare, (moment, vertex, bits)
            known, arrives = self.best.get(state, _UNSEEN), vertex == self.goal != source
            if cost >= self.below or (known <= (cost, collisions) and not arrives):
                continue
            hits = collisions + (vertex in parked and time > parked[vertex][1])
            hits += len(threats.get((time, vertex), ())) + len(threats.get((time, vertex, source), ()))
            child = vertex, time, paid, bits, label
            if arrives:
                self._arrive(child, hits)
            if (cost, hits) < known:
                self.best[state] = cost, hits
                heappush(self.queue, (cost, hits + ahead, eta, togo, -next(self.serial), hits, child))

    def _pay(self, time: int, vertex: int, source: int, paid: float, bits: int) -> tuple[float, int]:
        paid += self.tolls.uses.get((time, vertex), 0) + self.tolls.uses.get((time, vertex, source), 0)
        for bit, since, toll in self.once.get(vertex, ()):
            if time >= since and not bits & bit:
                paid, bits = paid + toll, bits | bit
        return paid, bits

    def _arrive(self, label: _Label, collisions: int) -> None:
        """Queue the path that ends here. A distance of -1 marks it as whole."""
        _, time, paid, _, _ = label
        fare, ahead, _ = self._arrival(time)
        if paid + fare < self.below:
            heappush(self.queue, (paid + fare, collisions + ahead, time, -1, -next(self.serial), 0, label))

    def _arrival(self, time: int) -> tuple[float, int, int]:
        """The fare of arriving for good at this time, the collisions from then on, and the time."""
        beyond = time - self.steady
        fare = self.fares[time] if beyond <= 0 else self.fares[-1] + beyond * self.tolls.step
        return fare, self.run_over[time] if time < len(self.run_over) else 0, time

    def _fares(self) -> list[float]:
        """The cost of arriving for good at each time: the steps, and all that is due from then on."""
        tolls = self.tolls
        due: list[float] = [0] * (self.steady + 1)  # due[t] is paid by every arrival up to time t
        for time, toll in tolls.arriving_by:
            due[time] += toll
        for time in range(1, self.steady):
            if self.router.stays:
                due[time - 1] += tolls.uses.get((time, self.goal), 0)
            if time <= tolls.earliest or tolls.required.get(time, self.goal) != self.goal:
                due[time - 1] = BARRED
        owed = list(accumulate(reversed(due)))[::-1]
        latest = self.steady if tolls.latest is None else tolls.latest
        return [
            max(time, tolls.prepaid) * tolls.step + toll if time <= latest else BARRED
            for time, toll in enumerate(owed)
        ]


def _unwind(label: _Label) -> Path:
    vertices = []
    while label[1] >= 0:
        vertices.append(label[0])
        label = label[4]
    return tuple(reversed(vertices))
