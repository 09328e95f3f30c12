"""`validate`, `convert`, and `solve -o`, as a user runs them."""

import json

import pytest
from common import CASES, run_cli
from format_support import MAP, SCENARIO, result_of, written

from aspmapf import load, save_plan
from aspmapf.cli.main import main

TRAIN = "version 1\n" + "".join(f"0 yard.map 6 3 {x} 0 {x + 1} 0 1\n" for x in (1, 0, 4))


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    """Run a command that does not solve, in a folder with a map and two scenarios."""
    monkeypatch.chdir(tmp_path)
    for name, text in {"yard.map": MAP, "yard.scen": SCENARIO, "train.scen": TRAIN}.items():
        written(tmp_path, name, text)
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


def store_train(**settings):
    instance = load("train.scen", agents=2)
    save_plan(result_of(instance, [agent[1:] for agent in instance.agents], **settings), "plan.json")


def test_validate_takes_its_defaults_from_a_stored_result_and_says_so(call):
    store_train(motion="pebble")
    code, out, err = call("validate", "train.scen", "plan.json")
    assert (code, out) == (1, "invalid: agent 1 enters (1,0) at time 1, where agent 0 was a step before\n")
    assert "using -k 2 --motion pebble" in err
    flags = ["-k", 2, "--motion", "parallel"]
    assert call("validate", "train.scen", "plan.json", *flags) == (
        0,
        "valid: sum of costs 2, makespan 1\n",
        "",
    )


def test_validate_json(call):
    store_train(motion="pebble")
    verdict = json.loads(call("validate", "train.scen", "plan.json", "--json")[1])
    assert (verdict["valid"], verdict["sum_of_costs"]) == (False, None)
    assert list(verdict["fault"].values())[:4] == ["follow", ["1", "0"], [1, 0], 1]


@pytest.mark.parametrize("key", ["cost", "sum_of_costs", "makespan"])
def test_validate_catches_a_false_cost(call, tmp_path, key):
    store_train()
    written(tmp_path, "plan.json", json.dumps(json.loads((tmp_path / "plan.json").read_text()) | {key: 0}))
    code, out, _ = call("validate", "train.scen", "plan.json")
    assert code == 1
    assert f"claims {key} 0" in out


def test_validate_does_not_guess_the_number_of_agents(call, tmp_path):
    written(tmp_path, "paths.txt", "Agent 0: (0,1)->(0,2)->(0,2)->\n")
    code, out, err = call("validate", "train.scen", "paths.txt")
    assert (code, out) == (1, "invalid: agent 1 has no path\n")
    assert "-k 1" in err
    assert call("validate", "train.scen", "paths.txt", "-k", 1)[:2] == (
        0,
        "valid: sum of costs 1, makespan 1\n",
    )


def test_validate_prints_any_name(call, tmp_path):
    written(tmp_path, "plan.json", r'{"agents": [{"name": "\ud800", "path": []}]}')
    assert call("validate", "yard.scen", "plan.json")[:2] == (
        1,
        "invalid: the instance has no agent \\ud800\n",
    )


def test_convert_keeps_what_is_there(call, tmp_path):
    assert call("convert", "yard.scen", "-k", 1, "-o", "one.yaml")[0] == 0
    assert list(load("one.yaml").agents) == [("0", (0, 0), (5, 2))]
    other = written(tmp_path, "other.map", MAP.replace("@", "."))
    for words, message in [
        (("yard.scen", "-o", "other.scen"), "another map has this name"),
        (("yard.scen", "-o", "yard.scen"), "it is an input"),
        (("yard.scen", "-o", "yard.png"), ".yaml or .lp"),
        ((CASES / "one-way-ring.yaml", "-o", "ring.scen"), "only a 4-connected grid"),
    ]:
        code, _, err = call("convert", *words)
        assert code == 2
        assert message in err
    assert "@" not in other.read_text()


def test_solve_prints_a_format_that_validate_reads_from_a_pipe():
    scenario = CASES / "junction-swap.scen"
    solved = run_cli("solve", scenario, "--format", "paths")
    assert solved.stdout.startswith("Agent 0: (")
    assert solved.stderr.startswith("optimal")
    assert run_cli("validate", scenario, "/dev/stdin", input=solved.stdout).stdout.startswith(
        "valid: sum of costs 7"
    )


@pytest.mark.parametrize(("name", "start"), [("p.yaml", "statistics:"), ("p.out", "{"), ("p.html", "<!")])
def test_solve_writes_by_extension(tmp_path, name, start):
    solved = run_cli("solve", CASES / "one-way-ring.yaml", "-o", tmp_path / name, "--json")
    assert json.loads(solved.stdout)["cost"] == 6
    assert (tmp_path / name).read_text().startswith(start)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--format", "paths"], "only plans on a grid"),
        (["-o", "plan.csv"], "only plans on a grid"),
        (["--format", "yaml", "--json"], "give -o FILE"),
        (["--format", "yaml", "-o", "plan.html"], "for a drawing"),
        (["-o", "missing/plan.json"], "there is no folder"),
        (["-o", "plan.png"], "another kind of file"),
        (["-o", "ring.yaml"], "it is an input"),
    ],
)
def test_solve_refuses_an_output_before_solving(call, tmp_path, words, message):
    written(tmp_path, "ring.yaml", (CASES / "one-way-ring.yaml").read_text())
    code, out, err = call("solve", "ring.yaml", *words)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("name", ["plan.yaml", "plan.html"])
def test_without_a_plan_an_old_file_stays(tmp_path, name):
    old = written(tmp_path, name, "an old plan")
    solved = run_cli("solve", CASES / "walled-goal.scen", "-o", old)
    assert (solved.returncode, old.read_text()) == (3, "an old plan")
    assert "was not written" in solved.stderr


def test_the_time_limit_also_ends_reading(tmp_path):
    endless = written(tmp_path, "endless.lp", "vertex(0). vertex(X+1) :- vertex(X).")
    solved = run_cli("solve", endless, "--time-limit", 0.1, "--json")
    assert solved.returncode == 4
    assert "while reading the instance" in json.loads(solved.stdout)["reason"]
