"""Tasks as the Python API takes them."""

import re

import pytest

from aspmapf import Closed, Graph, InputError, Instance, Stop, Task, validate

GRID = [[0, 0, 0], [0, 1, 0]]
CART = [("a", (0, 0), (2, 0))]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (Task(stops=[(1, 1)]), "agent a: the stop (1,1) is an obstacle"),
        (Task(stops=[(5, 0)]), "the stop (5,0) is off the map"),
        (Task(stops=(1, 0)), "the stop 1 "),
        (Task(stops=[None]), "the stop None "),
        (Task(stops=Stop((1, 0))), "the stops are a list"),
        (Task(stops=None), "the stops are a list"),
        (Task(stops=[Stop((1, 0), -1)]), "a dwell time is a whole number from 0"),
        (Task(stops=[Stop((1, 0), 1.5)]), "a dwell time is a whole number from 0"),
        (Task(stops=[(1, 0)] * 1001), "the size limit is 1,000 stops"),
        (Task(heading="East"), "a heading is east, south, west or north, not 'East'"),
        (Task(heading=["east"]), "a heading is east"),
        (Task(potential_goals=[(1, 1)]), "the potential goal (1,1) is an obstacle"),
        (Task(potential_goals="dock"), "the potential goals are a list"),
        ({"stops": []}, "tasks is a mapping from the name of an agent to its Task"),
    ],
)
def test_a_bad_task_is_refused(given, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Instance.from_grid(GRID, CART, tasks={"a": given})


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"tasks": {"b": Task()}}, "there is a task for b, which is no agent"),
        ({"closed": [Closed((1, 1), 0, 1)]}, "the closed place (1,1) is an obstacle"),
        ({"closed": [Closed((1, 0), 3, 1)]}, "ends before it begins"),
        ({"closed": [Closed((1, 0), -1, 1)]}, "is a whole number from 0"),
        ({"closed": [Closed((1, 0), 0, None)]}, "is a whole number from 0"),
        ({"closed": [(1, 0)]}, "a closed place is Closed(at, first, last)"),
        ({"closed": Closed((1, 0), 0, 1)}, "a closed place is Closed(at, first, last)"),
    ],
)
def test_bad_names_and_closed_places_are_refused(given, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Instance.from_grid(GRID, CART, **given)


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ([("u", "v", 0)], "the edge from u to v takes a whole number of steps from 1"),
        ([("u", "v", "2")], "the edge from u to v takes a whole number of steps from 1"),
        ([("u", "u", 2)], "is a loop"),
        ([("u", "v", 2), ("v", "u")], "is given with 2 and with 1 steps"),
        ([("u", "v", 2, 3)], "an edge is a pair of vertices"),
        ([("u", "v", 2), ("u", "lane(u,v,1)")], "is the name of a vertex, and of a place on a long edge"),
    ],
)
def test_a_bad_edge_is_refused(edges, words):
    with pytest.raises(InputError, match=re.escape(words)):
        Graph.from_edges(edges)


def test_a_long_edge_has_no_place_to_stand_and_no_turns():
    graph = Graph.from_edges([("u", "v", 2)])
    with pytest.raises(InputError, match="is on a long edge, where nobody can stand"):
        Instance(graph, [("a", "u", "v")], tasks={"a": Task(stops=["lane(u,v,1)"])})
    with pytest.raises(InputError, match="--turns needs a grid, and this has long edges"):
        validate(Instance(graph, [("a", "u", "u")]), {"a": ["u"]}, turns=True)


def test_only_tasks_change_a_fingerprint():
    plain = Instance.from_grid(GRID, CART).fingerprint
    assert plain == Instance.from_grid(GRID, CART, tasks={"a": Task()}).fingerprint == "1fca5474aea2d300"
    assert Instance(Graph.from_edges([("u", "v", 1)]), [("u", "v")]).fingerprint == "d5739e0685b3a0ad"
    tasks = [Task(stops=[(1, 0)]), Task(stops=[Stop((1, 0), 1)]), Task(heading="west")]
    others = [Instance.from_grid(GRID, CART, tasks={"a": task}) for task in tasks]
    others.append(Instance.from_grid(GRID, CART, closed=[Closed((1, 0), 0, 0)]))
    assert len({plain, *(instance.fingerprint for instance in others)}) == 5
