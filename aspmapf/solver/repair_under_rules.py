"""`core` under `--rules` or an edited model.

The loop is the stock one. But a plan is finished only when the rules accept it, and an agent that they
object to is shown to them from then on, so that the solver, and no longer the router, finds its path.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from aspmapf.asp.lateness import Clause
from aspmapf.asp.session import Refuted, Session, Truth
from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.model.validator import Paths, arrival
from aspmapf.rules.grounding.rule_grounder import LayersUnderRules
from aspmapf.rules.problem import Problem
from aspmapf.rules.remaining_rules import RemainingRules
from aspmapf.search import proofs
from aspmapf.search.draft import Draft
from aspmapf.search.injected_bounds import InjectedBounds
from aspmapf.solver import loop
from aspmapf.solver.dump import DumpingSession
from aspmapf.solver.first_plan_under_rules import Scout
from aspmapf.solver.layers import Model
from aspmapf.solver.repair import StockRepair
from aspmapf.solver.shortening import quick_paths, rerouted

_SHORTENING_ROUNDS = 4


def solve(problem: Problem, report: Reporter) -> None:
    custom = problem.custom
    assert custom is not None
    dumps = problem.options.dump_facts, problem.options.dump_ground
    session = DumpingSession(*dumps) if any(dumps) else Session([])
    try:
        _prove(
            problem,
            custom,
            LayersUnderRules(session, custom.book, custom.refinement, custom.distances, custom.no_waiting),
            report,
        )
    except Refuted:
        report.unsolvable(NO_MODEL)


def _prove(problem: Problem, custom: RemainingRules, layers: LayersUnderRules, report: Reporter) -> None:
    repair = RepairUnderRules(layers, custom)
    layers.late.require([[pair] for pair in custom.restrictions.least_delays.items()])
    if not custom.can_route:
        layers.shown.update(range(len(layers.depths)))
    if problem.options.at_goal == "vanish" or not proofs.shared_goal(problem.instance):
        layers.session.on_effort = Scout(problem, custom, report)
    if problem.options.objective == "soc":
        loop.sum_of_costs(layers, repair, problem.weights, report)
    else:
        loop.makespan(layers, repair, report)


class _PinningDraft(Draft):
    """Never reroutes the agents in `obeying`: the router would not know how to keep them within the rules."""

    obeying = frozenset[int]()

    def repair(self, tries: int, *, pinned: Iterable[int] = (), **limits: Any) -> bool:
        return super().repair(tries, pinned=self.obeying.union(pinned), **limits)


class RepairUnderRules:
    """Where the router does not apply, every agent takes its path from the model."""

    def __init__(self, layers: LayersUnderRules, custom: RemainingRules):
        self._layers, self._custom = layers, custom
        self._stock = StockRepair(layers, custom.options) if custom.can_route else None
        if self._stock:
            self._stock.draft = self._draft = _PinningDraft(custom.distances, custom.options)
        bypasses = custom.book.parks and not self._stock
        self._bounds = InjectedBounds(custom.distances, custom.options) if bypasses else None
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
        counterexample = self._custom.counterexample(plan)
        if counterexample is None:
            self._plan = plan
            return []
        unseen = {agent for agent in everybody if agent not in shown or agent not in model.paths}
        self._custom.refine(counterexample, seen_in_full=not unseen)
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
        plans = [self._plan, *(self._quicker_plans() if self._custom.options.objective == "makespan" else ())]
        self._custom.deliver_best(plans, report)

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
            yield rerouted(self._plan, self._custom, layers.shown)
