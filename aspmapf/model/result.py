"""What a run found."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from aspmapf.model import notebook
from aspmapf.model.instance import Instance
from aspmapf.model.names import Position
from aspmapf.model.options import Options
from aspmapf.model.reporter import Arrivals
from aspmapf.model.task_faults import headings_along, turns_in_time
from aspmapf.model.validator import Paths
from aspmapf.version import VERSION

FORMAT_VERSION = 1

Status = Literal["optimal", "feasible", "unsolvable", "unknown"]
Stop = Literal["time", "memory", "interrupt", "crash", "suboptimality", "incomplete"]


class Progress(NamedTuple):
    seconds: float
    lower_bound: int
    cost: int | None
    agents_grounded: int


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """`reason` and `stopped_by` say why a result is not `optimal`. Costs are None without a plan.

    `checked_to` is the last step checked, for a plan under a rule that is not proven for ever.
    """

    instance: Instance
    options: Options
    status: Status
    cost: int | None = None
    lower_bound: int | None = None
    reason: str | None = None
    stopped_by: Stop | None = None
    standard: bool = True
    checked_to: int | None = None
    notes: tuple[str, ...] = ()
    stats: dict[str, Any] = field(default_factory=dict)
    vertex_paths: Paths | None = None  # internal: `paths` in vertex numbers
    clauses: Sequence[Arrivals] = ()  # internal: what the proof has found, for a warm start

    @property
    def objective(self) -> str:
        return self.options.objective

    @cached_property
    def paths(self) -> dict[str, list[Any]]:
        """Each agent's positions from time 0 to its last arrival; empty without a plan."""
        return {name: self.instance.graph.as_nodes(path) for name, path in self.named_paths.items()}

    @cached_property
    def named_paths(self) -> dict[str, list[Position]]:
        """Internal: `paths` with names, also in place of the nodes of a networkx graph."""
        pairs = zip(self.instance.agents, self.vertex_paths or (), strict=False)
        return {agent.name: self.instance.graph.names(path) for agent, path in pairs}

    @cached_property
    def headings(self) -> dict[str, list[str]]:
        """Under `turns`, the way that each agent faces at each time of its path; otherwise empty."""
        paths = self.vertex_paths or ()
        # Under an edit of the turns, the paths alone do not tell.
        if not self.options.turns or not paths or not turns_in_time(self.instance, paths):
            return {}
        pairs = enumerate(zip(self.instance.agents, paths, strict=True))
        return {agent.name: headings_along(self.instance, index, path) for index, (agent, path) in pairs}

    @property
    def sum_of_costs(self) -> int | None:
        return None if self.vertex_paths is None else sum(len(path) - 1 for path in self.vertex_paths)

    @property
    def makespan(self) -> int | None:
        return None if self.vertex_paths is None else max(map(len, self.vertex_paths), default=1) - 1

    @property
    def gap(self) -> float | None:
        """(cost - lower bound) / cost: the most that a better plan could save."""
        if self.cost is None or self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The stored form, as `--json` prints it."""
        agents = [
            {"name": name, "path": [place if isinstance(place, str) else list(place) for place in path]}
            | ({"headings": self.headings[name]} if self.headings else {})
            for name, path in self.named_paths.items()
        ]
        return self.without_agents() | {"agents": agents}

    def without_agents(self) -> dict[str, Any]:
        """Internal: `to_dict`, with an empty list of agents."""
        instance, options = self.instance, self.options
        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "objective": self.objective,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "sum_of_costs": self.sum_of_costs,
            "makespan": self.makespan,
            "reason": self.reason,
            "stopped_by": self.stopped_by,
            "standard": self.standard,
            "checked_to": self.checked_to,
            "notes": list(self.notes),
            "instance": {
                **instance.source,
                "agents": len(instance.agents),
                "fingerprint": instance.fingerprint,
            },
            "motion": options.motion,
            "at_goal": options.at_goal,
            "assign": options.assign,
            "turns": options.turns,
            "robust": options.robust,
            "max_steps": options.max_steps,
            "encoding": options.encoding,
            "rules": list(map(str, options.rules)),
            "encodings": options.encodings,
            "solver": {"version": VERSION, "strategy": options.method, "seed": options.seed},
            "agents": [],
            "stats": self.stats,
        }

    def _repr_html_(self) -> str:
        """The player, for notebooks."""
        return notebook.show(self)

    def __repr__(self) -> str:
        return f"Result({self.status}, {self.objective}={self.cost}, lower_bound={self.lower_bound})"
