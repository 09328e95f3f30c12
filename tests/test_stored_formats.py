"""Files as a release wrote them must open, whole, in every later one. Never regenerate `stored/`."""

import shutil

from support import ROOT, run_cli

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
