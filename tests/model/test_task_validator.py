"""The validator's checks of tasks, against the exhaustive solver and a replay step by step."""

import random
from collections import Counter
from itertools import permutations, product

import pytest
from task_cases import drawn_case, solved_case
from task_exhaustive import AHEAD, COMPASS

from aspmapf import Closed, Graph, Instance, Stop, Task, validate
from aspmapf.model.validator import arrival_times

SEEDS = range(60)


def judged(instance, plan, settings, headings=None):
    rules = {name: value for name, value in settings.items() if name != "objective"}
    return validate(instance, plan, headings=headings, **rules)


def replayed(instance, plan, settings):
    """The kinds of all faults, and each agent's arrival. Starts and moves are taken to be right."""
    graph, kinds, arrivals, where = instance.graph, set(), [], []
    hidden = set(graph.names(range(graph.listed, graph.size)))
    end = max(map(len, plan.values())) + 12  # past every dwell and closure
    for agent in instance.agents:
        task, path = instance.tasks.get(agent.name, Task()), plan[agent.name]
        lasting = path + path[-1:] * (end - len(path))
        time = 0
        for at, dwell in task.stops:
            begins = [t for t in range(time, end) if lasting[t : t + dwell + 1] == [at] * (dwell + 1)]
            if not begins:
                kinds.add("stop")
                break
            time = begins[0] + dwell
        arrivals.append(next(t for t in range(time, end) if set(lasting[t:]) == {path[-1]}))
        where.append(lasting[: end if settings["at_goal"] == "stay" else arrivals[-1] + 1])
        if any(path[t] in hidden and path[t + 1] in path[t - 1 : t + 1] for t in range(1, len(path) - 1)):
            kinds.add("lane")
        if settings["turns"] and not can_turn(task.heading, path):
            kinds.add("turn")
        if any(at in where[-1][first : last + 1] for at, first, last in instance.closed):
            kinds.add("closed")
    if max(arrivals) > settings.get("max_steps", end):
        kinds.add("late")
    if not goals_hold(instance, plan, settings["assign"], hidden):
        kinds.add("goal")
    for one, other in permutations(where, 2):
        for time, place in enumerate(one):
            enters = time > 0 and one[time - 1] != place
            checks = {
                "vertex": other[time : time + 1] == [place],
                "swap": enters and other[time - 1 : time + 1] == [place, one[time - 1]],
                "follow": enters and settings["motion"] == "pebble" and other[time - 1 : time] == [place],
                "robust": enters and place in other[max(0, time - settings["robust"]) : time],
            }
            kinds.update(kind for kind, holds in checks.items() if holds)
    return kinds, arrivals


def can_turn(heading, path):
    ways = {heading}
    for (x, y), place in zip(path, path[1:], strict=False):
        if place == (x, y):
            ways = {COMPASS[(COMPASS.index(way) + turn) % 4] for way, turn in product(ways, (-1, 0, 1))}
        else:
            ways = {way for way in ways if AHEAD[way] == (place[0] - x, place[1] - y)}
    return bool(ways)


def goals_hold(instance, plan, assign, hidden):
    choices = {
        agent.name: instance.tasks[agent.name].potential_goals if agent.goal is None else [agent.goal]
        for agent in instance.agents
    }
    pool = [goal for goals in choices.values() for goal in goals]
    taken = [plan[name][-1] for name, goals in choices.items() if goals]
    for name, _, goal in instance.agents:
        place = plan[name][-1]
        if place in hidden or (choices[name] and place not in (pool if assign else choices[name])):
            return False
        if choices[name] and (assign or goal is None) and taken.count(place) > 1:
            return False
    return True


def compare(instance, plan, settings):
    """The kind of the validator's fault."""
    fault, (kinds, arrivals) = judged(instance, plan, settings), replayed(instance, plan, settings)
    assert fault.kind in kinds if fault else not kinds, (instance.tasks, plan, settings)
    assert fault or arrival_times(instance, plan) == arrivals
    return fault and fault.kind


def walk(rng, graph, path, steps):
    """The path, taken further at random."""
    path = list(path)
    for _ in range(steps):
        here = graph.find(path[-1])
        path.append(graph.name(rng.choice([here, here, *graph.successors(here)])))
    return path


def mutated(rng, graph, path):
    """With a wait more or less, a step aside and back, or another end."""
    time, kind = rng.randrange(len(path)), rng.randrange(4)
    head, tail, here = path[: time + 1], path[time + 1 :], graph.find(path[time])
    aside = [vertex for vertex in graph.successors(here) if here in graph.successors(vertex)]
    if kind == 0 and tail[:1] == head[-1:]:
        return head + tail[1:]
    if kind == 1 and aside:
        return head + graph.names([rng.choice(aside), here]) + tail
    return walk(rng, graph, head, rng.randint(0, 3)) if kind == 2 else head + head[-1:] + tail


def test_an_optimal_plan_is_valid_at_its_cost():
    for seed in SEEDS:
        instance, settings, best = solved_case(seed)
        if best:
            assert judged(instance, best.plan, settings, best.headings) is None, seed
            total = sum if settings["objective"] == "soc" else max
            assert total(arrival_times(instance, best.plan)) == best.cost, seed


def test_changed_plans_are_judged_as_by_a_replay():
    seen = Counter()
    for seed in SEEDS:
        rng, (instance, settings, best) = random.Random(seed), solved_case(seed)
        for _ in range(12 if best else 0):
            name = rng.choice(list(best.plan))
            plan = best.plan | {name: mutated(rng, instance.graph, best.plan[name])}
            seen[kind := compare(instance, plan, settings)] += 1
            total = sum if settings["objective"] == "soc" else max
            assert kind or total(arrival_times(instance, plan)) >= best.cost, seed
    assert set(seen) >= {None, "stop", "turn", "lane", "closed", "robust", "goal", "vertex"}


