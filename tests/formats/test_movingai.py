"""MovingAI maps and scenarios, clean, as people save them, and broken."""

import unicodedata

import numpy as np
import pytest
from common import CASES
from format_support import MAP, SCENARIO, YARD_AGENTS, contents, refusal, written

from aspmapf import Graph, load, save_instance
from aspmapf.model.limits import MAX_AGENTS, MAX_FILE_BYTES

TITLES = "Bucket;Map;Width;Height;Start X;Start Y;Goal X;Goal Y;Optimal length\n"
ROWS = SCENARIO.removeprefix("version 1\n")

SAVED_ANYHOW = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "blanks": lambda text: "\n" + text.replace("\n", " \t\n\n"),
    "no last newline": str.rstrip,
}
SCENARIOS = {
    "spaces": SCENARIO.replace("\t", "  "),
    "mixed": SCENARIO.replace("\t6\t", " 6 "),
    "version 1.0": SCENARIO.replace("version 1", "Version 1.0"),
    "no version": ROWS,
    "wrong size": SCENARIO.replace("\t6\t3", "\t0\t99"),
    "folder": SCENARIO.replace("yard", "maps/old/yard"),
    "windows folder": SCENARIO.replace("yard", "C:\\My Maps\\yard").replace("\t", " "),
    "padded tabs": SCENARIO.replace("version 1", "version 1" + "\t" * 8),
    "commas": "version 1,,,,,,,,\n" + ROWS.replace("\t", ",") + ",,,,,,,,\n",
    "semicolons": "sep=;\nversion;1,0;;\n" + TITLES + ROWS.replace("\t", ";").replace("5.8", "5,8"),
    "quotes": '"version 1"\n' + "".join('"' + row.replace("\t", '","') + '"\n' for row in ROWS.splitlines()),
    "error cell": SCENARIO.replace("\n0", "\n# a comment\n#REF!", 1),
    "empty cells": SCENARIO.replace("\t6\t3", "\t\t"),
    "aligned": SCENARIO.replace("map\t", "map\t\t"),
    "decimals": SCENARIO.replace("\t5\t", "\t5.0\t"),
}


@pytest.fixture
def yard(tmp_path):
    written(tmp_path, "yard.map", MAP)
    return load(written(tmp_path, "clean.scen", SCENARIO))


def test_x_is_the_column(yard):
    assert list(yard.agents) == YARD_AGENTS
    assert yard.graph.size == 16
    assert yard.graph.find((2, 1)) is None
    assert yard.graph.find((1, 2)) is not None


@pytest.mark.parametrize("way", SAVED_ANYHOW)
def test_encodings_and_line_ends_change_nothing(tmp_path, yard, way):
    written(tmp_path, "yard.map", SAVED_ANYHOW[way](MAP))
    assert contents(load(written(tmp_path, "a.scen", SAVED_ANYHOW[way](SCENARIO)))) == contents(yard)


@pytest.mark.parametrize("name", ["a.scen", "a.txt"])
@pytest.mark.parametrize("way", SCENARIOS)
def test_scenarios_as_people_save_them(tmp_path, yard, way, name):
    assert contents(load(written(tmp_path, name, SCENARIOS[way]))) == contents(yard)


def test_header_in_another_case_and_order_and_every_cell_letter(tmp_path, yard):
    other = written(tmp_path, "other.map", "WIDTH\t6\nHeight 3\nType Octile\nMAP\n.GS...\n.OT...\n......\n")
    assert contents(load(tmp_path / "clean.scen", map=other)) == contents(yard)


@pytest.mark.parametrize("folder", ["scen é", "maps", "."])
@pytest.mark.parametrize("delimiter", "\t ")
def test_the_map_is_found_with_blanks_and_accents(tmp_path, folder, delimiter):
    written(tmp_path / folder, unicodedata.normalize("NFD", "cour é 2.map"), MAP)
    text = SCENARIO.replace("yard", "cour é 2").replace("\t", delimiter)
    assert list(load(written(tmp_path, "scen é/a.scen", text)).agents) == YARD_AGENTS


