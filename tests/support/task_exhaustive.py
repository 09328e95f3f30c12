"""The reference solver for tasks: A* over joint states. It shares no code with the validator or a solver."""

import heapq
from collections import defaultdict, deque
from itertools import count, product
from typing import NamedTuple

from aspmapf import Task

COMPASS = ["east", "south", "west", "north"]
AHEAD = {"east": (1, 0), "south": (0, 1), "west": (-1, 0), "north": (0, -1)}


class Witness(NamedTuple):
    cost: int
    plan: dict  # by name, the positions from time 0
    headings: dict  # by name, under `turns`


class TooLarge(Exception):
    """The search has passed `most_nodes`."""


class State(NamedTuple):
    """Of one agent."""

    vertex: int
    facing: str | None = None  # under `turns`
    behind: int | None = None  # on a lane, where it came from
    served: int = 0
    seen: int = 0  # at how many times in a row it has been on the next stop
    clock: int = 0  # the time, until nothing depends on it any more
    arrived: bool = False  # at an earlier time; `vertex` is the goal that it took


def optimum(instance, **settings):
    """The least cost, or None if there is no plan. The settings are those of `witness`."""
    best = witness(instance, **settings)
    return best and best.cost


def witness(
    instance,
    *,
    objective="soc",
    motion="parallel",
    at_goal="stay",
    assign=False,
    turns=False,
    robust=0,
    max_steps=None,
    forbidden=None,
    last_time=0,
    most_nodes=None,
):
    """An optimal plan, or None.

    `forbidden(agent_index, vertex_number, time)` keeps an agent off a vertex, while it is on the map.
    Its answers after `last_time` must not change with the time.
    """
    last_time = max([last_time if forbidden else -1, *(closed.last for closed in instance.closed)])
    agents = [
        _Agent(instance, index, at_goal == "stay", assign, turns, forbidden, last_time + 1)
        for index in range(len(instance.agents))
    ]
    if not all(agent.first in agent.to_go for agent in agents) or not _enough_goals(agents):
        return None
    margin = max(robust, motion == "pebble")
    found = _search(agents, sum if objective == "soc" else max, margin, max_steps, most_nodes)
    if found is None:
        return None
    cost, steps = found
    lives = {
        agent.name: [states[index] for states in steps if not states[index].arrived]
        for index, agent in enumerate(instance.agents)
    }
    plan = {name: [instance.graph.name(state.vertex) for state in life] for name, life in lives.items()}
    return Witness(cost, plan, {name: [s.facing for s in life] for name, life in lives.items() if turns})


class _Agent:
    """Everything that one agent could do alone: `steps` from each state, and the least cost `to_go`."""

    def __init__(self, instance, index, parks, assign, turns, forbidden, last_clock):
        graph, agent = instance.graph, instance.agents[index]
        task = instance.tasks.get(agent.name, Task())
        self.graph, self.parks, self.last_clock = graph, parks, last_clock
        self.hidden = {place for lane in graph.lanes for place in lane.places[1:-1]}
        self.stops = [(graph.find(at), dwell) for at, dwell in task.stops]
        self.goals, self.alone = _goals(instance, agent, assign, set(range(graph.size)) - self.hidden)
        self.shut = {
            (graph.find(at), t) for at, first, last in instance.closed for t in range(first, last + 1)
        }
        if forbidden:
            pairs = product(range(graph.size), range(last_clock + 1))
            self.shut |= {pair for pair in pairs if forbidden(index, *pair)}
        self.first = self._state(graph.find(agent.start), task.heading if turns else None, None, 0, 0, 0)
        self.steps, self.to_go = {}, {}
        if (self.first.vertex, 0) not in self.shut:
            self._explore()

    def place(self, state):
        return None if state.arrived and not self.parks else state.vertex

    def _state(self, vertex, facing, behind, served, seen, clock):
        seen += 1
        while served < len(self.stops) and self.stops[served][0] == vertex:
            if seen <= self.stops[served][1]:
                return State(vertex, facing, behind, served, seen, clock)
            served, seen = served + 1, 1  # this time counts for the next stop too
        return State(vertex, facing, behind, served, 0, clock)

    def _moves(self, state):
        """Each as a vertex and a heading."""
        here, facing, around = state.vertex, state.facing, self.graph.successors(state.vertex)
        if here in self.hidden:
            return [(vertex, None) for vertex in around if vertex != state.behind]
        if facing is None:
            return [(vertex, None) for vertex in (here, *around)]
        (x, y), (dx, dy) = self.graph.cells[here].tolist(), AHEAD[facing]
        forward = [
            (vertex, facing) for vertex in around if self.graph.cells[vertex].tolist() == [x + dx, y + dy]
        ]
        return forward + [(here, COMPASS[(COMPASS.index(facing) + turn) % 4]) for turn in (0, 1, -1)]

    def _after(self, state, moves):
        if state.arrived:
            yield state
            return
        here, clock = state.vertex, min(state.clock + 1, self.last_clock)
        later = range(clock, self.last_clock + 1) if self.parks else ()
        free = state.served == len(self.stops) and here in self.goals
        if free and not any((here, time) in self.shut for time in later):
            yield State(here, arrived=True)
        if state[:3] not in moves:
            moves[state[:3]] = self._moves(state)
        for vertex, facing in moves[state[:3]]:
            if (vertex, clock) not in self.shut:
                behind, seen = here if vertex in self.hidden else None, state.seen if vertex == here else 0
                yield self._state(vertex, facing, behind, state.served, seen, clock)

    def _explore(self):
        before, stack, moves = defaultdict(list), [self.first], {}
        while stack:
            if (state := stack.pop()) not in self.steps:
                self.steps[state] = list(self._after(state, moves))
                for after in self.steps[state]:
                    before[after].append(state)
                stack += self.steps[state]
        ends = [state for state in self.steps if state.arrived]
        self.to_go = {state: 0 for end in ends for state in before[end]}
        queue = deque(self.to_go)
        while queue:
            for state in before[after := queue.popleft()]:
                if state not in self.to_go:
                    self.to_go[state] = self.to_go[after] + 1
                    queue.append(state)


