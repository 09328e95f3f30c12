"""The default strategy: cores raise the bound, and an agent is grounded only when it is stuck.

The program is always a relaxation, so each bound is proven. Its model gives every agent a deadline;
once a `Finisher` fits all agents within theirs, the plan meets the bound and is optimal.
"""

from collections.abc import Sequence

from aspmapf.asp.cores import CoreGuided
from aspmapf.asp.layers import Layers, Model
from aspmapf.model.reporter import Reporter
from aspmapf.strategies.finisher import Finisher

_NO_MODEL = "the rules allow no plan, however late the agents arrive"


def sum_of_costs(layers: Layers, finisher: Finisher, weights: Sequence[int], report: Reporter) -> None:
    shortest = sum(weight * dist for weight, dist in zip(weights, layers.distances.dist, strict=True))
    report.bound(shortest)
    cores = CoreGuided(layers.late, weights, on_bound=lambda delay: report.bound(shortest + delay))
    while model := cores.optimum(finisher.read):
        stuck = finisher.finish(model)
        report.stats(**layers.stats())
        if not stuck:
            return finisher.deliver(report)
        if clauses := finisher.clauses(model):
            cores.require(clauses)
        else:
            layers.grow({agent: min(model.delays[agent], 2 * layers.depths[agent] + 2) for agent in stuck})
    report.unsolvable(_NO_MODEL)


def makespan(layers: Layers, finisher: Finisher, report: Reporter) -> None:
    dist = layers.distances.dist
    horizon, paths = max(dist), dict[int, list[int]]()
    report.bound(horizon)
    while stuck := finisher.finish(model := Model([horizon - steps for steps in dist], paths)):
        if clauses := finisher.clauses(model):
            layers.late.require(clauses)
            stuck = []
        while True:
            room = [horizon - steps for steps in dist]
            layers.grow(
                {agent: min(room[agent], max(2, layers.depths[agent] * 3 // 2 + 1)) for agent in stuck}
            )
            report.stats(**layers.stats())
            caps = _caps(layers, room)
            outcome = layers.session.solve(list(caps), finisher.read)
            if outcome.answer:
                paths = outcome.answer.paths
                break
            if not outcome.core:
                return report.unsolvable(_NO_MODEL)
            blamed = [caps[literal] for literal in outcome.core]
            stuck = [agent for agent in blamed if 0 <= layers.depths[agent] < room[agent]]
            if not stuck:  # every agent in the core had the whole horizon
                horizon += 1
                report.bound(horizon)
    report.stats(**layers.stats())
    finisher.deliver(report)


def _caps(layers: Layers, room: Sequence[int]) -> dict[int, int]:
    """Assumptions, each with its agent: a grounded one keeps to its layers, any other to the horizon."""
    caps = [depth if depth >= 0 else spare for depth, spare in zip(layers.depths, room, strict=True)]
    late = layers.late
    return {
        -late.literal(agent, cap + 1): agent for agent, cap in enumerate(caps) if cap < late.grounded[agent]
    }
