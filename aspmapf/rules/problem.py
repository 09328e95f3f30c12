"""The one description of a problem that every method takes, read once from the instance and its rules."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import UNFOLLOWED, Reporter
from aspmapf.model.validator import Paths
from aspmapf.rules.fingerprints import clingo_can_load, is_unchanged, model_files, unread_edits
from aspmapf.search import proofs
from aspmapf.search.distances import Distances

if TYPE_CHECKING:
    from aspmapf.rules.following.followed_rules import FollowedRules
    from aspmapf.rules.remaining_rules import RemainingRules
    from aspmapf.rules.rule_files import RuleFiles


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
    distances: Distances  # in each agent's state graph, with the timetable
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
        dist, prices = self.distances.dist, self.rules.tolls.least[0] if self.rules else 0
        if self.options.objective == "makespan":
            return max(dist) + prices
        return sum(weight * steps for weight, steps in zip(self.weights, dist, strict=True)) + prices

    @property
    def soonest(self) -> list[int]:
        """No plan has an agent arrive before its time here."""
        return [steps + self.least_delays.get(agent, 0) for agent, steps in enumerate(self.distances.dist)]

    @property
    def can_route(self) -> bool:
        """Whether the compiled searches, which know the stock conflicts, may find the paths of a proof.

        Not for a dump, which would then lack the rules about most agents.
        """
        return self.keeps_conflicts and not self.options.dump_ground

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
    reason = problem.no_plan_because or proofs.distant_goal(instance, problem.soonest, options.max_steps)
    return replace(problem, no_plan_because=reason)


def _under_rules(instance: Instance, options: Options, note: Callable[[str], None]) -> Problem:
    # A stock run does not wait for these imports.
    from aspmapf.rules.following.declaration_warnings import declaration_warnings
    from aspmapf.rules.following.followed_rules import FollowedRules
    from aspmapf.rules.remaining_rules import RemainingRules
    from aspmapf.rules.rule_files import RuleFiles

    files = RuleFiles(instance, options, note)
    if files.edited_files:
        paths = model_files(options)
        listed = ", ".join(name + " (missing)" * (not paths[name].exists()) for name in files.edited_files)
        note(f"solving under the edits to {listed}, without the shortcuts that they could break")
    followed = FollowedRules(files, in_states=options.method == "core" and not options.dump_ground)
    for rule_set in files.book.rule_sets:
        for line in declaration_warnings(rule_set, files.book.names, files.edited):
            note(line)
    if options.method == "core" and not options.dump_ground and not followed.reason:
        for line in _what_is_slow(files, followed):
            note(line)
    stays = files.keeps_conflicts and options.at_goal == "stay"
    return Problem(
        instance,
        options,
        followed.distances,
        files.weights,
        no_plan_because=followed.reason or (proofs.shared_goal(instance) if stays else None),
        no_waiting=files.no_waiting,
        keeps_conflicts=files.keeps_conflicts,
        least_delays=followed.least_delays,
        rules=RemainingRules(files, followed),
    )


def _what_is_slow(files: "RuleFiles", followed: "FollowedRules") -> Iterator[str]:
    """At most one line, about the first such rule."""
    if rules := [*followed.too_large, *followed.unfollowed]:
        why = ", since its state graph would pass the size limit" * bool(followed.too_large)
        more = (
            f" (nor {count} more)" if (count := len({(rule.file, rule.line) for rule in rules}) - 1) else ""
        )
        advice = "a proof may be slow, and docs/fast-rules.md shows how to restate a rule"
        yield rules[0].remark(f"{UNFOLLOWED} rule{more}{why}; {advice}")
    elif files.changed_conflicts:
        path = model_files(files.options)[files.changed_conflicts[0]]
        yield str(InputError(f"{UNFOLLOWED} change to the conflicts; a proof may be slow", path))
