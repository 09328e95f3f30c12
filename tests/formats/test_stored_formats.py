"""Files as a release wrote them must open, whole, in every later one. Never regenerate `stored/`."""

import shutil

import pytest
from common import ROOT, run_cli

import aspmapf

FIRST = ROOT / "tests" / "stored" / "v1"


def test_a_stored_plan_opens():
    instance = aspmapf.load(FIRST / "junction-swap.scen")
    paths = aspmapf.read_plan(FIRST / "plan.json", instance)
    assert aspmapf.validate(instance, paths) is None
    assert sum(len(path) - 1 for path in paths.values()) == 7


def test_a_stored_config_opens(tmp_path):
    done = run_cli("bench", FIRST / "config.yaml", "--out", tmp_path, "--dry-run")
    assert done.returncode == 0 and "core soc" in done.stdout and "core makespan" in done.stdout


def test_stored_benchmark_results_open(tmp_path):
    folder = shutil.copytree(FIRST / "bench", tmp_path / "bench")
    done = run_cli("report", folder, "--markdown", "--no-files")
    assert done.returncode == 0 and "Warning" not in done.stdout
    assert "| core soc | solved | 2 | 7 | 7 |" in done.stdout
    assert "| core makespan | solved | 2 | 4 | 4 |" in done.stdout


def test_a_stored_plan_is_judged_by_its_stored_rules():
    done = run_cli("validate", FIRST / "junction-swap.scen", FIRST / "plan-under-rules.json")
    assert done.returncode == 0 and "sum of costs 13" in done.stdout and "rules.lp" in done.stderr


def test_a_stored_copy_of_the_logic_programs_solves_edited_or_not(tmp_path):
    instance, copy = (
        aspmapf.load(FIRST / "junction-swap.scen"),
        shutil.copytree(FIRST / "lp", tmp_path / "lp"),
    )
    result = aspmapf.solve(instance, encodings=copy)
    assert (result.status, result.cost, result.notes) == ("optimal", 7, ())
    assert aspmapf.solve(instance, encodings=copy, rules=FIRST / "rules.lp").cost == 13
    (copy / "conflicts" / "swap.lp").unlink()
    result = aspmapf.solve(instance, encodings=copy)
    assert (result.status, result.cost, result.standard) == ("optimal", 5, False)


@pytest.mark.parametrize(
    ("instance", "plan", "cost"),
    [("on-its-goal.scen", "on-its-goal.csv", 4), ("numbered.yaml", "numbered-plan.yaml", 7)],
)
def test_a_stored_plan_opens_in_a_format_that_is_written_otherwise_today(instance, plan, cost):
    done = run_cli("validate", FIRST / instance, FIRST / plan)
    assert done.returncode == 0 and done.stdout.startswith(f"valid: sum of costs {cost},")