def test_random_walks_are_judged_as_by_a_replay():
    for seed in range(250):
        instance, settings = drawn_case(rng := random.Random(seed))
        plan = {
            name: walk(rng, instance.graph, [start], rng.randint(0, 5)) for name, start, _ in instance.agents
        }
        compare(instance, plan, settings)


def in_a_hall(*agents, closed=(), **tasks):
    return Instance.from_grid([[0] * 3] * 2, agents, tasks=tasks, closed=closed)


ACROSS = [(0, 0), (1, 0), (2, 0)]
CART = ("a", (0, 0), (2, 0))


@pytest.mark.parametrize(
    ("stops", "message"),
    [
        ([(1, 1)], "agent a misses stop 1 at (1,1): it is never there"),
        ([Stop((1, 0), 1)], "agent a misses stop 1 at (1,0): it is never there at 2 times in a row"),
        (
            [(1, 0), (0, 0)],
            "agent a misses stop 2 at (0,0): it is never there once stop 1 has ended, at time 1",
        ),
    ],
)
def test_a_missed_stop_is_named(stops, message):
    fault = validate(in_a_hall(CART, a=Task(stops=stops)), {"a": ACROSS})
    assert (fault.kind, str(fault)) == ("stop", message)


def test_a_dwell_on_the_goal_is_served_after_the_path_and_costs():
    instance = in_a_hall(CART, a=Task(stops=[(0, 0), (0, 0), Stop((2, 0), 2), Stop((2, 0), 1)]))
    assert validate(instance, {"a": ACROSS}) is None
    assert arrival_times(instance, {"a": ACROSS}) == [5]


@pytest.mark.parametrize(
    ("waits", "headings", "message"),
    [
        (2, None, None),
        (2, "west north east east east", None),
        (2, "west south east east east", None),
        (
            1,
            None,
            "moves east from (0,0) to (1,0) at time 2, but the turn from west takes 2 steps and it has had 1",
        ),
        (2, "east east east east east", "starts facing west, but faces east at (0,0) at time 0"),
        (2, "west east east east east", "turns from west to east in one step at (0,0) at time 1"),
        (2, "west west north east east", "faces north, but moves east at (1,0) at time 3"),
        (2, "west north east east south", "turns from east to south while it moves at (2,0) at time 4"),
        (2, "west north east east", "has no heading at (2,0) at time 4"),
    ],
)
def test_an_illegal_turn_is_named(waits, headings, message):
    instance, plan = in_a_hall(CART, a=Task(heading="west")), {"a": [(0, 0)] * waits + ACROSS}
    fault = validate(instance, plan, turns=True, headings=headings and {"a": headings.split()})
    assert (fault and (fault.kind, str(fault))) == (message and ("turn", f"agent a {message}"))
    assert validate(instance, plan) is None


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("u 1 1 2 v", "agent a waits at lane(u,v,1) at time 2, on a long edge"),
        ("u 1 2 1 u", "agent a turns round at lane(u,v,2) at time 3, on a long edge"),
        ("u 1", "agent a ends at lane(u,v,1) at time 1, on a long edge"),
        ("u v", "agent a moves from u to v at time 1, along no edge"),
    ],
)
def test_a_fault_on_a_long_edge_is_named(path, message):
    graph = Graph.from_edges([("u", "v", 3)], directed=False)
    instance = Instance(graph, [("a", "u", None)], tasks={"a": Task(potential_goals=[])})
    places = [f"lane(u,v,{word})" if word.isdigit() else word for word in path.split()]
    assert str(validate(instance, {"a": places})) == message


def test_a_closed_place_holds_for_a_parked_agent_but_not_for_one_that_has_left():
    instance = in_a_hall(CART, closed=[Closed((2, 0), 7, 9)])
    assert (
        str(validate(instance, {"a": ACROSS}))
        == "agent a is at (2,0) at time 7, while it is closed, from 7 to 9"
    )
    assert validate(instance, {"a": ACROSS}, at_goal="vanish") is None
    assert validate(in_a_hall(CART, closed=[Closed((2, 0), 0, 2)]), {"a": ACROSS}, at_goal="vanish").time == 2


def test_following_too_soon_is_named():
    instance, plan = in_a_hall(CART, ("b", (0, 1), (0, 0))), {"a": ACROSS, "b": [(0, 1), (0, 1), (0, 0)]}
    assert validate(instance, plan, robust=1) is None
    message = "agent b enters (0,0) at time 2, where agent a was at time 0, which is too soon for --robust"
    assert str(validate(instance, plan, robust=2)) == message


@pytest.mark.parametrize(
    ("listed", "end", "assign", "message"),
    [
        ([(2, 1)], (1, 1), False, "agent b ends at (1,1) at time 5, which is not one of its potential goals"),
        ([(2, 1)], (1, 1), True, "agent b ends at (1,1) at time 5, which is not a goal"),
        ([(2, 0), (2, 1)], (2, 0), False, "agents a and b both take the goal (2,0)"),
        ([(2, 1)], (2, 0), True, "agents a and b both take the goal (2,0)"),
        ([], (2, 0), True, None),
    ],
)
def test_a_wrong_goal_is_named(listed, end, assign, message):
    instance = in_a_hall(CART, ("b", (2, 1), None), b=Task(potential_goals=listed))
    fault = validate(instance, {"a": ACROSS, "b": [(2, 1)] * 5 + [end]}, at_goal="vanish", assign=assign)
    assert (fault and (fault.kind, str(fault))) == (message and ("goal", message))
