"""Each way in which a run can end."""

import pytest
from bench_support import Lab, is_running, planner, python, shell, wait_until
from common import CASES, ROOT

from aspmapf import Options, load
from aspmapf.bench.process import Ending
from aspmapf.bench.solvers import Solver
from aspmapf.bench.verdict import Answer, judge
from aspmapf.cli.main import main

FIRST = "Agent 0: (0,0)->(0,1)->(0,2)->"
GOOD = f"printf '{FIRST}\\nAgent 1: (1,0)->(1,1)->(1,2)->\\n' > $2"
COLLIDING = f"printf '{FIRST}\\nAgent 1: (1,0)->(0,0)->(0,1)->(0,2)->(1,2)->\\n' > $2"


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.mark.parametrize(
    ("solver", "outcome", "cost", "words"),
    [
        (shell("echo cost 9; echo cost 4"), "solved", 4, ""),
        (shell("echo cost 4.0 >&2; exit 30", exit_codes=[10, 30]), "solved", 4, ""),
        (planner(GOOD), "solved", 4, ""),
        (shell("echo cost 5", optimal=False), "feasible", 5, ""),
        (shell("echo cost 5", optimal="^OPTIMUM"), "feasible", 5, ""),
        (shell("echo none; exit 20", unsolvable="^none$"), "unsolvable", None, ""),
        (shell("echo Timeout cost 7", timeout="Timeout"), "time-out", None, "time limit"),
        (shell("echo cost -1"), "crash", None, "no plan"),
        (shell("echo cost four"), "crash", None, "no number"),
        (shell("echo cost 4; echo oops >&2; exit 3"), "crash", None, "exit code 3: oops"),
        (shell("kill -9 $$"), "crash", None, "signal 9"),
        (planner(f"{COLLIDING}; echo cost 6"), "invalid-plan", None, "both at (2,0) at time 3"),
        (planner(f"{GOOD}; echo cost 3"), "invalid-plan", None, "cost of 3, but its plan costs 4"),
        (planner("echo cost 4"), "invalid-plan", None, "wrote no plan"),
        (planner("echo rubbish > $2; echo cost 4"), "invalid-plan", None, "cannot be read"),
    ],
)
def test_endings_of_an_external_solver(lab, solver, outcome, cost, words):
    record = lab.run_one(solver)
    assert (record["outcome"], record["cost"]) == (outcome, cost)
    assert words in (record["message"] or "")


def test_a_time_out_kills_the_whole_tree_and_drops_an_unchecked_cost(lab):
    record = lab.run_one(shell("echo cost 4; sleep 100 & echo $! > pid; wait"), time_limit=0.1)
    assert (record["outcome"], record["cost"], record["limit"]) == ("time-out", None, "time")
    wait_until(lambda: not is_running(int(lab.lines("pid")[0])), seconds=20)


def test_a_solver_that_ignores_sigterm_is_killed(lab):
    record = lab.run_one(shell("trap '' TERM; sleep 100"), time_limit=0.1)
    assert (record["outcome"], record["exit_code"]) == ("time-out", -9)


def test_an_answer_after_the_limit_is_not_solved(lab):
    record = lab.run_one(planner(f"{GOOD}; sleep 0.2; echo cost 4"), time_limit=0.1)
    assert (record["outcome"], record["cost"], record["validated"]) == ("feasible", 4, True)


@pytest.mark.parametrize("then", ["import time; time.sleep(100)", "print('cost 4')"])
def test_memory_out(lab, then):
    record = lab.run_one(python(f"held = b'x' * 2**27; {then}"), memory_limit=64)
    assert (record["outcome"], record["cost"]) == ("memory-out", None) and record["peak_megabytes"] > 64


def test_measures_are_the_runs_own(lab):
    burn = "import time\nwhile time.process_time() < 0.2: pass\ntime.sleep(0.2); print('cost 4')"
    record = lab.run_one(python(burn))
    assert 0.19 <= record["cpu_seconds"] <= record["wall_seconds"] - 0.15
    assert record["peak_megabytes"] < 25  # the runner holds NumPy, and is far larger