def _goals(instance, agent, assign, anywhere):
    """Where the agent may end, and whether it must be the only one of its kind to take that vertex."""
    find = instance.graph.find
    plain = {find(other.goal) for other in instance.agents if other.goal is not None}
    listed = {name: set(map(find, task.potential_goals or ())) for name, task in instance.tasks.items()}
    if agent.goal is None and not listed[agent.name]:
        return anywhere, False
    if assign:
        return plain.union(*listed.values()), True
    return (listed[agent.name] - plain, True) if agent.goal is None else ({find(agent.goal)}, False)


def _enough_goals(agents):
    """Spares the search of every joint state where the goals alone show that there is no plan."""
    ends = [{state.vertex for state in a.to_go if state.arrived} for a in agents if a.alone or a.parks]
    return any(len(set(choice)) == len(choice) for choice in product(*ends))


def _search(agents, total, margin, max_steps, most_nodes):
    """The cost and the joint state at each time. A node moves one agent (Standley's operator decomposition).

    A node has each agent's earliest arrival, the states `now`, those of the first agents a step `later`,
    the places of all at the last `margin` times, and the joint states so far as a linked list.
    """
    now = tuple(agent.first for agent in agents)
    arrivals = tuple(agent.to_go[agent.first] for agent in agents)
    latest, order, seen = float("inf") if max_steps is None else max_steps, count(), set()
    queue = [(total(arrivals), 0, 0, 0, arrivals, now, (), (), None)] if max(arrivals) <= latest else []
    while queue:
        cost, _, _, time, arrivals, now, later, trail, history = heapq.heappop(queue)
        if not later:
            if all(state.arrived for state in now):
                return cost, _unlinked(history)
            places = tuple(agent.place(state) for agent, state in zip(agents, now, strict=True))
            trail, history = (places, *trail)[:margin], (now, history)
            if (key := (now, trail, max_steps is not None and time)) in seen:
                continue
            seen.add(key)
        index = len(later)
        agent, here = agents[index], now[index].vertex
        blocked = {place for places in trail for other, place in enumerate(places) if other != index}
        taken = set()
        for other, before, after in zip(agents, now, later + now[index:], strict=True):
            if other is not agent and after.arrived and other.alone and agent.alone:
                taken.add(after.vertex)
            if agents.index(other) < index:
                blocked.add(place := other.place(after))
                if place == here:
                    blocked.add(before.vertex)  # a swap
        blocked.discard(None)
        for state in agent.steps[now[index]]:
            if state not in agent.to_go or agent.place(state) in blocked:
                continue
            arrival = arrivals[index] if now[index].arrived else time
            if not state.arrived:
                arrival += 1 + agent.to_go[state]
            if arrival > latest or (state.arrived and state.vertex in taken):
                continue
            if (number := next(order)) == most_nodes:
                raise TooLarge
            times, states = (*arrivals[:index], arrival, *arrivals[index + 1 :]), (*later, state)
            node = (time + 1, times, states, ()) if len(states) == len(agents) else (time, times, now, states)
            heapq.heappush(queue, (total(times), sum(times), -number, *node, trail, history))
    return None


def _unlinked(history):
    steps = []
    while history:
        states, history = history
        steps.append(states)
    return steps[::-1]
