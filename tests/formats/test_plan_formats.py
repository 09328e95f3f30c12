"""Plans out and back in, in every format."""

import json
import random
from dataclasses import replace

import pytest
import yaml
from format_support import awkward_instance, mutated, refusal, result_of, written

from aspmapf import Graph, InputError, Instance, Options, read_plan, save_plan, validate
from aspmapf.cli import output
from aspmapf.formats import yaml_plan
from aspmapf.formats.plans import FORMATS, read_stored, render
from aspmapf.model.validator import arrival

PAIR = Instance(
    Graph.from_grid([[0, 0, 0], [0, 0, 0]]),
    [("a", (1, 0), (2, 1)), ("b", (0, 1), (0, 1))],
    source={"file": "yard-even-7.scen", "map": "maps/yard.map"},
)
PATHS = {"a": [(1, 0), (1, 0), (2, 0), (2, 1)], "b": [(0, 1)]}
RESULT = result_of(PAIR, PATHS.values())
HEADER = "map_name,scen_type,type_id,agents,lower_cost,solution_cost,solution_plan\n"


def trimmed(plan):
    return {name: path[: arrival(path) + 1] for name, path in plan.items()}


def test_json_is_the_text_of_the_dictionary():
    named = Instance(Graph.from_edges([('"ü"', "b")]), [("\\", '"ü"', "b")])
    turning = replace(
        result_of(PAIR, [[(1, 0), (1, 0), (1, 0), (2, 0)], [(0, 1)]]), options=Options(turns=True)
    )
    for result in (RESULT, turning, replace(RESULT, vertex_paths=None), result_of(named, [['"ü"', "b"]])):
        assert render(result, "json") == json.dumps(result.to_dict()) + "\n"
    assert turning.headings


def test_the_command_offers_every_format():
    assert tuple(FORMATS) == output.FORMATS


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("paths", "Agent 0: (0,1)->(0,1)->(0,2)->(1,2)->\nAgent 1: (1,0)->\n"),
        ("visualizer", "0:(1,0),(0,1),\n1:(1,0),(0,1),\n2:(2,0),(0,1),\n3:(2,1),(0,1),\n"),
        ("tracker", HEADER + 'yard,even,7,2,0,4,"wrd\nw"\n'),
        (
            "facts",
            "% feasible: sum of costs 3, makespan 3\nat(a,(1,0),0).\nat(a,(1,0),1).\n"
            "at(a,(2,0),2). move(a,(1,0),(2,0),2).\nat(a,(2,1),3). move(a,(2,0),(2,1),3).\nat(b,(0,1),0).\n",
        ),
    ],
)
def test_exact_text(format, text):
    assert render(RESULT, format) == text


def test_yaml_is_what_the_original_viewer_loads():
    plan = yaml.safe_load(render(RESULT, "yaml"))
    assert (plan["statistics"]["cost"], plan["statistics"]["makespan"]) == (3, 3)
    assert plan["schedule"]["a"][2] == {"x": 2, "y": 0, "t": 2}
    roadmap = Instance(Graph.from_edges([("no", "007")]), [("1", "no", "007")])
    schedule = yaml.safe_load(render(result_of(roadmap, [["no", "007"]]), "yaml"))["schedule"]
    assert schedule == {"1": [{"v": "no", "t": 0}, {"v": "007", "t": 1}]}


def test_the_tracker_gets_no_bound_of_another_problem():
    for settings in ({"objective": "makespan"}, {"motion": "pebble"}):
        assert "yard,even,7,2,,4," in render(result_of(PAIR, PATHS.values(), **settings), "tracker")


@pytest.mark.parametrize("format", FORMATS)
def test_round_trip(tmp_path, format):
    for seed in range(0, 120, 2 if FORMATS[format].grids_only else 1):
        rng, instance = random.Random(seed), awkward_instance(seed)
        walks = [[start] for start in instance.starts]
        for walk in walks:
            for _ in range(rng.randint(0, 5)):
                walk.append(rng.choice([walk[-1], *instance.graph.successors(walk[-1])]))
        result = result_of(instance, [instance.graph.names(walk) for walk in walks])
        save_plan(result, tmp_path / "plan", format=format)
        assert trimmed(read_plan(tmp_path / "plan", instance)) == trimmed(result.paths), seed


@pytest.mark.parametrize("format", FORMATS)
def test_as_windows_saves_it(tmp_path, format):
    text = ("\n" + render(RESULT, format) + "\n").replace("\n", " \r\n").encode("utf-16")
    assert trimmed(read_plan(written(tmp_path, "plan", text), PAIR)) == PATHS


