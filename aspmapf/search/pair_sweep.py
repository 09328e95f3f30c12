"""Can two agents alone avoid each other, each within its region? A sweep over reachable position pairs.

At each time a bit matrix says which pairs of positions the two can hold together. One step moves the
row agent by merging rows, transposes, and moves the other in the same way; so their roles alternate.
This finds what mutex propagation finds (Zhang, Li, Surynek, Koenig and Kumar 2020), rectangle and
corridor symmetry included. "Yes" may be a guess, where the work would be too much; "no" is a proof.
The sweep also narrows each region to the times at which some pair holds its vertices, so that what one
agent forces on another shows in the next sweep (pairwise pruning: Sharon, Stern, Goldenberg and Felner 2013).
"""

from typing import NamedTuple

from aspmapf.model.options import Options
from aspmapf.native.arrays import Ints, Longs, long_zeros, zeros
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.distances import FAR, Distances, Links, Region

BLOCKED = -1

_BITS = 32  # of a word, so that no shift reaches the sign
_FULL = (1 << _BITS) - 1
_MAX_WIDTH = 4096


class _Level(NamedTuple):
    """The vertices that an agent can be on at one time."""

    vertices: Ints
    entries: Ints  # each one's place in the region
    places: Ints  # by vertex; trusted only where `vertices` agrees
    size: Longs


class _Side(NamedTuple):
    old: _Level
    new: _Level
    first: Ints  # by entry of the region: the first and last time at which a pair held it
    last: Ints


class _Sweep(NamedTuple):
    forward: Links
    backward: Links
    pebble: int
    stays: int
    one: _Side
    other: _Side
    before: Longs
    between: Longs
    after: Longs
    block: Longs
    work: Longs


@inner
def _find(level: _Level, vertex: int) -> int:
    index = level.places[vertex]
    return index if index < level.size[0] and level.vertices[index] == vertex else -1


@inner
def _add(level: _Level, vertex: int, entry: int) -> None:
    size = level.size[0]
    level.vertices[size], level.entries[size], level.places[vertex] = vertex, entry, size
    level.size[0] = size + 1


@inner
def _advance(side: _Side, region: Region, goal: int, time: int, entry: int) -> int:
    """Step both levels on to `time`, taking the region's entries from `entry` on. Returns the next entry."""
    side.old.size[0] = 0
    for index in range(side.new.size[0]):
        _add(side.old, side.new.vertices[index], side.new.entries[index])
    side.new.size[0] = 0
    for index in range(side.old.size[0]):
        if region.last[side.old.entries[index]] >= time or side.old.vertices[index] == goal:
            _add(side.new, side.old.vertices[index], side.old.entries[index])
    while entry < region.size and region.first[entry] <= time:
        if region.last[entry] >= time or region.vertices[entry] == goal:
            _add(side.new, region.vertices[entry], entry)
        entry += 1
    return entry


@inner
def _words(level: _Level) -> int:
    return (level.size[0] + _BITS - 1) // _BITS


@inner
def _across(links: Links, vertex: int, edge: int) -> int:
    """The neighbour along that edge. The index past the last edge stands for waiting."""
    return links.ends[edge] if edge < links.first[vertex + 1] else vertex


@inner
def _move_rows(backward: Links, side: _Side, words: int, source: Longs, target: Longs) -> None:
    for word in range(_words(side.new) * _BITS * words):
        target[word] = 0
    for row in range(side.new.size[0]):
        vertex = side.new.vertices[row]
        for edge in range(backward.first[vertex], backward.first[vertex + 1] + 1):
            old = _find(side.old, _across(backward, vertex, edge))
            if old >= 0:
                for word in range(words):
                    target[row * words + word] |= source[old * words + word]


