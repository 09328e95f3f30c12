"""A seed becomes a case of what the searches take over: state graphs, plain constraints in many spellings,
and costs. Some rules that they cannot follow are mixed in."""

import random

from common import OBJECTIVES, ROOT
from generated_cases import PUBLISHED, solvable_instance, with_method
from judgement import Case
from reference import Meaning, term
from state_graphs import INCLUDE, random_memory

LIBRARY = (ROOT / "lp" / "state-graph.lp").read_text()

# {a} and {b} are agents, {u}, {v} and {w} vertices, {e} and {f} an edge, and {s} <= {t} times.
# {h} is a new name.
CLOSED = [
    ":- at({a},{v},_).",
    ":- at(_,{v},T), {s} <= T, T <= {t}.",
    ":- at(_,({v};{w}),{s}..{t}).",
    "{h}(({v},{t})). :- {h}((V,L)), at(A,V,T), A != {a}, T < L, T > 0.",
    "{h}({v},{s}). {h}({w},{t}). :- {h}(V,T), at(_,V,T).",
    "{h}(A,T+2) :- at(A,{v},T). :- {h}(_,T), T\\3 = 0, 3 <= T, T <= 12.",
    "{h} :- at({a},{v},T), T = {t}, not {h}.",
    ":- #count {{ A : at(A,{v},{t}) }} >= 1.",
    ":- at(_,_,T), at(A,{v},T), 0 < T, T <= {t}.",
    ":- at(A,V,T), not goal(A,V), A = {a}, T >= {t}+2.",
    ":- at(A,V,T), not goal(A,V), not start(A,V), T = {t}.",
    ":- move({a},_,_,T), T <= {s}.",
    ":- move(_,{e},{f},_).",
    ":- move({a},{e},{f},_).",
    ":- move(_,_,{v},T), T < {t}.",
    ":- move(_,{e},_,T), T\\2 = 1.",
    ":- at(A,{e},T), at(A,{f},T+1), T < {t}.",
    ":- at(A,{v},T-1), at(A,{v},T), not goal(A,{v}).",
    ":- at(A,V,T), at(A,V,T+1), not goal(A,V).",
    ":- at({a},{v},T), at({a},{v},T+1).",
    ":- at(A,{e},T+1), at(A,{f},T+2).",
    ":- at(A,V,T-1), at(A,V,T), V != {u}, not goal(A,V), not start(A,V).",
    "{h}({u};{v}). :- at(A,V,_), {h}(V), not goal(A,V), not start(A,V).",
    "{h}({u};{v}). :- move(A,_,V,T), {h}(V), not goal(A,V), T\\3 = 1.",
    "{h}({a},{v}). :- at(A,{v},T), not {h}(A,{v}), T > 0, T < {t}.",
    "{h}(A,U,V) :- move(A,U,V,_). :- {h}({a},{e},V).",
]
VISITS = [
    ":- not at({a},{v},_).",
    ":- agent(A), not at(A,{v},_).",
    ":- not at({a},({u};{v}),_).",
    "{h}(A,V) :- at(A,V,_). :- not {h}({a},{v}).",
    "{h}({u};{v}). {h}_(A) :- at(A,V,_), {h}(V). :- not {h}_({a}).",
    "{h}(A) :- agent(A), not at(A,{v},_). :- {h}({a}).",
    ":- #count {{ T : at({a},{v},T) }} = 0.",
    ":- not 1 {{ at({a},{v},{s}..{t}) }}.",
    ":- #count {{ T : at({a},{v},T) }} < 2.",
    ":- not at({a},{v},T) : T = {s}..{t}.",
    ":- not at({a},{v},{t}).",
    ":- goal({a},V), not at({a},V,{t}).",
    "{h} :- at({a},{u},S), at({a},{v},T), S <= T. :- not {h}.",
    "{h} :- at({a},{u},S), at({b},{v},T), T > S. :- not {h}.",
    "{h} :- at({a},{u},_), at({a},{v},_). {h} :- at({a},{w},_). :- not {h}.",
    "{h} :- at({a},{u},_). {h} :- at({b},{v},_). :- not {h}.",
    ":- not move({a},_,{v},_).",
    ":- not at(_,{v},_).",
    "{h}({u};{v}). {h} :- at({a},V,_) : {h}(V). :- not {h}.",
    "{h} :- at({a},{v},T), {s} <= T, T <= {t}. :- not {h}.",
    "{h}({u},{s}). {h}({v},{t}). {h} :- {h}(V,S), at({a},V,T), T > S, T < 12. :- not {h}.",
    "{h} :- move({a},_,{v},T), T >= {t}. :- not {h}.",
    "{h}({a},({u};{v})). {h}_(A,V) :- at(A,V,_). {h}(A) :- agent(A), {h}_(A,V) : {h}(A,V). "
    ":- agent(A), not {h}(A).",
    "{h}({u};{v}). {h}_(V) :- at({a},V,T), T <= 9. {h} :- {h}_(V) : {h}(V). :- not {h}.",
]
GAPS = [
    ":- at(A,V,T), at(B,V,T+D), D = 1..2, A != B.",
    ":- at({a},V,T), at(B,V,T+2), B != {a}.",
    ":- at(A,U,T), edge(U,V), at(B,V,T), A < B, not goal(A,U), not goal(B,V), T > 0.",
    ":- at(A,U,T), edge(U,V), at(B,V,T), A != B, T > 5, U = {v}.",
    ":- at(A,V,S), at(B,V,T), A < B, |S-T| = 2, V != {v}.",
]
OTHERS = [
    ":- move({a},_,_,T), move({a},_,_,T+1).",
    ":- agent(A), #count {{ T : move(A,_,_,T) }} > {t}+2.",
    "1 {{ {h}({u};{v}) }} 1. :- {h}(V), not at({a},V,_).",
    ":- goal(A,V), at(A,V,T), move(A,V,_,T+1).",
    "{h} :- move({a},_,_,T), move({b},_,_,T), T > 1. :- not {h}.",
]
COSTS = [
    "#minimize {{ {n}@{l},A,T : move(A,_,_,T) }}.",
    ":~ move(A,_,{v},T). [{n}@{l},A,T]",
    ":~ move({a},U,V,T), U < V. [{n}@{l},T]",
    ":~ at(A,{v},T), not goal(A,{v}). [{n}@{l},A,T,{h}]",
    "{h}({u},1). {h}({v},3). :~ move(A,_,V,T), {h}(V,W). [W@{l},A,T,V]",
    ":~ at(A,V,T), at(A,V,T-1), not goal(A,V). [{n}@{l},A,T]",
    ":~ at(A,{v},_). [{n}@{l},A]",
    ":~ move(_,_,_,T). [1@{l},T]",
    ":~ not at({a},{v},_). [{n}+1@{l},{h}]",
    ":~ move({a},_,_,T), T > {s}. [T-{s}@{l},{h},T]",
    "{{ {h} }}. :- not {h}, at(_,{v},{t}). :~ {h}. [{n}@{l}]",
    ":~ at(A,V,T), goal(A,V), T < {t}. [1@{l},A,T,{h}]",
    ":~ agent(A). [{n}@{l},A]",
]


