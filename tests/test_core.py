"""`core` against the exhaustive solver, without the first-plan search that could hide a fault."""

from functools import partial

import pytest
from exhaustive import optimum
from support import OBJECTIVES, VARIANTS, random_instance, solve_here

from aspmapf.strategies.dispatch import run_strategy

lower_bound_alone = partial(run_strategy, job="prove")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_core_proves_the_optimum(objective, motion, at_goal):
    for seed in range(60):
        instance = random_instance(seed, shared_goals=at_goal == "vanish" and seed % 3 == 0)
        best = optimum(instance, objective, motion, at_goal)
        if best is not None:
            result = solve_here(
                instance,
                objective=objective,
                motion=motion,
                at_goal=at_goal,
                give_up_above=best,
                strategy_function=lower_bound_alone,
            )
            assert (result.status, result.cost, result.lower_bound) == ("optimal", best, best), seed


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_both_bounds_together_settle_every_instance(objective, motion, at_goal):
    for seed in range(100, 180):
        instance = random_instance(seed, shared_goals=seed % 5 == 0)
        best = optimum(instance, objective, motion, at_goal)
        result = solve_here(instance, objective=objective, motion=motion, at_goal=at_goal)
        expected = "unsolvable" if best is None else "optimal"
        assert (result.status, result.cost, result.lower_bound) == (expected, best, best), seed
