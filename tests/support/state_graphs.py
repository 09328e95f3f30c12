"""Random memories, as a declaration in ASP and as Python; and an exhaustive solver over them."""

import heapq
from itertools import count, product
from typing import NamedTuple

from exhaustive import GONE, legal
from reference import term

INCLUDE = '#include "state-graph.lp".\n'


class Memory(NamedTuple):
    name: str
    firsts: dict  # by agent
    place_events: set  # of a vertex and an event
    step_events: set
    switches: set  # of a mode, an event and a mode
    barred: set
    finals: set

    def text(self, instance):
        def place(vertex):
            return term(instance, vertex)

        name = self.name
        facts = [f"first_mode({agent},{name},{m})." for agent, modes in self.firsts.items() for m in modes]
        facts += [f"event({name},{place(v)},{event})." for v, event in self.place_events]
        facts += [f"event({name},{place(u)},{place(v)},{event})." for u, v, event in self.step_events]
        facts += [f"switch({name},{mode},{event},{new})." for mode, event, new in self.switches]
        facts += [f"barred({name},{mode},{event})." for mode, event in self.barred]
        return " ".join(sorted(facts + [f"final_mode({name},{mode})." for mode in self.finals]))

    def after(self, modes, source, vertex):
        """The source is None at time 0."""
        events = {event for place, event in self.place_events if place == vertex}
        events |= {event for *step, event in self.step_events if step == [source, vertex]}
        found = set()
        for mode in modes:
            if not any((mode, event) in self.barred for event in events):
                found |= {new for old, event, new in self.switches if old == mode and event in events} or {
                    mode
                }
        return frozenset(found)


def random_memory(rng, instance, name):
    graph, modes, events = instance.graph, range(rng.choice([2, 2, 3, 4])), "abc"[: rng.randint(1, 3)]
    vertices, agents = range(graph.size), range(len(instance.agents))
    steps = [(u, v) for u in vertices for v in graph.successors(u)]
    steps += [(v, v) for v in vertices] * rng.choice([0, 1, 3])
    owners = rng.sample(agents, rng.randint(1, len(agents)))
    pairs = list(product(modes, events))
    return Memory(
        name,
        {agent: rng.sample(modes, rng.choice([1, 1, 1, 2])) for agent in owners},
        {(rng.choice(vertices), rng.choice(events)) for _ in range(rng.randint(0, 3))},
        {(*rng.choice(steps), rng.choice(events)) for _ in range(rng.choice([0, 3, len(steps)]))},
        {(*pair, rng.choice(modes)) for pair in pairs for _ in range(rng.choice([0, 1, 1, 2]))},
        {pair for pair in pairs if rng.random() < 0.2},
        set(rng.sample(modes, rng.choice([0, 1, 1, 2]))),
    )


def optimum(
    instance, memories, objective="soc", motion="parallel", at_goal="stay", *, latest=None, closed=()
):
    """The least cost, or None. `latest` has a deadline for each agent, and `closed` vertices with times.

    An agent arrives as it moves onto its goal, with each memory in a final mode.
    """
    goals, agents = instance.goals, range(len(instance.goals))
    own = [[memory for memory in memories if agent in memory.firsts] for agent in agents]
    last = max([*(latest or ()), *(time for _, time in closed), -1]) + 1
    queue, seen, numbers = [], set(), count()

    def push(cost, time, before, after, done, modes):
        new = [
            old
            if over
            else tuple(
                memory.after(each, before[a], after[a]) for memory, each in zip(own[a], old, strict=True)
            )
            for a, old, over in zip(agents, modes, done, strict=True)
        ]
        if not all(map(all, new)) or any((place, time) in closed for place in after):
            return
        may_end = [
            after[a] == goals[a] != before[a]
            and all(
                not memory.finals or memory.finals & each for memory, each in zip(own[a], new[a], strict=True)
            )
            for a in agents
        ]
        for ended in product(*({over, over or may} for over, may in zip(done, may_end, strict=True))):
            if not latest or all(over or time < limit for over, limit in zip(ended, latest, strict=True)):
                heapq.heappush(queue, (cost, next(numbers), min(time, last), after, ended, tuple(new)))

    firsts = [tuple(frozenset(memory.firsts[agent]) for memory in own[agent]) for agent in agents]
    push(0, 0, (None,) * len(goals), tuple(instance.starts), (False,) * len(goals), firsts)
    while queue:
        cost, _, *state = heapq.heappop(queue)
        if tuple(state) in seen:
            continue
        seen.add(tuple(state))
        time, places, done, modes = state
        if all(done):
            if at_goal != "stay" or not any(place in goals and when > time for place, when in closed):
                return cost
            continue
        ways = [
            [place if at_goal == "stay" else GONE] if over else [place, *instance.graph.successors(place)]
            for place, over in zip(places, done, strict=True)
        ]
        for after in product(*ways):
            if legal(places, after, motion):
                push(
                    cost + (done.count(False) if objective == "soc" else 1),
                    time + 1,
                    places,
                    after,
                    done,
                    modes,
                )
    return None
