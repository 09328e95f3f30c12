"""The rules that only clingo can follow, and what a method may claim of its plans and bounds under them."""

from collections.abc import Callable, Iterable
from functools import cached_property

from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.check.plan_check import check_under, trimmed
from aspmapf.rules.grounding.refinement import Counterexample, Refinement
from aspmapf.rules.proven_reporter import ProvenReporter, Undecided, no_plan_found
from aspmapf.rules.rule_files import RuleFiles


class RemainingRules:
    """The part of a `Problem` that a method must ground, and hold each of its plans against."""

    def __init__(self, files: RuleFiles):
        self.files, self.book = files, files.book

    @cached_property
    def refinement(self) -> Refinement:
        return Refinement(self.book.checks)

    def run(self, strategy: Callable[[Reporter], None], report: Reporter) -> None:
        """Run the strategy, and pass on only those of its claims that are proven."""
        try:
            strategy(ProvenReporter(report, self.refinement, self.files.options.objective))
        except Undecided as ending:
            report.give_up(no_plan_found(ending.unchecked))

    def counterexample(self, paths: Paths) -> Counterexample | None:
        return self.refinement.counterexample(trimmed(paths))

    def refine(self, counterexample: Counterexample, seen_in_full: bool) -> None:
        """Let the growing program look as far as the check did. It saw all of the plan if `seen_in_full`."""
        if not counterexample.is_proven and not self.refinement.extent.unproven and not seen_in_full:
            return  # the bound may still rise on the other rules
        if not self.refinement.refine(counterexample, insist=seen_in_full) and seen_in_full:
            if unchecked := self.refinement.extent.unproven:
                raise Undecided(unchecked)
            raise AssertionError(counterexample.rule.remark("the solver's plan breaks this rule"))

    def deliver_best(self, candidates: Iterable[Paths], report: Reporter) -> None:
        """Report the best of these plans, once the user's own text has accepted it."""
        checked = []
        for plan in sorted(map(trimmed, candidates), key=lambda plan: sum(map(len, plan))):
            fault, cost, unproven, _ = check_under(self.files, plan, self.refinement.extent.sizes)
            if fault:
                raise AssertionError(f"the solver made an invalid plan: {fault}")
            checked.append((plan, cost if self.files.edited else None, unproven))
            if unproven is None:
                return report.plan(*checked[-1])
        report.plan(*checked[0])
