"""Makes the grounded agents of a makespan-optimal plan arrive early, whatever rules the program holds."""

from collections.abc import Callable, Sequence

from aspmapf.asp.layers import Layers, Model
from aspmapf.asp.session import Outcome, Truth

_CALLS = 150  # in each of the two passes: the makespan is settled, and this must not hold the plan up
_CONFLICTS = 300


def hurried(
    layers: Layers, room: Sequence[int], read: Callable[[Truth], Model]
) -> dict[int, list[int]] | None:
    """Their paths, or None if a short search finds none. `room` is the delay that each agent may have."""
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
