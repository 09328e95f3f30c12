"""The files that a new user brings, and the slips that one makes on the command line."""

import json
import os
import pty
import shutil
import subprocess

import pytest
import yaml
from common import CASES, COMMAND, DATA, ROOT, needs_data, run_cli

import aspmapf
from aspmapf.cli.main import main

WAREHOUSE = ROOT / "instances" / "warehouse.scen"
RED = "x\x1b[31m\nred"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """A command in a copy of the cases: its exit code, output and error output."""
    shutil.copytree(CASES / "first-hour", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(line, *more):
        try:
            code = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("words", "cost"),
    [
        ("course.txt", 10),
        ("commas.agents --map commas.map", 5),
        ("commas.agents", 5),
        ("dock.scen", 3),
        ("robots.csv --map bare.txt", 7),
    ],
)
def test_their_instances(run, words, cost):
    code, out, err = run(f"solve {words}")
    assert (code, err) == (0, "") and out.startswith(f"optimal: sum of costs {cost},")


@pytest.mark.parametrize("name", ["commas.map", "floor.map", "bare.txt"])
def test_a_map_is_called_one_and_the_advice_works(run, name):
    code, _, err = run(f"solve {name}")
    assert code == 2 and "this is a map" in err and "generate --map" in err
    assert run(f"generate --map {name} -k 2 -o made.scen")[0] == 0
    assert (aspmapf.load("made.scen").graph.grid < 0).sum() == 2


def test_a_map_and_a_plan_need_no_instance(run, tmp_path):
    code, _, err = run("view floor.map floor-plan.txt -o plan.html -o plan.svg")
    assert code == 0 and "ends of the plan" in err and "invalid" not in err
    assert "2 agents, sum of costs 4" in (tmp_path / "plan.svg").read_text()
    assert run("validate floor.map floor-plan.txt")[:2] == (0, "valid: sum of costs 4, makespan 2\n")
    assert run("validate floor.map floor-plan.txt -k 1")[1] == "valid: sum of costs 2, makespan 2\n"
    assert "only moves" in run("view floor.map path-column.csv -o moves.html")[2]


@pytest.mark.parametrize("form", ["svg", "html", "gif"])
def test_a_bare_map_is_drawn(run, tmp_path, form):
    assert run(f"view floor.map -o floor.{form}") == (0, "", "")
    assert (tmp_path / f"floor.{form}").stat().st_size


@pytest.mark.parametrize("name", ["path-column.csv", "up-raises-y.csv"])
def test_the_trackers_older_exports(run, name):
    code, out, err = run(f"validate pad-even-1.scen {name}")
    assert (code, out) == (0, "valid: sum of costs 4, makespan 4\n") and "u is read as raising y" in err


@pytest.mark.parametrize(
    "line",
    [
        "solve escapes.yaml",
        "validate escapes.yaml plan.json",
        "solve @",
        "convert dock.scen -o @.lp",
        "solve x --@",
    ],
)
def test_no_name_drives_the_terminal(run, tmp_path, line):
    (tmp_path / "plan.json").write_text(json.dumps({"agents": [{"name": RED, "path": ["a"]}]}))
    _, out, err = run("", *(word.replace("@", RED) for word in line.split()))
    assert r"x\x1b[31m\nred" in out + err and "\x1b" not in out + err


def test_a_plan_is_escaped_at_a_terminal_and_whole_in_a_pipe(tmp_path):
    path = tmp_path / "red.yaml"
    aspmapf.save_instance(aspmapf.Instance.from_grid([[0, 0]], [(RED, (0, 0), (1, 0))]), path)
    terminal, other_end = pty.openpty()
    subprocess.run(
        [*COMMAND, "solve", path, "--format", "facts"], stdout=other_end, stderr=subprocess.DEVNULL
    )
    shown = os.read(terminal, 4096)
    os.close(terminal), os.close(other_end)
    assert rb"x\x1b[31m" in shown and b"\x1b" not in shown
    assert "x\x1b[31m" in run_cli("solve", path, "--format", "facts").stdout


