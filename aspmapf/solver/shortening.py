"""Keeps the agents of a makespan-optimal plan from dawdling, under rules that the router does not know."""

from collections.abc import Callable, Iterable, Sequence

from aspmapf.asp.session import Outcome, Truth
from aspmapf.model.validator import Paths, arrival
from aspmapf.rules.problem import Problem
from aspmapf.search.draft import Draft
from aspmapf.solver.layers import Layers, Model

_CALLS = 150  # in each of the two passes: the makespan is settled, and this must not hold the plan up
_CONFLICTS = 300
_PASSES = 12


def quick_paths(
    layers: Layers, room: Sequence[int], read: Callable[[Truth], Model]
) -> dict[int, list[int]] | None:
    """Quick paths for the grounded agents, if a short search finds any. `room` is each one's most delay."""
    most = {agent: min(depth, room[agent]) for agent, depth in enumerate(layers.depths) if depth >= 0}
    layers.late.reserve({agent: cap + 1 for agent, cap in enumerate(room) if agent in most})

    def solve(caps: dict[int, int]) -> tuple[Outcome[Model], dict[int, int]]:
        limits = ((agent, caps.get(agent, spare)) for agent, spare in enumerate(room))
        late = layers.late
        assumed = {
            -late.literal(agent, cap + 1): agent for agent, cap in limits if cap < late.grounded[agent]
        }
        return layers.session.solve(list(assumed), read, _CONFLICTS), assumed

    # Let nobody be late, and give more time to those whom a core blames.
    caps, model = dict.fromkeys(most, 0), None
    for _ in range(_CALLS):
        outcome, assumed = solve(caps)
        blamed = [assumed[literal] for literal in outcome.core] if outcome.core else list(most)
        blamed = [agent for agent in blamed if agent in most and caps[agent] < most[agent]]
        if (model := outcome.answer) or not blamed:
            break
        caps |= {agent: min(most[agent], caps[agent] * 3 // 2 + 1) for agent in blamed}
    model = model or solve(most)[0].answer
    # Then take time back from one agent after another.
    hopeful = [agent for agent in most if model and model.delays[agent]]
    for _ in range(_CALLS):
        if not model or not hopeful:
            break
        agent, caps = hopeful[-1], {agent: model.delays[agent] for agent in most}
        quicker = solve(caps | {agent: caps[agent] - 1})[0].answer if caps[agent] else None
        model, hopeful = quicker or model, hopeful if quicker else hopeful[:-1]
    return model.paths if model else None


def rerouted(plan: Paths, problem: Problem, pinned: Iterable[int]) -> Paths:
    """The other agents take quicker paths. One that the rules then object to keeps its old one."""
    assert problem.rules is not None
    draft, dist = Draft(problem.distances, problem.options), problem.distances.dist
    free, makespan = set(range(len(plan))) - set(pinned), max(map(arrival, plan))
    for turn in range(_PASSES):
        draft.place(dict(enumerate(plan)))
        moved: set[int] = set()
        for agent in sorted(free):
            if (delay := int(draft.arrivals[agent]) - dist[agent]) > 0:
                moved |= _quicken(draft, agent, max(1, delay >> turn % 3), makespan, free)
        if moved and (counterexample := problem.rules.counterexample(draft.paths())):
            free -= counterexample.agents & moved or moved
        else:
            plan = draft.paths()
    return plan


def _quicken(draft: Draft, agent: int, steps: int, makespan: int, free: set[int]) -> set[int]:
    """Let the agent arrive so much sooner, and reroute those in its way. Returns them all, if that pays."""
    old, before, deadlines = {agent: draft.path(agent)}, draft.arrivals.sum(), [makespan] * draft.table.agents
    deadlines[agent] = len(old[agent]) - 1 - steps
    draft.set_deadlines(deadlines)
    draft.repair(0)
    foes = draft.foes(agent)
    if free.issuperset(foes):
        old |= {foe: draft.path(foe) for foe in foes}
        draft.place(dict.fromkeys(foes, ()))
        draft.repair(0)
        if draft.arrivals.min() >= 0 and draft.arrivals.sum() < before and not any(map(draft.foes, old)):
            return set(old)
    draft.place(dict.fromkeys(old, ()))
    draft.place(old)
    return set()
