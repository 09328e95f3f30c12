"""A graph and the agents on it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, as_name
from aspmapf.model.limits import MAX_AGENTS
from aspmapf.model.names import Position


class Agent(NamedTuple):
    name: str
    start: Position
    goal: Position


class Instance:
    """Agents are `Agent(name, start, goal)`, or `(start, goal)` pairs that are named by their index."""

    def __init__(
        self,
        graph: Graph,
        agents: Iterable[Agent | Sequence[Any]],
        *,
        source: Mapping[str, str] | None = None,
        notes: Iterable[str] = (),
        lines: Sequence[int] = (),  # where each agent stands in the file, for messages
    ):
        self.graph = graph
        self.source = dict(source or {})  # "file" and "map": where it was read from
        self.notes = tuple(notes)  # what the reader wants the user to know
        self.starts: list[int] = []
        self.goals: list[int] = []
        names: dict[str, int] = {}
        starters: dict[int, int] = {}
        for index, agent in enumerate(agents):
            try:
                self._add(agent, names, starters, lines)
            except InputError as error:
                line = lines[index] if lines else None
                raise InputError(error.cause, self.source.get("file"), line) from None
        self.agents = tuple(map(Agent, names, graph.names(self.starts), graph.names(self.goals)))

    @classmethod
    def from_grid(cls, obstacles: ArrayLike, agents: Iterable[Agent | Sequence[Any]]) -> "Instance":
        """`obstacles[y][x]` is true where a cell is blocked; positions are `(x, y)`."""
        return cls(Graph.from_grid(obstacles), agents)

    def first(self, count: int) -> "Instance":
        """The instance with only its first `count` agents."""
        check_agent_count(count, len(self.agents), self.source.get("file"))
        return Instance(self.graph, self.agents[:count], source=self.source, notes=self.notes)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal graphs, starts and goals, whatever file they came from."""
        from hashlib import sha256

        digest = sha256()
        sizes = [self.graph.size, len(self.graph.sources), len(self.agents)]
        for numbers in (sizes, self.graph.sources, self.graph.targets, self.starts, self.goals):
            digest.update(np.asarray(numbers, "<i4").tobytes())
        return digest.hexdigest()[:16]

    def _add(self, agent: Any, names: dict[str, int], starters: dict[int, int], lines: Sequence[int]) -> None:
        """`names` and `starters` hold the index of the agent that has each name, and each start."""
        index = len(names)
        if index == MAX_AGENTS:
            raise InputError(f"the size limit is {MAX_AGENTS:,} agents")
        if not hasattr(agent, "__len__") or len(agent) not in (2, 3):
            raise InputError(f"an agent is (start, goal) or (name, start, goal), not {agent!r}")
        name = as_name(agent[0]) if len(agent) == 3 else str(index)
        if name in names:
            raise InputError(f"agent {name} is named twice{_both(lines, names[name], index)}")
        start, goal = self._locate(name, "start", agent[-2]), self._locate(name, "goal", agent[-1])
        if start in starters:
            other, where = list(names)[starters[start]], _both(lines, starters[start], index)
            raise InputError(f"agents {other} and {name} both start at {as_name(agent[-2])}{where}")
        names[name] = starters[start] = index
        self.starts.append(start)
        self.goals.append(goal)

    def _locate(self, agent: str, role: str, position: Any) -> int:
        vertex = self.graph.find(position)
        if vertex is None:
            why = self.graph.why_missing(position)
            raise InputError(f"agent {agent}: the {role} {as_name(position)} {why}")
        return vertex

    def __repr__(self) -> str:
        return f"Instance({self.graph.size} vertices, {len(self.agents)} agents)"


def check_agent_count(count: Any, available: int, file: str | None) -> None:
    """Refuse a request for the first `count` agents that cannot be met."""
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"the number of agents (-k) is a whole number from 1 up, not {count!r}")
    if count > available:
        raise InputError(f"{count} agents were asked for (-k), but there are only {available}", file)


def _both(lines: Sequence[int], one: int, other: int) -> str:
    return f" (line {lines[one]} and line {lines[other]})" if lines and lines[one] != lines[other] else ""
