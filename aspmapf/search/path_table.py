"""Who is where and when: one path per agent, indexed by vertex. The paths may collide.

Step t of agent a is `path[(a << shift) + t]`, and its *visit* is the number `(t << bits) + a`. The visits
to a vertex lie sorted in a block of one arena; a block that is full moves to a larger one.
"""

from typing import NamedTuple

from aspmapf.native.arrays import Ints, Longs
from aspmapf.native.kernels import inner
from aspmapf.search.distances import FAR, Links

NONE = -1
ROOM = 5  # blocks that double leave at most four entries for each visit
WEIGHT_SLOTS = 1 << 18
MAX_HITS = 1 << 12


class Board(NamedTuple):
    links: Links
    vertices: int
    agents: int
    starts: Ints
    goals: Ints
    togo: Ints  # agents x vertices
    stays: int  # 1 if an agent blocks its goal for ever
    margin: int  # 1 under pebble motion, where two visits a step apart collide too
    shift: int
    bits: int
    path: Ints
    length: Ints  # of each agent's path; 0 while it is off the board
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
def visitor(board: Board, visit: int) -> int:
    return visit & ((1 << board.bits) - 1)


@inner
def visits_from(board: Board, vertex: int, time: int) -> int:
    """Where in the arena the vertex's visits from that time on begin."""
    low, high, least = board.blocks[3 * vertex], board.blocks[3 * vertex + 1], time << board.bits
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if board.visits[middle] < least else (low, middle)
    return low


@inner
def visits_end(board: Board, vertex: int) -> int:
    return board.blocks[3 * vertex + 1]


@inner
def put(board: Board, agent: int, length: int) -> None:
    """Enter the first `length` steps of the agent's row of `path`."""
    board.length[agent] = length
    if board.stays and length:
        board.parked[board.goals[agent]] = length - 1
    if not _enter_visits(board, agent):  # the arena is full of outgrown blocks: start it afresh
        board.used[0] = 0
        for index in range(3 * board.vertices):
            board.blocks[index] = 0
        for each in range(board.agents):
            _enter_visits(board, each)


@inner
def _enter_visits(board: Board, agent: int) -> bool:
    blocks, visits = board.blocks, board.visits
    for time in range(board.length[agent]):
        block, visit = 3 * board.path[(agent << board.shift) + time], (time << board.bits) + agent
        if blocks[block + 1] == blocks[block + 2]:
            count, begin = blocks[block + 1] - blocks[block], board.used[0]
            board.used[0] = begin + max(2 * count, 4)
            if board.used[0] > ROOM * board.agents << board.shift:
                return False
            for index in range(count):
                visits[begin + index] = visits[blocks[block] + index]
            blocks[block], blocks[block + 1], blocks[block + 2] = begin, begin + count, board.used[0]
        slot = blocks[block + 1]
        blocks[block + 1] += 1
        while slot > blocks[block] and visits[slot - 1] > visit:
            visits[slot] = visits[slot - 1]
            slot -= 1
        visits[slot] = visit
    board.work[0] += board.length[agent]
    return True


@inner
def take(board: Board, agent: int) -> int:
    """Lift the agent off the board. Returns the length of its path, which stays in its row."""
    length = board.length[agent]
    for time in range(length):
        vertex = board.path[(agent << board.shift) + time]
        first = visits_from(board, vertex, time)
        while visitor(board, board.visits[first]) != agent:
            first += 1
        board.blocks[3 * vertex + 1] -= 1
        for slot in range(first, visits_end(board, vertex)):
            board.visits[slot] = board.visits[slot + 1]
    board.length[agent], board.parked[board.goals[agent]] = 0, FAR
    return length


@inner
def moves_on_to(board: Board, visit: int, vertex: int) -> bool:
    """Whether the visitor's next step is to that vertex."""
    agent, later = visitor(board, visit), (visit >> board.bits) + 1
    return later < board.length[agent] and board.path[(agent << board.shift) + later] == vertex


@inner
def find_hits(board: Board, agent: int) -> int:
    """List the agent's collisions in the `hit_` arrays, and count them."""
    base, length, count = agent << board.shift, board.length[agent], 0
    for time in range(length):
        vertex, source = board.path[base + time], board.path[base + max(time - 1, 0)]
        until = FAR if board.stays and time == length - 1 else time + board.margin
        first = visits_from(board, vertex, min(time - 1, board.parked[vertex]))
        for slot in range(first, visits_end(board, vertex)):
            visit = board.visits[slot]
            other, when = visitor(board, visit), visit >> board.bits
            if when > until or count == MAX_HITS:
                break
            for_good = when == board.parked[vertex] and when == board.length[other] - 1
            swaps = when == time - 1 and source != vertex and moves_on_to(board, visit, source)
            if other != agent and (for_good or swaps or when >= time - board.margin):
                board.hit_agents[count], board.hit_times[count] = other, max(time, when)
                board.hit_slots[count] = weight_slot(vertex, FAR if for_good or until == FAR else time)
                count += 1
    board.work[0] += length
    return count
