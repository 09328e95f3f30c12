"""Experiments whose instances have tasks, or whose solvers have `assign`, `turns` or `robust`."""

import csv
import json

import pytest
from bench_support import COST, Lab, fill, made_up, planner, shell
from common import DATA, ROOT, needs_data

from aspmapf import Closed, Instance, Stop, Task, load
from aspmapf.bench import digests
from aspmapf.bench.config import read_config
from aspmapf.bench.row_tasks import RowTasks
from aspmapf.report.render import as_csv


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def copier(*words, **settings):
    """An external solver that keeps its instance as `seen.yaml`, and its further arguments in `words`."""
    script = 'cp "$1" seen.yaml; shift; echo "$@" > words; echo cost 4'
    return {"command": ["sh", "-c", script, "sh", "{instance}", *words], "cost": COST, **settings}


def test_stops_are_the_goals_of_later_rows_and_then_drawn(lab):
    whole = load(lab.folder / "lanes.scen")
    two = RowTasks(stops=2, dwell=1).instance(whole, 2)
    assert [task.stops for task in two.tasks.values()] == [
        (Stop((2, 2), 1), Stop((2, 4), 1)),
        (Stop((2, 3), 1), Stop((2, 5), 1)),
    ]
    four, other = (RowTasks(stops=3, seed=seed).instance(whole, 4) for seed in (0, 1))
    assert [four.tasks[name].stops[0].at for name in "01"] == [(2, 4), (2, 5)]
    assert all(len(set(stops)) == 3 for stops in four.stops) and four.stops != other.stops


def test_digests_of_the_release_stand_and_tasks_change_them(lab):
    lab.configure({"core": {}, "other": shell("true"), "turning": {"turns": True}})
    config = read_config(lab.config)
    assert config.entries[0].digests == {2: "8686a1348b3f207d"}
    core, other, turning = (solver.settings_digest() for solver in config.solvers)
    assert (core, other) == ("9d9b5e8c7e3a68fc", "6227a5005293816c") and turning != core
    seen = {config.entries[0].digests[2]}
    rows = [{"stops": 1}, {"stops": 1, "dwell": 1}, {"stops": 1, "seed": 1}, {"turns": True}, {"robust": 2}]
    for row in rows:
        lab.configure({"core": {}}, counts={"agents": 2, **row})
        seen.add(read_config(lab.config).entries[0].digests[2])
    tasks = [Task(), Task(stops=[(1, 0)]), Task(stops=[Stop((1, 0), 1)]), Task(heading="west")]
    givens = [*({"tasks": {"0": task}} for task in tasks), {"closed": [Closed((1, 0), 0, 1)]}]
    for given in givens:
        seen.add(digests.of_prefixes(Instance.from_grid([[0, 0]], [((0, 0), (1, 0))], **given))[1])
    assert len(seen) == 1 + len(rows) + len(givens)


def test_a_plan_is_judged_and_costed_with_the_stops_of_its_row(lab):
    # The one agent's stop is (2,1), where it stays for a step.
    (lab.folder / "known.csv").write_text("scenario,agents,sum_of_costs\nlanes,1,2\n")
    ways = {"calls": [(2, 0), (2, 1), (2, 1), (2, 0)], "skips": [(2, 0)]}
    for name, way in ways.items():
        (lab.folder / name).write_text(
            json.dumps({"agents": [{"name": "0", "path": [(0, 0), (1, 0), *way]}]})
        )
    solvers = {name: planner(f'cp {name} "$2.json"') for name in ways}
    lab.configure(solvers, counts={"agents": 1, "stops": 1, "dwell": 1}, optima="known.csv")
    assert lab.bench() == 0
    calls, skips = lab.stored()
    assert (calls["instance"], calls["cost"], calls["validated"]) == (
        "lanes.scen + stops 1 + dwell 1",
        5,
        True,
    )
    assert skips["outcome"] == "invalid-plan" and "misses stop 1 at (2,1)" in skips["message"]
    assert lab.report("--no-files") == 0


def test_generated_instances_take_stops(lab):
    recipe = {"kind": "empty", "size": 4, "stops": [0, 2], "dwell": [1, 3]}
    lab.configure({"other": copier()}, instances=[{"generate": recipe, "agents": [2, 3]}])
    assert [entry.name.removeprefix("empty-4x4-random-0") for entry in read_config(lab.config).entries] == [
        "",
        " + stops 2 + dwell 1",
        " + stops 2 + dwell 3",
    ]
    assert lab.bench("--only", "*dwell 3", "-j", 1) == 0
    assert {dwell for stops in load(lab.folder / "seen.yaml").stops for _, dwell in stops} == {3}


def test_another_program_gets_potential_goals_as_yaml_and_the_options_of_the_row(lab):
    solver = copier("{assign}", "{turns}", "{robust}", reads="yaml", robust=1)
    record = lab.run_one(solver, counts={"agents": 2, "assign": True, "robust": 2})
    assert lab.lines("words") == ["true false 2"]
    assert (record["problem"]["assign"], record["problem"]["robust"]) == (True, 2)
    seen = load(lab.folder / "seen.yaml")
    assert [task.potential_goals for task in seen.tasks.values()] == [((2, 0), (2, 1))] * 2


@pytest.mark.parametrize(
    ("solver", "row", "cause"),
    [
        (
            {"strategy": "cbs"},
            {"stops": 1},
            "one cannot take lanes.scen + stops 1: strategy cbs does not take stops",
        ),
        ({"strategy": "jump"}, {"turns": True}, "strategy jump does not take turns"),
        (shell("true"), {"robust": 2}, "give it {robust}, or say `robust: 2` if it solves that"),
        (copier("{map}"), {"stops": 1}, "lanes.scen + stops 1 has no map file"),
        (copier(reads="scen"), {}, "reads takes yaml, lp, not 'scen'"),
        ({}, {"dwell": 1}, "line 4: dwell needs stops"),
        ({}, {"stops": 50}, "line 4: lanes.scen + stops 50: too many stops (50)"),
        ({}, {"turns": "always"}, "line 4: turns is true or false"),
        ({}, {"robust": -1}, "line 4: robust takes a whole number from 0"),
    ],
)
def test_what_cannot_be_run_is_refused_before_any_run(lab, capsys, solver, row, cause):
    lab.configure({"one": solver}, counts={"agents": 2, **row})
    assert lab.bench() == 2
    assert cause in capsys.readouterr().err and not list(lab.out.glob("runs/*"))


def test_only_claims_on_the_same_tasks_conflict(lab, capsys):
    problems = {"plain": {}, "assigning": {"assign": True}, "turning": {"turns": True}, "wary": {"robust": 2}}
    records = [
        made_up(name, problem=problem, cost=10 + n) for n, (name, problem) in enumerate(problems.items())
    ]
    fill(lab.out, records, optima={1: 10})
    assert lab.report("--no-files") == 0
    assert [row["robust"] for row in csv.DictReader(as_csv(records).splitlines())] == ["0", "0", "0", "2"]
    fill(lab.out, [*records, made_up("other", problem={"robust": 2}, cost=20)])
    assert lab.report("--no-files") == 1
    assert "a, 1 agents, sum of costs, robust 2: other gives the optimum 20" in "".join(capsys.readouterr())


@needs_data
def test_every_known_optimum_with_tasks_is_of_a_row():
    config = read_config(ROOT / "configs" / "tasks.yaml", data=DATA)
    rows = {entry.name: entry.digests for entry in config.entries}
    assert all(known["soc"].keys() <= rows[name].keys() for name, known in config.optima.items())
