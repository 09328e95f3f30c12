"""The reference solver: a slow, plain search over every joint state, independent of the solvers."""

import heapq
from itertools import product

GONE = -1


def optimum(instance, objective="soc", motion="parallel", at_goal="stay", *, latest=None):
    """The least cost, or None if there is no plan. `latest` gives each agent a deadline for its arrival.

    A state is each agent's vertex and whether it has arrived for good. An agent on its goal may declare
    that at no cost; from the next step on it stands still, or is gone.
    """
    goals = instance.goals
    steps = [[vertex, *instance.graph.successors(vertex)] for vertex in range(instance.graph.size)]
    queue, seen = [(0, 0, tuple(instance.starts), (False,) * len(goals))], set()
    while queue:
        cost, time, places, done = heapq.heappop(queue)
        if all(done):
            return cost
        if (time, places, done) in seen:
            continue
        seen.add((time, places, done))
        for agent, goal in enumerate(goals):
            if not done[agent] and places[agent] == goal:
                heapq.heappush(queue, (cost, time, places, (*done[:agent], True, *done[agent + 1 :])))
        if latest and any(not over and time >= last for over, last in zip(done, latest, strict=True)):
            continue
        choices = [
            ([place] if at_goal == "stay" else [GONE]) if over else steps[place]
            for place, over in zip(places, done, strict=True)
        ]
        later, price = time + bool(latest), done.count(False) if objective == "soc" else 1
        for after in product(*choices):
            if (later, after, done) not in seen and legal(places, after, motion):
                heapq.heappush(queue, (cost + price, later, after, done))
    return None


def legal(before, after, motion):
    for a, place in enumerate(after):
        for b, other in enumerate(after):
            if a == b or place == GONE:
                continue
            if place == other or (place == before[b] and (motion == "pebble" or other == before[a])):
                return False
    return True
