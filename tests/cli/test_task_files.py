"""`validate`, `convert`, and `solve -o`, on instances with tasks."""

import json

import pytest
from format_support import result_of, written

from aspmapf import load, save_plan
from aspmapf.cli.main import main

SHIFT = """map: {dimensions: [3, 2]}
agents:
  - {name: cart, start: [0, 0], stops: [{at: [0, 1], dwell: 2}], goal: [2, 0]}
  - {name: tug, start: [1, 0], goal: [0, 1]}
"""
PATHS = [[(0, 0), (0, 0), (0, 1), (0, 1), (0, 1)], [(1, 0), (2, 0)]]


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    """Run a command in a folder with an instance, and a plan for it that needs --assign."""
    monkeypatch.chdir(tmp_path)
    instance = load(written(tmp_path, "shift.yaml", SHIFT))
    for name in ("plan.json", "plan.yaml"):
        save_plan(result_of(instance, PATHS, assign=True, turns=True, robust=2), name)
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


def test_a_stored_result_is_judged_by_its_tasks_and_pays_for_its_last_dwell(call):
    code, out, err = call("validate", "shift.yaml", "plan.json", "--json")
    verdict = json.loads(out)
    assert "using --assign --turns --robust 2, as" in err and code == 0
    assert [verdict[key] for key in ("sum_of_costs", "assign", "turns", "robust")] == [5, True, True, 2]


def test_headings_are_checked_under_turns(call, tmp_path):
    plan = tmp_path / "plan.yaml"
    plan.write_text(plan.read_text().replace("south", "west", 1))
    code, _, err = call("validate", "shift.yaml", plan, "--assign")
    assert code == 0 and "checked only with --turns" in err
    code, out, _ = call("validate", "shift.yaml", plan, "--assign", "--turns")
    assert code == 1 and "turns from east to west in one step" in out


def test_a_format_that_cannot_hold_a_task_is_refused_before_any_work(call, tmp_path):
    code, _, err = call("solve", "shift.yaml", "--turns", "-o", "plan.csv")
    assert code == 2 and "the tracker format is for the plain problem, without stops or --turns" in err
    code, _, err = call("convert", "shift.yaml", "-o", "shift.scen")
    assert code == 2 and "cannot hold stops" in err and not (tmp_path / "shift.map").exists()
