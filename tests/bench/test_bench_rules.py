"""Instances with rules of their own, a user's costs, and the mark on what ran without the fast searches."""

from dataclasses import replace

import pytest
from bench_support import Lab, shell
from common import DATA, ROOT, needs_data, solve_here

import aspmapf
from aspmapf.bench.config import read_config


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "price.lp").write_text(":~ move(A,_,_,T). [3,A,T]")
    (tmp_path / "rules" / "rest.lp").write_text(":- move(A,_,_,T), move(A,_,_,T+1).")
    (tmp_path / "late.lp").write_text(":- move(0,_,_,1).")
    return Lab(tmp_path)


def test_each_rules_file_is_a_row_and_an_unfollowed_one_is_marked(lab, capsys):
    (lab.folder / "known.csv").write_text("scenario,agents,sum_of_costs\nlanes,2,4\n")
    counts = {"agents": 2, "rules": "late.lp", "each_rule": "rules/*.lp"}
    lab.configure({"core": {}}, counts=counts, optima="known.csv")
    assert lab.bench() == 0
    assert {(run["instance"], run["outcome"], run["cost"], run["validated"]) for run in lab.stored()} == {
        ("lanes.scen + price.lp + late.lp", "solved", 17, True),
        ("lanes.scen + rest.lp + late.lp", "solved", 7, True),
    }
    capsys.readouterr()
    assert lab.report("--no-files") == 0
    lines = capsys.readouterr().out.splitlines()
    assert "rest.lp, line 1: the fast searches cannot follow" in lines[0]
    assert any(line.startswith("core *") for line in lines)
    assert [("core *" in line) for line in lines if line.startswith("lanes.scen")] == [False, True]


def test_a_result_stands_only_while_its_rules_do(lab):
    lab.configure({"core": {}}, counts={"rules": "late.lp"})
    (before,) = read_config(lab.config).entries
    (lab.folder / "late.lp").write_text(":- move(1,_,_,1).")
    (after,) = read_config(lab.config).entries
    assert before.digests != after.digests and replace(before, digests=after.digests) == after


def test_another_program_is_not_given_rules(lab, capsys):
    lab.configure({"other": shell("echo cost 4")}, counts={"rules": "late.lp"})
    assert lab.bench() == 2
    assert "cannot follow lanes.scen + late.lp" in capsys.readouterr().err


@needs_data
def test_the_known_optima_under_rules_on_real_maps():
    config, solved = read_config(ROOT / "configs" / "rules.yaml", data=DATA), 0
    for entry in config.entries:
        for agents, cost in config.optima.get(entry.name, {}).get("soc", {}).items():
            result = solve_here(aspmapf.load(entry.file, agents=agents), rules=entry.rules)
            assert (result.status, result.cost, result.notes) == ("optimal", cost, ()), entry.name
            solved += 1
    assert solved == len(config.optima)
