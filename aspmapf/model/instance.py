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
    ):
        self.graph = graph
        self.source = dict(source or {})  # "file" and "map": where it was read from
        self.notes = tuple(notes)  # what the reader wants the user to know
        self.starts: list[int] = []
        self.goals: list[int] = []
        names: dict[str, None] = {}
        starters: dict[int, str] = {}
        for index, agent in enumerate(agents):
            if index == MAX_AGENTS:
                raise InputError(f"the size limit is {MAX_AGENTS:,} agents")
            if not hasattr(agent, "__len__") or len(agent) not in (2, 3):
                raise InputError(f"an agent is (start, goal) or (name, start, goal), not {agent!r}")
            name = as_name(agent[0]) if len(agent) == 3 else str(index)
            if name in names:
                raise InputError(f"agent {name} is named twice")
            start, goal = self._locate(name, "start", agent[-2]), self._locate(name, "goal", agent[-1])
            if start in starters:
                raise InputError(f"agents {starters[start]} and {name} both start at {as_name(agent[-2])}")
            names[name], starters[start] = None, name
            self.starts.append(start)
            self.goals.append(goal)
        self.agents = tuple(map(Agent, names, graph.names(self.starts), graph.names(self.goals)))

    @classmethod
    def from_grid(cls, obstacles: ArrayLike, agents: Iterable[Agent | Sequence[Any]]) -> "Instance":
        """`obstacles[y][x]` is true where a cell is blocked; positions are `(x, y)`."""
        return cls(Graph.from_grid(obstacles), agents)

    def first(self, count: int) -> "Instance":
        """The instance with only its first `count` agents."""
        if not 1 <= count <= len(self.agents):
            cause = f"{count} agents were asked for (-k), but there are {len(self.agents)}"
            raise InputError(cause, self.source.get("file"))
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

    def _locate(self, agent: str, role: str, position: Any) -> int:
        vertex = self.graph.find(position)
        if vertex is None:
            why = self.graph.why_missing(position)
            raise InputError(f"agent {agent}: the {role} {as_name(position)} {why}")
        return vertex

    def __repr__(self) -> str:
        return f"Instance({self.graph.size} vertices, {len(self.agents)} agents)"
