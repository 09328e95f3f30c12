"""Tiny seeded instances with the tasks mixed at random, and settings to solve them under."""

import random
from functools import cache
from itertools import count

from task_exhaustive import COMPASS, TooLarge, witness

from aspmapf import Closed, Graph, Instance, Stop, Task

_MOST_NODES = 8_000  # keeps every case quick for the exhaustive solver


def random_case(seed):
    """An instance and its settings. Most cases have a plan, and in most of those the agents meet."""
    instance, settings, _ = solved_case(seed)
    return instance, settings


def solved_case(seed):
    """`random_case`, with the exhaustive solver's `Witness` or None. Drawing a case finds it anyway."""
    instance, settings, best = _case(seed)
    return instance, dict(settings), best


@cache
def _case(seed):
    rng = random.Random(seed)
    any_case = rng.random() < 0.3
    for attempt in count():
        instance, settings = drawn_case(rng)
        try:
            best = witness(instance, **settings, most_nodes=_MOST_NODES)
        except TooLarge:
            continue
        if any_case or (best and (attempt > 3 or _meet(best.plan))):
            return instance, settings, best


def _meet(plan):
    visited = [set(path) for path in plan.values()]
    return sum(map(len, visited)) > len(set().union(*visited)) + 1


def drawn_case(rng):
    """Without any search, so it may be unsolvable, or too large for the exhaustive solver."""
    agents, on_grid = rng.choice([1, 2, 2, 2, 2, 2, 3, 3, 3, 3]), rng.random() < 0.6
    while (graph := _grid(rng) if on_grid else _roadmap(rng)).listed <= agents:
        pass
    settings = {
        "objective": rng.choice(["soc", "soc", "makespan"]),
        "motion": rng.choice(["parallel", "parallel", "parallel", "pebble"]),
        "at_goal": rng.choice(["stay", "stay", "vanish"]),
        "assign": rng.random() < 0.2,
        "turns": on_grid and rng.random() < 0.45,
        "robust": rng.choice([0, 0, 0, 0, 1, 2, 2, 3]),
    }
    if rng.random() < 0.15:
        settings["max_steps"] = rng.randint(2, 10)
    places = graph.names(range(graph.listed))
    starts = rng.sample(places, agents)
    shared = rng.random() < (0.4 if settings["at_goal"] == "vanish" else 0.03)
    goals = rng.choices(places[:3], k=agents) if shared else rng.sample(places, agents)
    # Each kind of task is absent from many cases, so that a failure points to its cause.
    with_stops, with_choices = rng.random() < 0.6, rng.random() < 0.4
    pool = rng.sample(places, rng.randint(1, min(agents + 2, len(places))))
    listed, tasks = [], {}
    for name, start, goal in zip("abc", starts, goals, strict=False):
        stops = _stops(rng, [start, goal, *goals, *places]) if with_stops else []
        choices = _choices(rng, pool, places) if with_choices and rng.random() < 0.75 else None
        heading = rng.choice(COMPASS) if settings["turns"] else "east"
        tasks[name] = Task(stops=stops, heading=heading, potential_goals=choices)
        listed.append((name, start, goal if choices is None else None))
    everywhere = [*starts, *goals, *graph.names(range(graph.size))]
    closed = [_closure(rng, everywhere, starts) for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 3]))]
    return Instance(graph, listed, tasks=tasks, closed=closed), settings


def _grid(rng):
    width, height = rng.choice([(2, 2), (2, 3), (3, 2), (3, 3), (3, 3), (4, 2), (4, 3), (5, 2)])
    return Graph.from_grid([[rng.random() < 0.15 for _ in range(width)] for _ in range(height)])


def _roadmap(rng):
    names, directed = [f"v{index}" for index in range(rng.randint(3, 6))], rng.random() < 0.5
    ring = list(zip(names, names[1:] + names[:1], strict=True))
    pairs = ring[not directed and rng.random() < 0.4 :]
    pairs += [(v, u) for u, v in pairs if rng.random() < 0.5]
    pairs += [tuple(rng.sample(names, 2)) for _ in range(rng.randint(0, 3))]
    lengths = rng.choice([[1], [1, 1, 2], [1, 1, 2, 3], [1, 1, 2, 3, 4]])
    steps = {frozenset(pair): rng.choice(lengths) for pair in pairs}
    edges = [(*pair, steps[frozenset(pair)]) for pair in pairs]
    return Graph.from_edges(edges, directed=directed, vertices=names)


def _stops(rng, places):
    stops = []
    for _ in range(rng.choice([0, 1, 1, 2, 2, 3])):
        place = stops[-1].at if stops and rng.random() < 0.2 else rng.choice(places)
        stops.append(Stop(place, rng.choice([0, 0, 1, 2])))
    return stops


def _choices(rng, pool, places):
    kind = rng.random()
    if kind < 0.2:
        return []
    return pool if kind < 0.6 else rng.sample(places, rng.randint(1, min(3, len(places))))


def _closure(rng, places, starts):
    place, first = rng.choice(places), rng.randint(0, 6)
    if place in starts and rng.random() < 0.9:
        first = max(first, 1)
    return Closed(place, first, first + rng.randint(0, 3))
