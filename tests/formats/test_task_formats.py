"""Tasks in YAML and in facts, and headings in plans."""

import random
from dataclasses import replace

import pytest
from format_support import AWKWARD_NAMES, mutated, refusal, result_of, written

from aspmapf import Closed, Graph, InputError, Instance, Stop, Task, load, save_instance, save_plan, validate
from aspmapf.formats.plans import read_stored, render
from aspmapf.model.names import show
from aspmapf.model.tasks import HEADINGS

GRID = """map: {dimensions: [4, 2], obstacles: [[1, 1]]}
closed:
  - {at: [2, 0], to: 1}
agents:
  - name: cart
    start: [0, 0]
    heading: south
    stops: [[3, 0], {at: [2, 1], dwell: 2}]
    goal: [2, 1]
  - name: tug
    start: [3, 1]
    potentialGoals: [[0, 1], [3, 1]]
"""
ROADMAP = """roadmap:
  undirected: true
  edges:
    - [dock, Lift, 3]
    - [Lift, store]
agents:
  - {name: cart, start: dock, goal: store}
"""
FACTS = "vertex(a). vertex(b). vertex(c). edge(a,b). edge(b,a). edge(b,c).\nagent(1). start(1,a).\n"
GOAL = "goal(1,c). "
TOUR = {
    "cart": [(0, 0), (0, 0), (1, 0), (2, 0), (3, 0), *[(3, 0)] * 2, (2, 0), (2, 0), *[(2, 1)] * 3],
    "tug": [(3, 1)],
}


def meaning(instance):
    """With every place as text, and a lane's places by its ends and their distance from the first."""
    graph = instance.graph
    names = [show(name) for name in graph.names(range(graph.listed))]
    names += [
        (names[lane.source], names[lane.target], i) for lane in graph.lanes for i in range(1, lane.steps)
    ]
    agents = [
        (agent.name, show(agent.start), agent.goal and show(agent.goal), heading)
        for agent, heading in zip(instance.agents, instance.headings, strict=True)
    ]
    return (
        set(names),
        {(names[u], names[v], steps) for u, v, steps in graph.listed_edges()},
        agents,
        [[(names[vertex], dwell) for vertex, dwell in stops] for stops in instance.stops],
        [listed and {names[vertex] for vertex in listed} for listed in instance.potential_goals],
        {(names[vertex], first, last) for vertex, first, last in instance.closures},
    )


def random_tasks(seed):
    rng = random.Random(seed)
    if seed % 2:
        graph = Graph.from_grid([[0, 0, 0], [0, rng.random() < 0.5, 0], [0, 0, 0]])
    else:
        names = rng.sample(AWKWARD_NAMES, 5)
        pairs = [rng.sample([u, v], 2) for i, u in enumerate(names) for v in names[:i] if rng.random() < 0.6]
        edges = [(*pair, rng.choice([1, 1, 2, 4])) for pair in pairs]
        edges += [(v, u, steps) for u, v, steps in edges if rng.random() < 0.3]
        graph = Graph.from_edges(edges, vertices=names, directed=seed % 4 == 0)
    places, agents, tasks = graph.names(range(graph.listed)), [], {}
    for name, start in zip(rng.sample(AWKWARD_NAMES, 3), rng.sample(places, 3), strict=True):
        listed = rng.choice([None, rng.sample(places, rng.randint(0, 3))])
        stops = [Stop(rng.choice(places), rng.choice([0, 0, 3])) for _ in range(rng.choice([0, 1, 12]))]
        tasks[name] = Task(stops=stops, heading=rng.choice(list(HEADINGS)), potential_goals=listed)
        agents.append((name, start, rng.choice(places) if listed is None else None))
    shut = rng.sample(range(graph.size if seed % 8 == 0 else graph.listed), rng.randint(0, 2))
    closed = [Closed(graph.name(vertex), rng.randint(0, 3), rng.randint(3, 9)) for vertex in shut]
    return Instance(graph, agents, tasks=tasks, closed=closed)