def test_every_output_is_written(run, tmp_path):
    code, out, _ = run("solve dock.scen -o a.json -o b.svg -o c.txt -o d.yaml --format paths")
    assert code == 0 and out.startswith("optimal")
    starts = {"a.json": "{", "b.svg": "<", "c.txt": "Agent 0", "d.yaml": "statistics"}
    assert {name: (tmp_path / name).read_text()[: len(start)] for name, start in starts.items()} == starts
    assert run("convert dock.scen -o e.yaml -o e.lp")[0] == run("generate empty -o f.yaml -o f.scen")[0] == 0
    assert [len(aspmapf.load(name).agents) for name in ("e.yaml", "e.lp", "f.yaml", "f.scen")] == [
        1,
        1,
        10,
        10,
    ]


def test_any_other_flag_that_is_given_twice_gets_a_note(run):
    code, _, err = run("solve dock.scen --seed 1 --seed 2 --threads 1 --threads 1")
    assert (code, err) == (0, "aspmapf: --seed is given twice, so 2 takes the place of 1\n")


def test_commands_join_in_a_pipeline(tmp_path):
    made = run_cli("generate", "empty", "--width", 6, "-k", 3, "-o", "-", cwd=tmp_path).stdout
    solved = run_cli("solve", "-", "-o", "-", input=made, cwd=tmp_path)
    assert json.loads(solved.stdout)["status"] == "optimal" and solved.stderr.startswith("optimal")
    facts = run_cli("convert", "-", "-o", "-", "--format", "lp", input=made, cwd=tmp_path).stdout
    assert facts.startswith("vertex(") and not list(tmp_path.iterdir())
    (path := tmp_path / "made.yaml").write_text(made)
    assert run_cli("validate", path, "-", input=solved.stdout).stdout.startswith("valid")
    assert run_cli("view", path, "-", "-o", "-", "--format", "svg", input=solved.stdout).stdout.startswith(
        "<"
    )
    assert run_cli("solve", path, "--rules", "-", input=":- agent(A).").returncode == 3
    assert "only one file" in run_cli("validate", "-", "-", input=made).stderr


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("solve dock.scen --time-limt 5", "--time-limit"),
        ("solve --time_limit=5 dock.scen", "--time-limit"),
        ("solve dock.scen -output plan.json", "--output"),
        ("view dock.scen --outptu a.svg", "--output"),
        ("solve dock.scen --objective Makespam", "makespan"),
        ("solve dock.scen --out plan.json", "--output"),
        ("solve dock.scen --vanish", "--at-goal vanish"),
        ("solve dock.scen --timeout 3", "--time-limit"),
        ("slove dock.scen", "solve"),
        ("--verison", "--version"),
    ],
)
def test_a_misspelt_word_gets_the_nearest(run, line, hint):
    code, _, err = run(line)
    assert code == 2 and err.endswith(f"did you mean {hint}?\n")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.yaml",
            "roadmap: {undirected: true, edges: [[dock, store]]}\nagents: [{start: dock, goal: stor}]",
        ),
        ("a.lp", "vertex(dock;store). agent(1). start(1,dock). goal(1,stor)."),
        ("a.lp", "vertex(dock;store). edge(dock,stor). agent(1). start(1,dock). goal(1,store)."),
    ],
)
def test_a_misspelt_vertex_gets_the_nearest(run, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert "did you mean store?" in run(f"solve {name}")[2]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve dock.scen --plan a.json", "--plan; see aspmapf solve --help"),
        ("solve robots.csv bare.txt", "as in --map"),
        ("solve dock.scen --dump-facts -", "cannot be -"),
        ("solve dock.scen --rules=", "names no file"),
        ("solve bare.txt --map robots.csv", "the file of agents comes first"),
        ("encodings -", "cannot be -"),
        ("solve dock.scen -o a.lp --dump-facts ./a.lp", "both the plan and a dump"),
        ("solve dock.scen -o plan.xlsx", "another kind of file"),
        ("validate floor-plan.txt dock.scen", "takes it second"),
    ],
)
def test_a_slip_gets_one_line_and_writes_nothing(run, tmp_path, line, words):
    before = set(tmp_path.iterdir())
    code, _, err = run(line)
    assert (code, err.count("\n"), set(tmp_path.iterdir())) == (2, 1, before) and words in err


