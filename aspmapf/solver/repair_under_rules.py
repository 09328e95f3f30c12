"""The repair under `--rules` or an edited model.

A plan is finished only when the rules accept it. An agent that they object to is shown to them from then
on, so that the solver, and no longer the router, finds its path.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from aspmapf.asp.lateness import Clause
from aspmapf.asp.session import Truth
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths, arrival
from aspmapf.rules.problem import Problem
from aspmapf.search.draft import Draft
from aspmapf.search.injected_bounds import InjectedBounds
from aspmapf.solver.layers import Model
from aspmapf.solver.layers_under_rules import LayersUnderRules
from aspmapf.solver.repair import StockRepair
from aspmapf.solver.shortening import quick_paths, rerouted

_SHORTENING_ROUNDS = 4


class _PinningDraft(Draft):
    """Never reroutes the agents in `obeying`: the router would not know how to keep them within the rules."""

    obeying = frozenset[int]()

    def repair(self, tries: int, *, pinned: Iterable[int] = (), **limits: Any) -> bool:
        return super().repair(tries, pinned=self.obeying.union(pinned), **limits)


class RepairUnderRules:
    """Where the router does not apply, every agent takes its path from the model."""

    def __init__(self, layers: LayersUnderRules, problem: Problem):
        assert problem.rules is not None
        self._layers, self._problem, self._rules = layers, problem, problem.rules
        self._stock = StockRepair(layers, problem.options) if problem.can_route else None
        if self._stock:
            self._stock.draft = self._draft = _PinningDraft(problem.distances, problem.options)
        bypasses = self._rules.book.parks and not self._stock
        self._bounds = InjectedBounds(problem.distances, problem.options) if bypasses else None
        self._plan: Paths = []

    def read(self, holds: Truth) -> Model:
        return self._stock.read(holds) if self._stock else self._layers.read(holds)

    def fit(self, model: Model) -> list[int]:
        shown, everybody = self._layers.shown, range(len(model.delays))
        if self._stock:
            self._draft.obeying = frozenset(shown & model.paths.keys())
            stuck = self._stock.fit(model)
        else:
            stuck = [agent for agent in everybody if agent not in model.paths]
        if stuck:
            return stuck
        plan = self._draft.paths() if self._stock else [model.paths[agent] for agent in everybody]
        counterexample = self._rules.counterexample(plan)
        if counterexample is None:
            self._plan = plan
            return []
        unseen = {agent for agent in everybody if agent not in shown or agent not in model.paths}
        self._rules.refine(counterexample, seen_in_full=not unseen)
        stuck = sorted(counterexample.agents & unseen or unseen or everybody)
        shown.update(stuck)
        return stuck

    def clauses(self, model: Model) -> list[Clause]:
        if self._stock:
            return self._stock.clauses(model)
        # One agent's way round those that have parked rests on the parked rule alone.
        pathless = [agent for agent in range(len(model.delays)) if agent not in model.paths]
        found = (self._bounds.against([agent], model.delays) for agent in pathless if self._bounds)
        return [clause for clause in found if clause]

    def deliver(self, report: Reporter) -> None:
        plans = [
            self._plan,
            *(self._quicker_plans() if self._problem.options.objective == "makespan" else ()),
        ]
        self._rules.deliver_best(plans, report)

    def _quicker_plans(self) -> Iterator[Paths]:
        """Plans within the same makespan whose agents do not dawdle."""
        layers, makespan = self._layers, max(map(arrival, self._plan))
        room = [makespan - dist for dist in layers.distances.dist]
        for _ in range(_SHORTENING_ROUNDS):
            if (paths := quick_paths(layers, room, self.read)) is None:
                break
            if not (stuck := self.fit(Model(room, paths))):
                yield self._plan
                break
            layers.grow({agent: min(room[agent], max(2, 2 * layers.depths[agent])) for agent in stuck})
        if self._stock:
            yield rerouted(self._plan, self._problem, layers.shown)
