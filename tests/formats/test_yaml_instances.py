"""libMultiRobotPlanning's YAML: what is read, and what is refused by name."""

import pytest
from format_support import contents, refusal, written

from aspmapf import load

GRID = """map:
  dimensions: [3, 2]
  obstacles:
  - [1, 0]
agents:
- name: a
  start: [0, 0]
  goal: [2, 0]
"""
ROADMAP = "roadmap:\n  undirected: false\n  edges: [[A, B]]\nagents:\n- {name: a, start: A, goal: B}\n"
LAUGHS = "map:\na0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


def roadmap_with(line):
    return ROADMAP.replace("agents:", f"  {line}\nagents:")


@pytest.mark.parametrize(
    "text",
    [
        GRID.replace("- [1, 0]", "- !!python/tuple [1, 0]"),
        GRID.replace("- [1, 0]", "- &wall [1.0, 0]\n  - *wall"),
        GRID.replace("  start: [0, 0]", "  <<: {start: [0, 0], goal: [0, 1]}"),
        "---\n# a comment\n" + GRID + "dynamic_obstacles: {}\n...\n",
        GRID.replace("\n", "\r\n").encode("utf-16"),
        '{"agents": [{"name": "a", "start": [0, 0], "goal": [2, 0]}],\n'
        '"map": {"dimensions": [3, 2], "obstacles": [[1, 0]]}}',
    ],
)
def test_other_spellings_of_one_grid(tmp_path, text):
    instance = load(written(tmp_path, "instance.txt", text))
    assert list(instance.agents) == [("a", (0, 0), (2, 0))]
    assert contents(instance)[0] == {"(0,0)", "(2,0)", "(0,1)", "(1,1)", "(2,1)"}


@pytest.mark.parametrize("name", ["no", "1", "007", "1.50", "null", "12:30", "2026-01-01"])
def test_names_stay_as_typed(tmp_path, name):
    text = f"roadmap:\n  undirected: no\n  edges:\n  - - {name}\n    - B\n"
    text += f"agents:\n- name: {name}\n  start: {name}\n  goal: B"
    assert list(load(written(tmp_path, "a.yaml", text)).agents) == [(name, name, "B")]


def test_direction_coordinates_and_waiting_by_loops(tmp_path):
    assert contents(load(written(tmp_path, "a.yaml", ROADMAP)))[1] == {("A", "B")}
    text = roadmap_with("vertices: {B: [1.5, 2], A: [0, 0], C: [3, 3]}").replace("false", "True")
    instance = load(written(tmp_path, "a.yaml", text))
    assert contents(instance)[:2] == ({"A", "B", "C"}, {("A", "B"), ("B", "A")})
    assert instance.graph.coordinates[instance.goals[0]].tolist() == [1.5, 2]
    loops = roadmap_with("allow_wait_actions: false").replace("[[A, B]]", "[[A, B], [A, A], [B, B]]")
    assert contents(load(written(tmp_path, "a.yaml", loops)))[1] == {("A", "B")}


def test_an_obstacle_off_the_map_is_noted(tmp_path):
    instance = load(written(tmp_path, "a.yaml", GRID.replace("[1, 0]", "[-1, 0]")))
    assert instance.graph.size == 6
    assert "(-1,0) on line 4" in instance.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID + "potentialGoals: [[2, 0]]", "line 9: potentialGoals is not supported: only an agent has"),
        (GRID + "dynamic_obstacles: {b: [{x: 0, y: 1, t: 0}]}", "list the cells and times under `closed`"),
        (roadmap_with("conflicts: [[0]]"), "line 4: conflicts is not supported"),
        (roadmap_with("allow_wait_actions: false"), "line 4: allow_wait_actions: false is not supported"),
        (GRID + "  deadline: 4", "line 9: unknown key 'deadline' in an agent"),
        (ROADMAP.replace("[A, B]", "[A, B, 3, 4]"), "line 3: an edge must be two vertices"),
        (ROADMAP.replace("  undirected: false\n", ""), "must say `undirected: true`"),
        (ROADMAP.replace("goal: B", "goal: C"), "line 5: agent a: the goal C is not a vertex"),
        (GRID.replace("  goal: [2, 0]\n", ""), "line 6: agent a has no goal"),
        (GRID + "  goal: [2, 1]", "line 9: 'goal' is given twice, first on line 8"),
        (GRID.replace("  dim", "\tdim"), "indent with spaces"),
        (GRID + "---\n" + GRID, "one YAML document, not 2"),
        (GRID.replace("[3, 2]", "[100000, 100000]"), "size limit"),
        (GRID.replace("name: a", r'name: "a\0b"'), "an agent's name must be a name"),
        ("schedule: {a: []}", "this is a plan"),
        ("map: !!python/object/apply:os.getcwd []", "line 1: the tag '!!python/object/apply:os.getcwd'"),
        pytest.param("map: " + "[" * 99 + "]" * 99, "nesting is past the limit", id="deep"),
        pytest.param("map: " + "[" * 100_000, "nesting", id="deeper"),
        pytest.param(LAUGHS, "aliases expand past the limit", id="laughs"),
        ("map: &loop [*loop]", "refers to no finished anchor"),
    ],
)
def test_refusals(tmp_path, text, message):
    assert message in refusal(written(tmp_path, "a.yaml", text))
