"""Random rules, each in several spellings and as a `Variant` for the reference solver."""

from rule_support import Variant, spell


def _forbid(test):
    return Variant(watch=lambda memory, time, before, after: None if test(time, before, after) else memory)


def _demand(test):
    return Variant(watch=lambda memory, *step: (True,) if test(*step) else memory, content=bool)


def _vertex(instance, rng):
    vertex = rng.randrange(instance.graph.size)
    return vertex, spell(instance, vertex)


def closed_cell(instance, rng):
    (vertex, v), first = _vertex(instance, rng), rng.randint(1, 4)
    last = first + rng.randint(0, 4)
    return _forbid(lambda time, before, after: vertex in after and first <= time <= last), [
        f":- at(_,{v},T), {first} <= T <= {last}.",
        f":- #count {{ A,T : at(A,{v},T), T >= {first}, T <= {last} }} > 0.",
        f"busy(T) :- at(_,{v},T). shut({first}..{last}). :- busy(T), shut(T).",
        f"#const n={last}. free(T) :- T = {first}..n, not at(_,{v},T). :- not n-{first}+1 {{ free(T) }}.",
    ]


def closed_for_good(instance, rng):
    (vertex, v), first = _vertex(instance, rng), rng.choice([0, 0, 3, 8])
    return _forbid(lambda time, before, after: vertex in after and time >= first), [
        f":- at(A,{v},T), T >= {first}." if first else f":- at(_,{v},_).",
        f"step(T) :- at(A,{v},T). :- step(T+{first}), T >= 0.",
    ]


def waypoint(instance, rng):
    (vertex, v), a = _vertex(instance, rng), rng.randrange(len(instance.agents))
    return _demand(lambda time, before, after: after[a] == vertex), [
        f":- not at({a},{v},_).",
        f":- #count {{ T : at({a},{v},T), not at({a},{v},T-1) }} < 1.",
        f"late(A,V) :- at(A,V,_). must({a},{v}). :- must(A,V), not late(A,V).",
        f"vip({a}). ok :- vip(A), at(A,{v},T). :- not ok.",
        f"been(A,T) :- at(A,{v},T). been(A,T) :- been(A,T-1), at(A,_,T). ok :- been({a},_). :- not ok.",
        f"1 {{ pick(V) : at({a},V,_) }} 1. :- pick(V), V != {v}.",
    ]


def anyone_visits(instance, rng):
    vertex, v = _vertex(instance, rng)
    return _demand(lambda time, before, after: vertex in after), [
        f":- not at(_,{v},_).",
        f":- not at(A,{v},_) : agent(A).",
        f"1 {{ sent(A) : agent(A) }} 1. :- sent(A), not at(A,{v},_).",
    ]


def appointment(instance, rng):
    a, when = rng.randrange(len(instance.agents)), rng.randint(1, 7)
    vertex = rng.choice([instance.goals[a], rng.randrange(instance.graph.size)])
    v = spell(instance, vertex)
    return _demand(lambda time, before, after: time == when and after[a] == vertex), [
        f":- not at({a},{v},{when}).",
        f"here(T) :- at({a},{v},T). :- not here({when}).",
    ]


def one_way(instance, rng):
    graph = instance.graph
    edges = rng.sample(list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)), 2)
    a, facts = (
        rng.choice([None, 0]),
        " ".join(f"no({spell(instance, u)},{spell(instance, v)})." for u, v in edges),
    )
    who = "A" if a is None else a

    def against(time, before, after):
        return any(
            step in edges for step in list(zip(before, after, strict=True))[: None if a is None else 1]
        )

    return _forbid(against), [
        f"{facts} :- move({who},U,V,_), no(U,V).",
        f"{facts} :- at({who},U,T), at({who},V,T+1), no(U,V).",
    ]


def capacity(instance, rng):
    zone = rng.sample(range(instance.graph.size), 3)
    facts = " ".join(f"zone({spell(instance, vertex)})." for vertex in zone)
    return _forbid(lambda time, before, after: sum(place in zone for place in after) > 1), [
        f"{facts} :- at(_,_,T), #count {{ A : at(A,V,T), zone(V) }} > 1.",
        f"{facts} in(A,T) :- at(A,V,T), zone(V). :- in(_,T), not {{ in(A,T) }} 1.",
    ]


def never_leave_the_goal(instance, rng):
    """Its `not` looks one step ahead, so a horizon would break it."""
    goal = instance.goals[0]
    return _forbid(lambda time, before, after: before[0] == goal and after[0] not in (goal, -1)), [
        ":- move(0,V,_,_), goal(0,V).",
        "on(T) :- at(0,V,T), goal(0,V). left :- on(T), not on(T+1), at(0,_,T+1). :- left.",
    ]


def arrival_order(instance, rng):
    """Agent 1 makes its last move later than agent 0 does."""

    def watch(memory, time, before, after):
        moved = [old != new and new != -1 for old, new in zip(before, after, strict=True)]
        return () if moved[0] else (True,) if moved[1] else memory

    arrives = "arrives(A,T) :- agent(A), T = #max { 0; S : move(A,_,_,S) }."
    return Variant(watch=watch, content=bool), [
        f"{arrives} :- arrives(0,S), arrives(1,T), S >= T.",
        "busy(T) :- move(0,_,_,S), T = 0..S. ok :- move(1,_,_,T), not busy(T). :- not ok.",
    ]


SAMPLES = [
    closed_cell,
    closed_for_good,
    waypoint,
    anyone_visits,
    appointment,
    one_way,
    capacity,
    never_leave_the_goal,
    arrival_order,
]
