"""The one description of a problem that every method takes, read once from the instance and its rules."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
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


@dataclass(frozen=True)
class Problem:
    instance: Instance
    options: Options
    distances: Distances  # along the steps that the rules allow
    weights: list[int]  # of each agent in the sum of costs
    no_plan_because: str | None  # where that shows at once
    no_waiting: frozenset[int] = frozenset()  # the vertices that an edit has left without a wait
    keeps_conflicts: bool = True  # whether every stock conflict is in force
    least_delays: Mapping[int, int] = field(default_factory=dict)  # no plan has these agents less late
    rules: "RemainingRules | None" = None  # what only clingo can follow

    @property
    def stock(self) -> bool:
        return self.rules is None

    @property
    def least_cost(self) -> int:
        """The objective's value if no agent were in another's way."""
        dist = self.distances.dist
        if self.options.objective == "makespan":
            return max(dist)
        return sum(weight * steps for weight, steps in zip(self.weights, dist, strict=True))

    @property
    def can_route(self) -> bool:
        """Whether the compiled searches, which know the stock conflicts and waits, may find paths.

        Not for a dump, which would then lack the rules about most agents.
        """
        return self.keeps_conflicts and not self.no_waiting and not self.options.dump_ground

    def deliver(self, paths: Paths, report: Reporter) -> None:
        """Report a plan that a logic program found."""
        if self.rules:
            self.rules.deliver_best([paths], report)
        else:
            report.plan(paths)


def read_problem(instance: Instance, options: Options, note: Callable[[str], None]) -> Problem:
    if is_stock(options):
        distances = Distances(instance)
        reason = proofs.evident_reason(distances, options.at_goal)
        problem = Problem(instance, options, distances, [1] * len(instance.agents), reason)
    else:
        problem = _under_rules(instance, options, note)
    for line in unread_edits(options, problem.rules.files.paths if problem.rules else ()):
        note(line)
    reason = problem.no_plan_because or proofs.distant_goal(problem.distances, options.max_steps)
    return replace(problem, no_plan_because=reason)


def _under_rules(instance: Instance, options: Options, note: Callable[[str], None]) -> Problem:
    # A stock run does not wait for these imports.
    from aspmapf.rules.remaining_rules import RemainingRules
    from aspmapf.rules.restrictions import Restrictions
    from aspmapf.rules.rule_files import RuleFiles

    files = RuleFiles(instance, options, note)
    if files.edited_files:
        paths = model_files(options)
        listed = ", ".join(name + " (missing)" * (not paths[name].exists()) for name in files.edited_files)
        note(f"solving under the edits to {listed}, without the shortcuts that they could break")
    restrictions = Restrictions(files)
    stays = files.keeps_conflicts and options.at_goal == "stay"
    return Problem(
        instance,
        options,
        restrictions.distances,
        files.weights,
        no_plan_because=restrictions.reason or (proofs.shared_goal(instance) if stays else None),
        no_waiting=files.no_waiting,
        keeps_conflicts=files.keeps_conflicts,
        least_delays=restrictions.least_delays,
        rules=RemainingRules(files),
    )