@pytest.mark.parametrize("suffixes", [(".yaml", ".lp", ".yaml"), (".lp", ".yaml", ".lp")])
def test_round_trips_keep_every_task(tmp_path, suffixes):
    for seed in range(40):
        instance = original = random_tasks(seed)
        for suffix in suffixes:
            assert save_instance(instance, tmp_path / f"a{suffix}") == []
            instance = load(tmp_path / f"a{suffix}")
            assert meaning(instance) == meaning(original), seed
            assert instance.notes == ()


def test_a_closed_place_on_a_lane_between_terms_survives_yaml(tmp_path):
    text = "vertex(f(1);(2,0)). edge(f(1),(2,0),4). closed(lane((2,0),f(1),1),0,2). agent(1). start(1,f(1))."
    instance = load(written(tmp_path, "a.lp", text + "anywhere(1)."))
    save_instance(instance, tmp_path / "a.yaml")
    assert meaning(load(tmp_path / "a.yaml")) == meaning(instance)
    assert meaning(instance)[-1] == {(("f(1)", "(2,0)", 3), 0, 2)}


def test_yaml_tasks(tmp_path):
    path = written(tmp_path, "a.yaml", GRID)
    cart = Task(stops=(Stop((3, 0)), Stop((2, 1), 2)), heading="south")
    assert load(path).tasks == {"cart": cart, "tug": Task(potential_goals=((0, 1), (3, 1)))}
    first = load(path, agents=1)
    assert (first.tasks, first.closed) == ({"cart": cart}, (Closed((2, 0), 0, 1),))


@pytest.mark.parametrize(
    ("keys", "goal", "listed", "noted"),
    [
        ("potentialGoals: []", None, (), False),
        ("potentialGoals: [store], goal: null", None, (2,), False),
        ("potentialGoals: [], goal: store", "store", None, False),
        ("potentialGoals: [Lift, nowhere], goal: store", "store", None, True),
        ("potentialGoals: null, stops: ~, heading: null, goal: store", "store", None, False),
    ],
)
def test_a_goal_holds_beside_potential_goals(tmp_path, keys, goal, listed, noted):
    instance = load(written(tmp_path, "a.yaml", ROADMAP.replace("goal: store", keys)))
    assert (instance.agents[0].goal, instance.potential_goals[0], bool(instance.notes)) == (
        goal,
        listed,
        noted,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID.replace(", to: 1", ", from: 1"), "line 3: the closed place (2,0) needs `to`"),
        (GRID.replace("to: 1", "from: 2, to: 1"), "line 3: (2,0) is closed from 2 to 1"),
        (GRID.replace("to: 1", "to: soon"), "line 3: `to` must be a whole number"),
        (GRID.replace("to: 1", "until: 1"), "line 3: unknown key 'until' in a closed place"),
        (GRID.replace("at: [2, 0]", "at: [1, 1]"), "line 3: the closed place (1,1) is an obstacle"),
        (GRID.replace("{at: [2, 0], to: 1}", "[2, 0]"), "line 3: a closed place, such as"),
        (GRID.replace("south", "sout"), "line 7: a heading is east, south, west or north, not 'sout'; did"),
        (GRID.replace("dwell: 2", "dwell: -2"), "line 8: dwell must be from 0 to"),
        (GRID.replace("[[3, 0], {", "[[1, 1], {"), "line 5: agent cart: the stop (1,1) is an obstacle"),
        (GRID.replace("[[0, 1], [3, 1]]", "[0, 1]"), "line 12: potentialGoals must be a list of cells"),
        (GRID.replace("[[0, 1], [3, 1]]", ""), "line 10: agent tug has no goal"),
        (ROADMAP.replace("3]", "0]"), "line 4: the edge from dock to Lift takes a whole number of steps"),
        (ROADMAP.replace("3]", "1.5]"), "line 4: an edge's steps must be a whole number"),
        (
            ROADMAP.replace("Lift, store", "Lift, dock"),
            "line 5: the edge between Lift and dock is given with 3",
        ),
    ],
)
def test_yaml_refusals(tmp_path, text, message):
    assert message in refusal(written(tmp_path, "a.yaml", text))


