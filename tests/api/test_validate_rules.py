"""`validate` and `view` judge a plan by rules, edits and a limit on steps, as `solve` would."""

import json
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
from common import COMMAND, ROOT, run_cli

import aspmapf
from aspmapf import InputError, Instance, checking
from aspmapf.cli.main import main
from aspmapf.model import limits
from aspmapf.model.reporter import Unproven

LINE = Instance.from_grid([[0, 0, 0]], [((0, 0), (2, 0))])
CORRIDOR = Instance.from_grid([[0, 0]], [((0, 0), (1, 0)), ((1, 0), (0, 0))])
QUICK, PATIENT = {"0": [(0, 0), (1, 0), (2, 0)]}, {"0": [(0, 0), (0, 0), (1, 0), (2, 0)]}
ENDLESS = "n(0,0). n(X+1,Y+1) :- n(X,Y).\n:- n(X,Y), X < 0.\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    aspmapf.save_instance(LINE, "line.scen")
    (tmp_path / "wait.lp").write_text("% Shut for a step.\n:- at(_,(1,0),1).\n")
    store("quick.json", QUICK)
    return tmp_path


def store(file, plan, **keys):
    with open(file, "w") as stream:
        json.dump({"agents": [{"name": name, "path": path} for name, path in plan.items()], **keys}, stream)


def verdict(*words):
    done = run_cli("validate", *words, "--json")
    answer = json.loads(done.stdout)
    assert done.returncode == (0 if answer["valid"] else 1)
    return answer


def test_an_arrival_after_the_limit_is_a_fault():
    assert aspmapf.validate(LINE, {"0": [*QUICK["0"], (2, 0)]}, max_steps=2) is None
    for rules in ([], ["wait.lp"]):
        fault = aspmapf.validate(LINE, PATIENT, max_steps=2, rules=rules)
        assert (fault.kind, fault.agents, fault.time) == ("late", ("0",), 2)
        assert fault.message == "agent 0 arrives at time 3, but --max-steps is 2"


def test_a_recorded_limit_is_the_default():
    store("plan.json", PATIENT, max_steps=2)
    answer = verdict("line.scen", "plan.json")
    assert (answer["fault"]["kind"], answer["max_steps"]) == ("late", 2)
    assert answer["notes"] == ["using --max-steps 2, as the plan's file records"]
    assert verdict("line.scen", "plan.json", "--max-steps", 3)["valid"]


def test_the_stock_check_needs_no_clingo():
    code = "import sys\nfrom aspmapf.cli.main import main\nmain(sys.argv[1:])\nprint('clingo' in sys.modules)"
    words = [sys.executable, "-c", code, "validate", "line.scen", "quick.json", "--max-steps", "5"]
    assert subprocess.check_output(words, text=True) == "valid: sum of costs 2, makespan 2\nFalse\n"


def test_agents_and_places_come_before_the_rules():
    assert aspmapf.validate(LINE, {"7": QUICK["0"]}, rules="wait.lp").kind == "agent"
    assert aspmapf.validate(LINE, {"0": [(0, 0), (1, 0), (1, 5)]}, rules="wait.lp").kind == "place"


def test_a_recorded_file_that_is_gone_leaves_the_stock_rules():
    store("plan.json", QUICK, rules=["wait.lp", "gone.lp"], objective="soc", cost=40)
    answer = verdict("line.scen", "plan.json")
    assert answer["valid"] and answer["rules"] == []
    assert answer["notes"] == [
        "the plan was made with gone.lp, which cannot be found; only the stock rules are checked"
    ]


@pytest.mark.parametrize(
    "keys", [{"rules": [3]}, {"encodings": ["lp"]}, {"max_steps": 10**9}, {"encoding": 1}]
)
def test_bad_recorded_settings_are_refused(keys):
    store("plan.json", QUICK, **keys)
    done = run_cli("validate", "line.scen", "plan.json")
    assert done.returncode == 2 and done.stderr.startswith("aspmapf: error: plan.json: ")


def test_a_plan_that_is_valid_as_far_as_checked_says_so(monkeypatch, capsys):
    far = Unproven(500, "wait.lp, line 2: checked to step 500 only")
    monkeypatch.setattr(
        checking, "_judge_by_rules", lambda *_: checking.Verdict(None, 2, far, [far.reason], [2])
    )
    words = ["validate", "line.scen", "quick.json", "--rules", "wait.lp"]
    assert main(words) == 0
    line = "valid as far as checked, to step 500: sum of costs 2, makespan 2\n"
    assert capsys.readouterr() == (line, f"aspmapf: {far.reason}\n")
    assert main([*words, "--json"]) == 0 and json.loads(capsys.readouterr().out)["checked_to"] == 500
    with pytest.warns(UserWarning, match="step 500"):
        assert aspmapf.validate(LINE, QUICK, rules="wait.lp") is None