@inner
def _transpose(source: Longs, target: Longs, high: int, wide: int, block: Longs) -> None:
    """`high` and `wide` count the source's square blocks."""
    for down in range(high):
        for across in range(wide):
            some, every = 0, _FULL
            for row in range(_BITS):
                block[row] = source[(down * _BITS + row) * wide + across]
                some, every = some | block[row], every & block[row]
            span, mask = _BITS // 2 if some and every != _FULL else 0, 0xFFFF
            while span:
                row = 0
                while row < _BITS:
                    swapped = (block[row] >> span ^ block[row + span]) & mask
                    block[row] ^= swapped << span
                    block[row + span] ^= swapped
                    row = (row + span + 1) & ~span
                span >>= 1
                mask ^= mask << span
            for row in range(_BITS):
                target[(across * _BITS + row) * high + down] = block[row]


@inner
def _can_step(sweep: _Sweep, rows: _Side, columns: _Side, here: int, there: int) -> bool:
    """Whether some reachable pair leads to the row agent being here and the other there, legally."""
    backward, words = sweep.backward, _words(columns.old)
    for edge in range(backward.first[here], backward.first[here + 1] + 1):
        source = _across(backward, here, edge)
        row = _find(rows.old, source)
        for other_edge in range(backward.first[there], backward.first[there + 1] + 1):
            other_source = _across(backward, there, other_edge)
            column = _find(columns.old, other_source)
            legal = (source == there) + (other_source == here) < 2 - sweep.pebble
            if (
                legal
                and min(row, column) >= 0
                and sweep.before[row * words + column // _BITS] >> column % _BITS & 1
            ):
                return True
    return False


@inner
def _drop_collisions(
    sweep: _Sweep, links: Links, rows: _Side, columns: _Side, row: int, ghost: int, other_ghost: int
) -> None:
    """Clear the pairs in `after` that only a collision leads to, with the other on or beside this row."""
    here = rows.new.vertices[row]
    for edge in range(links.first[here], links.first[here + 1] + 1):
        there = _across(links, here, edge)
        column = _find(columns.new, there)
        if column < 0 or here == ghost or here == other_ghost or there == ghost or there == other_ghost:
            continue
        if there == here or not _can_step(sweep, rows, columns, here, there):
            sweep.after[column * _words(rows.new) + row // _BITS] &= ~(1 << row % _BITS)


@inner
def _hold(side: _Side, index: int, time: int) -> None:
    entry = side.new.entries[index]
    side.first[entry], side.last[entry] = min(side.first[entry], time), time


@inner
def _narrow(side: _Side, region: Region, goal: int, begin: int, end: int) -> int:
    """Apply what a sweep over the times after `begin`, up to `end`, has seen. 1 if that changes anything."""
    changed = 0
    for entry in range(region.size):
        first, last = region.first[entry], region.last[entry]
        if begin < first <= min(end, last):
            region.first[entry] = min(side.first[entry], end + 1)
        if max(begin + 1, first) <= last <= end and region.vertices[entry] != goal:
            region.last[entry] = max(side.last[entry], begin)
        changed |= first != region.first[entry] or last != region.last[entry]
    return changed


@inner
def _step(sweep: _Sweep, rows: _Side, columns: _Side, time: int, ghost: int, other_ghost: int) -> bool:
    """From `before` to the next time, with the roles swapped. False if no pair is left."""
    words = _words(rows.new)
    _move_rows(sweep.backward, rows, _words(columns.old), sweep.before, sweep.after)
    _transpose(sweep.after, sweep.between, words, _words(columns.old), sweep.block)
    _move_rows(sweep.backward, columns, words, sweep.between, sweep.after)
    for row in range(rows.new.size[0]):
        here = rows.new.vertices[row]
        if _find(columns.new, here) >= 0 or _find(columns.old, here) >= 0:
            _drop_collisions(sweep, sweep.forward, rows, columns, row, ghost, other_ghost)
        if sweep.pebble:  # the other may also follow into the vertex that this one has left
            _drop_collisions(sweep, sweep.backward, rows, columns, row, ghost, other_ghost)
    for word in range(words):
        sweep.between[word] = 0
    left = 0
    for column in range(columns.new.size[0]):
        some = 0
        for word in range(words):
            bits = sweep.before[column * words + word] = sweep.after[column * words + word]
            sweep.between[word] |= bits
            some |= bits
        if some:
            left = 1
            _hold(columns, column, time)
    for row in range(rows.new.size[0]):
        if sweep.between[row // _BITS] >> row % _BITS & 1:
            _hold(rows, row, time)
    sweep.work[0] += (columns.new.size[0] + 8) * (words + 2) // 8
    return left != 0


@kernel
def sweep_pair(sweep: _Sweep, one: Region, goal: int, other: Region, other_goal: int, budget: int) -> int:
    """BLOCKED, or else which regions it narrowed: 1 for the one, plus 2 for the other."""
    # Only the times at which the two can touch matter: before, every pair is reachable.
    begin, end, horizon = FAR, 0, 0
    seen = sweep.one.new
    seen.size[0] = 0
    for entry in range(one.size):
        _add(seen, one.vertices[entry], entry)
        sweep.one.first[entry], sweep.one.last[entry] = FAR, -1
        horizon = max(horizon, one.last[entry])
    for entry in range(other.size):
        sweep.other.first[entry], sweep.other.last[entry] = FAR, -1
        horizon = max(horizon, other.last[entry])
        vertex, twin = other.vertices[entry], _find(seen, other.vertices[entry])
        if twin >= 0:
            first = max(one.first[twin], other.first[entry])
            last = min(
                FAR if vertex == goal else one.last[twin], FAR if vertex == other_goal else other.last[entry]
            )
            if first <= last + 1:
                begin, end = min(begin, first), max(end, last + 1)
    sweep.work[0] += (one.size + other.size) // 4
    begin, until = max(begin - 1, 0), sweep.work[0] + budget
    sweep.one.new.size[0] = sweep.other.new.size[0] = 0
    entry = other_entry = 0
    # An agent that vanishes is treated as staying, with no collisions on either goal: a relaxation.
    ghost, other_ghost = (-1, -1) if sweep.stays else (goal, other_goal)
    end = min(end, horizon)
    for time in range(begin, end + 1):
        entry = _advance(sweep.one, one, goal, time, entry)
        other_entry = _advance(sweep.other, other, other_goal, time, other_entry)
        if max(sweep.one.new.size[0], sweep.other.new.size[0]) > _MAX_WIDTH or sweep.work[0] > until:
            return 0
        if time == begin:
            for word in range(sweep.one.new.size[0] * _words(sweep.other.new)):
                sweep.before[word] = _FULL
            continue
        rows, columns = (sweep.one, sweep.other) if (time - begin) & 1 else (sweep.other, sweep.one)
        if not _step(sweep, rows, columns, time, ghost, other_ghost):
            return BLOCKED
    return _narrow(sweep.one, one, goal, begin, end) + 2 * _narrow(sweep.other, other, other_goal, begin, end)


class PairSweep:
    def __init__(self, distances: Distances, options: Options):
        size, words = distances.size, _MAX_WIDTH**2 // _BITS
        levels = [_Level(zeros(size), zeros(size), zeros(size), long_zeros(1)) for _ in range(4)]
        self._goals = distances.instance.goals
        self._sweep = _Sweep(
            forward=distances.forward,
            backward=distances.backward,
            pebble=options.motion == "pebble",
            stays=options.at_goal == "stay",
            one=_Side(levels[0], levels[1], zeros(size), zeros(size)),
            other=_Side(levels[2], levels[3], zeros(size), zeros(size)),
            before=long_zeros(words),
            between=long_zeros(words),
            after=long_zeros(words),
            block=long_zeros(_BITS),
            work=long_zeros(1),
        )

    @property
    def work(self) -> int:
        return self._sweep.work[0]

    def sweep(self, agent: int, region: Region, other: int, other_region: Region, budget: int) -> int:
        """See `sweep_pair`. A region that it narrows must be pruned before its next sweep."""
        return sweep_pair(self._sweep, region, self._goals[agent], other_region, self._goals[other], budget)
