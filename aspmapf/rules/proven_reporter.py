"""Holds back what a strategy concludes from a rule that is not proven for ever."""

from aspmapf.model.reporter import Arrivals, Reporter, Ties, Unproven
from aspmapf.model.validator import Paths
from aspmapf.rules.check.plan_check import warning
from aspmapf.rules.check.rule_check import Unchecked
from aspmapf.rules.grounding.refinement import Refinement


class Undecided(Exception):
    """No plan was found under such a rule, and that proves nothing."""

    def __init__(self, unchecked: Unchecked):
        self.unchecked = unchecked


def no_plan_found(unchecked: Unchecked) -> str:
    return f"no better plan was found, which proves nothing; {warning(unchecked)}"


class ProvenReporter:
    """A `Reporter`. Bounds and refutations count only until the growing program rests on such a rule."""

    def __init__(self, report: Reporter, refinement: Refinement, objective: str):
        self._report, self._refinement, self._total = report, refinement, sum if objective == "soc" else max
        self._bound, self._warned = 0, False

    def bound(self, value: int) -> None:
        if (unchecked := self._refinement.extent.unproven) is None:
            self._bound = max(self._bound, value)
            self._report.bound(value)
        elif not self._warned:  # or a run that ends without a plan would not say why its bound stopped
            self._warned = True
            self._report.note(warning(unchecked))

    def unsolvable(self, reason: str) -> None:
        if unchecked := self._refinement.extent.unproven:
            raise Undecided(unchecked)
        self._report.unsolvable(reason)

    def plan(
        self, paths: Paths, judged_cost: int | None = None, unproven: Unproven | None = None, ties: Ties = ()
    ) -> None:
        cost = self._total(len(path) - 1 for path in paths) if judged_cost is None else judged_cost
        unchecked = self._refinement.extent.unproven
        if unchecked and cost > self._bound:  # that rule keeps the gap open
            unproven = unproven or Unproven(unchecked.step, warning(unchecked))
        self._report.plan(paths, judged_cost, unproven, ties)

    def least_ties(self, ties: Ties) -> None:
        if self._refinement.extent.unproven is None:
            self._report.least_ties(ties)

    def clauses(self, clauses: list[Arrivals]) -> None:
        """They may rest on a rule, so none is passed on."""

    def give_up(self, reason: str) -> None:
        self._report.give_up(reason)

    def stats(self, **values: float | str) -> None:
        self._report.stats(**values)

    def note(self, text: str) -> None:
        self._report.note(text)
