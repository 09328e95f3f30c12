"""One agent's path through the others': the cheapest collisions first, then the earliest arrival.

A* over intervals of time in which a vertex is free, or taken (SIPPS: Li, Chen, Harabor, Stuckey and
Koenig 2022). Long waits cost one node, so the search is as quick on a loose deadline as on a tight one.
"""

from typing import NamedTuple

from aspmapf.native.arrays import Ints, Longs, long_zeros, zeros
from aspmapf.native.kernels import inner
from aspmapf.search.distances import FAR
from aspmapf.search.path_table import (
    NONE,
    PathTable,
    moves_on_to,
    pair_slot,
    visitor,
    visits_end,
    visits_from,
    weight_slot,
)
from aspmapf.search.random_numbers import random_below

EXACT = 1 << 13  # a patience that finds the earliest arrival

_NODE_BITS = 22
_MAX_NODES = 1 << _NODE_BITS
_MAX_RANK, _MAX_COST = (1 << 26) - 1, (1 << 15) - 1  # so that a key fits a word
_ARRIVED = -1  # in place of an interval: the node ends the path
_VERTEX, _TIME, _COST, _UNTIL, _PARENT, _INTERVAL, _NODE_SIZE = 0, 1, 2, 3, 4, 5, 6
_NODES, _QUEUED = 0, 1


class Search(NamedTuple):
    """Working memory. Pages that no search touches cost nothing."""

    nodes: Ints
    queue: Longs  # a binary heap of keys that end in their node's number
    latest: Ints  # the last node made for each interval
    counts: Longs

    @classmethod
    def of(cls, table: PathTable) -> "Search":
        intervals = table.vertices + (2 << table.bits + table.shift)
        return cls(zeros(_MAX_NODES * _NODE_SIZE), long_zeros(_MAX_NODES), zeros(intervals), long_zeros(2))


class _Query(NamedTuple):
    agent: int
    row: int  # of the agent's distances
    deadline: int
    max_cost: int
    patience: int
    soonest: int  # no arrival before this avoids every later visitor of the goal


@inner
def route(table: PathTable, search: Search, agent: int, deadline: int, max_cost: int, patience: int) -> int:
    """Write a path into the row of an agent that is out of the table. Returns its length, or 0 for none.

    The search accepts a step of delay sooner than go back more than `patience` steps to avoid it.
    """
    start, goal, row = table.starts[agent], table.goals[agent], agent * table.vertices
    deadline = min(deadline, (1 << table.shift) - 1)
    if max_cost == 0 and _parking_price(table, agent, deadline, FAR):
        return 0
    soonest = max(table.togo[row + start], _free_from(table, goal, deadline))
    query = _Query(agent, row, deadline, max_cost, patience, soonest)
    search.counts[_NODES] = search.counts[_QUEUED] = 0
    _enter(table, search, query, NONE, start, 0, 0)
    while search.counts[_QUEUED]:
        node = _pop(search) * _NODE_SIZE
        vertex, time, until = (
            search.nodes[node + _VERTEX],
            search.nodes[node + _TIME],
            search.nodes[node + _UNTIL],
        )
        interval, cost = search.nodes[node + _INTERVAL], search.nodes[node + _COST]
        if interval == _ARRIVED:
            return _write_path(table, search, agent, search.nodes[node + _PARENT])
        rival = search.latest[interval]
        if rival != node and search.nodes[rival + _TIME] <= time and search.nodes[rival + _COST] <= cost:
            continue
        if vertex == goal:
            cost += _parking_price(table, agent, until + 1, deadline)
            _push(table, search, query, node, goal, time, cost, until, _ARRIVED)
        first = table.links.first[vertex]
        degree = table.links.first[vertex + 1] - first
        turn = random_below(table.random, degree)
        for index in range(turn, turn + degree):
            neighbour = table.links.ends[first + (index if index < degree else index - degree)]
            _enter(table, search, query, node, neighbour, time + 1, until + 1)
        _enter(table, search, query, node, vertex, until + 1, until + 1)
        table.work[0] += 4
    return 0


