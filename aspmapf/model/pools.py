"""Where an agent may end, as `lp/tasks/goals.lp` has it: on one vertex, or on any of a pool."""

from dataclasses import dataclass

import numpy as np

from aspmapf.model.graph import IntArray


@dataclass(frozen=True, eq=False)
class Pool:
    """No two agents that claim their goals end on the same vertex."""

    goals: IntArray  # sorted
    claims: bool


def goals_of(goal: int | Pool) -> IntArray:
    return goal.goals if isinstance(goal, Pool) else np.array([goal], np.int32)


def claims(goal: int | Pool) -> bool:
    return isinstance(goal, Pool) and goal.claims
