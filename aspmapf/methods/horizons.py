"""What `iterative` and `jump` conclude from costs: horizons, and when to stop."""

import math

from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.model.validator import Paths, arrival
from aspmapf.rules.problem import Problem

_NEVER = 1 << 62


def penalties(problem: Problem, paths: Paths) -> int:
    """What the plan costs beyond `Problem.least_cost`."""
    cost = sum(weight * arrival(path) for weight, path in zip(problem.weights, paths, strict=True))
    return cost - problem.least_cost


def horizons_for(problem: Problem, budget: int) -> list[int]:
    """Horizons that hold every plan whose penalties are within the budget."""
    dists, weights = problem.distances.dist, problem.weights
    if problem.options.per_agent_horizons:
        horizons = [dist + budget // weight for dist, weight in zip(dists, weights, strict=True)]
    else:
        horizons = [max(dists) + budget // min(weights)] * len(dists)
    return [min(horizon, longest_allowed(problem)) for horizon in horizons]


def longest_allowed(problem: Problem) -> int:
    return _NEVER if problem.options.max_steps is None else problem.options.max_steps


def longest_needed(problem: Problem) -> int:
    """If there is a plan, there is one of at most this makespan."""
    return min(longest_allowed(problem), _placements(problem))


def _placements(problem: Problem) -> int:
    """The most steps that a plan can take without repeating a placement, which it never needs to.

    Edited rules may depend on the time, so for them there is no such limit.
    """
    size, agents = problem.distances.size, len(problem.weights)
    if not problem.stock or agents > 20:
        return _NEVER
    return (size + 1) ** agents if problem.options.at_goal == "vanish" else math.perm(size, agents)


def report_exhausted(problem: Problem, report: Reporter) -> None:
    """Report the proof that there is no plan, once the makespan `longest_needed` is refuted."""
    if longest_allowed(problem) <= _placements(problem):
        return report.unsolvable(NO_MODEL)
    names = ", ".join(agent.name for agent in problem.instance.agents)
    report.unsolvable(
        f"agents {names} block each other: there is no plan of {longest_needed(problem)} steps, "
        "and a longer one would repeat a placement"
    )
