"""Proofs that an instance has no plan, which take no search over joint states."""

from collections.abc import Sequence

from aspmapf.model.instance import Instance, way_of
from aspmapf.model.names import show
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR, NONE


def unreachable_goal(distances: Distances) -> str | None:
    """It holds under any conflict rules, if the distances follow the moves that the rules allow."""
    for agent, dist in zip(distances.instance.agents, distances.dist, strict=True):
        if dist == FAR:
            return f"unreachable goal: agent {agent.name} cannot get {way_of(agent)}"
    return None


def distant_goal(instance: Instance, soonest: Sequence[int], max_steps: int | None) -> str | None:
    """Like `unreachable_goal`, for a goal that is further off than the limit on steps."""
    for agent, dist in zip(instance.agents, soonest, strict=True):
        if max_steps is not None and dist > max_steps:
            return f"agent {agent.name} needs {dist} step{'s' * (dist != 1)} {way_of(agent)}"
    return None


def shared_goal(instance: Instance, goals: Sequence[int]) -> str | None:
    """It holds where agents stay on their goals, and no two may share a vertex."""
    owners: dict[int, str] = {}
    for agent, goal in zip(instance.agents, goals, strict=True):
        if goal in owners and goal != NONE:
            place = show(instance.graph.name(goal))
            both = f"agents {owners[goal]} and {agent.name} must both stay on {place}"
            return f"shared goal: {both}; with --at-goal vanish an agent leaves once it has arrived"
        owners[goal] = agent.name
    return None


def evident_reason(distances: Distances, at_goal: str) -> str | None:
    """Why there is no plan under the stock rules, if that shows at once."""
    return unreachable_goal(distances) or (
        shared_goal(distances.instance, distances.goals) if at_goal == "stay" else None
    )
