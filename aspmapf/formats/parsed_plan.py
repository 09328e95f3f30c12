"""What every plan reader returns, and the steps that several of them share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import TypeVar

from aspmapf.formats.text import quoted
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.limits import MAX_PATH_STEPS, MAX_PLAN_STEPS
from aspmapf.model.names import Position
from aspmapf.model.tasks import HEADINGS

Plan = dict[str, list[Position]]
Place = TypeVar("Place")


@dataclass
class StoredPlan:
    """A plan as a file gives it, valid or not. What the file does not record is None."""

    paths: Plan
    motion: str | None = None
    at_goal: str | None = None
    agents: int | None = None  # how many of the instance's agents it was made for
    claims: list[tuple[str, str, int]] = field(default_factory=list)  # the file's key, objective and value
    notes: list[str] = field(default_factory=list)
    max_steps: int | None = None
    rules: tuple[str, ...] = ()
    encodings: str | None = None
    encoding: str | None = None
    objective: str | None = None
    cost: int | None = None  # the objective's value, as those rules and encodings count it
    assign: bool | None = None
    turns: bool | None = None
    robust: int | None = None
    headings: dict[str, list[str]] | None = None  # by agent, at each time from 0
    status: str | None = None
    lower_bound: int | None = None
    gap: float | None = None

    def forget_programs(self) -> None:
        """For a plan that is judged by other programs than its own, which may count its cost differently."""
        if self.cost is not None and self.objective and not (self.rules or self.encodings):
            self.claims.append(("cost", self.objective, self.cost))
        self.rules, self.encodings, self.cost = (), None, None


def by_position(paths: dict[int, list[Place]], instance: Instance) -> dict[str, list[Place]]:
    """Name the paths of a format that counts its agents from 0, in the instance's order."""
    agents = instance.agents
    mark = "#" * bool(agents)  # keeps a surplus path from passing for an agent whose name is that number
    return {agents[at].name if at < len(agents) else f"{mark}{at}": path for at, path in paths.items()}


def check_has_starts(instance: Instance, whose: str) -> None:
    if not instance.agents:
        raise InputError(
            f"a plan in {whose} format has only moves, so it needs the instance, not just the map"
        )


def in_time_order(
    agent: str, steps: Iterable[tuple[int, Place]], *, waits_in_gaps: bool = False, what: str = "position"
) -> list[Place]:
    """A path from its (time, place) pairs."""
    path: list[Place] = []
    for time, place in sorted(steps, key=itemgetter(0)):
        if time == len(path):
            path.append(place)
            continue
        if time < 0:
            raise InputError(f"agent {agent} has a {what} at time {time}, but time starts at 0")
        if time < len(path):
            raise InputError(f"agent {agent} has two {what}s at time {time}")
        if not waits_in_gaps:
            raise InputError(f"agent {agent} has no {what} at time {len(path)}")
        path += path[-1:] * (time - len(path)) + [place]
    return path


def read_heading(value: object, agent: str, time: int, line: int | None = None) -> str:
    if not isinstance(value, str) or value not in HEADINGS:
        cause = f"the heading of agent {agent} at time {time} must be east, south, west or north"
        raise InputError(
            f"{cause}, {'but is missing' if value is None else f'not {quoted(value)}'}", line=line
        )
    return value


def check_steps(lengths: Iterable[int]) -> None:
    """Refuse paths of these lengths if they are past the size limit."""
    total = 0
    for length in lengths:
        total += length
        if length > MAX_PATH_STEPS or total > MAX_PLAN_STEPS:
            raise InputError(
                f"the plan is past the size limit of {MAX_PATH_STEPS:,} steps an agent "
                f"and {MAX_PLAN_STEPS:,} in all"
            )
