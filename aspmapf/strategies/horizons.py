"""What `iterative` and `jump` conclude from costs: horizons, and when to stop."""

import math

from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths, arrival
from aspmapf.strategies.problem import Problem

_NEVER = 1 << 62


def shortest_cost(problem: Problem) -> int:
    """The sum of costs if no agent were in another's way."""
    return sum(weight * dist for weight, dist in zip(problem.weights, problem.distances.dist, strict=True))


def penalties(problem: Problem, paths: Paths) -> int:
    """What the plan costs beyond `shortest_cost`."""
    cost = sum(weight * arrival(path) for weight, path in zip(problem.weights, paths, strict=True))
    return cost - shortest_cost(problem)


def horizons_for(problem: Problem, budget: int) -> list[int]:
    """Horizons that hold every plan whose penalties are within the budget."""
    dists, weights = problem.distances.dist, problem.weights
    if problem.options.per_agent_horizons:
        return [dist + budget // weight for dist, weight in zip(dists, weights, strict=True)]
    return [max(dists) + budget // min(weights)] * len(dists)


def longest_needed(problem: Problem) -> int:
    """If there is a plan, there is one of at most this makespan: it need not repeat a placement.

    Edited rules may depend on the time, so for them there is no such limit.
    """
    size, agents = problem.distances.size, len(problem.weights)
    if not problem.stock or agents > 20:
        return _NEVER
    return (size + 1) ** agents if problem.options.at_goal == "vanish" else math.perm(size, agents)


def report_exhausted(problem: Problem, report: Reporter) -> None:
    """Report the proof that there is no plan, once the makespan `longest_needed` is refuted."""
    names = ", ".join(agent.name for agent in problem.instance.agents)
    report.unsolvable(
        f"agents {names} block each other: there is no plan of {longest_needed(problem)} steps, "
        "and a longer one would repeat a placement"
    )
