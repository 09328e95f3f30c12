"""Sorts the steps of a map into those that some memories cannot tell apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aspmapf.model.graph import IntArray
from aspmapf.rules.following.memories import MOVE_KIND, NOTHING, WAIT_KIND, Events, Memory, StepNumbers


class Meaning(NamedTuple):
    """What the steps with one label have in common."""

    kind: str  # wait, move, or the way of a move, such as (1,0)
    events: Mapping[Memory, Events]

    @property
    def is_wait(self) -> bool:
        return self.kind == WAIT_KIND

    def events_of(self, memory: Memory) -> Events:
        by_kind = memory.of_kinds.get(self.kind, NOTHING) | self.events.get(memory, NOTHING)
        return by_kind if self.is_wait else by_kind | memory.of_kinds.get(MOVE_KIND, NOTHING)


@dataclass(frozen=True, eq=False)
class Labels:
    of_steps: IntArray
    meanings: Sequence[Meaning]

    def refined(self, memories: Sequence[Memory]) -> tuple["Labels", set[int]]:
        """With further labels for the steps that are events for these memories; and those steps."""
        labels, meanings = self.of_steps.copy(), list(self.meanings)
        for memory in memories:
            new: dict[tuple[int, Events], int] = {}
            steps = list(memory.of_steps)
            keys = zip(labels[steps].tolist(), memory.of_steps.values(), strict=True)
            labels[steps] = [new.setdefault(key, len(meanings) + len(new)) for key in keys]
            meanings += [
                Meaning(meanings[old].kind, {**meanings[old].events, memory: events}) for old, events in new
            ]
        return Labels(labels, meanings), {step for memory in memories for step in memory.of_steps}


def step_labels(steps: StepNumbers, memories: Sequence[Memory], with_ways: bool) -> Labels:
    """Each label is in use."""
    of_moves, kinds = steps.ways() if with_ways else (np.zeros(steps.edges, np.int32), [MOVE_KIND])
    of_steps = np.append(of_moves, np.full(steps.graph.size, len(kinds))).astype(np.int32)
    labels, _ = Labels(of_steps, [Meaning(kind, {}) for kind in (*kinds, WAIT_KIND)]).refined(memories)
    used = np.bincount(labels.of_steps, minlength=len(labels.meanings)) > 0
    meanings = [labels.meanings[label] for label in np.flatnonzero(used).tolist()]
    return Labels((np.cumsum(used, dtype=np.int32) - 1)[labels.of_steps], meanings)
