"""What holds for every instance format: round trips, damage, and the published samples."""

import csv
import random

import pytest
from common import CASES, DATA, OBJECTIVES, needs_data, random_instance
from format_support import MAP, SCENARIO, awkward_instance, contents, mutated, refusal, written

from aspmapf import InputError, load, save_instance, solve

BAD = {
    "row-first.scen": ["line 2", "the goal (2,5) is off the map", "would fit with x and y swapped"],
    "start-on-wall.scen": ["line 3", "(1,1) is an obstacle"],
    "shared-start.scen": ["line 2", "line 3", "(0,0)"],
    "map-missing.scen": ["elsewhere.map", f"looked in {CASES / 'bad'}, {CASES / 'maps'}, {CASES}", "--map"],
    "short-map.scen": ["short-map.map", "promises 4 rows, but 3 were found"],
    "ragged-map.scen": ["ragged-map.map, line 6"],
    "huge-header.scen": ["huge-header.map", "size limit"],
    "cut-off.scen": ["line 3", "too few columns"],
    "no-goal.lp": ["agent 2 has no goal"],
    "syntax.lp": ["line 3", "syntax error"],
    "same-name.yaml": ["cart is named twice"],
    "misspelt-key.yaml": ["'obstacle'", "did you mean obstacles"],
}


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


@pytest.mark.parametrize("name", [row["instance"] for row in rows(CASES / "bad" / "expected.csv")])
def test_each_broken_case_names_its_cause(name):
    message = refusal(CASES / "bad" / name)
    assert [part for part in BAD[name] if part not in message] == []


@pytest.mark.parametrize("suffixes", [(".yaml", ".lp"), (".lp", ".yaml")])
def test_round_trips_keep_graph_names_and_order(tmp_path, suffixes):
    for seed in range(60):
        instance = original = awkward_instance(seed)
        for suffix in suffixes:
            save_instance(instance, tmp_path / f"a{suffix}")
            instance = load((tmp_path / f"a{suffix}").rename(tmp_path / "no-extension"))
            assert contents(instance) == contents(original), seed


def test_a_grid_survives_every_format(tmp_path):
    for seed in range(0, 60, 2):
        instance = original = random_instance(seed)
        for name in ("a.lp", 'b "é", c.scen', "c.yaml", "d.scen"):
            assert save_instance(instance, tmp_path / name) == []
            instance = load(tmp_path / name)
        assert contents(instance) == contents(original), seed


@pytest.mark.parametrize(
    "edges", ["edge((0,0),(1,0)).", "edge((0,0),(2,0);(2,0),(0,0);(0,0),(1,0);(1,0),(0,0))."]
)
def test_cells_with_other_edges_are_no_grid(tmp_path, edges):
    text = f"vertex((0..2,0)). {edges} agent(0). start(0,(0,0)). goal(0,(1,0))."
    instance = load(written(tmp_path, "a.lp", text))
    with pytest.raises(InputError, match="holds only a 4-connected grid"):
        save_instance(instance, tmp_path / "a.scen")
    assert [path.name for path in tmp_path.iterdir()] == ["a.lp"]


@pytest.mark.parametrize(
    ("name", "seed", "count"),
    [("a.scen", 0, 400), ("yard.map", 0, 400), ("a.yaml", 0, 500), ("a.yaml", 1, 500), ("a.lp", 1, 80)],
)
def test_a_damaged_file_is_read_or_refused(tmp_path, name, seed, count):
    written(tmp_path, "yard.map", MAP)
    path = written(tmp_path, "a.scen", SCENARIO)
    if name.endswith((".yaml", ".lp")):
        save_instance(random_instance(seed), path := tmp_path / name)
    rng, text, read = random.Random(seed), (tmp_path / name).read_text(), 0
    for _ in range(count):
        written(tmp_path, name, mutated(text, rng))
        try:
            read += len(load(path).agents) > 0
        except InputError as error:
            assert str(error).startswith(str(tmp_path)) and "crashed" not in str(error)
    assert 0 < read < count


def test_map_is_only_for_scenarios():
    assert "--map is for a file that holds only agents" in refusal(CASES / "one-way-ring.yaml", map="any.map")


@needs_data
@pytest.mark.parametrize("row", rows(DATA / "formats" / "expected.csv"), ids=lambda row: row["instance"])
def test_files_from_other_tools_give_their_optima(row):
    path = DATA / "formats" / row["instance"]
    if row["makespan"] == "bad input":
        assert refusal(path).startswith(f"{path}, line ")
        return
    for objective, expected in zip(OBJECTIVES, (row["sum_of_costs"], row["makespan"]), strict=True):
        result = solve(load(path), objective=objective, at_goal=row["at_goal"], time_limit=60)
        wanted = ("unsolvable", None) if expected == "unsolvable" else ("optimal", int(expected))
        assert (result.status, result.cost) == wanted, result.reason
