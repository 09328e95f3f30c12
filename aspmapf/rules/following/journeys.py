"""Multiplies the map by each agent's memories. Agents with the same memories share the state graph."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product as combinations
from typing import NamedTuple

import numpy as np

from aspmapf.model import limits
from aspmapf.model.graph import IntArray
from aspmapf.model.instance import Instance
from aspmapf.native.kernels import expect_heavy_work
from aspmapf.rules.following.memories import Events, Memory, Mode, StepNumbers
from aspmapf.search.state_graph import Journey, StateGraph, count_links, product

Memories = Mapping[Memory, Sequence[Mode]]  # of one agent, each with its first modes

_HEAVY = 12_000  # states
_NOTHING: Events = frozenset()


class _Joint(NamedTuple):
    """A mode of all the memories together. Only at time 0 can it stand for several combinations.

    An agent arrives with a move, so a mode that only a wait has made final is marked as `waited`, and is not.
    """

    combinations: tuple[tuple[Mode, ...], ...]
    waited: bool = False


class _TooLarge(Exception):
    pass


def journeys(
    instance: Instance, plain: StateGraph, memories: Sequence[Memories], steps: StepNumbers
) -> tuple[list[Journey], list[Memory]]:
    """Each agent's journey, and the memories that were left out since they would pass the size limit."""
    found = [
        Journey(plain, start, [goal]) for start, goal in zip(instance.starts, instance.goals, strict=True)
    ]
    kinds: dict[tuple[Memory, ...], list[int]] = defaultdict(list)
    for agent, own in enumerate(memories):
        kinds[tuple(own)].append(agent)
    left_out: list[Memory] = []
    states, distances = limits.MAX_STATES, limits.MAX_STATE_DISTANCES
    for kind, agents in kinds.items():
        while kind:
            most = min(limits.MAX_MODES, min(states, distances // len(agents)) // plain.size)
            try:
                built = _Product(kind, steps, most).journeys(
                    instance, plain, {a: memories[a] for a in agents}
                )
            except _TooLarge:
                kind, left_out = kind[:-1], [*left_out, kind[-1]]
                continue
            for agent, journey in built.items():
                found[agent] = journey
            states, distances = states - journey.graph.size, distances - journey.graph.size * len(agents)
            break
    return found, left_out


class _Product:
    def __init__(self, memories: Sequence[Memory], steps: StepNumbers, most_modes: int):
        self._memories, self._steps, self._most = memories, steps, most_modes
        self._numbers: dict[_Joint, int] = {}
        self._modes: list[_Joint] = []

    def journeys(
        self, instance: Instance, plain: StateGraph, agents: Mapping[int, Memories]
    ) -> dict[int, Journey]:
        steps, size = self._steps, plain.size
        labels, events = self._labels()
        arrivals = {int(labels[steps.edges + instance.goals[agent]]) for agent in agents}
        firsts = {}
        for agent, own in agents.items():
            at_start = [memory.at_start.get(instance.starts[agent], _NOTHING) for memory in self._memories]
            before = combinations(*(own[memory] for memory in self._memories))
            firsts[agent] = self._number(_Joint(tuple(self._after(before, at_start))))
        table = []
        for joint in self._modes:  # which grows meanwhile
            if len(self._modes) * len(events) > limits.MAX_SWITCHES:
                raise _TooLarge
            table.append(
                [self._next(joint, *happens, label in arrivals) for label, happens in enumerate(events)]
            )
        if count_links(table, labels) > 16 * limits.MAX_STATES:
            raise _TooLarge
        if len(table) * size > _HEAVY:
            expect_heavy_work()
        graph = product(plain, table, labels)
        finals = [mode * size for mode, joint in enumerate(self._modes) if self._is_final(joint)]
        return {
            agent: Journey(
                graph, mode * size + instance.starts[agent], [base + instance.goals[agent] for base in finals]
            )
            for agent, mode in firsts.items()
        }

    def _labels(self) -> tuple[IntArray, list[tuple[bool, list[Events]]]]:
        """A label for each step; and for each label, whether it is a wait, and each memory's events."""
        steps = self._steps
        labels = (np.arange(steps.count) >= steps.edges).astype(np.int32)
        meanings = [(False, [_NOTHING] * len(self._memories)), (True, [_NOTHING] * len(self._memories))]
        for index, memory in enumerate(self._memories):
            new: dict[tuple[int, Events], int] = {}
            numbers = list(memory.of_steps)
            keys = zip(labels[numbers].tolist(), memory.of_steps.values(), strict=True)
            labels[numbers] = [new.setdefault(key, len(meanings) + len(new)) for key in keys]
            for old, events in new:
                is_wait, others = meanings[old]
                meanings.append((is_wait, [*others[:index], events, *others[index + 1 :]]))
        used = np.bincount(labels, minlength=len(meanings)) > 0
        return (np.cumsum(used, dtype=np.int32) - 1)[labels], [
            meanings[label] for label in np.flatnonzero(used)
        ]

    def _after(
        self, before: Iterable[tuple[Mode, ...]], events: Sequence[Events]
    ) -> Iterable[tuple[Mode, ...]]:
        found: dict[tuple[Mode, ...], None] = {}
        for modes in before:
            parts = zip(self._memories, modes, events, strict=True)
            found |= dict.fromkeys(combinations(*(memory.after(mode, own) for memory, mode, own in parts)))
        return found

    def _next(self, joint: _Joint, is_wait: bool, events: Sequence[Events], on_a_goal: bool) -> list[int]:
        found = [_Joint((modes,)) for modes in self._after(joint.combinations, events)]
        if is_wait and on_a_goal and not self._is_final(joint):
            found = [item._replace(waited=self._is_final(item)) for item in found]
        return list(map(self._number, found))

    def _is_final(self, joint: _Joint) -> bool:
        return not joint.waited and any(
            all(memory.is_final(mode) for memory, mode in zip(self._memories, modes, strict=True))
            for modes in joint.combinations
        )

    def _number(self, joint: _Joint) -> int:
        if joint not in self._numbers:
            if len(self._modes) >= self._most:
                raise _TooLarge
            self._numbers[joint] = len(self._modes)
            self._modes.append(joint)
        return self._numbers[joint]