def test_arguments_reach_the_program_as_they_are(lab):
    words = ["$(touch hacked); *", "007", "{{agents}}", "-k={agents}", "{time_limit}", "{objective}"]
    command = ["sh", "-c", 'printf "%s\\n" "$@" > seen; echo cost 4', "sh", *words]
    lab.run_one(shell("") | {"command": command}, time_limit=20)
    assert lab.lines("seen") == ["$(touch hacked); *", "007", "{agents}", "-k=2", "20", "soc"]


def test_a_program_without_an_agent_count_gets_a_file_with_just_those_agents(lab):
    command = ["sh", "-c", 'echo cost $(grep -c map "$1")', "sh", "{instance}"]
    assert lab.run_one(shell("") | {"command": command})["cost"] == 2


def test_our_own_run_is_recorded_whole(lab):
    record = lab.run_one({"strategy": "cbs"}, memory_limit=2000)
    assert (record["outcome"], record["cost"], record["lower_bound"]) == ("solved", 4, 4)
    assert record["validated"] and record["format_version"] == 1 and record["stats"]["seconds"] > 0
    assert record["options"]["threads"] == 1 and record["options"]["memory_limit"] == 2000
    assert {"aspmapf", "clingo", "python"} <= set(record["versions"]) and record["machine"]["processor"]
    (log,) = lab.out.glob("runs/*.log")
    assert "--threads 1" in log.read_text() and '"status": "optimal"' in log.read_text()


@pytest.mark.parametrize(
    ("case", "limits", "outcome"),
    [
        ("walled-goal", {}, "unsolvable"),
        ("reverse-stack", {"time_limit": 0.01}, "time-out"),
        ("reverse-stack", {"memory_limit": 1}, "memory-out"),
    ],
)
def test_endings_of_our_own_solver(lab, case, limits, outcome):
    instances = [{"files": str(CASES / f"{case}.scen")}]
    assert lab.run_one({"strategy": "cbs"}, instances=instances, **limits)["outcome"] == outcome


@pytest.mark.parametrize(
    ("answer", "label", "outcome"),
    [
        (Answer(gave_up=True), None, "gave-up"),
        (Answer(crash="a worker crashed"), None, "crash"),
        (Answer(cost=1, optimal=True, plan={"0": [(0, 0), (2, 0)]}), None, "invalid-plan"),
        (Answer(cost=1, optimal=True, plan={"0": [(0, 0), (2, 0)]}), "with jumps", "solved"),
        (Answer(cost=2, limit="time", plan={"0": [(0, 0), (1, 0), (2, 0)]}), None, "feasible"),
    ],
)
def test_our_own_answers_are_checked_too(lab, answer, label, outcome):
    instance, ending = load(lab.folder / "lanes.scen", agents=1), Ending(0, 1.0, 1.0, 50.0, None)
    assert judge(answer, ending, Solver("ours", Options(), label=label), instance).outcome == outcome


def test_a_wrong_cost_without_a_plan_fails_the_report(lab, capsys):
    lab.configure({"honest": planner(GOOD), "boastful": shell("echo cost 3")})
    assert lab.bench() == 0
    assert "CONFLICT" in capsys.readouterr().err
    assert lab.report("--no-files") == 1
    assert capsys.readouterr().out.startswith(
        "CONFLICT: lanes.scen, 2 agents, sum of costs: "
        "honest gives the optimum 4, but boastful gives the optimum 3"
    )


def test_the_smoke_config_runs_and_agrees(lab):
    lab.config = ROOT / "configs" / "smoke.yaml"
    assert lab.bench("--reduced", "--solver", "c*") == 0
    assert [record["outcome"] for record in lab.stored()] == ["solved"] * 4
    assert main(["report", str(lab.out), "--no-files"]) == 0
