"""Tasks, rules and the header, in the scene, the SVG and the GIF."""

import html
import json
import shutil
import time
from dataclasses import replace

import numpy as np
import pytest
from common import ROOT
from view_samples import (
    COLLISION,
    GRID,
    HOSTILE,
    LIFT,
    LIFT_PLAN,
    PLAN,
    SHIFT,
    SHIFT_PLAN,
    TASK_FAULTS,
    gif_shows,
    svg_elements,
    write_view,
)

from aspmapf import Instance, Options, Result, Task, load, save_instance, save_plan
from aspmapf.cli.main import main
from aspmapf.rules import map_changes
from aspmapf.view.output import write_scene
from aspmapf.view.scene import Scene
from aspmapf.view.style import ALARM, CLOSED, FLOOR, INK, RULING

DEPOT = ROOT / "instances" / "depot.yaml"
DOOR_PLAN = {
    "cart": ["bay1", "bay1", "gate", "gate", "lane1", "lane2", "lane3", "hall", "rack2"],
    "fork": ["bay2", "gate", "lane1", "lane1", "lane2", "lane3", "hall", "rack1"],
    "tug": ["rack1", "hall", "lane3", "lane2", "layby", "bay2"],
}


def words(path, tag="text"):
    return [element.text for element in svg_elements(path, tag)]


def result_of(instance, plan, status="optimal", lower_bound=None, **settings):
    paths = [list(map(instance.graph.find, plan[agent.name])) for agent in instance.agents]
    cost = sum(len(path) - 1 for path in paths)
    outcome = {"status": status, "cost": cost, "lower_bound": lower_bound or cost}
    return Result(instance=instance, options=Options(**settings), vertex_paths=paths, **outcome)


def closed(scene):
    return {
        (int(x), int(y)): zone.description for zone in scene.zones for x, y in scene.board.points(zone.places)
    }


def test_the_picture_has_stops_closed_times_and_the_goal_taken(tmp_path):
    scene = Scene(SHIFT, SHIFT_PLAN)
    write_scene(scene, path := tmp_path / "plan.svg")
    assert {"+2", "closed 2..3", "2 agents, sum of costs 7, makespan 5"} <= set(words(path))
    assert "stop 2 of agent cart, dwell 2, served at time 5" in words(path, "title")
    assert scene.tracks[1].goal == scene.board.place((1, 0))
    assert scene.spare_goals == {scene.board.place((4, 0)): scene.tracks[1]}


def test_the_animation_serves_stops_turns_agents_and_closes_cells(tmp_path):
    scene = Scene(SHIFT, SHIFT_PLAN, Options(turns=True))
    write_scene(scene, path := tmp_path / "plan.gif")
    for frame, stop, cell, tip in [(0, FLOOR, FLOOR, (2.5, 0.05)), (6, RULING, CLOSED, (1.05, 0.5))]:
        for point, colour in [((1.5, 1.22), stop), ((0.6, 0.65), cell), (tip, INK)]:
            assert gif_shows(path, frame, scene, point, colour)
    assert gif_shows(path, -1, scene, (0.6, 0.65), FLOOR)


def test_an_assigned_or_free_goal_is_where_the_path_ends():
    plan = {"cart": [(0, 1), (0, 0)], HOSTILE: [(2, 0), (2, 1), (3, 1), (4, 1), (4, 0)]}
    free = Instance(GRID.graph, [("cart", (0, 1), None)], tasks={"cart": Task(potential_goals=[])})
    for scene in (Scene(GRID, plan, Options(assign=True)), Scene(free, {"cart": plan["cart"]})):
        assert (scene.status, scene.spare_goals) == ("valid", {})
        assert scene.tracks[0].goal == scene.board.place((0, 0))
    assert list(Scene(GRID, {}, Options(assign=True)).spare_goals.values()) == [None, None]


def test_a_long_edge_is_one_line_with_its_duration(tmp_path):
    scene = Scene(LIFT, LIFT_PLAN)
    write_scene(scene, path := tmp_path / "plan.svg")
    assert "4 steps" in words(path) and "lane" not in path.read_text()
    assert len(scene.board.roads) == 2
    assert scene.points_at(2)[0] == pytest.approx(scene.board.points([0, 1]).mean(axis=0))


def test_a_name_is_close_to_its_vertex_and_off_its_edges():
    board = Scene(load(DEPOT), {}).board
    offsets = board.labels.anchors - board.vertices
    assert (np.hypot(*offsets.T) < 0.6).all()
    for vertex, other in board.edges:
        way = board.vertices[other] - board.vertices[vertex]
        assert offsets[vertex] @ way < 0.75 * np.hypot(*way) * np.hypot(*offsets[vertex])


