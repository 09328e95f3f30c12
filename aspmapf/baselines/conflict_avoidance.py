"""The conflict-avoidance table: where the agents' current paths are, and what would collide with them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from aspmapf.model.options import Options

Path = tuple[int, ...]  # the vertex at each time, from 0 to the last arrival
Use = tuple[int, ...]  # (t, v): being on v at time t; (t, v, u): moving there from u


class Claim(NamedTuple):
    agent: int
    use: Use


Collision = tuple[Claim, Claim]  # no plan holds both


def uses_of(path: Path) -> Iterator[Use]:
    for time, vertex in enumerate(path):
        yield time, vertex
        if time and path[time - 1] != vertex:
            yield time, vertex, path[time - 1]


def holds(path: Path, use: Use, stays: bool) -> bool:
    """Whether an agent on this path makes that use, on the way or parked on its goal."""
    time, vertex = use[:2]
    if time >= len(path):
        return stays and len(use) == 2 and vertex == path[-1]
    return path[time] == vertex and (len(use) == 2 or path[time - 1] == use[2])


class AvoidanceTable:
    def __init__(self, agents: int, options: Options):
        self.pebble, self.stays = options.motion == "pebble", options.at_goal == "stay"
        self.paths: list[Path] = [()] * agents  # empty for an agent that is not in the table
        self.threats: dict[Use, list[Claim]] = {}  # what each use would collide with, parked agents aside
        self.parked: dict[int, tuple[int, int]] = {}  # a goal's agent and the time of its arrival

    def put(self, agent: int, path: Path) -> None:
        """Replace an agent's path; the empty path takes it out."""
        old = self.paths[agent]
        if old == path:
            return
        for use, rival in self._rivals(old):
            self.threats[rival].remove(Claim(agent, use))
            if not self.threats[rival]:
                del self.threats[rival]
        for use, rival in self._rivals(path):
            self.threats.setdefault(rival, []).append(Claim(agent, use))
        if self.stays and path:
            self.parked[path[-1]] = agent, len(path) - 1
        elif self.stays:
            self.parked.pop(old[-1], None)
        self.paths[agent] = path

    def put_all(self, paths: Sequence[Path]) -> None:
        for agent, path in enumerate(paths):
            self.put(agent, path)

    def collisions_of(self, agent: int, path: Path) -> list[Collision]:
        """How a path for this agent would collide with the other agents."""
        uses = list(uses_of(path))
        if self.stays:
            uses += [(time, path[-1]) for time in range(len(path), self.duration)]
        return [
            (Claim(agent, use), other) for use in uses for other in self._against(use) if other.agent != agent
        ]

    def collisions(self) -> list[Collision]:
        """Every collision in the table, once."""
        found = (pair for agent, path in enumerate(self.paths) for pair in self.collisions_of(agent, path))
        return sorted({(min(pair), max(pair)) for pair in found})

    def collisions_if_parked(self, vertex: int) -> list[int]:
        """For each time, how often an agent that arrives here for good then would be run into."""
        times = range(self.duration if self.stays else 0, 0, -1)
        return list(accumulate(len(self.threats.get((time, vertex), ())) for time in times))[::-1]

    @property
    def duration(self) -> int:
        """The first time at which nobody is on the way."""
        return max(map(len, self.paths))

    def _against(self, use: Use) -> Iterator[Claim]:
        yield from self.threats.get(use, ())
        if len(use) == 2 and use[1] in self.parked:
            owner, arrival = self.parked[use[1]]
            if use[0] > arrival:
                yield Claim(owner, use)

    def _rivals(self, path: Path) -> Iterator[tuple[Use, Use]]:
        """Each use on a path, with each use that it denies to other agents."""
        for use in uses_of(path):
            time, vertex = use[:2]
            if len(use) == 2:
                for other in (time - 1, time, time + 1) if self.pebble else (time,):
                    yield use, (other, vertex)
            elif not self.pebble:  # under pebble motion a swap is two cases of following
                yield use, (time, use[2], vertex)
