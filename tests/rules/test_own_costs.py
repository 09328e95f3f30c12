"""`#minimize` and weak constraints in `--rules`. See also `cross_check.py --followed`."""

import json

import pytest
from common import run_cli, solve_here
from rule_support import edited_copy, write_rules

import aspmapf
from aspmapf import InputError, Instance

OPEN = Instance.from_grid([[0] * 5] * 3, [((0, 0), (4, 0)), ((0, 2), (2, 2))])


def solve(tmp_path, text, **settings):
    return solve_here(OPEN, rules=[write_rules(tmp_path, text)], give_up_above=40, **settings)


@pytest.mark.parametrize(
    ("text", "objective", "cost", "sum_of_costs"),
    [
        ("#minimize { 2,A,T : move(A,_,_,T) }.", "soc", 18, 6),
        ("#minimize { 2,T : move(_,_,_,T) }.", "soc", 14, 6),  # equal tuples are paid once
        (":~ at(A,(2,0),T). [1,A,T]", "soc", 7, 6),
        (":~ at(A,(2,0),T). [5,A,T]", "soc", 8, 8),
        (":~ not at(1,(1,1),_). [3]", "soc", 8, 8),
        (":~ not at(1,(1,1),_). [1]", "makespan", 4, 8),
        (":~ move(A,_,_,T). [1,A,T]", "makespan", 10, 6),
    ],
)
def test_level_0_adds_to_the_objective(text, objective, cost, sum_of_costs, tmp_path):
    result = solve(tmp_path, text, objective=objective)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", cost, cost)
    assert result.sum_of_costs == sum_of_costs


def test_lower_levels_only_break_ties_and_in_their_order(tmp_path):
    text = ":~ not at(1,(1,1),_). [1@-1]  :~ move(1,_,_,T). [9@-2,T]"
    result = solve(tmp_path, text, objective="makespan")
    assert (result.status, result.cost, result.stats["tie_costs"]) == ("optimal", 4, [0, 36])
    result = solve(tmp_path, text)
    assert (result.status, result.cost, result.stats["tie_costs"]) == ("optimal", 6, [1, 18])


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        (":~ move(A,_,_,T). [-1,A,T]", {}, "a negative weight is refused"),
        ("#maximize { 1,A : at(A,(1,1),_) }.", {}, "#maximize"),
        ("w(3;-2). :~ move(A,_,_,T), w(W). [W,A,T]", {}, "a negative weight is refused"),
        (":~ move(A,_,_,T). [5-T,A,T]", {}, "could be negative"),
        (":~ move(A,_,_,T). [1@1,A,T]", {}, "level 1 is refused"),
        (":~ move(A,_,_,T). [1@-T,A]", {}, "must follow from facts"),
        (":~ at(A,_,T). [1,A,T]", {}, "for ever"),
        (":~ move(A,_,_,T). [1,A,T]", {"strategy": "iterative"}, "iterative does not take #minimize"),
    ],
)
def test_a_cost_that_cannot_be_honoured_is_refused_with_its_line(text, settings, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as refusal:
        solve(tmp_path, f"\n{text}", **settings)
    assert refusal.value.line == 2


def test_a_cost_for_each_step_is_fine_where_time_ends(tmp_path):
    assert solve(tmp_path, ":~ at(A,_,T). [1,A,T]", max_steps=5).cost == 6 + 12
    assert solve(tmp_path, ":~ at(A,_,T). [1,A,T]", at_goal="vanish").cost == 6 + 8


def test_a_name_in_the_place_of_a_level_gets_a_warning(tmp_path):
    assert "low is a name and not a number" in solve(tmp_path, ":~ move(A,_,_,T). [1@low,A,T]").notes[0]


def test_costs_add_to_edited_weights(tmp_path):
    copy = edited_copy(tmp_path, {"objectives/soc.lp": ("weight(A,1)", "weight(A,3)")})
    assert solve(tmp_path, ":~ at(A,(2,0),T). [5,A,T]", encodings=copy).cost == 18 + 5


def test_the_command_and_validate_agree_on_the_cost(tmp_path):
    aspmapf.save_instance(OPEN, instance := tmp_path / "open.yaml")
    rules, plan = write_rules(tmp_path, ":~ move(A,_,_,T). [2,A,T]"), tmp_path / "plan.json"
    assert "optimal: cost 18" in run_cli("solve", instance, "--rules", rules, "-o", plan).stdout
    verdict = json.loads(run_cli("validate", instance, plan, "--json").stdout)
    assert (verdict["valid"], verdict["cost"], verdict["sum_of_costs"]) == (True, 18, 6)
