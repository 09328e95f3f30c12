"""`--max-steps` without rules: every method against the exhaustive solver with a deadline."""

import csv
import json
import random
from functools import cache
from itertools import count, islice

import pytest
from common import DATA, OBJECTIVES, ROOT, VARIANTS, needs_data, random_instance, run_cli, solve_here
from exhaustive import optimum
from method_support import accepted_settings

import aspmapf
from aspmapf import InputError, Instance, Options
from aspmapf.methods import iterative
from aspmapf.model.limits import MAX_PATH_STEPS
from aspmapf.runtime.findings import Findings, SolverFault
from aspmapf.search.distances import Distances
from aspmapf.solver import loop

WAREHOUSE = ROOT / "instances" / "warehouse.scen"


def grid(text, agents):
    return Instance.from_grid([[cell == "#" for cell in row] for row in text.split()], agents)


def far_alcove(length):
    """Two neighbours must change places, and the only room for that is at the far end of a corridor."""
    return grid(f"{'.' * length} {'#' * (length - 2)}.#", [((0, 0), (1, 0)), ((1, 0), (0, 0))])


@cache
def limited(motion, at_goal, wanted=6):
    """Instances with a limit at their least makespan or just below it, which no distance decides."""

    def candidates():
        for seed in count():
            instance = random_instance(seed, shared_goals=at_goal == "vanish" and seed % 3 == 0)
            least = optimum(instance, "makespan", motion, at_goal)
            if least is not None and 0 < least - max(Distances(instance).dist) <= 3:
                yield instance, least - 1
                yield instance, least

    return list(islice(candidates(), 2 * wanted))


@cache
def best(instance, limit, objective, motion, at_goal):
    return optimum(instance, objective, motion, at_goal, latest=[limit] * len(instance.agents))


def check(instance, limit, **settings):
    options = Options(**settings)
    cost = best(instance, limit, options.objective, options.motion, options.at_goal)
    result = solve_here(instance, max_steps=limit, **settings)
    if cost is None:
        assert result.status == "unsolvable", settings
        assert result.reason.startswith(f"there is no plan within {limit} step")
        assert "however late" not in result.reason
    elif options.prune in ("makespan-add", "combined"):
        assert result.lower_bound <= cost <= result.cost <= limit, settings
    else:
        assert (result.status, result.cost) == ("optimal", cost), settings
        assert result.makespan <= limit


@pytest.mark.parametrize("strategy", ["core", "cbs", "lazy-cbs"])
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_core_and_the_baselines_meet_the_exhaustive_solver(strategy, motion, at_goal):
    for objective in ["soc"] if strategy == "lazy-cbs" else OBJECTIVES:
        for instance, limit in limited(motion, at_goal):
            check(instance, limit, strategy=strategy, objective=objective, motion=motion, at_goal=at_goal)


@pytest.mark.parametrize("strategy", ["iterative", "jump"])
def test_the_published_methods_meet_the_exhaustive_solver(strategy):
    chance = random.Random(strategy)
    for settings in chance.sample(list(accepted_settings(strategy)), 80):
        check(*chance.choice(limited(settings["motion"], settings["at_goal"])), **settings)


@pytest.mark.parametrize("strategy", ["core", "iterative"])
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_asking_for_any_plan_first_changes_no_answer(monkeypatch, strategy, motion, at_goal):
    monkeypatch.setattr(loop, "_PATIENT_ROUNDS", 0)
    monkeypatch.setattr(iterative, "_PATIENT_QUESTIONS", 1)
    for instance, limit in limited(motion, at_goal):
        check(instance, limit, strategy=strategy, motion=motion, at_goal=at_goal)


@pytest.mark.parametrize("strategy", ["core", "iterative", "jump", "cbs", "lazy-cbs"])
def test_a_limit_can_make_the_best_plan_dearer(strategy):
    instance = random_instance(110)
    assert best(instance, 5, "soc", "parallel", "stay") > optimum(instance)
    check(instance, 5, strategy=strategy)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_none_within_hundreds_of_steps_is_proven_quickly(objective, threads):
    result = aspmapf.solve(far_alcove(120), max_steps=200, objective=objective, threads=threads)
    assert (result.status, result.reason) == ("unsolvable", "there is no plan within 200 steps")


@pytest.mark.parametrize("strategy", ["core", "iterative", "jump", "cbs", "lazy-cbs"])
def test_the_largest_limit_changes_nothing(strategy):
    instance = far_alcove(4)
    result = aspmapf.solve(instance, strategy=strategy, max_steps=MAX_PATH_STEPS, time_limit=20)
    assert (result.status, result.cost) == ("optimal", optimum(instance))


def test_a_distant_goal_names_its_agent():
    instance = grid("....", [((0, 0), (0, 0)), ((1, 0), (3, 0))])
    result = solve_here(instance, max_steps=1)
    assert result.reason == "there is no plan within 1 step: agent 1 needs 2 steps from (1,0) to (3,0)"
    assert solve_here(instance.first(1), max_steps=0).status == "optimal"


def test_a_plan_past_the_limit_is_a_fault_of_the_solver_even_under_edits():
    findings = Findings(grid("..", [((0, 0), (1, 0))]), Options(max_steps=1))
    with pytest.raises(SolverFault, match="arrives at time 2"):
        findings.offer([[0, 0, 1]], 2)


def test_bad_limits_are_refused():
    for limit in (-1, MAX_PATH_STEPS + 1, 2.5):
        with pytest.raises(InputError, match="--max-steps takes a whole number from 0 to 1,000,000"):
            Options(max_steps=limit)
    with pytest.raises(InputError, match="bcp does not take --max-steps"):
        Options(strategy="bcp", max_steps=5)


def test_the_command_records_the_limit():
    run = run_cli("solve", WAREHOUSE, "--max-steps", 3, "--json")
    result = json.loads(run.stdout)
    assert (run.returncode, result["max_steps"], result["checked_to"]) == (3, 3, None)


@needs_data
def test_anytime_plans_keep_to_the_limit_on_a_real_map():
    instance = aspmapf.load(next(DATA.glob("movingai/**/random-32-32-20-random-1.scen")), agents=200)
    limit = max(Distances(instance).dist)
    result = aspmapf.solve(instance, max_steps=limit, suboptimality=1.5, threads=1)
    assert (result.status, result.makespan) == ("feasible", limit)


def test_a_bound_under_a_limit_is_not_given_to_the_tracker(tmp_path):
    aspmapf.save_plan(solve_here(far_alcove(3), max_steps=9), tmp_path / "plan.csv")
    with open(tmp_path / "plan.csv") as file:
        assert next(csv.DictReader(file))["lower_cost"] == ""