@pytest.mark.parametrize(
    "text",
    [
        "agent 1:(1, 0)\nAgent 0: (0,1) -> (0,1) -> (0,2) -> (1,2)",
        "agents=2\nstarts=(1,0),(0,1),\nsolution=\n" + render(RESULT, "visualizer"),
        render(RESULT, "yaml").replace("  a:", "  agent0:").replace("  b:", "  agent1:"),
        "move(a,(2,0),(2,1),3). move(a,(1,0),(2,0),2).",
        "at(a,(1,0),0..1). at(a,(2,T-2),T) :- T = 2..3. at(b,(0,1),0..9).",
        "Answer: 1\nat(a,(1,0),0) at(b,(1,1),0)\n"
        "Answer: 2\nmove(a,(1,0),(2,0),2) move(a,(2,0),(2,1),3)\nOPTIMUM FOUND",
        'agents;flip_up_down;solution_plan\n2;TRUE;"wru\n2w\n"',
        HEADER + 'yard,even,7,1,2,2,rd\nyard,even,8,2,2,2,"l\nl"\nyard,even,7,2,3,3,"wrd\nw"\n',
        json.dumps({"agents": [{"name": name, "path": path} for name, path in PATHS.items()]}, indent=2),
    ],
)
def test_what_other_tools_write(tmp_path, text):
    assert trimmed(read_plan(written(tmp_path, "plan", text), PAIR)) == PATHS


def test_an_upside_down_tracker_plan_is_turned_over_unless_the_file_says_not(tmp_path):
    stored = read_stored(written(tmp_path, "plan.csv", HEADER + 'yard,even,7,2,3,3,"wru\n"'), PAIR)
    assert validate(PAIR, stored.paths) is None and "u is read as raising y" in stored.notes[0]
    text = HEADER.replace("\n", ",flip_up_down\n") + 'yard,even,7,2,3,3,"wru\n",FALSE'
    stored = read_stored(written(tmp_path, "plan.csv", text), PAIR)
    assert validate(PAIR, stored.paths).kind == "place"
    assert "flip_up_down" in stored.notes[0]


def test_a_surplus_path_is_a_fault(tmp_path):
    plan = read_plan(written(tmp_path, "plan", render(RESULT, "paths") + "Agent 2: (0,0)->"), PAIR)
    assert str(validate(PAIR, plan)) == "the instance has no agent #2"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 2, "agents": []}', "format_version 2 is newer"),
        ('{"status": "unknown", "agents": []}', "holds no plan: its status is 'unknown'"),
        ('{"agents": [\n{"name": "a", "path": [[1, 0]', "line 2: not valid JSON"),
        ('{"agents": [{"name": "a", "path": [[1.5, 0]]}]}', "agent a at time 0 is neither"),
        pytest.param('{"agents": ' + "[" * 100_000, "nested too deep", id="deep"),
        ("Agent 0: (0,1)->(0,", "line 1: a position must read like"),
        ("Agent 0: (0,1)->\nAgent 0: (0,1)->", "line 2: agent 0 has two paths"),
        ("0:(1,0),(0,1),\n2:(1,0),(0,1),", "line 2: time 1 must come next"),
        ("0:(1,0),(0,1),\n1:(1,0),", "line 2: the line has 1 agents"),
        (
            "schedule:\n  a: [{x: 1, y: 0, t: 0}, {x: 2, y: 0, t: 2}]",
            "line 2: agent a has no position at time 1",
        ),
        ("statistics: {success: 0}", "holds no plan"),
        ("at(a,(1,0),0). at(a,(2,0),0).", "two positions at time 0"),
        ("at(a,(1,0),0). move(a,(1,0),(2,0),1).", "contradicts"),
        ("move(a,(1,0),(2,0),999999999).", "size limit"),
        (HEADER + "yard,even,7,1,,,999999999w", "size limit"),
        (HEADER + "yard,even,7,1,,,rx", "line 2: a plan has only the letters"),
        (HEADER + "yard,even,7,2,5,,", "line 2: the row holds no plan"),
        ("version 1\n0\tyard.map\t6\t3\t0\t0\t5\t2\t0", "not a plan in any known format"),
    ],
)
def test_refusals(tmp_path, text, message):
    assert message in refusal(written(tmp_path, "plan", text), read_plan, instance=PAIR)


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_plan_is_judged_or_refused(tmp_path, format):
    rng, outcomes = random.Random(format), set()
    for _ in range(60 if format in ("facts", "asprilo") else 400):
        try:
            plan = read_plan(written(tmp_path, "plan", mutated(render(RESULT, format), rng)), PAIR)
        except InputError as error:
            assert str(error).startswith(str(tmp_path)) and "crashed" not in str(error)
            outcomes.add("refused")
        else:
            outcomes.add("invalid" if validate(PAIR, plan) else "valid")
    assert outcomes >= {"refused", "valid" if format == "json" else "invalid"}


@pytest.mark.parametrize(
    "places", [["x: 0\n      y: 0", "x: 1\n      y: 0"], ["v: a", "v: 7"]], ids=["grid", "graph"]
)
def test_the_quick_way_through_yaml_steps_agrees_with_the_parser(places, monkeypatch):
    steps = "".join(f"    - {places[time % 2]}\n      t: {time}\n" for time in range(5))
    first, instance = f"schedule:\n  a:\n{steps}      z: 1\n  b:\n{steps}", Instance.from_grid([[0]], [])
    rng = random.Random(0)
    texts = [first, *(mutated(first, rng) for _ in range(1000))]

    def outcome(text):
        try:
            return yaml_plan.parse(text, instance)
        except InputError:
            return None

    quick = list(map(outcome, texts))
    assert sum(map(bool, quick)) > 20 and yaml_plan._USUAL_RUN.search(first)
    monkeypatch.setattr(yaml_plan, "_without_usual_runs", lambda text, runs: text)
    for text, found in zip(texts, quick, strict=True):
        assert outcome(text) == found, text
