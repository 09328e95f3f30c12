"""Graphs from networkx, and occupancy grids."""

import enum
import json
import pickle
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

import aspmapf
from aspmapf import Graph, InputError, Instance


@dataclass(frozen=True)
class Room:
    floor: int
    name: str


@pytest.mark.parametrize("build", [lambda graph: graph, Graph.from_networkx, Graph.from_edges])
def test_a_graph_keeps_its_direction_and_its_nodes(build):
    a, b, c = rooms = [Room(1, name) for name in "abc"]
    result = aspmapf.solve(Instance(build(nx.cycle_graph(rooms)), {"cart": (b, a)}))
    assert result.paths == {"cart": [b, a]} and result.paths["cart"][0] is b
    assert aspmapf.solve(Instance(build(nx.cycle_graph(rooms, nx.DiGraph)), [(b, a)])).paths == {
        "0": [b, c, a]
    }


def test_nodes_that_print_alike_stay_apart(tmp_path):
    nodes = [1, "1", (1, 2), "(1,2)", object(), 1.5, frozenset()]
    instance = Instance(nx.path_graph(nodes), [(nodes[0], nodes[-1])])
    result = aspmapf.solve(instance)
    assert (
        result.paths == {"0": nodes}
        and len(set(json.loads(json.dumps(result.to_dict()))["agents"][0]["path"])) == 7
    )
    for name in ("plan.json", "plan.yaml", "plan.lp"):
        aspmapf.save_plan(result, tmp_path / name)
        assert aspmapf.read_plan(tmp_path / name, instance) == result.paths
    assert aspmapf.validate(instance, {"0": [1, (1, 2)]}).place == (1, 2)


def test_a_grid_graph_takes_rules_and_turns_and_can_be_drawn_and_pickled(tmp_path):
    instance = Instance(nx.grid_2d_graph(3, 2), [((0, 0), (2, 0))])
    result = aspmapf.solve(instance, rules=":- at(A,(1,0),T).")
    assert result.paths == {"0": [(0, 0), (0, 1), (1, 1), (2, 1), (2, 0)]}
    assert aspmapf.solve(instance, turns=True).cost == 2
    assert pickle.loads(pickle.dumps(result)).paths == result.paths
    aspmapf.save_plan(result, tmp_path / "plan.svg")
    assert "sum of costs 4" in (tmp_path / "plan.svg").read_text()


def test_weights_are_steps_on_request_and_otherwise_get_a_warning():
    graph = nx.Graph([(0, 1, {"weight": 3.0}), (1, 2)])
    with pytest.warns(UserWarning, match='steps="weight"'):
        assert aspmapf.solve(Instance(graph, [(0, 2)])).cost == 2
    path = aspmapf.solve(Instance(Graph.from_networkx(graph, steps="weight"), [(0, 2)])).paths["0"]
    assert path == [0, "lane(0,1,1)", "lane(0,1,2)", 1, 2]
    with pytest.raises(InputError, match="no edge has the attribute 'length'"):
        Graph.from_networkx(graph, steps="length")


def test_the_edges_of_an_undirected_graph_are_still_one_way_but_get_a_warning(recwarn):
    with pytest.warns(UserWarning, match="one-way"):
        assert len(Graph.from_edges(nx.path_graph(3).edges).sources) == 2
    assert len(Graph.from_edges(nx.path_graph(3).edges, directed=False).sources) == 4
    assert len(Graph.from_edges(nx.path_graph(3, nx.DiGraph).edges()).sources) == 2
    assert not recwarn


def test_an_occupancy_grid_needs_a_threshold():
    occupancy = np.array([[0.1, 0.5, 0.9], [0.0, np.nan, -1]])
    with pytest.raises(InputError, match=r"\(0,0\) is 0.1.*threshold"):
        Graph.from_grid(occupancy)
    assert (Graph.from_grid(occupancy, threshold=0.5).grid >= 0).tolist() == [[1, 0, 0], [1, 0, 0]]
    assert Graph.from_grid([[0.0, 1.0, 100.0]]).size == 1
    assert Instance.from_grid([[0, 30, 100]], [((0, 0), (1, 0))], threshold=65).graph.size == 2


def test_members_of_a_string_enum_are_named_by_their_values(tmp_path):
    Place = enum.Enum("Place", {name.upper(): name for name in ("dock", "lift", "bay")}, type=str)
    instance = Instance(nx.path_graph(Place), {Place.LIFT: (Place.DOCK, Place.BAY)})
    result = aspmapf.solve(instance, rules=":- at(lift,lift,1).")
    assert result.cost == 3 and result.paths["lift"][-1] is Place.BAY
    for name in ("plan.yaml", "plan.lp"):
        aspmapf.save_plan(result, tmp_path / name)
        assert aspmapf.read_plan(tmp_path / name, instance) == result.paths


def test_of_parallel_edges_the_shortest_counts():
    roads = nx.MultiGraph([(0, 1, {"w": 4}), (1, 0, {"w": 2}), (0, 1, {"w": 3})])
    assert aspmapf.solve(Instance(Graph.from_networkx(roads, steps="w"), [(0, 1)])).cost == 2
    for edges in (roads.edges, roads.edges(data=True)):
        with pytest.raises(InputError, match="use Graph.from_networkx"):
            Graph.from_edges(edges, directed=False)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(UserWarning, match="weights are not read") as caught:
        Instance(nx.Graph([(0, 1, {"weight": 3})]), [(0, 1)])
    assert caught[0].filename == __file__


@pytest.mark.parametrize("threshold", [None, 0.5])
def test_a_masked_cell_is_blocked(threshold):
    cells = np.ma.masked_invalid([[0, np.nan, 0, 1]])
    cells[0, 2] = np.ma.masked
    assert Graph.from_grid(cells, threshold=threshold).grid.tolist() == [[0, -1, -1, -1]]
