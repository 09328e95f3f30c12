"""A graph and the agents on it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aspmapf.model.errors import InputError, check_type, did_you_mean
from aspmapf.model.graph import Graph, as_name, is_sequence
from aspmapf.model.limits import MAX_AGENTS
from aspmapf.model.names import Position, show
from aspmapf.model.networkx_nodes import is_networkx_graph
from aspmapf.model.options import TAKES, Options, other_strategies
from aspmapf.model.tasks import (
    HEADINGS,
    NO_GOAL,
    Closed,
    Stop,
    Task,
    checked_heading,
    located,
    located_closure,
    located_goals,
    located_stops,
)

_PLAIN = Task()


class Agent(NamedTuple):
    name: str
    start: Position
    goal: Position | None  # None if its task has potential goals


class Instance:
    """Agents are `Agent(name, start, goal)`, or `(start, goal)` pairs that are named by their index.

    A mapping from names to such pairs will do too, and so will a networkx graph. `tasks` gives a `Task` to
    some agents, by name.
    """

    def __init__(
        self,
        graph: Graph,
        agents: Iterable[Agent | Sequence[Any]] | Mapping[Any, Sequence[Any]],
        *,
        tasks: Mapping[Any, Task] | None = None,
        closed: Iterable[Closed] = (),
        source: Mapping[str, str] | None = None,
        notes: Iterable[str] = (),
        lines: Sequence[int] = (),  # where each agent stands in the file, for messages
    ):
        self.graph = graph = Graph.from_networkx(graph) if is_networkx_graph(graph) else graph
        check_type(graph, Graph, "an Instance takes a Graph (see Graph.from_grid) or a networkx graph")
        check_type(agents, Iterable, "the agents are a list of (start, goal)")
        check_type(closed, Iterable, "closed is a list of Closed")
        if isinstance(agents, Mapping):
            agents = [(name, *ends) if is_sequence(ends, 2) else ends for name, ends in agents.items()]
        self.source = dict(source or {})  # "file" and "map": where it was read from
        self.notes = tuple(notes)  # what the reader wants the user to know
        self.starts: list[int] = []
        self.goals: list[int] = []  # NO_GOAL where there are potential goals
        self.potential_goals: list[tuple[int, ...] | None] = []  # () for anywhere
        self.stops: list[tuple[tuple[int, int], ...]] = []  # each with its vertex and dwell time
        self.headings: list[str] = []
        given = _by_name(tasks)
        names: dict[str, int] = {}
        starters: dict[int, int] = {}
        for index, agent in enumerate(agents):
            try:
                self._add(agent, given, names, starters, lines)
            except InputError as error:
                line = lines[index] if lines else None
                raise InputError(error.cause, self.source.get("file"), line) from None
        for name in (name for name in given if name not in names):
            raise InputError(f"there is a task for {name}, which is no agent{did_you_mean(name, names)}")
        goals = [None if goal == NO_GOAL else graph.name(goal) for goal in self.goals]
        self.agents = tuple(map(Agent, names, graph.names(self.starts), goals))
        self.tasks = {
            name: task for name in names if name in given and (task := self._task(names[name])) != _PLAIN
        }
        self.closures = tuple(dict.fromkeys(located_closure(graph, item) for item in closed))
        self.closed = tuple(Closed(graph.name(vertex), *times) for vertex, *times in self.closures)

    @classmethod
    def from_grid(
        cls,
        obstacles: ArrayLike,
        agents: Iterable[Agent | Sequence[Any]] | Mapping[Any, Sequence[Any]],
        *,
        tasks: Mapping[Any, Task] | None = None,
        closed: Iterable[Closed] = (),
        threshold: float | None = None,
    ) -> "Instance":
        """`obstacles[y][x]` is true where a cell is blocked; positions are `(x, y)`."""
        return cls(Graph.from_grid(obstacles, threshold=threshold), agents, tasks=tasks, closed=closed)

    def first(self, count: int) -> "Instance":
        """The instance with only its first `count` agents."""
        check_agent_count(count, len(self.agents), self.source.get("file"))
        return self.part(self.graph, range(count))

    def part(self, graph: Graph, agents: Iterable[int]) -> "Instance":
        """Internal: these agents and their tasks, on a graph with the same vertices."""
        kept = [self.agents[agent] for agent in agents]
        tasks = {agent.name: self.tasks[agent.name] for agent in kept if agent.name in self.tasks}
        return Instance(graph, kept, tasks=tasks, closed=self.closed, source=self.source, notes=self.notes)

    @cached_property
    def task_kinds(self) -> list[str]:
        """Internal: what the instance has beyond plain goals, in words for a message."""
        kinds = {
            "stops": any(self.stops),
            "potential goals": NO_GOAL in self.goals,
            "closed places": self.closures,
            "long edges": self.graph.lanes,
        }
        return [kind for kind, present in kinds.items() if present]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal graphs, starts, goals and tasks, whatever file they came from."""
        from hashlib import sha256

        digest = sha256()
        sizes = [self.graph.size, len(self.graph.sources), len(self.agents)]
        for numbers in (sizes, self.graph.sources, self.graph.targets, self.starts, self.goals):
            digest.update(np.asarray(numbers, "<i4").tobytes())
        if self.tasks or self.task_kinds:
            goals = [listed and tuple(sorted(listed)) for listed in self.potential_goals]
            digest.update(
                repr([self.stops, self.headings, goals, sorted(self.closures), self.graph.listed]).encode()
            )
        return digest.hexdigest()[:16]

    def _add(
        self,
        agent: Any,
        tasks: Mapping[str, Task],
        names: dict[str, int],
        starters: dict[int, int],
        lines: Sequence[int],
    ) -> None:
        """`names` and `starters` hold the index of the agent that has each name, and each start."""
        index = len(names)
        if index == MAX_AGENTS:
            raise InputError(f"the size limit is {MAX_AGENTS:,} agents")
        if not is_sequence(agent, 2, 3):
            raise InputError(f"an agent is (start, goal) or (name, start, goal), not {agent!r}")
        agent = list(agent)
        name = as_name(agent[0]) if len(agent) == 3 else str(index)
        if name in names:
            raise InputError(f"agent {name} is named twice{_both(lines, names[name], index)}")
        try:
            start = located(self.graph, "the start", agent[-2])
            self._add_task(agent[-1], tasks.get(name, _PLAIN))
        except InputError as error:
            raise InputError(f"agent {name}: {error.cause}") from None
        if start in starters:
            other, where = list(names)[starters[start]], _both(lines, starters[start], index)
            raise InputError(f"agents {other} and {name} both start at {as_name(agent[-2])}{where}")
        names[name] = starters[start] = index
        self.starts.append(start)

    def _add_task(self, goal: Any, task: Task) -> None:
        """A goal holds, even beside potential goals."""
        listed = located_goals(self.graph, task)
        chooses = goal is None and listed is not None
        self.goals.append(NO_GOAL if chooses else located(self.graph, "the goal", goal))
        self.potential_goals.append(listed if chooses else None)
        self.stops.append(located_stops(self.graph, task))
        self.headings.append(checked_heading(task))

    def _task(self, agent: int) -> Task:
        name, listed = self.graph.name, self.potential_goals[agent]
        return Task(
            stops=tuple(Stop(name(vertex), dwell) for vertex, dwell in self.stops[agent]),
            heading=self.headings[agent],
            potential_goals=None if listed is None else tuple(map(name, listed)),
        )

    def __repr__(self) -> str:
        return f"Instance({self.graph.size} vertices, {len(self.agents)} agents)"


