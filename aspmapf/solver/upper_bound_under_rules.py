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
        if not problem.no_waiting and not self.options.dump_ground:
            first: Paths = self.draft.paths()
            *_, plan = first, *shortened(problem, first)
            late = late_fault(problem.instance, plan, self.options.max_steps)
            if not late and not problem.rules.counterexample(plan):
                problem.deliver(plan, self.report)
        yield from ()
