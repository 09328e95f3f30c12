"""The best plan and the best bound that the workers have sent so far."""

from typing import Any

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.result import Result, Status, Stop
from aspmapf.model.validator import Paths, arrival, first_fault


class SolverFault(RuntimeError):
    """A worker claimed something false. That is a defect in the product, never in the input."""


class Findings:
    def __init__(self, instance: Instance, options: Options):
        self.instance, self.options = instance, options
        self.bound = 0
        self.cost: int | None = None
        self.paths: Paths | None = None
        self.standard = True
        self.no_plan_because: str | None = None
        self.stopped: tuple[Stop, str] | None = None
        self.notes = list(instance.notes)
        self.stats: dict[str, Any] = {}

    def raise_bound(self, value: int) -> None:
        self.bound = max(self.bound, value)
        self._check_consistent()

    def prove_unsolvable(self, reason: str) -> None:
        self.no_plan_because = reason
        self._check_consistent()

    def offer(self, paths: Paths, judged_cost: int | None) -> bool:
        """Keep the plan if it is valid and better. Among equal makespans the lower sum of costs wins."""
        arrivals = [arrival(path) for path in paths]
        cost = sum(arrivals) if self.options.objective == "soc" else max(arrivals, default=0)
        cost = cost if judged_cost is None else judged_cost
        if self.paths is not None and (cost, sum(arrivals)) >= (self.cost, self._sum_of_costs()):
            return False
        fault = first_fault(self.instance, paths, self.options.motion, self.options.at_goal)
        if fault and judged_cost is None:
            raise SolverFault(f"the solver made an invalid plan: {fault}")
        self.paths = [path[: time + 1] for path, time in zip(paths, arrivals, strict=True)]
        self.cost, self.standard = cost, fault is None
        self._check_consistent()
        return True

    def stop(self, why: Stop, reason: str) -> None:
        self.stopped = self.stopped or (why, reason)

    @property
    def status(self) -> Status:
        if self.no_plan_because is not None:
            return "unsolvable"
        if self.cost is None:
            return "unknown"
        return "optimal" if self.cost == self.bound else "feasible"

    @property
    def good_enough(self) -> bool:
        return self.cost is not None and self.cost <= self.options.suboptimality * self.bound

    def result(self, seconds: float) -> Result:
        status = self.status
        stopped = self.stopped if status in ("feasible", "unknown") else None
        if status == "feasible" and self.good_enough:
            stopped = "suboptimality", f"the cost is within {self.options.suboptimality:g} x the lower bound"
        notes = list(self.notes)
        if not self.standard:
            notes.append("the plan obeys the edited rules, but is not a standard MAPF plan")
        return Result(
            instance=self.instance,
            options=self.options,
            status=status,
            cost=self.cost,
            lower_bound=None if status == "unsolvable" else self.bound,
            reason=stopped[1] if stopped else self.no_plan_because,
            stopped_by=stopped[0] if stopped else None,
            standard=self.standard,
            notes=tuple(notes),
            stats={"seconds": round(seconds, 3), **self.stats},
            vertex_paths=self.paths,
        )

    def _sum_of_costs(self) -> int:
        return sum(len(path) - 1 for path in self.paths or ())

    def _check_consistent(self) -> None:
        if self.cost is not None and self.no_plan_because is not None:
            raise SolverFault(f"the solver has a valid plan, and also claims: {self.no_plan_because}")
        if self.cost is not None and self.cost < self.bound:
            raise SolverFault(f"the solver has a plan of cost {self.cost} below its bound of {self.bound}")
