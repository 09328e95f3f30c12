"""The upper bound under rules that its searches do not know: one stock plan, if those rules accept it."""

from collections.abc import Iterator

from aspmapf.model.validator import Paths, late_fault
from aspmapf.search import proofs
from aspmapf.solver.upper_bound import UpperBound, shortened


class UpperBoundUnderRules(UpperBound):
    def turns(self) -> Iterator[int]:
        if self.options.at_goal == "vanish" or not proofs.shared_goal(self.problem.instance):
            yield from super().turns()

    def _improve(self) -> Iterator[int]:
        problem = self.problem
        assert problem.rules is not None
        if problem.no_waiting or self.options.dump_ground:
            return
        work = next(super()._improve(), 0)
        *_, plan = self._best, *shortened(problem, self._best)
        late = late_fault(problem.instance, plan, self.options.max_steps)
        if not late and not problem.rules.counterexample(plan):
            problem.deliver(plan, self.report)
        yield work

    def _offer(self) -> None:
        """Only the last plan is checked, since a check grounds the rules."""
        self._best: Paths = self.draft.paths()
