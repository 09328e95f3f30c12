"""Stops from a seed, and agents on a user's own map."""

import pytest

from aspmapf import Graph, InputError, Instance, load
from aspmapf.cli.main import main
from aspmapf.generate.instances import generate
from aspmapf.generate.stops import with_stops

# A pond, and to the right of a wall a part that is smaller than the left one.
SITE = "type octile\nheight 3\nwidth 6\nmap\nWW..T.\n....T.\n....T.\n"


def make(**changes):
    return generate("random", **{"width": 9, "height": 7, "agents": 6, "seed": 1, "density": 0.35, **changes})


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.map").write_text(SITE)
    return tmp_path


def test_stops_are_distinct_and_reachable_and_change_nothing_else():
    for seed in range(10):
        instance = make(seed=seed, stops=4, dwell=2)
        assert instance.agents == make(seed=seed).agents
        reached = [instance.starts[0]]
        for vertex in reached:
            reached += set(instance.graph.successors(vertex)) - set(reached)
        for start, goal, stops in zip(instance.starts, instance.goals, instance.stops, strict=True):
            assert len(set(stops) & {(vertex, 2) for vertex in reached if vertex not in (start, goal)}) == 4


def test_fewer_agents_and_stops_are_the_first_of_the_same():
    assert make(agents=3, stops=2).stops == [stops[:2] for stops in make(stops=5).stops[:3]]
    assert make(stops=2, dwell=1).fingerprint == "1bc5b85fcbf1e9b8"


def test_on_a_roadmap_a_stop_is_a_listed_vertex_with_a_way_back():
    edges = [("a", "b", 3), ("b", "c"), ("c", "a"), ("c", "pit")]
    instance = Instance(Graph.from_edges(edges), [("x", "a", "b")])
    assert [stop.at for stop in with_stops(instance, 3, 0, 0).tasks["x"].stops] == ["c", "a", "b"]
    with pytest.raises(InputError, match=r"too many stops \(4\): agent x has room for 3"):
        with_stops(instance, 4, 0, 0)


@pytest.mark.parametrize("name", ["x.yaml", "x.lp"])
def test_the_command_writes_the_stops(site, name):
    words = "generate random --width 9 --height 7 --density 0.35 -k 6 --seed 1 --stops 2 --dwell 1 -o"
    assert main([*words.split(), name]) == 0
    assert load(name).fingerprint == make(stops=2, dwell=1).fingerprint


def test_agents_on_a_users_map_keep_to_its_largest_part(site):
    assert main(["generate", "--map", "site.map", "-k", "10", "-o", "site.scen"]) == 0
    assert (site / "site.map").read_text() == SITE
    land = {(x, y) for x in range(4) for y in range(3)} - {(0, 0), (1, 0)}
    assert {agent.start for agent in load("site.scen").agents} == land


def test_the_grid_of_an_instance_gets_the_agents_of_the_same_seed(site):
    for words in ("room --width 11 -o a.lp", "--map a.lp --seed 3 -o b.yaml", "--map b.yaml -o c.lp"):
        assert main(["generate", *words.split()]) == 0
    assert load("b.yaml").starts != load("a.lp").starts
    assert (site / "c.lp").read_text() == (site / "a.lp").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("empty --stops 1 -o x.scen", "a MovingAI scenario cannot hold stops"),
        ("empty --dwell 1 -o x.yaml", "needs stops"),
        ("empty --stops -1 -o x.yaml", "stops takes a whole number from 0"),
        ("empty --stops 1 --dwell 5000 -o x.yaml", "dwell takes a whole number from 0 to 1,000"),
        ("--map site.map --stops 11 -o x.yaml", "too many stops (11)"),
        ("-o x.yaml", "give either a KIND of map"),
        ("empty --map site.map -o x.yaml", "give either a KIND of map"),
        ("--map site.map --width 8 -o x.yaml", "--width shapes a new map"),
        ("--map none.map -o x.yaml", "none.map"),
    ],
)
def test_the_command_refuses_without_writing(site, capsys, words, cause):
    assert main(["generate", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert [file.name for file in site.iterdir()] == ["site.map"]
