"""`core` against the exhaustive solver, without the first-plan search that could hide a fault."""

import pytest
from exhaustive import optimum
from support import OBJECTIVES, VARIANTS, random_instance, solve_here


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_core_proves_the_optimum(objective, motion, at_goal):
    for seed in range(60):
        instance = random_instance(seed, shared_goals=at_goal == "vanish" and seed % 3 == 0)
        best = optimum(instance, objective, motion, at_goal)
        if best is not None:
            result = solve_here(
                instance, objective=objective, motion=motion, at_goal=at_goal, give_up_above=best
            )
            assert (result.status, result.cost, result.lower_bound) == ("optimal", best, best), seed
