"""Multiplies the map by each agent's memories.

Agents with the same memories share a state graph. So do those whose memories differ only near a few
vertices: each then has a patch.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from aspmapf.model import limits
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.pools import Pool, goals_of
from aspmapf.native.kernels import expect_heavy_work
from aspmapf.rules.following.joint_modes import JointModes, TooLarge
from aspmapf.rules.following.memories import Memory, Mode, StepNumbers
from aspmapf.rules.following.step_labels import Labels, step_labels
from aspmapf.search.products import Table, count_links, patch, product
from aspmapf.search.state_graph import Journey, StateGraph

Memories = Mapping[Memory, Sequence[Mode]]  # of one agent, each with its first modes; its tasks come first

_HEAVY = 12_000  # states
_SPARSE = 4  # a memory goes into patches if those hold at most one step in so many, all together


def journeys(
    instance: Instance,
    plain: StateGraph,
    memories: Sequence[Memories],
    steps: StepNumbers,
    goals: Sequence[int | Pool],
    task_states: int,
    is_edited: bool,
) -> tuple[list[Journey], list[Memory]]:
    """Each agent's journey, and the memories that were left out since they would pass the size limit.

    The limit comes on top of about so many states that the tasks need. `is_edited` is about their files.
    """
    found = [Journey(plain, start, goal) for start, goal in zip(instance.starts, goals, strict=True)]
    kinds: dict[tuple[Memory, ...], list[int]] = defaultdict(list)
    for agent, own in enumerate(memories):
        kinds[tuple(own)].append(agent)
    uses = Counter(memory for kind in kinds for memory in kind)
    sparse = {memory for memory in uses if _SPARSE * uses[memory] * len(memory.of_steps) <= steps.count}
    graphs, left_out = _Graphs(plain, steps, sparse, task_states, is_edited), list[Memory]()
    for kind, agents in kinds.items():
        while kind:
            try:
                built = graphs.journeys(kind, [(found[agent], memories[agent]) for agent in agents])
            except TooLarge:
                if kind[-1].is_task:
                    name = instance.agents[agents[0]].name
                    raise InputError(f"the tasks of agent {name} have too many states: {_LIMIT}") from None
                kind, left_out = kind[:-1], [*left_out, kind[-1]]
                continue
            for agent, journey in zip(agents, built, strict=True):
                found[agent] = journey
            break
    return found, left_out


_LIMIT = f"the size limit is {limits.MAX_TASK_STATES:,} for the vertices x headings x (stops + dwell times)"


class _Graphs:
    def __init__(
        self, plain: StateGraph, steps: StepNumbers, sparse: set[Memory], task_states: int, is_edited: bool
    ):
        self._is_edited = is_edited
        self._plain, self._steps, self._sparse = plain, steps, sparse
        self._states, self._distances = limits.MAX_STATES, limits.MAX_STATE_DISTANCES + task_states
        self._labels = cache(lambda dense, with_ways: step_labels(steps, dense, with_ways))
        self._shared: dict[tuple[Labels, Table], StateGraph] = {}

    def journeys(self, kind: Sequence[Memory], agents: Sequence[tuple[Journey, Memories]]) -> list[Journey]:
        """From their journeys on the plain map."""
        size, is_task = self._plain.size, kind[-1].is_task
        dense = tuple(memory for memory in kind if memory not in self._sparse)
        common = self._labels(dense, any(memory.reads_ways for memory in kind))
        own, patched = common.refined([memory for memory in kind if memory in self._sparse])
        ends = np.concatenate(list(map(goals_of, {journey.goal for journey, _ in agents})))
        most = (
            limits.MAX_TASK_STATES // size
            if is_task
            else min(limits.MAX_MODES, limits.MAX_TASK_STATES // size)
        )
        goal_waits = set(own.of_steps[self._steps.edges + ends].tolist())
        for as_sets in (False, True):
            modes = JointModes(kind, own.meanings, goal_waits, most, as_sets)
            firsts = [modes.first(memories, journey.first) for journey, memories in agents]
            # Under the stock tasks, the solver's choices of mode have no bearing on the arrival.
            if not (self._is_edited and modes.rests):
                break
        order, shared = modes.sorted(len(common.meanings))
        numbers = {old: new for new, old in enumerate(order)}
        table = [[tuple(numbers[mode] for mode in after) for after in modes.table[old]] for old in order]
        graph = self._graph(
            common, tuple(tuple(row[: len(common.meanings)]) for row in table[:shared]), is_task
        )
        if graph.size * len(agents) > self._distances and not is_task:
            raise TooLarge
        self._distances -= graph.size * len(agents)
        core = {self._steps.target(step) for step in patched}
        core |= {
            each.first for (each, _), first in zip(agents, firsts, strict=True) if numbers[first] >= shared
        }
        if core:
            changes = patch(self._plain, table, own.of_steps, sorted(core), shared)
        finals = [new for new, old in enumerate(order) if modes.is_final(old) and (core or new < shared)]
        return [
            Journey(
                graph,
                numbers[first] * size + each.first,
                each.goal,
                finals,
                changes if core else None,
                modes.rests,
            )
            for (each, _), first in zip(agents, firsts, strict=True)
        ]

    def _graph(self, labels: Labels, table: Table, is_task: bool) -> StateGraph:
        if len(table) == 1 and all(after == (0,) for after in table[0]):
            return self._plain
        if (labels, table) not in self._shared:
            size, most = len(table) * self._plain.size, limits.MAX_TASK_STATES if is_task else self._states
            if size > most or count_links(table, labels.of_steps) > 16 * limits.MAX_STATES:
                raise TooLarge
            if size > _HEAVY:
                expect_heavy_work()
            self._shared[labels, table] = product(self._plain, table, labels.of_steps)
            self._states -= 0 if is_task else size
        return self._shared[labels, table]
