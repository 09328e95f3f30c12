"""What is wrong with a plan."""

from dataclasses import dataclass

from aspmapf.model.names import Position


@dataclass(frozen=True)
class Fault:
    """What is wrong with a plan.

    `kind` is agent, place, start, move, goal, late, vertex, swap, follow or rule; with tasks also stop,
    turn, lane, closed or robust.
    """

    kind: str
    agents: tuple[str, ...]
    place: Position | None
    time: int | None
    message: str

    def __str__(self) -> str:
        return self.message
