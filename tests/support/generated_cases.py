"""A seed becomes a case: a tiny instance, a method, and generated rules or edits."""

import random
from importlib.util import find_spec
from itertools import count

from common import OBJECTIVES, random_instance
from edit_generator import generate_edit
from exhaustive import optimum
from judgement import Case
from reference import Meaning, cost_of, term
from rule_generator import Scene, generate_rules

# Every method that takes rules, but for `core`.
PUBLISHED = [
    {"strategy": "iterative"},
    {"strategy": "iterative", "horizons": "global"},
    {"strategy": "iterative", "no_reach": True},
    {"strategy": "jump", "objective": "soc"},
    {"strategy": "jump", "objective": "soc", "encoding": "move", "horizons": "global"},
    {"encoding": "move"},
    {"encoding": "pass", "no_reach": True},
    {"encoding": "pass"},
    {"encoding": "shift", "horizons": "global"},
    {"encoding": "shift"},
    {"encoding": "pass-graph"},
    {"backend": "sat"},
    {"backend": "sat", "strategy": "jump", "objective": "soc"},
    {"prune": "prune-and-cut", "objective": "makespan"},
    {"prune": "makespan-add", "objective": "makespan"},
    {"prune": "combined", "objective": "makespan"},
]
NEAR, LATER, FAR, VERY_FAR = range(2, 10), range(10, 26), range(26, 80), range(100, 320)
_FIRST_LIMIT = 12  # few plans on these instances take longer, unless a rule makes them wait
_HAS_SAT = find_spec("pysat") is not None


def rule_case(seed):
    rng = random.Random(f"rules {seed}")
    times = rng.choices([NEAR, LATER, FAR, VERY_FAR], [52, 36, 9.5, 2.5])[0]
    # A long wait is one question for each step to the published methods, and costly with many agents.
    published, agents = {
        NEAR: (0.6, [1, 1, 2, 2, 2, 2, 3]),
        LATER: (0.25, [1, 1, 1, 2]),
        FAR: (0.1, [1, 1, 1, 2]),
        VERY_FAR: (0, [1]),
    }[times]
    settings = _settings(rng, published, stay=0.55 if times is NEAR else 0.85)
    instance = solvable_instance(rng, rng.choice(agents), settings)
    rules = _biting_rules(rng, instance, settings["at_goal"] == "stay", times)
    if rng.random() < 0.2:
        steps = max(1, rules.named + rng.randint(-5, 3)) if rng.random() < 0.7 else rng.randint(1, 12)
        settings["max_steps"] = steps
        text = rules.capped if rng.random() < 0.15 else rules.bounded  # a rule may use `horizon`
        return Case(instance, settings, Meaning.of(settings, text=text), (steps,), text)
    meaning = Meaning.of(settings, **_for_ever(rules))
    return Case(instance, settings, meaning, limits(rules.named + rules.lag), rules.text, rules.everyday)


def edit_case(seed):
    rng = random.Random(f"edits {seed}")
    settings = _settings(rng, 0.4, stay=0.6)
    instance = solvable_instance(rng, rng.choice([2, 2, 2, 3]), settings, contested=True)
    edit = generate_edit(rng, settings)
    if rng.random() < 0.15:
        settings["max_steps"] = rng.randint(2, 9)
    details = {
        "conflicts": tuple(sorted(edit.in_force & {"vertex", "swap", "follow", "parked"})),
        "steps": tuple(sorted(edit.in_force & {"go", "wait"})),
        "parks": bool(edit.parks),
    }
    text, everyday, latest = None, True, 0
    if edit.parks is not None and rng.random() < 0.25:
        rules = _biting_rules(rng, instance, edit.parks, NEAR)
        if "max_steps" in settings:
            text = details["text"] = rules.bounded
        else:
            text, everyday, latest = rules.text, rules.everyday, rules.named + rules.lag
            details |= _for_ever(rules)
    bounds = (settings["max_steps"],) if "max_steps" in settings else limits(latest)
    unpaid = settings["objective"] == "soc" and not edit.in_force >= {"weight", "penalty"}
    meaning = Meaning.of(settings, **details)
    return Case(instance, settings, meaning, bounds, text, everyday, edit.files, "weight" if unpaid else None)


def limits(latest):
    """How long the reference lets agents move: briefly, and failing that until the rules have settled."""
    return (_FIRST_LIMIT, latest + 8) if latest + 8 > _FIRST_LIMIT else (_FIRST_LIMIT,)


def with_method(settings, method):
    """The case keeps its instance and rules where the optional SAT solver is missing."""
    return settings | (method if _HAS_SAT or "backend" not in method else method | {"backend": "clingo"})


def solvable_instance(rng, agents, settings, *, contested=False, grid=False):
    """An instance with a short plan under the stock rules. If `contested`, its agents are in the way."""
    for attempt in count():
        seed = rng.randrange(10**9) * (2 if grid else 1)
        shared = settings["at_goal"] == "vanish" and rng.random() < 0.15
        instance = random_instance(seed, agents=(agents, agents), shared_goals=shared)
        routes = [_route(instance, agent) for agent in range(agents)]
        if not all(routes) or len(routes[0]) < 2 or (agents > 2 and instance.graph.size > 6):
            continue
        best = optimum(instance, "soc", settings["motion"], settings["at_goal"])
        delay = None if best is None else best - sum(len(route) - 1 for route in routes)
        if delay is not None and delay <= 6 and (delay > 0 or not contested or attempt > 20):
            return instance


def _settings(rng, published, stay):
    motion, at_goal = rng.choice(["parallel", "pebble"]), "stay" if rng.random() < stay else "vanish"
    settings = {"objective": rng.choice(OBJECTIVES), "motion": motion, "at_goal": at_goal}
    return with_method(settings, rng.choice(PUBLISHED) if rng.random() < published else {})


def _biting_rules(rng, instance, parks, times):
    """Rules that shortest paths obey get a second draw. Some must remain, to be broken by mistake."""
    scene, routes = _scene(instance, parks, times), [_route(instance, a) for a in range(len(instance.agents))]
    rules = generate_rules(rng, scene)
    obeyed = cost_of(instance, Meaning(parks=parks, conflicts=(), **_for_ever(rules)), routes) is not None
    return generate_rules(rng, scene) if obeyed else rules


def _for_ever(rules):
    return {"text": rules.capped, "named": rules.named, "tail": rules.tail, "stretch": rules.stretch}


def _scene(instance, parks, times):
    places = [term(instance, vertex) for vertex in range(instance.graph.size)]
    goals, route = ([places[vertex] for vertex in found] for found in (instance.goals, _route(instance, 0)))
    return Scene(len(goals), places, goals, route, parks, times)


def _route(instance, agent):
    routes, seen = [[instance.starts[agent]]], {instance.starts[agent]}
    for route in routes:
        if route[-1] == instance.goals[agent]:
            return route
        onward = [vertex for vertex in instance.graph.successors(route[-1]) if vertex not in seen]
        seen.update(onward)
        routes += [[*route, vertex] for vertex in onward]
    return None