def test_a_plan_with_its_axes_swapped_gets_a_hint(run, tmp_path):
    (tmp_path / "one.csv").write_text("sx,sy,gx,gy\n0,0,1,0\n")
    (tmp_path / "plan.paths").write_text("Agent 0: (0,0)->(1,0)->\n")
    code, _, err = run("validate one.csv plan.paths --map bare.txt")
    assert code == 1 and "x and y swapped" in err


def test_the_advice_on_a_shared_goal_works(run, tmp_path):
    (tmp_path / "two.csv").write_text("start,goal\n0 0,3 0\n0 2,3 0\n")
    code, out, _ = run("solve two.csv --map floor.map")
    assert code == 3 and "--at-goal vanish" in out
    assert run("solve two.csv --map floor.map --at-goal vanish")[0] == 0


def test_a_map_of_another_size_gets_a_note(run):
    assert "a map of 4 x 3, but bare.txt is 6 x 3" in run("solve dock.scen --map bare.txt")[2]
    assert run("solve dock.scen --map floor.map")[2] == ""


def test_a_warm_start_from_a_file(run):
    assert run("solve -o old.json -k 29 --seed 5", WAREHOUSE)[0] == 0
    code, out, _ = run("solve --warm-start old.json -k 29", WAREHOUSE)
    assert code == 0 and "29 on their earlier routes" in out


def test_a_roadmaps_viewer_finds_the_plans_vertices(run, tmp_path):
    text = 'roadmap: {undirected: true, edges: [[1, 2.5], [2.5, "3"], ["3", 007]]}\n'
    text += 'agents: [{start: 1, goal: "3"}]'
    (tmp_path / "road.yaml").write_text(text)
    assert run("solve road.yaml -o plan.yaml")[0] == run("convert road.yaml -o again.yaml")[0] == 0
    (steps,) = yaml.safe_load((tmp_path / "plan.yaml").read_text())["schedule"].values()
    assert [step["v"] for step in steps] == [1, 2.5, "3"]
    assert yaml.safe_load((tmp_path / "again.yaml").read_text())["roadmap"]["vertices"] == [
        1,
        2.5,
        "3",
        "007",
    ]


@needs_data
def test_files_from_other_tools(run):
    tools, scenario = DATA / "formats", DATA / "movingai" / "random-32-32-20-random-1.scen"
    assert run("solve", tools / "pibt2" / "tunnel.txt")[1].startswith("optimal: sum of costs 53,")
    assert [
        len(aspmapf.load(tools / "pibt2" / name).agents) for name in ("connector.txt", "loop-chain.txt")
    ] == [6, 7]
    assert (
        run("validate", *(tools / "visualizer" / name for name in ("tunnel.map", "demo_tunnel.txt")))[0] == 0
    )
    assert run("generate -k 50 -o league.scen --map", tools / "league" / "warehouse_small.map")[0] == 0
    out = run("validate", scenario, tools / "tracker" / "random-32-32-20_random_1_300.csv")[1]
    assert out.startswith("valid: sum of costs 9647,")
    for count, cost in ((1, 36), (2, 52), (3, 81)):
        out = run(f"validate -k {count}", scenario, tools / "tracker" / "random-32-32-20.csv")[1]
        assert out.startswith(f"valid: sum of costs {cost},")
