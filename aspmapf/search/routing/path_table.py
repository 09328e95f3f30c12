"""Who is where and when: one path per agent, indexed by vertex. The paths may collide.

Step t of agent a is `path[(a << shift) + t]`, and its *visit* is the number `(t << bits) + a`. The visits
to a vertex lie sorted in a block of one arena; a block that is full moves to a larger one.
"""

from typing import NamedTuple

from aspmapf.native.arrays import Ints, Longs
from aspmapf.native.kernels import inner
from aspmapf.search.links import FAR
from aspmapf.search.spacing import LAG, ROW, VERTEX, Spacing, too_close
from aspmapf.search.states import ABOUT, CLAIMS, States
from aspmapf.search.timetable import Timetable

ROOM = 5  # blocks that double leave at most four entries for each visit
WEIGHT_SLOTS = 1 << 18
MAX_HITS = 1 << 12


class PathTable(NamedTuple):
    graphs: States
    timetable: Timetable
    spacing: Spacing
    vertices: int
    agents: int
    shunned: Ints  # by vertex: 1 if no agent is to claim it as its goal
    pools: int  # 1 if some agent has a choice of goals
    trades: int  # 0 if an agent that claims a goal keeps it when it is rerouted
    stays: int  # 1 if an agent blocks its goal for ever
    margin: int  # two visits this many steps apart collide too
    shift: int
    bits: int
    path: Ints
    length: Ints  # of each agent's path; 0 while it is out of the table
    visits: Ints  # the arena, ROOM times as long as `path`
    blocks: Ints  # for each vertex: where its visits begin, where they end, and where its block ends
    used: Longs  # of the arena
    parked: Ints  # the time from which a vertex is blocked for ever, or FAR
    weights: Ints  # what a collision costs beyond 1, by `weight_slot` and `pair_slot`
    hit_agents: Ints  # the output of `find_hits`
    hit_times: Ints
    hit_slots: Ints
    work: Longs  # a count of basic steps: a clock that is the same in every run
    random: Longs


@inner
def weight_slot(vertex: int, time: int) -> int:
    """Hashed, since weights only steer the search. All collisions with a parked agent use time FAR."""
    return (vertex * 40503 + time * 9973) & (WEIGHT_SLOTS - 1)


@inner
def pair_slot(agent: int, other: int) -> int:
    """Two agents can collide in many places, as in a rectangle; so the pair has a weight of its own."""
    return weight_slot(min(agent, other), -1 - max(agent, other))


@inner
def visitor(table: PathTable, visit: int) -> int:
    return visit & ((1 << table.bits) - 1)


@inner
def visits_from(table: PathTable, vertex: int, time: int) -> int:
    """Where in the arena the vertex's visits from that time on begin."""
    low, high, least = table.blocks[3 * vertex], table.blocks[3 * vertex + 1], time << table.bits
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if table.visits[middle] < least else (low, middle)
    return low


@inner
def visits_end(table: PathTable, vertex: int) -> int:
    return table.blocks[3 * vertex + 1]


@inner
def put(table: PathTable, agent: int, length: int) -> None:
    """Enter the first `length` steps of the agent's row of `path`."""
    table.length[agent] = length
    if table.stays and length:
        goal = table.path[(agent << table.shift) + length - 1]
        table.parked[goal] = min(table.parked[goal], length - 1)
    if not _enter_visits(table, agent):  # the arena is full of outgrown blocks: start it afresh
        table.used[0] = 0
        for index in range(3 * table.vertices):
            table.blocks[index] = 0
        for each in range(table.agents):
            _enter_visits(table, each)


@inner
def _enter_visits(table: PathTable, agent: int) -> bool:
    blocks, visits = table.blocks, table.visits
    for time in range(table.length[agent]):
        block, visit = 3 * table.path[(agent << table.shift) + time], (time << table.bits) + agent
        if blocks[block + 1] == blocks[block + 2]:
            count, begin = blocks[block + 1] - blocks[block], table.used[0]
            table.used[0] = begin + max(2 * count, 4)
            if table.used[0] > ROOM * table.agents << table.shift:
                return False
            for index in range(count):
                visits[begin + index] = visits[blocks[block] + index]
            blocks[block], blocks[block + 1], blocks[block + 2] = begin, begin + count, table.used[0]
        slot = blocks[block + 1]
        blocks[block + 1] += 1
        while slot > blocks[block] and visits[slot - 1] > visit:
            visits[slot] = visits[slot - 1]
            slot -= 1
        visits[slot] = visit
    table.work[0] += table.length[agent]
    return True


