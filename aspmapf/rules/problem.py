"""The one description of a problem that every method takes, read once from the instance and its rules."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from aspmapf.model.errors import InputError
from aspmapf.model.graph import IntArray
from aspmapf.model.instance import Instance, check_tasks, has_tasks
from aspmapf.model.options import Options
from aspmapf.model.reporter import UNFOLLOWED, Reporter
from aspmapf.model.validator import Paths
from aspmapf.model.warm_start import WarmStart
from aspmapf.rules.fingerprints import is_stock, model_files, unread_edits
from aspmapf.search.bounds import proofs
from aspmapf.search.distances import Distances
from aspmapf.search.state_graph import StateGraph
from aspmapf.search.timetable import keeps_to
from aspmapf.search.twins import without_spare_twins

if TYPE_CHECKING:
    from aspmapf.rules.following.followed_rules import FollowedRules
    from aspmapf.rules.remaining_rules import RemainingRules
    from aspmapf.rules.rule_files import RuleFiles
    from aspmapf.rules.tasks.assignment import Assignment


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
    assignment: "Assignment | None" = None  # for an instance with tasks
    paths: frozenset[Path] = frozenset()  # of the files that were read beside the model
    rules: "RemainingRules | None" = None  # what only clingo can follow
    warm_start: WarmStart | None = None

    @property
    def stock(self) -> bool:
        return self.rules is None

    @property
    def least_cost(self) -> int:
        """The objective's value if no agent were in another's way."""
        dist, prices = self.distances.dist, self.rules.tolls.least[0] if self.rules else 0
        if self.options.objective == "makespan":
            return max(*dist, self.assignment.least if self.assignment else 0) + prices
        prices -= self.weights[0] * sum(self.assignment.prices.values()) if self.assignment else 0
        return sum(weight * steps for weight, steps in zip(self.weights, dist, strict=True)) + prices

    @property
    def first_bound(self) -> int:
        """`least_cost`, with what the timetable adds."""
        if self.options.objective == "makespan":
            return max(self.least_cost, self.least_steps)
        return self.least_cost + sum(
            self.weights[agent] * delay for agent, delay in self.least_delays.items()
        )

    @cached_property
    def soonest(self) -> list[int]:
        """No plan has an agent arrive before its time here."""
        soonest = [steps + self.least_delays.get(agent, 0) for agent, steps in enumerate(self.distances.dist)]
        for agent in self.assignment.claimers if self.assignment else ():
            soonest[agent] = int(self.assignment.times(agent)[1].min())  # type: ignore[union-attr]
        return soonest

    @cached_property
    def least_steps(self) -> int:
        """No plan has a lower sum of arrivals, or for makespan an earlier last one."""
        claimers, least = (
            (set(self.assignment.claimers), self.assignment.least) if self.assignment else ((), 0)
        )
        others = (time for agent, time in enumerate(self.soonest) if agent not in claimers)
        return (sum if self.options.objective == "soc" else max)([least, *others])

    @cached_property
    def earlier_routes(self) -> dict[int, IntArray]:
        """Those of the warm start that their agents could still take alone."""
        options, distances = self.options, self.distances
        is_plain = self.stock and not has_tasks(self.instance, options)
        routes = {
            agent: route[: distances.arrival(agent, route) + 1]
            for agent, route in (self.warm_start.routes if self.warm_start else {}).items()
            if distances.allows(agent, route, is_plain)
        }
        return {
            agent: route
            for agent, route in routes.items()
            if (options.max_steps is None or len(route) <= options.max_steps + 1)
            and keeps_to(distances.timetable, agent, route, options.at_goal == "stay")
        }

    @property
    def parks(self) -> bool:
        """Whether an agent that has arrived blocks its goal."""
        return self.rules.book.parks if self.rules else self.options.at_goal == "stay"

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

    def offer(self, paths: Paths, report: Reporter) -> None:
        """Report a plan that keeps the stock rules, unless the others object to it."""
        if not self.rules or not self.rules.check(paths).fault:
            self.deliver(paths, report)


def read_problem(instance: Instance, options: Options, note: Callable[[str], None]) -> Problem:
    check_tasks(instance, options)
    if is_stock(options) and not has_tasks(instance, options):
        links = without_spare_twins(instance, options.margin) if options.method == "core" else None
        distances = Distances(instance, links and StateGraph.of(links))
        reason = proofs.evident_reason(distances, options.at_goal)
        problem = Problem(instance, options, distances, [1] * len(instance.agents), reason)
    else:
        problem = _from_files(instance, options, note)
    for line in unread_edits(options, problem.paths):
        note(line)
    reason = problem.no_plan_because or proofs.distant_goal(instance, problem.soonest, options.max_steps)
    return replace(problem, no_plan_because=reason)


def _from_files(instance: Instance, options: Options, note: Callable[[str], None]) -> Problem:
    # A stock run does not wait for these imports.
    from aspmapf.rules.following.declaration_warnings import declaration_warnings
    from aspmapf.rules.following.followed_rules import FollowedRules
    from aspmapf.rules.remaining_rules import RemainingRules
    from aspmapf.rules.rule_files import RuleFiles

    files = RuleFiles(instance, options, note)
    paths = model_files(options)
    edited = [name + " (missing)" * (not paths[name].exists()) for name in files.edited_files]
    if listed := ", ".join([*edited, *(f"tasks/{task}.lp" for task in files.tasks.edited)]):
        note(f"solving under the edits to {listed}, without the shortcuts that they could break")
    followed = FollowedRules(files, in_states=options.method == "core" and not options.dump_ground)
    for rule_set in (files.book.edits.rule_set, files.book.added):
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
        no_plan_because=followed.reason
        or (proofs.shared_goal(instance, followed.distances.goals) if stays else None),
        no_waiting=files.no_waiting,
        keeps_conflicts=files.keeps_conflicts,
        least_delays=followed.least_delays,
        assignment=followed.assignment,
        paths=frozenset(files.paths),
        rules=None if is_stock(options) and not files.tasks.edited else RemainingRules(files, followed),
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
