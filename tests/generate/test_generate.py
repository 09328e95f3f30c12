import statistics
from collections import Counter
from itertools import product

import numpy as np
import pytest
from common import run_cli

from aspmapf import InputError, load
from aspmapf.generate.instances import generate
from aspmapf.generate.kinds import KINDS, SCENARIOS
from aspmapf.generate.random_choices import RandomChoices

FINGERPRINTS = {
    "empty random": "54186819e76977cc",
    "empty crossing": "2a7326af74f3d01d",
    "random random": "d636a62448429bd0",
    "random crossing": "a7401d11240856bb",
    "room random": "15bf282e67c094b4",
    "room crossing": "b22a008127a5ff1b",
    "maze random": "80159942ea3d2d13",
    "maze crossing": "6b039b0e1dc719dd",
    "warehouse random": "0b68b11a2714f7e3",
    "warehouse crossing": "099bc2a52ac84b50",
}
EVERY_SORT = pytest.mark.parametrize(("kind", "scenario"), list(product(KINDS, SCENARIOS)))


def make(kind="random", **changes):
    return generate(kind, **{"width": 24, "height": 17, "agents": 12, "seed": 1, **changes})


def distances(graph, source):
    found, queue = {source: 0}, [source]
    for vertex in queue:
        for target in graph.successors(vertex):
            if target not in found:
                found[target] = found[vertex] + 1
                queue.append(target)
    return found


def trip_lengths(instance):
    return [distances(instance.graph, s)[g] for s, g in zip(instance.starts, instance.goals, strict=True)]


@EVERY_SORT
def test_goals_are_distinct_reachable_and_away_from_starts(kind, scenario):
    for seed in range(8):
        width, height = 11 + 3 * seed, 30 - 3 * seed
        extra = {"density": 0.4} if kind == "random" else {}
        instance = make(kind, width=width, height=height, seed=seed, scenario=scenario, **extra)
        assert instance.graph.grid.shape == (height, width)
        assert len(set(instance.goals)) == 12
        assert min(trip_lengths(instance)) > 0


@EVERY_SORT
def test_fewer_agents_are_the_first_of_more(kind, scenario):
    many = make(kind, scenario=scenario, agents=60)
    for count in (1, 7, 33):
        assert make(kind, scenario=scenario, agents=count).fingerprint == many.first(count).fingerprint


@EVERY_SORT
def test_a_map_can_be_filled_and_no_more(kind, scenario):
    small = {"width": 9, "height": 6, "scenario": scenario}
    one = make(kind, agents=1, **small)
    room = len(distances(one.graph, one.starts[0]))
    assert len(set(make(kind, agents=room, **small).goals)) == room
    with pytest.raises(InputError, match=f"room for {room} "):
        make(kind, agents=room + 1, **small)


def test_a_seed_gives_the_same_instance_in_every_release():
    found = {f"{k} {s}": make(k, scenario=s).fingerprint for k, s in product(KINDS, SCENARIOS)}
    assert found == FINGERPRINTS
    assert make(seed=2).fingerprint != make(seed=1).fingerprint


def test_shuffles_are_uniform():
    counts = Counter(tuple(RandomChoices(seed, "test").shuffled(3)) for seed in range(1200))
    assert len(counts) == 6 and all(150 < count < 250 for count in counts.values())


@pytest.mark.parametrize("density", [0, 0.1, 0.35])
def test_density_is_the_exact_share_of_obstacles(density):
    assert np.sum(make(width=20, height=20, density=density).graph.grid < 0) == round(400 * density)


def test_agents_are_in_the_largest_region():
    for seed in range(10):
        instance = make(width=12, height=12, density=0.5, agents=2, seed=seed)
        sizes = [len(distances(instance.graph, vertex)) for vertex in range(instance.graph.size)]
        assert sizes[instance.starts[0]] == max(sizes)


@pytest.mark.parametrize("kind", ["room", "maze", "warehouse"])
def test_built_maps_have_walls_and_are_in_one_piece(kind):
    for seed, size in product(range(4), (1, 2, 3, 5)):
        graph = make(kind, width=20 + seed, seed=seed, **dict.fromkeys(KINDS[kind], size)).graph
        assert len(distances(graph, 0)) == graph.size < graph.grid.size


def test_a_narrow_maze_is_a_tree():
    graph = make("maze", width=21, height=15, corridor_width=1).graph
    assert len(graph.sources) == 2 * (graph.size - 1)


@pytest.mark.parametrize("kind", KINDS)
def test_crossing_agents_span_the_map_over_similar_distances(kind):
    instance = make(kind, width=32, height=32, agents=20, scenario="crossing")
    for index, agent in enumerate(instance.agents):
        axis, sense = index % 2, 1 if index % 4 < 2 else -1
        assert sense * (agent.goal[axis] - agent.start[axis]) >= 26
    crossing, plain = trip_lengths(instance), trip_lengths(make(kind, width=32, height=32, agents=20))
    assert statistics.stdev(crossing) < statistics.stdev(plain) / 3


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kind": "cave"}, "one of empty, random"),
        ({"kind": ["room"]}, "one of empty, random"),
        ({"scenario": "x"}, "random, crossing"),
        ({"width": 0}, "width takes a whole number"),
        ({"height": 2.5}, "height takes a whole number"),
        ({"agents": True}, "agents takes a whole number"),
        ({"seed": -1}, "seed takes a whole number from 0"),
        ({"width": 10**6}, "size limit"),
        ({"agents": 10**6}, "size limit"),
        ({"density": 20}, "such as 0.2"),
        ({"density": float("nan")}, "such as 0.2"),
        ({"density": 0.9999}, "room for 0"),
        ({"kind": "maze", "density": 0.1}, "density is for random maps"),
        ({"corridor_width": 2}, "for maze and warehouse maps"),
        ({"kind": "room", "room_size": 30}, "at least 61"),
        ({"kind": "warehouse", "width": 6}, "at least 7 x 4"),
    ],
)
def test_bad_values_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        make(**changes)


@pytest.mark.parametrize("suffix", ["scen", "yaml", "lp"])
def test_the_command_writes_what_generate_makes(tmp_path, suffix):
    path = tmp_path / f"rooms.{suffix}"
    done = run_cli("generate", "room", "--width", 15, "-k", 6, "--seed", 3, "--room-size", 3, "-o", path)
    assert done.returncode == 0, done.stderr
    made, read = make("room", width=15, height=15, agents=6, seed=3, room_size=3), load(path)
    assert (read.graph.size, len(read.graph.sources)) == (made.graph.size, len(made.graph.sources))
    assert [read.graph.find(agent.goal) for agent in made.agents] == read.goals
    assert [read.graph.find(agent.start) for agent in made.agents] == read.starts


@pytest.mark.parametrize("words", [["-o", "x.txt"], ["-k", "5000", "-o", "x.scen"], ["-o", "none/x.scen"]])
def test_the_command_refuses_without_writing(tmp_path, words):
    done = run_cli("generate", "empty", *words, cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_the_command_keeps_the_map_of_other_scenarios(tmp_path):
    (tmp_path / "x.map").write_text("precious")
    done = run_cli("generate", "empty", "-o", tmp_path / "x.scen")
    assert done.returncode == 2 and "another map" in done.stderr
    assert (tmp_path / "x.map").read_text() == "precious"
