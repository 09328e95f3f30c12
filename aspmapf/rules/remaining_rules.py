"""A run under `--rules` or an edited model: its proofs, and what it may claim of its plans and bounds."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path

from aspmapf.formats.files import check_writable, write_atomic
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.check.plan_check import check_under, trimmed
from aspmapf.rules.fingerprints import model_files
from aspmapf.rules.grounding.refinement import Counterexample, Refinement
from aspmapf.rules.proven_reporter import ProvenReporter, Undecided, no_plan_found
from aspmapf.rules.restrictions import Restrictions
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.search import proofs


class RemainingRules:
    def __init__(self, instance: Instance, options: Options, note: Callable[[str], None]):
        self.options = options
        self._files = files = RuleFiles(instance, options, note)
        if files.edited_files:
            paths = model_files(options)
            listed = ", ".join(
                name + " (missing)" * (not paths[name].exists()) for name in files.edited_files
            )
            note(f"solving under the edits to {listed}, without the shortcuts that they could break")
        self.book, self.files, self.weights = files.book, files.paths, files.weights
        self.keeps_conflicts, self.no_waiting = files.keeps_conflicts, files.no_waiting
        self._begin_dumps(instance)
        self.restrictions = Restrictions(self.book, files.distances)
        self.distances = self.restrictions.distances

    @cached_property
    def refinement(self) -> Refinement:
        return Refinement(self.book.checks)

    @property
    def can_route(self) -> bool:
        """Whether the searches in Python, which know the stock conflicts and waits, may find paths.

        Not for a dump, which would then lack the rules about most agents.
        """
        return self.keeps_conflicts and not self.no_waiting and not self.options.dump_ground

    def evident_reason(self) -> str | None:
        stays = self.keeps_conflicts and self.options.at_goal == "stay"
        return self.restrictions.reason or (proofs.shared_goal(self.distances.instance) if stays else None)

    def run(self, strategy: Callable[[Reporter], None], report: Reporter) -> None:
        """Run the strategy, and pass on only those of its claims that are proven."""
        try:
            strategy(ProvenReporter(report, self.refinement, self.options.objective))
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

    def deliver(self, paths: Paths, report: Reporter) -> None:
        self.deliver_best([paths], report)

    def deliver_best(self, candidates: Iterable[Paths], report: Reporter) -> None:
        """Report the best of these plans, once the user's own text has accepted it."""
        checked = []
        for plan in sorted(map(trimmed, candidates), key=lambda plan: sum(map(len, plan))):
            fault, cost, unproven, _ = check_under(self._files, plan, self.refinement.extent.sizes)
            if fault:
                raise AssertionError(f"the solver made an invalid plan: {fault}")
            checked.append((plan, cost if self._files.edited else None, unproven))
            if unproven is None:
                return report.plan(*checked[-1])
        report.plan(*checked[0])

    def _begin_dumps(self, instance: Instance) -> None:
        facts, ground, terms = self.options.dump_facts, self.options.dump_ground, self.book.terms
        inputs = [*map(Path, instance.source.values()), *self.files]
        if facts:
            check_writable(facts, inputs)
            lines = ["% The instance.", *terms.graph_facts(), *terms.agent_facts()]
            write_atomic(facts, "\n".join(lines) + "\n")
        if ground:
            check_writable(ground, inputs + ([Path(facts)] if facts else []))
            write_atomic(ground, "% The ground program, shot by shot. __aux/1 is an atom without a name.\n")
