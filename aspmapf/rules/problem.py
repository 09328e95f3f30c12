"""An instance together with the rules that it is to be solved under."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.fingerprints import clingo_can_load, is_unchanged, model_files, unread_edits
from aspmapf.search import proofs
from aspmapf.search.distances import Distances

if TYPE_CHECKING:
    from aspmapf.rules.remaining_rules import RemainingRules


def is_stock(options: Options) -> bool:
    """Whether the model is the one that the Python shortcuts were proven for, with no rules added.

    A dump takes the same road as added rules, for the instance's own names and a single worker.
    """
    if options.rules or options.dump_facts or options.dump_ground:
        return False
    return all(
        is_unchanged(name, path) and clingo_can_load(path) for name, path in model_files(options).items()
    )


@dataclass
class Problem:
    instance: Instance
    options: Options
    distances: Distances  # along the steps that the rules allow
    weights: list[int]  # of each agent in the sum of costs
    custom: "RemainingRules | None" = None

    @classmethod
    def prepare(cls, instance: Instance, options: Options, report: Reporter) -> "Problem":
        if is_stock(options):
            problem = cls(instance, options, Distances(instance), [1] * len(instance.agents))
        else:
            from aspmapf.rules.remaining_rules import RemainingRules

            custom = RemainingRules(instance, options, report.note)
            problem = cls(instance, options, custom.distances, custom.weights, custom)
        for line in unread_edits(options, problem.custom.files if problem.custom else ()):
            report.note(line)
        return problem

    @property
    def stock(self) -> bool:
        return self.custom is None

    def evident_reason(self) -> str | None:
        """Why there is no plan, if that shows at once."""
        if self.custom:
            return self.custom.evident_reason()
        return proofs.evident_reason(self.distances, self.options.at_goal)

    def deliver(self, paths: Paths, report: Reporter) -> None:
        """Report a plan that a logic program found."""
        if self.custom:
            self.custom.deliver(paths, report)
        else:
            report.plan(paths)
