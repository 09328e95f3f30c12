"""The one-shot reference and the judgement are checked too, or their silence would show nothing."""

import random
from dataclasses import replace

import pytest
from common import OBJECTIVES, VARIANTS
from exhaustive import optimum
from generated_cases import rule_case, solvable_instance
from judgement import Case, judge
from reference import Meaning, best_plan, cost_of

from aspmapf import Instance

CORRIDOR = Instance.from_grid([[0] * 4], [((0, 0), (2, 0))])
CLOSED = ":- at(0,(2,0),5)."


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_without_rules_it_agrees_with_the_exhaustive_solver(objective, motion, at_goal):
    settings = {"objective": objective, "motion": motion, "at_goal": at_goal}
    for seed in range(6):
        instance = solvable_instance(random.Random(seed), 2 + seed % 2, settings, contested=True)
        assert best_plan(instance, Meaning.of(settings), [14]).cost == optimum(instance, **settings), seed


@pytest.mark.parametrize(
    ("path", "settings", "cost"),
    [
        ([0, 1, 2], {}, None),  # it stands on its goal at time 5
        ([0, 1, 2], {"at_goal": "vanish"}, 2),
        ([0, 1, 2], {"max_steps": 4}, 2),
        ([0, 1, 2, 3, 3, 3, 2], {}, 6),
        ([0, 1, 2, 3, 3, 3, 2], {"max_steps": 4}, None),
        ([0, 1, 2, 2], {"at_goal": "vanish"}, None),  # a path ends with a move
        ([0, 2], {"at_goal": "vanish"}, None),
        ([0, 1], {"at_goal": "vanish"}, None),
    ],
)
def test_the_verdict_on_one_plan(path, settings, cost):
    assert cost_of(CORRIDOR, Meaning.of(settings, text=CLOSED, named=5), [path]) == cost


def test_the_capped_text_of_a_generated_rule_does_not_see_the_horizon():
    cases = [case for case in map(rule_case, range(80)) if "max_steps" not in case.settings]
    for case in (case for case in cases if case.meaning.named < 30):
        longer = replace(case.meaning, tail=2 * case.meaning.tail + 17)
        assert replace(case, meaning=longer).answer() == case.answer(), str(case)


@pytest.mark.parametrize(
    ("given", "meant", "kind"),
    [
        (CLOSED, CLOSED, "optimal"),
        ("", CLOSED, "wrong plan"),
        (CLOSED, "", "wrong bound"),
        (":- agent(0).", "", "wrong unsolvable"),
        ("#external open.", "", "refused"),
    ],
)
def test_the_judgement_notices_a_solver_that_reads_other_rules(given, meant, kind, tmp_path):
    case = Case(CORRIDOR, {"strategy": "iterative"}, Meaning(meant, named=5), (12,), given)
    assert judge(case, case.answer(), tmp_path).kind == kind
