"""The best plan and the best bound that the workers have sent so far."""

from collections.abc import Iterable
from typing import Any, NamedTuple, NoReturn

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import NO_MODEL, Arrivals, Ties, Unproven
from aspmapf.model.result import Result, Status, Stop
from aspmapf.model.table_size import table_need
from aspmapf.model.validator import Paths, first_fault, late_fault, to_arrival
from aspmapf.model.warm_start import WarmStart

_MOST_CLAUSES = 20_000


class SolverFault(RuntimeError):
    """A worker claimed something false. That is a defect in the product, never in the input."""


class _Plan(NamedTuple):
    # Lowest wins: the cost, its ties, whether it is unproven, the routes that it changes, the sum of costs.
    rank: tuple[int, Ties, bool, int, int]
    paths: Paths
    standard: bool
    unproven: Unproven | None


class Findings:
    def __init__(self, instance: Instance, options: Options, warm_start: WarmStart | None = None):
        self.instance, self.options, self.warm_start = instance, options, warm_start
        self._clauses: dict[Arrivals, None] = {}
        self.keep_clauses(warm_start.clauses if warm_start else ())
        self.bound = 0
        self._least_ties: Ties = ()
        self.no_plan_because: str | None = None
        self.stopped: tuple[Stop, str] | None = None
        self.notes = list(instance.notes)
        self.stats: dict[str, Any] = {}
        self.defect: str | None = None  # the first crash or failed check
        self._in_doubt = False  # after a failed check, nothing counts as proven
        self._best: _Plan | None = None
        self._best_proven: _Plan | None = None  # what is left if an unproven plan turns out bad

    @property
    def cost(self) -> int | None:
        return self._best.rank[0] if self._best else None

    @property
    def paths(self) -> Paths | None:
        return self._best.paths if self._best else None

    @property
    def unproven(self) -> Unproven | None:
        return self._best.unproven if self._best else None

    def raise_bound(self, value: int) -> None:
        self.bound = max(self.bound, value)
        self._check_consistent()

    def settle_ties(self, ties: Ties) -> None:
        self._least_ties = ties
        if self._best_proven and self._best_proven.rank[:2] < (self.bound, ties):
            self._fail(f"the solver has a plan whose ties are below its bound of {ties}")

    def keep_clauses(self, clauses: Iterable[Arrivals]) -> None:
        if len(self._clauses) < _MOST_CLAUSES:
            self._clauses |= dict.fromkeys(map(tuple, clauses))

    def prove_unsolvable(self, reason: str) -> None:
        if (steps := self.options.max_steps) is not None:
            cause = "" if reason == NO_MODEL else f": {reason}"
            reason = f"there is no plan within {steps} step{'s' * (steps != 1)}{cause}"
        self.no_plan_because = reason
        self._check_consistent()

    def offer(
        self, paths: Paths, judged_cost: int | None, unproven: Unproven | None = None, ties: Ties = ()
    ) -> bool:
        """Keep the plan if it is valid, and say whether it is the best so far."""
        options = self.options
        if judged_cost is None and len(paths) == len(self.instance.agents) and all(map(len, paths)):
            paths = to_arrival(self.instance, paths)
        arrivals = [len(path) - 1 for path in paths]
        cost = sum(arrivals) if options.objective == "soc" else max(arrivals, default=0)
        changes = (
            self.warm_start.changes(paths)
            if self.warm_start and len(paths) == len(self.instance.agents)
            else 0
        )
        rank = (
            cost if judged_cost is None else judged_cost,
            ties,
            unproven is not None,
            changes,
            sum(arrivals),
        )
        rival = self._best if unproven else self._best_proven
        if (rival and rank >= rival.rank) or (unproven and self._refutes(rank[0])):
            return False
        fault = first_fault(self.instance, paths, options)
        fatal = (fault if judged_cost is None else None) or late_fault(
            self.instance, paths, options.max_steps
        )
        if fatal:
            self._fail(f"the solver made an invalid plan: {fatal}")
        plan = _Plan(rank, paths, fault is None, unproven)
        if unproven is None:
            self._best_proven = plan
        if self._best is None or rank < self._best.rank:
            self._best = plan
            self.stats |= {"tie_costs": list(ties)} if ties else {}
            self.stats |= {"routes_kept": len(self.warm_start.routes) - changes} if self.warm_start else {}
        self._check_consistent()
        return self._best is plan

    def stop(self, why: Stop, reason: str) -> None:
        if why == "memory":
            reason = f"{reason}; {table_need(self.instance, self.options)}"
        self.stopped = self.stopped or (why, reason)

    def stop_for_time(self) -> None:
        self.stop("time", f"the time limit of {self.options.time_limit:g} s was reached")

    def blame_the_compiler(self) -> None:
        """A limit that is shorter than one kernel takes would end every run in the same way."""
        if self.stopped and self.stopped[0] == "time":
            advice = "time went on compiling search code; run `aspmapf compile` once to be done with that"
            self.stopped = "time", f"{self.stopped[1]}; {advice}"

    def record_defect(self, cause: str, failed_check: bool) -> None:
        self.defect = self.defect or cause
        self.stopped = "crash", self.defect
        if failed_check:
            self._in_doubt, self.no_plan_because = True, None

    @property
    def status(self) -> Status:
        if self.no_plan_because is not None:
            return "unsolvable"
        if self.cost is None:
            return "unknown"
        proven = self._meets_bound and self.unproven is None and not self._in_doubt
        return "optimal" if proven else "feasible"

    @property
    def good_enough(self) -> bool:
        factor = self.options.suboptimality
        return self._meets_bound or (
            factor > 1 and self.cost is not None and self.cost <= factor * self.bound
        )

    @property
    def _meets_bound(self) -> bool:
        return self._best is not None and self._best.rank[:2] == (self.bound, self._least_ties)

    def result(self, seconds: float) -> Result:
        status, unproven = self.status, self.unproven
        stopped = self._why_not_optimal() if status in ("feasible", "unknown") else None
        standard = self._best is None or self._best.standard
        notes = list(self.notes)
        if unproven and unproven.reason not in notes:
            notes.append(unproven.reason)
        if not standard:
            notes.append("the plan obeys the edited rules, but is not a standard MAPF plan")
        return Result(
            instance=self.instance,
            options=self.options,
            status=status,
            cost=self.cost,
            lower_bound=None if status == "unsolvable" else self.bound,
            reason=stopped[1] if stopped else self.no_plan_because,
            stopped_by=stopped[0] if stopped else None,
            standard=standard,
            checked_to=unproven.checked_to if unproven else None,
            notes=tuple(notes),
            stats={"seconds": round(seconds, 3), **self.stats},
            vertex_paths=self.paths,
            clauses=() if self.defect else tuple(self._clauses),
        )

    def _why_not_optimal(self) -> tuple[Stop, str] | None:
        stopped, unproven = self.stopped, self.unproven
        if self.good_enough and not self.defect:
            within = f"the cost is within {self.options.suboptimality:g} x the lower bound"
            stopped = None if self._meets_bound else ("suboptimality", within)
        if unproven is None:
            return stopped
        if stopped is None or stopped[0] == "incomplete":
            return "incomplete", unproven.reason
        return stopped[0], f"{stopped[1]}; {unproven.reason}"

    def _refutes(self, cost: int | None) -> bool:
        """Whether the proofs so far rule out a plan of that cost."""
        return cost is not None and (self.no_plan_because is not None or cost < self.bound)

    def _check_consistent(self) -> None:
        if self._refutes(self.cost):
            self._best = self._best_proven
        if self._refutes(self.cost):
            bound, self.bound = self.bound, 0  # the earlier bounds came from the same proof
            if self.no_plan_because is not None:
                self._fail(f"the solver has a valid plan, and also claims: {self.no_plan_because}")
            self._fail(f"the solver has a plan of cost {self.cost} below its bound of {bound}")

    def _fail(self, cause: str) -> NoReturn:
        self.record_defect(cause, failed_check=True)
        raise SolverFault(cause)