def test_a_broken_rule_is_named():
    assert aspmapf.validate(LINE, PATIENT, rules=["wait.lp"]) is None
    fault = aspmapf.validate(LINE, QUICK, rules=["wait.lp"])
    assert fault.kind == "rule" and "wait.lp, line 2" in fault.message
    answer = verdict("line.scen", "quick.json", "--rules", "wait.lp")
    assert answer["fault"]["message"] == fault.message
    assert (answer["rules"], answer["encodings"], answer["checked_to"]) == (["wait.lp"], None, None)


def test_recorded_rules_are_found_beside_the_plan(folder):
    (folder / "run").mkdir()
    shutil.move("wait.lp", "run")
    store("run/plan.json", QUICK, rules=["wait.lp"])
    answer = verdict("line.scen", "run/plan.json")
    assert answer["fault"]["kind"] == "rule"
    assert answer["notes"][0] == "using --rules run/wait.lp, as the plan's file records"


def test_bad_rules_are_bad_input(folder):
    (folder / "bad.lp").write_text(":- at(")
    for file in ("bad.lp", "gone.lp"):
        done = run_cli("validate", "line.scen", "quick.json", "--rules", file)
        assert done.returncode == 2 and done.stderr.startswith(f"aspmapf: error: {file}")


def test_a_plan_that_obeys_an_edit_is_valid_and_drawn_so(folder):
    shutil.copytree(ROOT / "lp", "edited")
    (folder / "edited" / "conflicts" / "swap.lp").write_text("")
    aspmapf.save_instance(CORRIDOR, "corridor.scen")
    for output in ("plan.json", "solved.svg"):
        assert run_cli("solve", "corridor.scen", "--encodings", "edited", "-o", output).returncode == 0
    assert verdict("corridor.scen", "plan.json")["valid"]
    assert verdict("corridor.scen", "plan.json", "--encodings", ROOT / "lp")["fault"]["kind"] == "swap"
    assert run_cli("view", "corridor.scen", "plan.json", "-o", "viewed.svg").returncode == 0
    assert not any("Invalid" in (folder / file).read_text() for file in ("solved.svg", "viewed.svg"))


def test_a_claimed_cost_is_counted_with_the_edited_weights(folder):
    shutil.copytree(ROOT / "lp", "edited")
    soc = folder / "edited" / "objectives" / "soc.lp"
    soc.write_text(soc.read_text().replace("weight(A,1)", "weight(A,3)"))
    store("plan.json", QUICK, encodings="edited", objective="soc", cost=6)
    assert (
        run_cli("validate", "line.scen", "plan.json").stdout == "valid: cost 6, sum of costs 2, makespan 2\n"
    )
    assert verdict("line.scen", "plan.json", "--encodings", ROOT / "lp")["valid"]
    store("plan.json", QUICK, encodings="edited", objective="soc", cost=2)
    assert verdict("line.scen", "plan.json")["fault"]["kind"] == "cost"


@pytest.mark.parametrize("output", ["plan.svg", "plan.html", "plan.gif"])
def test_a_view_shows_the_fault_of_a_rule(folder, output):
    done = run_cli("view", "line.scen", "quick.json", "--rules", "wait.lp", "-o", output)
    assert done.returncode == 0 and "wait.lp, line 2" in done.stderr
    assert output == "plan.gif" or "wait.lp, line 2" in (folder / output).read_text()


def test_a_rule_without_end_is_stopped_at_the_memory_limit(folder, monkeypatch):
    monkeypatch.setattr(limits, "CHECK_MEGABYTES", 100)
    (folder / "endless.lp").write_text(ENDLESS)
    with pytest.raises(InputError, match="without end"):
        aspmapf.validate(LINE, QUICK, rules="endless.lp", max_steps=5)


def test_a_rule_without_end_obeys_ctrl_c(folder):
    (folder / "endless.lp").write_text(ENDLESS)
    words = [*COMMAND, "validate", "line.scen", "quick.json", "--rules", "endless.lp", "--max-steps", "5"]
    with subprocess.Popen(words) as process:
        while process.poll() is None and not (workers := psutil.Process(process.pid).children()):
            time.sleep(0.02)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130 and not any(worker.is_running() for worker in workers)
