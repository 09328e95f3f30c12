"""The least that an agent still has to pay from each state, where steps have prices."""

from aspmapf.model.graph import IntArray
from aspmapf.native.arrays import Ints, Longs, array, long_zeros, zeros
from aspmapf.native.kernels import inner, kernel
from aspmapf.search.distances import Distances
from aspmapf.search.state_graph import vertex_of
from aspmapf.search.states import States, count_states, is_final, node_of

_UNPAYABLE = 1 << 60


@inner
def step_number(graphs: States, source: int, state: int) -> int:
    """That of the edge between the two states' vertices; for a wait, the number of edges plus its vertex."""
    before, vertex = vertex_of(source, graphs.vertices), vertex_of(state, graphs.vertices)
    for edge in range(graphs.forward.first[before], graphs.forward.first[before + 1]):
        if graphs.forward.ends[edge] == vertex:
            return edge
    return graphs.forward.first[graphs.vertices] + vertex


@kernel
def relax(graphs: States, agent: int, prices: Longs, least: Longs, queue: Ints, queued: Ints) -> int:
    """Bellman and Ford's method, with a ring of the states that have become cheaper."""
    size, head, waiting = count_states(graphs, agent), 0, 0
    for state in range(size):
        least[state] = _UNPAYABLE
        if is_final(graphs, agent, state):
            least[state], queue[waiting], queued[state] = 0, state, 1
            waiting += 1
    while waiting:
        state = queue[head]
        head, waiting, queued[state] = (head + 1) % size, waiting - 1, 0
        node = node_of(graphs, agent, state)
        for edge in range(graphs.backward.first[node], graphs.backward.first[node + 1]):
            source = graphs.backward.ends[edge]
            total = least[state] + prices[step_number(graphs, source, state)]
            if total < least[source]:
                least[source] = total
                if not queued[source]:
                    queue[(head + waiting) % size], queued[source] = source, 1
                    waiting += 1
    return 0


def least_prices(distances: Distances, agent: int, prices: Longs) -> IntArray:
    size = distances.journeys[agent].modes * distances.size
    least = long_zeros(size)
    relax(distances.states, agent, prices, least, zeros(size), zeros(size))
    return array(least)
