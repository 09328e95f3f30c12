"""What every instance reader returns, and the checks that all of them share."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from aspmapf.formats.files import PathLike
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Agent, Instance, check_agent_count


@dataclass
class Listing:
    """An instance as a file lists it: its agents have not been checked against the graph yet."""

    graph: Graph
    agents: Sequence[Agent]
    lines: Sequence[int] = ()
    notes: list[str] = field(default_factory=list)
    map_file: str | None = None

    def instance(self, path: PathLike, count: int | None) -> Instance:
        """The first `count` agents. Those after them take no part, so their places do not matter."""
        if not self.agents:
            raise InputError("the file has no agents", path)
        if count is not None:
            check_agent_count(count, len(self.agents), os.fspath(path))
        source = {"file": os.fspath(path)} | ({"map": self.map_file} if self.map_file else {})
        try:
            return Instance(
                self.graph, self.agents[:count], source=source, notes=self.notes, lines=self.lines
            )
        except InputError as error:
            if self.graph.grid is not None and not self._fits(1) and self._fits(-1):
                hint = "the file would fit with x and y swapped (x is the column, and comes first)"
                raise InputError(f"{error.cause}; {hint}", path, error.line) from None
            raise

    def _fits(self, direction: int) -> bool:
        """Whether every start and goal is a free cell when read forwards (1) or backwards (-1)."""
        places = (place for agent in self.agents for place in (agent.start, agent.goal))
        return all(self.graph.find(place[::direction]) is not None for place in places)