@pytest.mark.parametrize("rule", ["", "vertex(V) :- start(_,V)."])
def test_fact_tasks(tmp_path, rule):
    more = "stop(1,10,a). stop(1,9,c,2). stop(1,-1,b). heading(1,west). closed(b,1,2). edge(b,a,3). "
    instance = load(
        written(tmp_path, "a.lp", FACTS + more + "goal(1,b). potential_goal(1,a). goal(1,c)." + rule)
    )
    stops = (Stop("b"), Stop("c", 2), Stop("a"))
    assert instance.tasks["1"] == Task(stops=stops, heading="west", potential_goals=("b", "c", "a"))
    assert meaning(instance)[1] == {("a", "b", 3), ("b", "a", 3), ("b", "c", 1)}
    assert (instance.closed, instance.notes) == ((Closed("b", 1, 2),), ())


def test_a_single_goal_holds_beside_anywhere(tmp_path):
    instance = load(written(tmp_path, "a.lp", FACTS + GOAL + "anywhere(1)."))
    assert (instance.agents[0].goal, instance.tasks, instance.notes) == ("c", {}, ())


def test_a_predicate_that_a_rule_reads_stays_the_files_own(tmp_path):
    more = "edge(c,a,7). { closed(x,y,z) }. heading(1,north).\nedge(U,V) :- edge(U,V,_).\n:- closed(a,b,_)."
    instance = load(written(tmp_path, "a.lp", FACTS + GOAL + more))
    assert ("c", "a", 1) in meaning(instance)[1] and not instance.closed and instance.headings == ["north"]
    assert [note.split(",")[0] for note in instance.notes] == [
        "the rule on line 4 reads edge/3",
        "the rule on line 5 reads closed/3",
    ]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (GOAL + "stop(1,1,a).\nstop(1, 1, b, 2).", "line 4: agent 1 has two stops numbered 1"),
        (
            GOAL + "% stop(1,x,a)\nstop(1,x,a).",
            "line 4: stop(1,x,a): the stop's number must be a whole number",
        ),
        (GOAL + "stop(1,1,a,-1).", "line 3: stop(1,1,a,-1): a dwell time is a whole number from 0"),
        (GOAL + "stop(1,1,d).", "line 3: agent 1: the stop d is not a vertex"),
        (GOAL + "stop(2,1,a).", "line 3: stop(2,1,a) is given, but agent(2) is not"),
        (GOAL + "heading(1,up).", "line 3: heading(1,up): a heading is east"),
        (GOAL + "heading(1,east). heading(1,west).", "line 3: agent 1 has two headings"),
        (GOAL + "closed(d,0,1).", "line 3: closed(d,0,1) names d, which is not a vertex"),
        (GOAL + "closed(a,2,1).", "line 3: closed(a,2,1): a is closed from 2 to 1"),
        (GOAL + "edge(a,b,2).\nedge(b,a,3).", "line 4: edge(b,a,3): the edge is also given with 2 steps"),
        (GOAL + "edge(a,d,2).", "line 3: edge(a,d,2) names d"),
        (GOAL + "goal(1,b). anywhere(1).", "line 3: agent 1 has both anywhere(1) and goals"),
        ("anywhere(1). agent(A) :- anywhere(A).", "agent 1 has no goal; the rule on line 3 reads anywhere/1"),
    ],
)
def test_fact_refusals(tmp_path, more, message):
    assert message in refusal(written(tmp_path, "a.lp", FACTS + more))


