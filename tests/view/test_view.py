"""What is drawn, and the SVG and GIF outputs. The player has its own tests."""

import json
import random
from itertools import combinations

import numpy as np
import pytest
from common import random_instance, run_cli
from PIL import Image
from view_samples import (
    COLLISION,
    FAULTS,
    GRID,
    HOSTILE,
    PLAN,
    RING,
    RING_PLAN,
    gif_shows,
    svg_elements,
    write_view,
)

from aspmapf import Graph, InputError, Instance, Options, load
from aspmapf.formats.instances import save_instance
from aspmapf.view.boards import BLOCKED, FREE, WET, GridBoard, RoadBoard
from aspmapf.view.drawing import corners
from aspmapf.view.layout import arrange
from aspmapf.view.scene import Scene
from aspmapf.view.style import AGENT_RADIUS, ALARM, PAINTS, WALL

SUFFIXES = ["html", "svg", "gif"]


def least_gap(points):
    return min(np.hypot(*(one - other)) for one, other in combinations(points, 2))


@pytest.mark.parametrize("kind", FAULTS)
def test_each_kind_of_fault_is_marked_in_its_place(tmp_path, kind):
    plan, point = FAULTS[kind]
    fault = write_view(GRID, plan, tmp_path / "plan.svg")
    marks = [c for c in svg_elements(tmp_path / "plan.svg", "circle") if c.get("stroke") == ALARM]
    assert [(float(c.get("cx")), float(c.get("cy"))) for c in marks] == ([point] if point else [])
    assert str(fault) in " ".join(text.text for text in svg_elements(tmp_path / "plan.svg", "text"))
    write_view(GRID, plan, tmp_path / "plan.gif")
    if point:
        assert gif_shows(tmp_path / "plan.gif", -1, Scene(GRID, plan), (point[0] + 0.75, point[1]), ALARM)


def test_the_rules_decide_what_is_a_fault():
    line = Instance.from_grid([[0, 0, 0]], [((0, 0), (1, 0)), ((1, 0), (2, 0))])
    plan = {"0": [(0, 0), (1, 0)], "1": [(1, 0), (2, 0), (2, 0)]}
    assert Scene(line, plan).summary == "2 agents, sum of costs 2, makespan 1"
    assert Scene(line, plan, Options(motion="pebble")).fault.kind == "follow"


def test_the_picture_holds_walls_routes_and_names(tmp_path):
    path = tmp_path / "plan.svg"
    assert write_view(GRID, PLAN, path) is None
    assert [p.get("d") for p in svg_elements(path, "path") if p.get("fill") == WALL] == ["M3 0H4v1H3z"]
    route = [pair.split(",") for pair in svg_elements(path, "polyline")[0].get("points").split()]
    assert np.array(route, float).astype(int).tolist() == [[0, 1], [4, 1], [4, 0]]
    assert f"agent {HOSTILE}" in [title.text for title in svg_elements(path, "title")]


def test_the_animation_moves_from_starts_to_goals(tmp_path):
    path, scene = tmp_path / "plan.gif", Scene(GRID, PLAN)
    write_view(GRID, PLAN, path)
    for frame, (x, y) in [(0, (0, 1)), (1, (1 / 3, 1)), (-1, (4, 0))]:
        assert gif_shows(path, frame, scene, (x + 0.5, y + 0.2), PAINTS[0].fill)
    assert not gif_shows(path, -1, scene, (0.5, 1.2), PAINTS[0].fill)
    assert gif_shows(path, -1, scene, (3.5, 0.5), WALL)


def test_a_long_plan_skips_steps_in_the_animation(tmp_path):
    corridor = Instance.from_grid([[0] * 1300], [((0, 0), (1299, 0))])
    write_view(corridor, {"0": [(x, 0) for x in range(1300)]}, tmp_path / "long.gif")
    with Image.open(tmp_path / "long.gif") as image:
        assert 200 < image.n_frames <= 301


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_any_walk_on_any_small_instance_is_drawn(tmp_path, suffix):
    for seed in range(12):
        instance, rng = random_instance(seed), random.Random(seed)
        places = [*instance.graph.names(range(instance.graph.size)), "nowhere", (9, 9), [1.5, 0], None]
        plan = {agent.name: [agent.start, *rng.choices(places, k=seed % 3)] for agent in instance.agents}
        write_view(instance, plan, tmp_path / f"{seed}.{suffix}", at_goal=rng.choice(["stay", "vanish"]))
        assert (tmp_path / f"{seed}.{suffix}").stat().st_size > 500


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_odd_names_and_bare_graphs_are_drawn(tmp_path, suffix):
    odd = ["\x01\n", "\ud800", "机器人", ""]
    instances = [
        Instance(Graph.from_edges([], vertices=odd), [(name, name, name) for name in odd]),
        Instance(Graph.from_edges([]), []),
        Instance.from_grid([[1]], []),
    ]
    for instance in instances:
        write_view(instance, {}, tmp_path / f"odd.{suffix}")
        assert suffix != "svg" or svg_elements(tmp_path / "odd.svg", "title")


@pytest.mark.parametrize(
    ("names", "tags"),
    [
        (["agent10", "agent11"], ["10", "11"]),
        (["robot(1)", "robot(2)"], ["1", "2"]),
        (["7", "007"], ["7", "007"]),
        (["cart", "fork"], ["cart", "fork"]),
        (["picker", "packer"], ["pi", "pa"]),
        (["cart_left", "cart_right"], ["0", "1"]),
    ],
)
def test_tags_are_short_and_distinct(names, tags):
    instance = Instance(GRID.graph, [(name, (x, 0), (x, 1)) for x, name in enumerate(names)])
    assert [track.tag for track in Scene(instance, {}).tracks] == tags


