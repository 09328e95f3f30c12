"""An instance as ASP facts."""

from collections.abc import Iterator

import numpy as np

from aspmapf.model.instance import Instance
from aspmapf.model.names import as_cell, to_term
from aspmapf.model.tasks import Task


def render(instance: Instance) -> tuple[str, list[str]]:
    """The text, and notes on what it does not keep."""
    graph = instance.graph
    terms = [to_term(name) for name in graph.names(range(graph.size))]
    lines = [f"vertex({term})." for term in terms[: graph.listed]]
    lines += [
        f"edge({terms[u]},{terms[v]}{f',{steps}' * (steps > 1)})." for u, v, steps in graph.listed_edges()
    ]
    lines += [f"closed({terms[vertex]},{first},{last})." for vertex, first, last in instance.closures]
    lines += [" ".join(_agent_facts(instance, index, terms)) for index in range(len(instance.agents))]
    kept = graph.coordinates is None or np.array_equal(
        graph.coordinates[: graph.listed], [as_cell(term) or (-1, -1) for term in terms[: graph.listed]]
    )
    return "\n".join(lines) + "\n", [] if kept else ["facts have no coordinates, so those are left out"]


def _agent_facts(instance: Instance, index: int, terms: list[str]) -> Iterator[str]:
    agent, listed = to_term(instance.agents[index].name), instance.potential_goals[index]
    yield f"agent({agent}). start({agent},{terms[instance.starts[index]]})."
    if instance.headings[index] != Task.heading:
        yield f"heading({agent},{instance.headings[index]})."
    for number, (vertex, dwell) in enumerate(instance.stops[index], 1):
        yield f"stop({agent},{number},{terms[vertex]}{f',{dwell}' * (dwell > 0)})."
    if listed is None:
        yield f"goal({agent},{terms[instance.goals[index]]})."
    elif not listed:
        yield f"anywhere({agent})."
    else:
        predicate = "goal" if len(listed) > 1 else "potential_goal"
        yield from (f"{predicate}({agent},{terms[vertex]})." for vertex in listed)
