"""For makespan: a local search at the proven horizon that is never restarted.

The longest distance is nearly always the optimum, and in a crowd the hard part is the plan, not the
proof. Rerouting under growing weights finds plans with nine cells in ten occupied, far beyond what can be
grounded. So it gets most of the effort, and `core` the rest, to show when the horizon must rise.
"""

from aspmapf.model.reporter import Reporter
from aspmapf.rules.problem import Problem
from aspmapf.search.links import FAR
from aspmapf.search.routing.draft import Draft
from aspmapf.solver.layers import Layers, Model
from aspmapf.solver.repair import WORK_A_TICK, StockRepair

_SHARE = 5  # for each tick of `core`
_HEAD_START = 300  # work for each step of the agents' shortest paths


class MakespanRepair(StockRepair):
    def __init__(self, layers: Layers, problem: Problem, report: Reporter, penalties: tuple[int, int]):
        super().__init__(layers, problem)
        self._at_horizon, self._report = Draft(layers.distances, problem.options), report
        self._horizon, self.found, self._penalties = -1, False, penalties
        self._others = layers.session.on_effort
        layers.session.on_effort = self.take_turn

    def fit(self, model: Model) -> list[int]:
        dist = self.layers.distances.dist
        if self._horizon != dist[0] + model.delays[0]:
            self._horizon = dist[0] + model.delays[0]
            self._at_horizon.set_deadlines([self._horizon] * len(dist))
            self._at_horizon.forget_weights()
            self._run(_HEAD_START * sum(dist) + 1)
        if not self.found:
            return super().fit(model)
        self.draft = self._at_horizon
        return []

    def take_turn(self, ticks: int) -> None:
        if self._others:
            self._others(ticks)
        if self._horizon >= 0 and not self.found:
            self._run(ticks * WORK_A_TICK * _SHARE)
            if self.found:
                self._report.plan(self._at_horizon.paths())

    def _run(self, work: int) -> None:
        self.found = self._at_horizon.repair(FAR, penalties=self._penalties, work=work)