def test_damaged_tasks_are_read_or_refused(tmp_path):
    save_instance(random_tasks(8), tmp_path / "a.lp")
    samples = [("a.yaml", GRID, 150), ("a.yaml", ROADMAP, 100), ("a.lp", (tmp_path / "a.lp").read_text(), 15)]
    rng = random.Random(0)
    for name, text, count in samples:
        for _ in range(count):
            try:
                load(written(tmp_path, name, mutated(text, rng)))
            except InputError as error:
                assert str(error).startswith(str(tmp_path)) and "crashed" not in str(error)


def test_a_scenario_refuses_tasks_by_name(tmp_path):
    with pytest.raises(InputError, match="cannot hold stops or potential goals or closed places or headings"):
        save_instance(load(written(tmp_path, "a.yaml", GRID)), tmp_path / "a.scen")
    assert not (tmp_path / "a.map").exists()


@pytest.mark.parametrize("format", ["json", "yaml", "facts", "paths", "visualizer", "asprilo"])
def test_a_plan_with_turns_and_a_last_dwell_reads_back_valid(tmp_path, format):
    instance = load(written(tmp_path, "a.yaml", GRID))
    result = result_of(instance, TOUR.values(), turns=True)
    save_plan(result, tmp_path / "plan", format=format)
    stored = read_stored(tmp_path / "plan", instance)
    assert result.headings and stored.headings == (
        result.headings if format in ("json", "yaml", "facts") else None
    )
    assert validate(instance, stored.paths, turns=True, headings=stored.headings) is None


@pytest.mark.parametrize("format", ["json", "yaml", "facts"])
def test_a_plan_along_a_lane_reads_back(tmp_path, format):
    instance = load(written(tmp_path, "a.yaml", ROADMAP))
    result = result_of(instance, [["dock", 'lane(dock,"Lift",1)', 'lane("Lift",dock,1)', "Lift", "store"]])
    save_plan(result, tmp_path / "plan", format=format)
    assert read_stored(tmp_path / "plan", instance).paths == result.paths
    assert validate(instance, result.paths) is None


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("json", '"south", ', "", 'the "headings" of agent cart must be a list as long as'),
        (
            "json",
            '"west"',
            '"left"',
            "the heading of agent cart at time 6 must be east, south, west or north",
        ),
        ("json", '"turns": true', '"turns": 1', "turns must be true or false"),
        ("json", '"robust": 0', '"robust": 1000', "--robust takes a whole number from 0 to"),
        ("yaml", "      heading: south\n", "", "line 7: the heading of agent cart at time 0 must be"),
        ("facts", " facing(cart,east,1).", "", "agent cart has no heading at time 1"),
    ],
)
def test_bad_headings_and_settings_are_refused(tmp_path, format, old, new, message):
    instance = load(written(tmp_path, "a.yaml", GRID))
    text = render(result_of(instance, TOUR.values(), turns=True), format).replace(old, new, 1)
    assert message in refusal(written(tmp_path, "plan", text), read_stored, instance=instance)


@pytest.mark.parametrize(
    "text",
    [
        "schedule: {cart: [{v: dock, t: 0, heading: 90}]}",
        "Answer: 1\nat(cart,dock,0) facing(cart,(1,0),0) facing(cart,east,1)",
        "facing(cart,dock,0). at(A,V,T) :- facing(A,V,T).",
    ],
)
def test_another_meaning_of_a_heading_is_passed_over(tmp_path, text):
    stored = read_stored(written(tmp_path, "plan", text), load(written(tmp_path, "a.yaml", ROADMAP)))
    assert (stored.paths, stored.headings) == ({"cart": ["dock"]}, None)


def test_json_keeps_the_outcome(tmp_path):
    instance = load(written(tmp_path, "a.yaml", GRID))
    save_plan(
        replace(result_of(instance, TOUR.values(), robust=2), cost=10, lower_bound=9), tmp_path / "plan"
    )
    stored = read_stored(tmp_path / "plan", instance)
    assert (stored.status, stored.lower_bound, stored.gap, stored.robust) == ("feasible", 9, 0.1, 2)
