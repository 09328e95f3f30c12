"""From a model of the relaxation to a whole plan."""

from typing import Protocol

import numpy as np

from aspmapf.asp.lateness import Clause
from aspmapf.asp.layers import Layers, Model
from aspmapf.asp.session import Truth
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.search.draft import Draft
from aspmapf.search.pair_bounds import PairBounds

WORK_A_TICK = 10  # the kernels' units of work, in one of a session's ticks


class Finisher(Protocol):
    def read(self, holds: Truth) -> Model:
        """The model, while it is valid."""

    def finish(self, model: Model) -> list[int]:
        """Try for a plan within the model's delays. Returns the stuck agents, which need more layers."""

    def clauses(self, model: Model) -> list[Clause]:
        """After a failure: true clauses that the model's delays break. Any at all put off grounding."""

    def deliver(self, report: Reporter) -> None:
        """After a success: report the plan."""


class Router:
    """The finisher for the stock rules: it routes the agents that have no layers around the others."""

    def __init__(self, layers: Layers, options: Options):
        self.layers = layers
        self.draft = Draft(layers.distances, options)
        self.bounds = PairBounds(layers.distances, options)
        self._tries = 6 if options.objective == "soc" else 100
        self._colliding: list[int] = []
        self._accounted = 0

    def read(self, holds: Truth) -> Model:
        return self.layers.read(holds, like=[path.tolist() for path in self.draft.paths()])

    def finish(self, model: Model) -> list[int]:
        draft = self.draft
        draft.set_deadlines(np.add(self.layers.distances.dist, model.delays))
        draft.place(model.paths)
        draft.repair(1, pinned=model.paths, penalty=0)
        # The model's paths never collide with each other, so any collision now has an agent without one.
        misfits = [agent for agent in draft.colliding() if agent not in model.paths]
        draft.repair(self._tries)
        draft.forget_weights()
        draft.repair(2, penalty=0)
        self._colliding = draft.colliding()
        self._account()
        if not self._colliding:
            return []
        if not misfits:
            raise AssertionError("the paths of one model collide")
        return [agent for agent in self._colliding if agent not in model.paths] or misfits

    def clauses(self, model: Model) -> list[Clause]:
        alone = {agent: self.bounds.against([agent], model.delays) for agent in self._colliding}
        free = [agent for agent in self._colliding if not alone[agent]]
        pairs = [
            (one, other) for one in free for other in self.draft.foes(one) if one < other and not alone[other]
        ]
        found = [*alone.values(), *(self.bounds.against(pair, model.delays) for pair in pairs)]
        self._account()
        return [clause for clause in found if clause]

    def deliver(self, report: Reporter) -> None:
        report.plan(self.draft.paths())

    def _account(self) -> None:
        """Count the work of the searches here as the session's effort."""
        work, self._accounted = (
            self.draft.work + self.bounds.work - self._accounted,
            self.draft.work + self.bounds.work,
        )
        if self.layers.session.on_effort:
            self.layers.session.on_effort(work // WORK_A_TICK)
