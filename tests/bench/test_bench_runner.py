"""Ladders, resuming, reruns and cores."""

import json
import os
import shutil
import signal
import subprocess
from itertools import accumulate

import pytest
from bench_support import SCENARIO, Lab, counted, is_running, python, wait_until
from common import COMMAND

from aspmapf import Options
from aspmapf.asp import programs
from aspmapf.bench.solvers import Solver
from aspmapf.bench.store import Store
from aspmapf.runtime.machine import usable_cores

LADDER = {"ladder": {"step": 1}}
FAILS_AT_3 = "[ $1 != 3 ] && echo cost $((2 * $1))"
HANGS_AT_3 = "if [ $1 = 3 ] && [ ! -e pid ]; then echo $$ > pid; exec sleep 100; fi; echo cost $((2 * $1))"


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def test_a_ladder_stops_at_its_first_failure_and_a_list_does_not(lab):
    lab.configure({"a": counted("a", FAILS_AT_3)}, counts=LADDER)
    assert lab.bench() == 0 and lab.take_calls() == ["a 1", "a 2", "a 3"]
    assert lab.bench() == 0 and lab.take_calls() == []
    lab.configure({"a": counted("a", FAILS_AT_3)}, counts={"agents": {"step": 1}})
    assert lab.bench() == 0 and lab.take_calls() == ["a 4", "a 5", "a 6"]


@pytest.mark.parametrize(("success", "runs"), [("proof", 1), ("plan", 6)])
def test_success_says_whether_an_unproven_plan_climbs(lab, success, runs):
    lab.configure({"a": counted("a", optimal=False)}, counts=LADDER, success=success)
    assert lab.bench() == 0 and len(lab.take_calls()) == runs


def test_repeats_take_successive_seeds(lab):
    lab.configure({"a": counted("a", seed=5)}, repeats=3)
    assert lab.bench() == 0
    assert sorted((each["repeat"], each["options"]["seed"]) for each in lab.stored()) == [
        (0, 5),
        (1, 6),
        (2, 7),
    ]


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130), (signal.SIGTERM, 130)]
)
def test_a_killed_bench_leaves_no_process_and_resumes(lab, number, code):
    lab.configure({"a": counted("a", HANGS_AT_3)}, counts=LADDER)
    with subprocess.Popen([*COMMAND, *lab.words()], stderr=subprocess.DEVNULL) as bench:
        try:
            wait_until(lambda: lab.lines("pid"))
        finally:
            bench.send_signal(number)
    assert bench.returncode == code
    wait_until(lambda: not is_running(int(lab.lines("pid")[0])), seconds=20)
    before = lab.stored()
    assert [record["agents"] for record in before] == [1, 2] and lab.take_calls() == ["a 1", "a 2", "a 3"]
    assert lab.bench() == 0
    assert lab.take_calls() == ["a 3", "a 4", "a 5", "a 6"] and lab.stored()[:2] == before


def test_a_run_that_is_killed_from_outside_gets_a_second_try(lab):
    record = lab.run_one(counted("a", "[ -e once ] || { touch once; kill -9 $$; }; echo cost 4"))
    assert record["outcome"] == "solved" and lab.take_calls() == ["a 2", "a 2"]


def test_a_change_reruns_just_what_it_touches(lab, capsys):
    def calls_after(**settings):
        lab.configure({"a": counted("a"), "b": counted("b", **settings)}, counts={"agents": [1, 2]})
        assert lab.bench() == 0
        return lab.take_calls()

    assert calls_after() == ["a 1", "a 2", "b 1", "b 2"]
    assert calls_after(time_limit=9) == ["b 1", "b 2"]
    assert calls_after() == []  # the earlier results count again
    (lab.folder / "lanes.scen").write_text(SCENARIO.replace("\n", "\r\n"))
    assert calls_after() == []
    (lab.folder / "lanes.scen").write_text(SCENARIO.replace("0\t1\t2\t1", "2\t1\t0\t1"))
    assert calls_after() == ["a 2", "b 2"]
    assert lab.report("--no-files") == 0
    assert "4 stored results are not of the current config" in capsys.readouterr().out


def test_a_changed_program_reruns_and_an_absent_one_keeps_its_results(lab, capsys):
    program = lab.folder / "solver.sh"
    lab.configure({"a": counted("a"), "b": {"command": ["not-on-the-path"], "cost": "(4)"}})
    for comment in ("one", "two"):
        program.write_text(f"#!/bin/sh\n# {comment}\necho b >> calls; echo 4\n")
        program.chmod(0o755)
        assert lab.bench("--solver", "b", "--program", f"not-on-the-path={program}") == 0
    assert lab.take_calls() == ["b", "b"]
    assert lab.bench() == 0 and lab.take_calls() == ["a 2"]
    assert lab.report("--no-files") == 0 and "unfinished" not in capsys.readouterr().out