def test_a_route_keeps_its_turns_and_reversals():
    route = np.array([(0, 0), (1, 0), (1, 0), (2, 0), (1, 0), (1, 1)])
    assert corners(route).tolist() == [[0, 0], [2, 0], [1, 0], [1, 1]]


def test_water_and_one_way_edges_show():
    graph = Graph.from_grid([[0, 1, 0]], water=[[0, 0, 1]])
    assert GridBoard(graph).cells.tolist() == [[FREE, BLOCKED, WET]]
    board = RoadBoard(RING.graph)
    assert (len(board.roads), len(board.arrowheads())) == (4, 3)
    (tip, *back), head = board.arrowheads()[0], board.vertices[1]
    assert all(np.hypot(*(tip - head)) < np.hypot(*(corner - head)) for corner in back)


def test_a_grid_in_a_fact_file_is_drawn_as_a_grid(tmp_path):
    save_instance(GRID, tmp_path / "grid.lp")
    instance = load(tmp_path / "grid.lp")
    scene = Scene(instance, {name: [f"({x},{y})" for x, y in path] for name, path in PLAN.items()})
    assert scene.fault is None and scene.board.cells.tolist() == GridBoard(GRID.graph).cells.tolist()
    assert sorted(scene.points_at(6).tolist()) == [[0.5, 0.5], [4.5, 0.5]]


def test_coordinates_are_kept_whatever_their_unit():
    for unit in (1e-6, 1, 1e6):
        places = {"a": (unit, unit), "b": (2 * unit, unit), "c": (2 * unit, 2 * unit)}
        graph = Graph.from_edges([("a", "b"), ("b", "c")], coordinates=places)
        assert arrange(graph) == pytest.approx(np.array([[0, 0], [2, 0], [2, 2]]))


@pytest.mark.parametrize(
    "graph",
    [
        Graph.from_edges([(i, (i + 1) % 12) for i in range(12)]),
        Graph.from_edges([(i, i + 1) for i in range(9)]),
        Graph.from_edges([("hub", i) for i in range(8)]),
        Graph.from_edges([(i, (i - 1) // 2) for i in range(1, 31)]),
        Graph.from_edges([(0, 1), (1, 2), (2, 0), (3, 4)], vertices=range(9)),
        Graph.from_edges([(0, 1), (1, 2)], coordinates=dict.fromkeys(range(3), (0, 0))),
        Graph.from_edges([(0, 1)], coordinates={0: (0, 0), 1: (float("nan"), 0)}),
    ],
    ids=["ring", "line", "star", "tree", "parts", "one point", "nan"],
)
def test_a_layout_leaves_room_for_an_agent_on_every_vertex(graph):
    assert least_gap(arrange(graph)) > 2 * AGENT_RADIUS


def test_a_large_mesh_is_unfolded():
    edges = [(f"{x}/{y}", f"{x + dx}/{y + 1 - dx}") for x in range(40) for y in range(20) for dx in (0, 1)]
    graph = Graph.from_edges(edges)
    points = arrange(graph)
    assert np.hypot(*(points[graph.sources] - points[graph.targets]).T).max() < 6
    assert (np.ptp(points, axis=0) > (70, 30)).all()


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.html .*\.svg .*\.gif"):
        write_view(RING, RING_PLAN, tmp_path / "plan.png")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def files(tmp_path):
    save_instance(GRID, tmp_path / "grid.yaml")

    def store(plan, **fields):
        agents = [{"name": name, "path": path} for name, path in plan.items()]
        (tmp_path / "plan.json").write_text(json.dumps({"format_version": 1, "agents": agents, **fields}))
        return tmp_path / "grid.yaml", tmp_path / "plan.json"

    return store


def test_the_command_draws_an_instance_alone(files, tmp_path):
    done = run_cli("view", files(PLAN)[0], "-k", 1, "-o", tmp_path / "out.SVG")
    assert (done.returncode, done.stderr) == (0, "")
    assert svg_elements(tmp_path / "out.SVG", "title")[0].text == "grid.yaml: 1 agent, no plan"


def test_the_command_names_the_fault_and_still_draws(files, tmp_path):
    done = run_cli("view", *files(COLLISION), "-o", tmp_path / "out.html")
    assert done.returncode == 0 and "(1,1) at time 2" in done.stderr
    assert "invalid plan" in (tmp_path / "out.html").read_text()


def test_the_command_takes_rules_from_the_stored_result_unless_told(files, tmp_path):
    follows = {**PLAN, HOSTILE: [(2, 0), (2, 0), (2, 1), (2, 0), (1, 0), (0, 0)]}
    words = ["view", *files(follows, motion="pebble"), "-o", tmp_path / "out.svg"]
    assert "a step before" in run_cli(*words).stderr
    assert "invalid" not in run_cli(*words, "--motion", "parallel").stderr


def test_solve_writes_the_player(files, tmp_path):
    done = run_cli("solve", files(PLAN)[0], "-o", tmp_path / "out.html")
    assert done.returncode == 0, done.stderr
    assert "2 agents, sum of costs 7, makespan 5" in (tmp_path / "out.html").read_text()
