"""Mutex propagation (Zhang, Li, Surynek, Koenig and Kumar 2020), as clauses for the SAT solver.

Two positions of different agents at one time are mutex if every way of stepping into both starts from
one vertex, from a mutex pair, or is a swap. That uncovers rectangles and corridors, which take clause
learning exponentially long. It holds under every variant of the stock rules.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, product

import numpy as np

from aspmapf.methods.bounded_program import BoundedProgram
from aspmapf.methods.reachability import Reachability, Windows
from aspmapf.native.arrays import ints

Pair = tuple[int, int, int, int]  # an agent and its vertex, then a later agent and its vertex


def add_mutexes(program: BoundedProgram) -> int:
    """Forbid each mutex pair while the current question stands. Returns how many there are."""
    unless = [-literal for literal in program.session.standing]
    clauses = []
    for time, (a, u, b, v) in mutexes(program.reach, program.windows):
        if (one := program.position(a, u, time)) and (other := program.position(b, v, time)):
            clauses.append([*unless, -one, -other])
    program.session.add_clauses(clauses)
    return len(clauses)


def mutexes(reach: Reachability, windows: Sequence[Windows]) -> Iterator[tuple[int, Pair]]:
    """The mutex pairs on different vertices, with their times."""
    diagrams = _Diagrams(reach, windows)
    candidates, known = diagrams.seeds(), set[Pair]()
    for time in count(1):
        if not candidates:
            return
        known = {pair for pair in candidates.pop(time, ()) if diagrams.is_mutex(pair, time, known)}
        for a, u, b, v in known:
            yield time, (a, u, b, v)
            for x, y in product(diagrams.after(a, u, time), diagrams.after(b, v, time)):
                candidates[time + 1].add((a, x, b, y))


class _Diagrams:
    """Each agent's positions and the steps between them: its MDD."""

    def __init__(self, reach: Reachability, windows: Sequence[Windows]):
        self.reach, self.windows = reach, windows
        self._times = [(ints(first), ints(last)) for first, last in windows]

    def before(self, agent: int, vertex: int, time: int) -> list[int]:
        first, last = self._times[agent]
        return [u for u in self.reach.steps_into(vertex) if first[u] <= time - 1 <= last[u]]

    def after(self, agent: int, vertex: int, time: int) -> list[int]:
        first, last = self._times[agent]
        return [v for v in self.reach.steps_from(vertex) if first[v] <= time + 1 <= last[v]]

    def is_mutex(self, pair: Pair, time: int, known: set[Pair]) -> bool:
        a, u, b, v = pair
        ways = product(self.before(a, u, time), self.before(b, v, time))
        return u != v and all(x == y or (x, y) == (v, u) or (a, x, b, y) in known for x, y in ways)

    def seeds(self) -> dict[int, set[Pair]]:
        """By time, the pairs that can be mutex with no mutex pair before them.

        Of two ways in for each agent, one combination is always free. So one agent has a single way in,
        which happens where it can only just arrive.
        """
        seeds: dict[int, set[Pair]] = defaultdict(set)
        for a, windows in enumerate(self.windows):
            for u in np.flatnonzero(windows.vertices).tolist():
                time = int(windows.first[u])
                if len(ways := self.before(a, u, time)) != 1:
                    continue
                for b, (first, last) in enumerate(self._times):
                    if b != a and any(first[y] <= time - 1 <= last[y] for y in (ways[0], u)):
                        for v in self.after(b, ways[0], time - 1):
                            seeds[time].add((a, u, b, v) if a < b else (b, v, a, u))
        return seeds
