"""An instance from its ASP facts."""

import re
from collections.abc import Iterator

from aspmapf.asp import instance_schema as schema
from aspmapf.formats.facts import task_reader
from aspmapf.formats.facts.fact_sheet import Fact, FactSheet
from aspmapf.formats.facts.grounding import read_facts
from aspmapf.formats.facts.source_text import names_of
from aspmapf.formats.parsed_instance import Listing
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Agent
from aspmapf.model.lanes import checked_steps
from aspmapf.model.names import as_cell

_NUMBERED = re.compile(r"agent\(\s*([0-9]+)\s*\)\.")


def parse(text: str) -> Listing:
    facts, helpers = read_facts(text, schema.INSTANCE, schema.TASKS)
    vertices = names_of(term for (term,) in facts[schema.Vertex])
    names = names_of(_in_order([term for (term,) in facts[schema.Agent]], text))
    sheet = FactSheet(text, facts, names, vertices)
    notes = [f"makespan({steps}) in the file is ignored" for (steps,) in facts[schema.Makespan][:1]]
    notes += [task_reader.helper_note(signature, line) for signature, line in helpers.items()]
    graph, starts = _graph(sheet), _starts(sheet)
    try:
        goals, tasks = task_reader.read_goals_and_tasks(sheet, graph, notes)
    except InputError as error:  # a task that was taken for a helper may be why an agent has no goal
        reasons = [task_reader.helper_note(*item) for item in helpers.items() if "no goal" in error.cause]
        raise InputError("; ".join([error.cause, *reasons]), line=error.line) from None
    agents = [Agent(name, starts[term], goals[term]) for term, name in names.items()]
    return Listing(graph, agents, notes=notes, tasks=tasks, closed=task_reader.read_closed(sheet, graph))


def _in_order(agents: list[str], text: str) -> list[str]:
    """clingo keeps the order of facts that are written out one by one, but not that of ranges and rules."""
    numbered = all(agent.isdigit() for agent in agents)
    return sorted(agents, key=int) if numbered and set(agents) - set(_NUMBERED.findall(text)) else agents


def _graph(sheet: FactSheet) -> Graph:
    if not sheet.vertices:
        raise InputError("the file has no vertex/1 facts")
    cells = {name: cell for name in sheet.vertices.values() if (cell := as_cell(name))}
    return Graph.from_edges(_edges(sheet), vertices=sheet.vertices.values(), coordinates=cells)


def _edges(sheet: FactSheet) -> Iterator[tuple[str, str, int]]:
    """An edge/2, in either direction, takes the steps of an edge/3 between the same vertices."""
    vertices, steps = sheet.vertices, _durations(sheet)
    for edge in sheet.facts[schema.LongEdge] + sheet.facts[schema.Edge]:
        for end in edge[:2]:
            if end not in vertices:
                fact = Fact("edge", edge)
                raise sheet.refusal(fact, f"{fact} names {end}, which is not a vertex{sheet.nearest(end)}")
        yield vertices[edge[0]], vertices[edge[1]], steps.get(edge[:2], 1)


def _durations(sheet: FactSheet) -> dict[tuple[str, ...], int]:
    durations: dict[tuple[str, ...], int] = {}
    for fact in sheet.of(schema.LongEdge):
        (source, target, _), steps = fact.arguments, sheet.number(fact, 2, "the steps")
        with sheet.blaming(fact):
            if (other := durations.get((source, target), steps)) != checked_steps(steps, source, target):
                raise InputError(f"the edge is also given with {other} steps; both ways take the same")
        durations[source, target] = durations[target, source] = steps
    return durations


def _starts(sheet: FactSheet) -> dict[str, str]:
    starts = {}
    for agent, facts in sheet.by_agent(schema.Start).items():
        places = [sheet.place(fact, 1) for fact in facts]
        if not places:
            raise sheet.refusal(Fact("agent", (agent,)), f"agent {agent} has no start")
        if len(places) > 1:
            raise sheet.refusal(facts[1], f"agent {agent} has two starts: {places[0]} and {places[1]}")
        starts[agent] = places[0]
    return starts