@pytest.mark.parametrize("kind", TASK_FAULTS)
def test_each_kind_of_fault_in_a_task_is_marked_in_its_place(tmp_path, kind):
    instance, plan, settings, place = TASK_FAULTS[kind]
    assert write_view(instance, plan, tmp_path / "plan.svg", **settings).kind == kind
    (ring,) = (c for c in svg_elements(tmp_path / "plan.svg", "circle") if c.get("stroke") == ALARM)
    board = Scene(instance, {}).board
    point = float(ring.get("cx")), float(ring.get("cy"))
    assert point == pytest.approx(board.points(board.place(place)), abs=0.01)


def test_what_rules_close_to_everybody_is_drawn(tmp_path):
    rules = tmp_path / "<b>&.lp"
    rules.write_text(
        ":- at(_,(0,0),T), 4 <= T, T <= 6.\n:- at(_,(4,0),_).\n:- agent(A), at(A,(4,1),T), T > 8.\n"
        ":- at(cart,(1,0),_).\n:- move(_,(1,1),(2,1),_)."
    )
    scene = Scene(Instance(GRID.graph, GRID.agents, closed=SHIFT.closed), {}, Options(rules=[rules]))
    assert closed(scene) == {
        (0, 0): "closed 2..6 by <b>&.lp, line 1",
        (4, 0): "closed throughout by <b>&.lp, line 2",
        (4, 1): "closed from 9 by <b>&.lp, line 3",
    }
    for suffix in ("html", "svg"):
        write_scene(scene, path := tmp_path / f"plan.{suffix}")
        assert "Rules: &lt;b&gt;&amp;.lp; what the rules close only" in path.read_text()
        assert "<b>" not in path.read_text()


def test_rules_that_are_gone_or_endless_cost_a_result_only_its_closed_cells(tmp_path, monkeypatch):
    result = result_of(GRID, PLAN, rules=[tmp_path / "mine.lp"])
    assert "are not drawn" in result._repr_html_()
    (tmp_path / "mine.lp").write_text(":- at(_,(4,1),0).")
    monkeypatch.setattr(map_changes, "_closed_by_constraints", lambda files: time.sleep(60))
    monkeypatch.setattr(map_changes, "_MOST_SECONDS", 0.1)
    assert "too much time" in Scene.of(result).note


def test_a_plan_through_an_added_door_is_valid_by_every_road(tmp_path):
    shutil.copytree(ROOT / "lp", copy := tmp_path / "my-lp")
    with (copy / "base.lp").open("a") as base:
        base.write("step(bay2,layby). step(layby,bay2).\n")
    result = result_of(load(DEPOT), DOOR_PLAN, encodings=copy)
    save_plan(result, stored := tmp_path / "plan.json")
    assert main(["view", str(DEPOT), str(stored), "-o", str(tmp_path / "plan.svg")]) == 0
    for text in ((tmp_path / "plan.svg").read_text(), html.unescape(result._repr_html_())):
        assert "optimal, gap 0%" in text and "my-lp/ with base.lp edited" in text
        assert "invalid plan" not in text
    scene = Scene.of(result)
    assert [[scene.board.names[end] for end in door] for door in scene.board.doors] == [["bay2", "layby"]]
    assert Scene(result.instance, DOOR_PLAN).fault.kind == "move"


def test_the_header_has_the_gap_and_the_settings():
    result = result_of(GRID, PLAN, "feasible", 6, motion="pebble", robust=2, assign=True, seed=3)
    scene = Scene.of(result)
    assert scene.status == "feasible, gap 25.00%, lower bound 6"
    assert scene.rules == "Rules: --motion pebble, --assign, --robust 2"
    nothing = replace(result, status="unsolvable", cost=None, vertex_paths=None, reason="walled off")
    assert Scene.of(nothing).status == "unsolvable (walled off)"


@pytest.mark.parametrize(
    ("changes", "flags", "status"),
    [
        ({}, [], ": optimal, gap 0% (as the plan's file says)"),
        ({}, ["--motion", "parallel"], ": optimal, gap 0% (as the plan's file says)"),
        ({}, ["--at-goal", "vanish"], ": valid"),
        ({"robust": 1}, ["--robust", "0"], ": valid"),
        ({"cost": 7}, [], ": valid"),
        ({"rules": ["gone.lp"]}, [], ": valid"),
        ({"agents": [{"name": name, "path": path} for name, path in COLLISION.items()]}, [], ""),
    ],
)
def test_a_stored_status_is_shown_only_where_it_applies(tmp_path, changes, flags, status):
    instance, plan, view = tmp_path / "a.yaml", tmp_path / "plan.json", tmp_path / "plan.svg"
    save_instance(GRID, instance)
    plan.write_text(json.dumps(result_of(GRID, PLAN).to_dict() | changes))
    assert main(["view", str(instance), str(plan), "-o", str(view), *flags]) == 0
    assert f"a.yaml{status}" in words(view)