def way_of(agent: Agent) -> str:
    """For a message."""
    return f"from {show(agent.start)} to {'a goal' if agent.goal is None else show(agent.goal)}"


def has_tasks(instance: Instance, options: Options) -> bool:
    return bool(instance.task_kinds or options.assign or options.turns or options.robust)


def task_states(instance: Instance, options: Options) -> int:
    """About how many distances its stops and turns need; 0 without those."""
    legs = sum(len(stops) + 1 for stops in instance.stops if stops or options.turns)
    return legs * instance.graph.size * (len(HEADINGS) if options.turns else 1)


def check_tasks(instance: Instance, options: Options) -> None:
    """Refuse by name what these options cannot honour on this instance."""
    if instance.task_kinds and "turns" not in TAKES[options.method]:
        kinds = " or ".join(instance.task_kinds)
        raise InputError(
            f"--strategy {options.method} does not take {kinds}; {other_strategies(options, 'turns')}"
        )
    if options.turns and instance.agents and instance.graph.cells is None:
        why = "has long edges" if instance.graph.lanes else "is a graph"
        raise InputError(f"--turns needs a grid, and this {why}", instance.source.get("file"))


def check_agent_count(count: Any, available: int, file: str | None) -> None:
    """Refuse a request for the first `count` agents that cannot be met."""
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"the number of agents (-k) is a whole number from 1 up, not {count!r}")
    if count > available:
        raise InputError(f"{count} agents were asked for (-k), but there are only {available}", file)


def _by_name(tasks: Any) -> dict[str, Task]:
    if tasks is None:
        return {}
    if not isinstance(tasks, Mapping) or not all(isinstance(task, Task) for task in tasks.values()):
        raise InputError("tasks is a mapping from the name of an agent to its Task")
    return {as_name(name): task for name, task in tasks.items()}


def _both(lines: Sequence[int], one: int, other: int) -> str:
    return f" (line {lines[one]} and line {lines[other]})" if lines and lines[one] != lines[other] else ""
