"""What every instance reader returns, and the checks that all of them share."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from aspmapf.formats.files import PathLike
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Agent, Instance, check_agent_count
from aspmapf.model.names import Position
from aspmapf.model.tasks import Closed, Stop, Task


@dataclass
class Listing:
    """An instance as a file lists it: its agents have not been checked against the graph yet."""

    graph: Graph
    agents: Sequence[Agent]
    lines: Sequence[int] = ()
    notes: list[str] = field(default_factory=list)
    map_file: str | None = None
    tasks: dict[str, Task] = field(default_factory=dict)
    closed: Sequence[Closed] = ()
    from_asprilo: bool = False
    row_first: bool = False  # how the file writes a cell

    def instance(self, path: PathLike, count: int | None) -> Instance:
        """The first `count` agents. Those after them take no part, so their places do not matter."""
        if not self.agents:
            raise InputError("the file has no agents", path)
        if count is not None:
            check_agent_count(count, len(self.agents), os.fspath(path))
        source = {"file": os.fspath(path)} | ({"map": self.map_file} if self.map_file else {})
        source |= {"asprilo": source["file"]} if self.from_asprilo else {}
        agents = self.agents[:count]
        tasks = {agent.name: self.tasks[agent.name] for agent in agents if agent.name in self.tasks}
        try:
            return Instance(
                self.graph,
                agents,
                tasks=tasks,
                closed=self.closed,
                source=source,
                notes=self.notes,
                lines=self.lines,
            )
        except InputError as error:
            if self.graph.grid is not None and not self._fits(1) and self._fits(-1):
                order = "in this format the row, y, comes" if self.row_first else "x is the column, and comes"
                hint = f"the file would fit with x and y swapped ({order} first)"
                raise InputError(f"{error.cause}; {hint}", path, error.line) from None
            raise

    def _fits(self, direction: int) -> bool:
        """Whether every agent's places are free cells when read forwards (1) or backwards (-1)."""
        return all(self.graph.find(place[::direction]) is not None for place in self._places())

    def _places(self) -> Iterator[Position]:
        for agent in self.agents:
            yield from (place for place in (agent.start, agent.goal) if place is not None)
        for task in self.tasks.values():
            yield from (stop.at if isinstance(stop, Stop) else stop for stop in task.stops)
            yield from task.potential_goals or ()