@inner
def _enter(
    table: PathTable, search: Search, query: _Query, parent: int, vertex: int, early: int, late: int
) -> None:
    """Make a node for each interval of the vertex that can be entered between these two times."""
    late = min(late, query.deadline - table.togo[query.row + vertex])
    if early > late:
        return
    source = vertex if parent == NONE else search.nodes[parent + _VERTEX]
    cost = 0 if parent == NONE else search.nodes[parent + _COST]
    slot = visits_from(table, vertex, min(early - 1, table.parked[vertex]))
    begin, oncoming = 0, NONE
    while begin <= late:
        visit = table.visits[slot] if slot < visits_end(table, vertex) else NONE
        when = FAR if visit == NONE else visit >> table.bits
        interval = vertex if visit == NONE else table.vertices + 2 * visit
        for_good = when >= table.parked[vertex]
        for taken in range(2):  # the free interval before this visit, then the visit's own
            end = (FAR if for_good else when + table.margin) if taken else when - table.margin - 1
            time = max(begin, early)
            if time <= min(end, late):
                total = cost
                if taken:
                    total += _price(table, query.agent, visit, weight_slot(vertex, FAR if for_good else time))
                if oncoming != NONE and time == (oncoming >> table.bits) + 1:
                    total += _price(table, query.agent, oncoming, weight_slot(vertex, time))
                _push(table, search, query, parent, vertex, time, total, end, interval + taken)
            begin = max(begin, end + 1)
            if visit == NONE:
                return
        if not table.margin and source != vertex and moves_on_to(table, visit, source):
            oncoming = visit
        slot += 1


@inner
def _push(
    table: PathTable,
    search: Search,
    query: _Query,
    parent: int,
    vertex: int,
    time: int,
    cost: int,
    until: int,
    interval: int,
) -> None:
    count, nodes, cost = search.counts[_NODES], search.nodes, min(cost, FAR)
    if cost > query.max_cost or count == _MAX_NODES:
        return
    node = count * _NODE_SIZE
    if interval != _ARRIVED:
        rival = search.latest[interval]
        current = rival < node and nodes[rival + _INTERVAL] == interval  # else left by an earlier search
        if current and nodes[rival + _TIME] <= time and nodes[rival + _COST] <= cost:
            return
        search.latest[interval] = node
    nodes[node + _VERTEX], nodes[node + _TIME], nodes[node + _COST] = vertex, time, cost
    nodes[node + _UNTIL], nodes[node + _PARENT], nodes[node + _INTERVAL] = until, parent, interval
    search.counts[_NODES] = count + 1
    togo = table.togo[query.row + vertex]
    rank = min(max(time + togo - query.soonest, 0) * query.patience + togo, _MAX_RANK)
    key = (min(cost, _MAX_COST) * (_MAX_RANK + 1) + rank) << _NODE_BITS | _MAX_NODES - 1 - count
    slot = search.counts[_QUEUED]
    search.counts[_QUEUED] = slot + 1
    while slot and search.queue[(slot - 1) >> 1] > key:
        search.queue[slot] = search.queue[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    search.queue[slot] = key


@inner
def _pop(search: Search) -> int:
    queue, size = search.queue, search.counts[_QUEUED] - 1
    best, key, slot = queue[0], queue[size], 0
    search.counts[_QUEUED] = size
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        child += child + 1 < size and queue[child + 1] < queue[child]
        if queue[child] >= key:
            break
        queue[slot], slot = queue[child], child
    queue[slot] = key
    return _MAX_NODES - 1 - (best & (_MAX_NODES - 1))


@inner
def _price(table: PathTable, agent: int, visit: int, slot: int) -> int:
    return 1 + table.weights[slot] + table.weights[pair_slot(agent, visitor(table, visit))]


@inner
def _parking_price(table: PathTable, agent: int, since: int, before: int) -> int:
    """The price of the visits that hit the agent if it parks at `since`, but not if it parks at `before`."""
    goal = table.goals[agent]
    total, first = 0, visits_from(table, goal, since - table.margin)
    for slot in range(first, visits_from(table, goal, before - table.margin) if table.stays else 0):
        total += _price(table, agent, table.visits[slot], weight_slot(goal, FAR))
    return total


@inner
def _free_from(table: PathTable, goal: int, deadline: int) -> int:
    slot = visits_from(table, goal, deadline - table.margin)
    if not table.stays or slot == visits_from(table, goal, 0):
        return 0
    return (table.visits[slot - 1] >> table.bits) + table.margin + 1


@inner
def _write_path(table: PathTable, search: Search, agent: int, node: int) -> int:
    base = agent << table.shift
    length = end = search.nodes[node + _TIME] + 1
    while node != NONE:
        for time in range(search.nodes[node + _TIME], end):
            table.path[base + time] = search.nodes[node + _VERTEX]
        end, node = search.nodes[node + _TIME], search.nodes[node + _PARENT]
    while length > 1 and table.path[base + length - 2] == table.path[base + length - 1]:
        length -= 1
    return length