@inner
def take(table: PathTable, agent: int) -> int:
    """Lift the agent out of the table. Returns the length of its path, which stays in its row."""
    length = table.length[agent]
    for time in range(length):
        vertex = table.path[(agent << table.shift) + time]
        first = visits_from(table, vertex, time)
        while visitor(table, table.visits[first]) != agent:
            first += 1
        table.blocks[3 * vertex + 1] -= 1
        for slot in range(first, visits_end(table, vertex)):
            table.visits[slot] = table.visits[slot + 1]
    table.length[agent] = 0
    if table.stays and length:
        goal = table.path[(agent << table.shift) + length - 1]
        table.parked[goal] = FAR if table.parked[goal] == length - 1 else table.parked[goal]
        for slot in range(visits_from(table, goal, length - 1), visits_end(table, goal)):
            if is_last(table, table.visits[slot]):  # another agent ends there too
                table.parked[goal] = min(table.parked[goal], table.visits[slot] >> table.bits)
    return length


@inner
def end_of(table: PathTable, agent: int) -> int:
    return table.path[(agent << table.shift) + table.length[agent] - 1]


@inner
def is_last(table: PathTable, visit: int) -> bool:
    return (visit >> table.bits) + 1 == table.length[visitor(table, visit)]


@inner
def is_rival(table: PathTable, agent: int, visit: int) -> bool:
    """Whether the visitor and the agent could not both end there, even if they vanish."""
    other, about = visitor(table, visit), table.graphs.about
    both_claim = about[agent * ABOUT + CLAIMS] + about[other * ABOUT + CLAIMS] == 2
    return other != agent and both_claim and is_last(table, visit)


@inner
def first_nearby(table: PathTable, vertex: int, time: int) -> int:
    """The first of the vertex's visits that an agent could hit at that time or later."""
    return visits_from(table, vertex, min(time - max(table.margin, 1), table.parked[vertex]))


@inner
def moves_on_to(table: PathTable, visit: int, vertex: int) -> bool:
    """Whether the visitor's next step is to that vertex."""
    agent, later = visitor(table, visit), (visit >> table.bits) + 1
    return later < table.length[agent] and table.path[(agent << table.shift) + later] == vertex


@inner
def find_hits(table: PathTable, agent: int) -> int:
    """List the agent's collisions in the `hit_` arrays, and count them."""
    base, length, count = agent << table.shift, table.length[agent], 0
    for time in range(length):
        vertex, source = table.path[base + time], table.path[base + max(time - 1, 0)]
        until = FAR if table.stays and time == length - 1 else time + table.margin
        for slot in range(first_nearby(table, vertex, time), visits_end(table, vertex)):
            visit = table.visits[slot]
            other, when = visitor(table, visit), visit >> table.bits
            if when > until or count == MAX_HITS:
                break
            for_good = when == table.parked[vertex] and when == table.length[other] - 1
            swaps = when == time - 1 and source != vertex and moves_on_to(table, visit, source)
            if other != agent and (for_good or swaps or when >= time - table.margin):
                table.hit_agents[count], table.hit_times[count] = other, max(time, when)
                table.hit_slots[count] = weight_slot(vertex, FAR if for_good or until == FAR else time)
                count += 1
        if table.spacing.size:
            count = _find_near_hits(table, agent, vertex, time, FAR if until == FAR else time, count)
    if table.pools and length and not table.stays:
        goal = table.path[base + length - 1]
        for slot in range(visits_from(table, goal, 0), visits_end(table, goal)):
            if count < MAX_HITS and is_rival(table, agent, table.visits[slot]):
                table.hit_agents[count], table.hit_times[count] = (
                    visitor(table, table.visits[slot]),
                    length - 1,
                )
                table.hit_slots[count] = weight_slot(goal, FAR)
                count += 1
    table.work[0] += length
    return count


@inner
def _find_near_hits(table: PathTable, agent: int, vertex: int, time: int, until: int, count: int) -> int:
    """Add those of the spacing, for an agent that is on the vertex from that time until the other."""
    spacing = table.spacing
    for row in range(spacing.first[vertex] * ROW, spacing.first[vertex + 1] * ROW, ROW):
        near, lag = spacing.rows[row + VERTEX], spacing.rows[row + LAG]
        first = visits_from(table, near, min(time + lag, table.parked[near]))
        for slot in range(first, visits_end(table, near)):
            other, when = visitor(table, table.visits[slot]), table.visits[slot] >> table.bits
            if when > until + lag or count == MAX_HITS:
                break
            for_good = when == table.parked[near] and when == table.length[other] - 1
            # Nobody can help where the agents start.
            meets = (for_good or when >= time + lag) and time + when > 0
            if meets and too_close(spacing, row, agent, vertex, other):
                table.hit_agents[count], table.hit_times[count] = other, max(time, when - lag)
                table.hit_slots[count] = weight_slot(vertex, FAR if until == FAR else time)
                count += 1
    return count
