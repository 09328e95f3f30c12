"""The modes that several memories of one agent can be in together, and the steps between those.

A memory that a rules file declares ends with the agent's last move. One of a task runs on, so a dwell time on
the goal can make the arrival later than that.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import product
from typing import NamedTuple

from aspmapf.model import limits
from aspmapf.rules.following.memories import NOTHING, Events, Memory, Mode
from aspmapf.rules.following.step_labels import Meaning

_UNDERWAY = 0
_WAITED = 1  # only a wait has made it final, and for a memory that ends with the last move, that is too late
_RESTING = 2  # it has made its last move, and waits for its tasks to end


class _Combination(NamedTuple):
    modes: tuple[Mode, ...]
    phase: int = _UNDERWAY


_Joint = tuple[_Combination, ...]  # as a rule, only at time 0 does it stand for several


class TooLarge(Exception):
    pass


class JointModes:
    """`goal_waits` has the labels of the waits on a goal. `table[mode][label]` holds the next modes.

    With `as_sets` a mode stands for all that the steps so far allow, so that a path has only one arrival.
    """

    def __init__(
        self,
        memories: Sequence[Memory],
        meanings: Sequence[Meaning],
        goal_waits: Set[int],
        most: int,
        as_sets: bool,
    ):
        self._memories, self._meanings, self._goal_waits, self._most = memories, meanings, goal_waits, most
        self._as_sets = as_sets
        self._events = [[meaning.events_of(memory) for memory in memories] for meaning in meanings]
        self._ends_with_move = any(memory.ends_with_move for memory in memories)
        self._numbers: dict[_Joint, int] = {}
        self._modes: list[_Joint] = []
        self._final: list[bool] = []
        self.table: list[list[list[int]]] = []

    def first(self, firsts: Mapping[Memory, Sequence[Mode]], start: int) -> int:
        """The mode at time 0. The table grows by all that follow from it."""
        events = [memory.at_start.get(start, NOTHING) for memory in self._memories]
        before = product(*(firsts[memory] for memory in self._memories))
        found = (
            item
            for modes in before
            for after in self._after(modes, events)
            for item in self._on_arrival(after)
        )
        number = self._number(tuple(dict.fromkeys(found)))
        while (mode := len(self.table)) < len(self._modes):
            if len(self._modes) * len(self._meanings) > limits.MAX_SWITCHES:
                raise TooLarge
            self.table.append([self._next(mode, label) for label in range(len(self._meanings))])
        return number

    def is_final(self, mode: int) -> bool:
        return self._final[mode]

    @property
    def rests(self) -> bool:
        """Whether a wait can be the arrival."""
        rows = (row for mode, row in enumerate(self.table) if not self._final[mode])
        return any(self._final[after] for row in rows for label in self._goal_waits for after in row[label])

    def sorted(self, labels: int) -> tuple[list[int], int]:
        """The modes, first those that the first so many labels can take all over the map; and their number.

        Those come in an order that is the same for all agents.
        """
        moves = [label for label in range(labels) if not self._meanings[label].is_wait]
        found = {after for row in self.table for label in moves for after in row[label]} or {0}
        todo = list(found)
        while todo:
            new = {after for afters in self.table[todo.pop()][:labels] for after in afters} - found
            found |= new
            todo += new
        rest = [mode for mode in range(len(self.table)) if mode not in found]
        return sorted(found, key=lambda mode: repr(self._modes[mode])) + rest, len(found)

    def _next(self, mode: int, label: int) -> list[int]:
        found: dict[_Combination, None] = {}
        for modes, phase in self._modes[mode]:
            if not self._meanings[label].is_wait:
                afters = () if phase == _RESTING else self._after(modes, self._events[label])
                found |= dict.fromkeys(item for after in afters for item in self._on_arrival(after))
            elif phase == _RESTING:
                found |= dict.fromkeys(_Combination(after, _RESTING) for after in self._rested(modes, label))
            else:
                too_late = self._ends_with_move and label in self._goal_waits and not self._final[mode]
                for after in self._after(modes, self._events[label]):
                    found[
                        _Combination(after, _WAITED if too_late and self._are_final(after) else _UNDERWAY)
                    ] = None
        if self._as_sets and found:
            return [self._number(tuple(sorted(found, key=repr)))]
        return [self._number((item,)) for item in found]

    def _on_arrival(self, modes: tuple[Mode, ...]) -> Iterable[_Combination]:
        yield _Combination(modes)
        if self._ends_with_move and not self._are_final(modes) and self._can_rest(modes):
            yield _Combination(modes, _RESTING)

    def _can_rest(self, modes: tuple[Mode, ...]) -> bool:
        seen = todo = {modes}
        while todo and not any(map(self._are_final, todo)):
            todo = {
                new for old in todo for label in self._goal_waits for new in self._rested(old, label)
            } - seen
            seen = seen | todo
        return bool(todo)

    def _rested(self, modes: tuple[Mode, ...], label: int) -> Iterable[tuple[Mode, ...]]:
        pairs = zip(self._memories, self._events[label], strict=True)
        return self._after(modes, [NOTHING if memory.ends_with_move else events for memory, events in pairs])

    def _after(self, modes: tuple[Mode, ...], events: Sequence[Events]) -> Iterable[tuple[Mode, ...]]:
        parts = zip(self._memories, modes, events, strict=True)
        return product(*[memory.after(mode, own) for memory, mode, own in parts])

    def _are_final(self, modes: tuple[Mode, ...]) -> bool:
        return all(memory.is_final(mode) for memory, mode in zip(self._memories, modes, strict=True))

    def _number(self, joint: _Joint) -> int:
        if joint not in self._numbers:
            if len(self._modes) >= self._most:
                raise TooLarge
            self._numbers[joint] = len(self._modes)
            self._modes.append(joint)
            self._final.append(any(phase != _WAITED and self._are_final(modes) for modes, phase in joint))
        return self._numbers[joint]