def test_a_changed_logic_program_touches_only_the_solvers_that_read_it(tmp_path, monkeypatch):
    stock, copy, rules = tmp_path / "stock", tmp_path / "copy", tmp_path / "rules.lp"
    for folder in (stock, copy):
        shutil.copytree(programs.stock_folder(), folder)
    rules.write_text('#include "more.lp".\n')
    (tmp_path / "more.lp").write_text('#include "rules.lp".\n')
    monkeypatch.setattr(programs, "stock_folder", lambda: stock)
    settings = {
        "core": {},
        "cbs": {"strategy": "cbs"},
        "copy": {"encodings": copy},
        "rules": {"rules": rules},
    }
    solvers = [Solver(name, Options(**each)) for name, each in settings.items()]

    def touched_by(file):
        before = [solver.signature() for solver in solvers]
        file.write_text(file.read_text() + ":- at(_,nowhere,_).\n")
        return {solver.name for solver, old in zip(solvers, before, strict=True) if solver.signature() != old}

    assert touched_by(programs.program_files(Options())[0]) == {"core", "rules"}
    assert touched_by(programs.program_files(Options(encodings=copy))[0]) == {"copy"}
    assert touched_by(rules) == touched_by(tmp_path / "more.lp") == {"rules"}
    assert touched_by(stock / "conflicts" / "follow.lp") == set()  # only pebble motion reads it


def test_a_change_during_the_experiment_is_not_recorded(lab, capsys):
    (lab.folder / "solver.sh").write_text("echo '# edited' >> solver.sh; echo cost 4\n")
    lab.configure({"a": {"command": ["sh", "solver.sh"], "cost": "(4)"}})
    assert lab.bench() == 1
    assert "changed during the experiment" in capsys.readouterr().err and lab.stored() == []


def test_parts_run_apart_make_one_experiment(lab, capsys):
    generated = {"generate": {"kind": "empty", "size": 4, "seed": [1, 2]}, "agents": 3}
    lab.configure({"a": counted("a"), "b": counted("b")}, instances=[generated])
    assert lab.bench("--solver", "a", "--only", "*-2") == 0 and lab.take_calls() == ["a 3"]
    assert lab.bench() == 0 and lab.take_calls() == ["a 3", "b 3", "b 3"]
    assert lab.bench("--only", "empty-4x4-randon-1") == 2
    assert "did you mean empty-4x4-random-1?" in capsys.readouterr().err


def test_redo_takes_an_outcome(lab):
    lab.configure({"a": counted("a", f"[ -e mended ] && echo cost 6 || {{ {FAILS_AT_3}; }}")}, counts=LADDER)
    assert lab.bench() == 0 and len(lab.take_calls()) == 3
    (lab.folder / "mended").touch()
    assert lab.bench("--redo", "crash") == 0 and lab.take_calls() == ["a 3", "a 4", "a 5", "a 6"]


def test_a_damaged_result_is_made_again_and_a_newer_one_is_refused(lab, capsys):
    record = lab.run_one(counted("a"))
    (file,) = lab.out.glob("runs/*.json")
    for text in ("{", "[]", json.dumps(record | {"cost": "4"})):
        file.write_text(text)
        assert lab.bench() == 0 and "damaged" in capsys.readouterr().err
        assert lab.stored()[0]["cost"] == 4
    file.write_text(json.dumps(record | {"format_version": 2}))
    assert lab.bench() == lab.report() == 2 and "format version 2" in capsys.readouterr().err


def test_two_benches_do_not_share_a_folder(lab, capsys):
    lab.configure({"a": counted("a")})
    with Store(lab.out).writing():
        assert lab.bench() == 2
    assert "another aspmapf bench" in capsys.readouterr().err


def test_a_solver_wider_than_the_cores_is_refused(lab, capsys):
    lab.configure({"a": counted("a", threads=2)})
    assert lab.bench("--jobs", 1) == 2 and "takes 2 cores" in capsys.readouterr().err


@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
@pytest.mark.parametrize("jobs", [2, 64])
def test_runs_never_take_more_cores_than_there_are(lab, jobs):
    def busy(cores):
        return counted(
            "", f"echo {cores} >> load; sleep 0.05; echo -{cores} >> load; echo cost 0", threads=cores
        )

    lab.configure({"narrow": busy(1), "wide": busy(2)}, counts={"agents": [1, 2, 3]})
    assert lab.bench("--jobs", jobs) == 0
    assert len(lab.lines("load")) == 12
    assert max(accumulate(map(int, lab.lines("load")))) <= min(jobs, usable_cores())


@pytest.mark.skipif(
    not hasattr(os, "sched_getaffinity") or len(os.sched_getaffinity(0)) != usable_cores(),
    reason="runs are not bound to cores here",
)
def test_a_run_is_bound_to_its_cores(lab):
    assert lab.run_one(python("import os; print('cost', len(os.sched_getaffinity(0)))"))["cost"] == 1