def test_water_is_left_but_not_entered_and_survives_conversion(tmp_path):
    written(tmp_path, "w.map", "type octile\nheight 1\nwidth 3\nmap\nWW.\n")
    instance = load(written(tmp_path, "w.scen", "0 w.map 3 1 0 0 2 0 2"))
    assert contents(instance)[1] == {("(0,0)", "(1,0)"), ("(1,0)", "(0,0)"), ("(1,0)", "(2,0)")}
    for name in ("copy.scen", "copy.yaml", "copy.lp"):
        save_instance(instance, tmp_path / name)
        assert contents(load(tmp_path / name)) == contents(instance)


def test_only_the_first_agents_need_good_places(tmp_path, yard):
    assert len(load(CASES / "bad" / "shared-start.scen", agents=1).agents) == 1
    assert "3 agents were asked for (-k), but there are only 2" in refusal(tmp_path / "clean.scen", agents=3)
    for count in (0, -1, 1.5, True):
        assert "from 1 up" in refusal(tmp_path / "clean.scen", agents=count)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("version 1\n", "no agents"),
        (MAP, "this is a map, which has no agents; give a scenario"),
        (SCENARIO.replace("version 1", "version 2"), "line 1: only version 1"),
        (SCENARIO.replace("\t2\t", "\t2.5\t"), "line 2: the goal y must be a whole number, not '2.5'"),
        (SCENARIO.replace("\t5\t0", "\t-1\t0"), "line 3: agent 1: the start (-1,0) is off the map"),
        (SCENARIO.replace("5.8", "5.8\t7"), "line 2: too many columns"),
        (SCENARIO.replace("5.8", "5.8 7").replace("\t", " "), "line 2: too many columns"),
        (
            SCENARIO.replace("yard", "other", 1),
            "line 3: the row is for yard.map, but line 2 is for other.map",
        ),
        (SCENARIO.replace("yard", "é").encode("cp1252"), "line 2: the file is not UTF-8"),
    ],
)
def test_bad_scenarios(tmp_path, yard, text, message):
    assert message in refusal(written(tmp_path, "a.scen", text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MAP + "......\n", "line 8: the header promises 3 rows, but there are more"),
        (MAP.replace("@@", "@x"), "line 6: 'x' at x = 2 is no cell"),
        (MAP.replace("height 3", "height 6").replace("width 6", "width 3"), "height and width swapped"),
        (MAP.replace("width 6\n", ""), "gives no width"),
        (MAP.replace("height 3", "height 0"), "line 2: the height must be at least 1"),
        (SCENARIO, "not a map in a format that aspmapf reads"),
    ],
)
def test_bad_maps(tmp_path, yard, text, message):
    said = refusal(tmp_path / "clean.scen", map=written(tmp_path, "bad.map", text))
    assert said.startswith(str(tmp_path / "bad.map"))
    assert message in said


def test_size_limits(tmp_path):
    with open(tmp_path / "sparse.scen", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert "size limit" in refusal(tmp_path / "sparse.scen")
    written(tmp_path, "m.map", "height 400\nwidth 400\nmap\n" + ("." * 400 + "\n") * 400)
    rows = "".join(f"0 m.map 0 0 {n % 400} {n // 400} 0 0 0\n" for n in range(MAX_AGENTS + 1))
    assert f"line {MAX_AGENTS + 1}: the size limit is" in refusal(written(tmp_path, "many.scen", rows))


def test_a_grid_has_the_edges_of_its_definition():
    for seed in range(50):
        rng = np.random.default_rng(seed)
        blocked, water = rng.random((2, *rng.integers(1, 6, 2))) < 0.3
        graph = Graph.from_grid(blocked, water=water)
        cells = list(enumerate(graph.names(range(graph.size))))
        for vertex, (x, y) in cells:
            near = [(other, u, v) for other, (u, v) in cells if abs(u - x) + abs(v - y) == 1]
            assert graph.successors(vertex) == [
                other for other, u, v in near if water[y, x] or not water[v, u]
            ]
        assert graph.sources.tolist() == [vertex for vertex, _ in cells for _ in graph.successors(vertex)]
