"""What is kept of one run."""

from dataclasses import dataclass, field
from typing import Any

from aspmapf.bench import digests

# `gave-up` is an incomplete method that ended by itself, within its limits, with no plan.
OUTCOMES = ("solved", "feasible", "unsolvable", "time-out", "memory-out", "crash", "invalid-plan", "gave-up")
# In `stats`: the note about a rule that the fast searches could not follow.
UNFOLLOWED_STAT = "unfollowed"


def run_key(solver: str, signature: str, instance: str, digest: str, repeat: int) -> str:
    """Names a run's files. It changes with anything that could change the result."""
    return digests.of_values(solver, signature, instance, digest, repeat)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    outcome: str
    cost: int | None = None
    lower_bound: int | None = None
    limit: str | None = None  # time or memory, if the run reached one
    validated: bool = False  # whether the validator accepted a plan of that cost
    message: str | None = None
    stats: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Record(Verdict):
    solver: str
    instance: str
    agents: int
    repeat: int
    solver_signature: str
    instance_digest: str
    problem: dict[str, Any]
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    exit_code: int | None
    started: str
    command: list[str]
    options: dict[str, Any]
    versions: dict[str, str]
    machine: dict[str, Any]

    @property
    def key(self) -> str:
        return run_key(self.solver, self.solver_signature, self.instance, self.instance_digest, self.repeat)

    def succeeded(self, success: str) -> bool:
        """Whether the run counts, under a config's `success`: a proof, or any plan."""
        return self.outcome in ("solved", "unsolvable") or (success, self.outcome) == ("plan", "feasible")

    def ends_ladder(self, success: str) -> bool:
        # More agents cannot make an unsolvable instance solvable.
        return self.outcome == "unsolvable" or not self.succeeded(success)
