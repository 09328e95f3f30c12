"""The rules that only clingo can follow, and what a method may claim of its plans and bounds under them."""

from collections.abc import Callable, Iterable
from functools import cached_property

from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.check.plan_check import PlanCheck, check_under
from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.following.followed_rules import FollowedRules
from aspmapf.rules.grounding.refinement import Counterexample, Refinement
from aspmapf.rules.proven_reporter import ProvenReporter, Undecided, no_plan_found
from aspmapf.rules.rule_files import RuleFiles


class RemainingRules:
    """The part of a `Problem` that a method must ground, and hold each of its plans against."""

    def __init__(self, files: RuleFiles, followed: FollowedRules):
        self.files, self.book, self.tolls = files, files.book, followed.tolls
        self._taken_over = followed.taken_over
        # For each rule set, the constraint of a state graph that was built.
        self.declared = {
            key: {i for i in found if key.dynamic_rules[i].is_constraint}
            for key, found in followed.taken_over.items()
        }
        self.all_followed = not (followed.unfollowed or followed.too_large)
        self._last: tuple[Plan, PlanCheck] | None = None

    @cached_property
    def refinement(self) -> Refinement:
        return Refinement(self.book.checks, self._taken_over)

    def run(self, strategy: Callable[[Reporter], None], report: Reporter) -> None:
        """Run the strategy, and pass on only those of its claims that are proven."""
        try:
            strategy(ProvenReporter(report, self.refinement, self.files.options.objective))
            if unchecked := self.refinement.extent.unproven:  # no bound can rise any more
                raise Undecided(unchecked)
        except Undecided as ending:
            report.give_up(no_plan_found(ending.unchecked))

    def counterexample(self, paths: Paths) -> Counterexample | None:
        if self.all_followed and not self.check(paths).fault:  # as is likely, and `deliver_best` needs this
            return None
        return self.refinement.counterexample(self.files.to_arrival(paths))

    def check(self, paths: Paths) -> PlanCheck:
        """The verdict of the user's own text."""
        plan = self.files.to_arrival(paths)
        if self._last is None or self._last[0] != plan:
            self._last = plan, check_under(self.files, plan, self.refinement.extent.sizes)
        return self._last[1]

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
        for plan in sorted(map(self.files.to_arrival, candidates), key=lambda plan: sum(map(len, plan))):
            fault, cost, unproven, _, ties, _ = self.check(plan)
            if fault:
                raise AssertionError(f"the solver made an invalid plan: {fault}")
            checked.append(
                (plan, cost if self.files.is_judge or self.book.has_costs else None, unproven, ties)
            )
            if unproven is None:
                return report.plan(*checked[-1])
        report.plan(*checked[0])
