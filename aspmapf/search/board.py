"""Who is where and when: one path per agent, indexed by vertex. The paths may collide.

Step t of agent a is *visit* `(a << shift) + t`. The visits to a vertex form a list in order of time.
"""

from typing import NamedTuple

from aspmapf.search.arrays import Ints, Longs
from aspmapf.search.distances import FAR, Links
from aspmapf.search.native import inner

NONE = -1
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
    path: Ints  # the vertex of each visit
    length: Ints  # of each agent's path; 0 while it is off the board
    first_visit: Ints
    next_visit: Ints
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
def put(board: Board, agent: int, length: int) -> None:
    """Enter the first `length` steps of the agent's row of `path`."""
    base, mask = agent << board.shift, (1 << board.shift) - 1
    board.length[agent] = length
    for time in range(length):
        vertex = board.path[base + time]
        before, after = NONE, board.first_visit[vertex]
        while after != NONE and after & mask < time:
            before, after = after, board.next_visit[after]
        board.next_visit[base + time] = after
        if before == NONE:
            board.first_visit[vertex] = base + time
        else:
            board.next_visit[before] = base + time
    if board.stays and length:
        board.parked[board.goals[agent]] = length - 1
    board.work[0] += length


@inner
def take(board: Board, agent: int) -> int:
    """Lift the agent off the board. Returns the length of its path, which stays in its row."""
    base, length = agent << board.shift, board.length[agent]
    for visit in range(base, base + length):
        vertex = board.path[visit]
        before = board.first_visit[vertex]
        if before == visit:
            board.first_visit[vertex] = board.next_visit[visit]
            continue
        while board.next_visit[before] != visit:
            before = board.next_visit[before]
        board.next_visit[before] = board.next_visit[visit]
    board.length[agent], board.parked[board.goals[agent]] = 0, FAR
    return length


@inner
def moves_on_to(board: Board, visit: int, vertex: int) -> bool:
    """Whether the visitor's next step is to that vertex."""
    time = visit & ((1 << board.shift) - 1)
    return time + 1 < board.length[visit >> board.shift] and board.path[visit + 1] == vertex


@inner
def find_hits(board: Board, agent: int) -> int:
    """List the agent's collisions in the `hit_` arrays, and count them."""
    base, mask, length = agent << board.shift, (1 << board.shift) - 1, board.length[agent]
    count = 0
    for time in range(length):
        vertex = board.path[base + time]
        source = board.path[base + max(time - 1, 0)]
        until = FAR if board.stays and time == length - 1 else time + board.margin
        visit = board.first_visit[vertex]
        while visit != NONE and visit & mask <= until and count < MAX_HITS:
            other, when = visit >> board.shift, visit & mask
            if other != agent:
                for_good = when == board.parked[vertex] and when == board.length[other] - 1
                swaps = when == time - 1 and source != vertex and moves_on_to(board, visit, source)
                if for_good or swaps or when >= time - board.margin:
                    board.hit_agents[count], board.hit_times[count] = other, max(time, when)
                    board.hit_slots[count] = weight_slot(vertex, FAR if for_good or until == FAR else time)
                    count += 1
            visit = board.next_visit[visit]
    board.work[0] += length
    return count
