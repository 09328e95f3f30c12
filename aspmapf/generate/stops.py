"""Stops from a seed. Each agent has a stream of its own, so its stops never depend on the other agents'."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from aspmapf.generate.random_choices import RandomChoices
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.instance import Instance
from aspmapf.model.tasks import NO_GOAL, Stop, Task
from aspmapf.search.distances import distances_from
from aspmapf.search.links import FAR


def with_stops(
    instance: Instance, count: int, dwell: int, seed: int, given: Sequence[Sequence[int]] = ()
) -> Instance:
    """Every agent gets `count` stops: first the vertices `given` for it, then drawn ones."""
    graph, region_of, tasks = instance.graph, _regions(instance.graph), {}
    for index, agent in enumerate(instance.agents):
        stops = list(given[index]) if given else []
        if len(stops) < count:
            start, choices = instance.starts[index], RandomChoices(seed, f"stops of {index}")
            ends = {start, instance.goals[index]} - {NO_GOAL}
            stops += _drawn(region_of(start), count - len(stops), stops, ends, choices)
        if len(stops) < count:
            raise InputError(f"too many stops ({count}): agent {agent.name} has room for {len(stops)}")
        task = instance.tasks.get(agent.name, Task())
        tasks[agent.name] = replace(task, stops=[Stop(place, dwell) for place in graph.names(stops)])
    return Instance(graph, instance.agents, tasks=tasks, closed=instance.closed)


def _drawn(
    region: IntArray, count: int, used: Collection[int], ends: set[int], choices: RandomChoices
) -> list[int]:
    """The agent's start and goal come last, since a stop there asks for little."""
    shuffled = (int(region[index]) for index in choices.shuffled(len(region)))
    ordered = chain((v for v in shuffled if v not in ends), (v for v in sorted(ends) if v in region))
    return list(islice((vertex for vertex in ordered if vertex not in used), count))


def _regions(graph: Graph) -> Callable[[int], IntArray]:
    """For a vertex, those that an agent can reach from it, stand on, and come back from."""
    regions: list[IntArray] = []
    numbers = np.full(graph.size, -1)

    def region_of(vertex: int) -> IntArray:
        if numbers[vertex] < 0:
            mutual = distances_from(graph, vertex) < FAR
            if graph.grid is None or graph.water is not None:
                mutual &= distances_from(graph.with_edges(graph.targets, graph.sources), vertex) < FAR
            numbers[mutual] = len(regions)
            regions.append(np.flatnonzero(mutual[: graph.listed]).astype(np.int32))
        return regions[numbers[vertex]]

    return region_of