def followed_case(seed):
    rng = random.Random(f"followed {seed}")
    settings = {
        "objective": rng.choice(OBJECTIVES),
        "motion": rng.choice(["parallel", "parallel", "pebble"]),
        "at_goal": rng.choice(["stay", "stay", "vanish"]),
    }
    instance = solvable_instance(rng, rng.choice([1, 2, 2, 2, 3]), settings, contested=rng.random() < 0.5)
    kinds = rng.choices([None, CLOSED, VISITS, GAPS, OTHERS, COSTS], [5, 5, 4, 1, 2, 4], k=rng.randint(1, 3))
    lines = [
        _spelt(rng, kind, instance, f"h{index}")
        if kind
        else random_memory(rng, instance, f"m{index}").text(instance)
        for index, kind in enumerate(kinds)
    ]
    if COSTS not in kinds and rng.random() < 0.1:
        settings = with_method(
            settings, rng.choice([method for method in PUBLISHED if "prune" not in method])
        )
    if rng.random() < 0.2:
        settings["max_steps"] = rng.randint(3, 10)
    text = "\n".join(lines)
    meaning = Meaning.of(settings, text=LIBRARY * (None in kinds) + text, named=14, tail=6)
    limits = (settings.get("max_steps", 14),)
    return Case(instance, settings, meaning, limits, INCLUDE * (None in kinds) + text)


def _spelt(rng, kind, instance, name):
    graph, agents = instance.graph, range(len(instance.agents))
    edge = rng.choice([(u, v) for u in range(graph.size) for v in graph.successors(u)])
    places = dict(zip("uvwef", [*rng.choices(range(graph.size), k=3), *edge], strict=True))
    early, late = sorted(rng.choices(range(1, 8), k=2))
    values = {"a": rng.choice(agents), "b": rng.choice(agents), "s": early, "t": late, "h": name}
    values |= {"n": rng.randint(1, 3), "l": rng.choice([0, 0, -1])}
    return rng.choice(kind).format(
        **values, **{key: term(instance, vertex) for key, vertex in places.items()}
    )
