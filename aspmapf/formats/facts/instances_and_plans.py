"""Instances and plans as ASP facts."""

import re
from collections.abc import Iterable

import numpy as np

from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.parsed_plan import Plan, StoredPlan, check_steps, in_time_order
from aspmapf.formats.text import whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Agent, Instance
from aspmapf.model.names import Term, as_cell, to_term
from aspmapf.model.result import Result

_ESCAPE = re.compile(r"\\(.)")
_NUMBERED = re.compile(r"agent\(\s*([0-9]+)\s*\)\.")
_ANSWER = re.compile(r"^Answer: [0-9]+.*\n(.*)", re.MULTILINE)
_ATOM = re.compile(r'(?:"(?:[^"\\]|\\.)*+"|[^\s"])++')
_IN_PLAN = re.compile(r"(?:at|move)\(")

Rows = list[tuple[str, ...]]


def parse_instance(text: str) -> Listing:
    from aspmapf.asp import instance_schema as schema
    from aspmapf.formats.facts.grounding import read_facts

    facts = read_facts(text, schema.INSTANCE)
    vertices = _names(term for (term,) in facts[schema.Vertex])
    names = _names(_in_order([term for (term,) in facts[schema.Agent]], text))
    graph = _graph(vertices, facts[schema.Edge])
    starts = _places(facts[schema.Start], "start", names, vertices)
    goals = _places(facts[schema.Goal], "goal", names, vertices)
    agents = [Agent(name, starts[term], goals[term]) for term, name in names.items()]
    notes = [f"makespan({steps}) in the file is ignored" for (steps,) in facts[schema.Makespan][:1]]
    return Listing(graph, agents, notes=notes)


def render_instance(instance: Instance) -> tuple[str, list[str]]:
    """The text, and notes on what it does not keep."""
    graph = instance.graph
    terms = [to_term(name) for name in graph.names(range(graph.size))]
    lines = [f"vertex({term})." for term in terms]
    edges = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    lines += [f"edge({terms[source]},{terms[target]})." for source, target in edges]
    for agent, start, goal in zip(instance.agents, instance.starts, instance.goals, strict=True):
        name = to_term(agent.name)
        lines.append(f"agent({name}). start({name},{terms[start]}). goal({name},{terms[goal]}).")
    kept = graph.coordinates is None or np.array_equal(
        graph.coordinates, [as_cell(t) or (-1, -1) for t in terms]
    )
    return "\n".join(lines) + "\n", [] if kept else ["facts have no coordinates, so those are left out"]


def parse_plan(text: str, instance: Instance) -> StoredPlan:
    """at/3 gives the paths. Without it, move/4 does, and an agent waits between its moves."""
    from aspmapf.asp import instance_schema as schema
    from aspmapf.formats.facts.grounding import read_facts

    facts = read_facts(_last_answer(text), schema.PLAN + schema.INSTANCE)
    graph = instance.graph
    names = {to_term(agent.name): agent.name for agent in instance.agents}
    places = (
        {} if graph.grid is not None else {to_term(name): name for name in graph.names(range(graph.size))}
    )
    moves = [(agent, source, target, _time(time)) for agent, source, target, time in facts[schema.Move]]
    steps: dict[str, list[tuple[int, str]]] = {}
    for agent, vertex, term in facts[schema.At]:
        steps.setdefault(agent, []).append((_time(term), vertex))
    paths = {agent: in_time_order(agent, timed) for agent, timed in steps.items()}
    if not paths:
        if not moves:
            raise InputError("the file holds no plan: it has neither at/3 nor move/4")
        paths = _follow(moves, instance)
    for agent, source, target, time in moves:
        if time < 1 or paths.get(agent, [])[time - 1 : time + 1] != [source, target]:
            raise InputError(f"move({agent},{source},{target},{time}) contradicts the rest of the plan")
    named: Plan = {names.get(agent, agent): [places.get(v, v) for v in path] for agent, path in paths.items()}
    return StoredPlan(named)


def render_plan(result: Result) -> str:
    lines = [f"% {result.status}: sum of costs {result.sum_of_costs}, makespan {result.makespan}"]
    for name, path in result.paths.items():
        agent, terms = to_term(name), [to_term(place) for place in path]
        for time, term in enumerate(terms):
            moved = time and term != terms[time - 1]
            move = f" move({agent},{terms[time - 1]},{term},{time})." if moved else ""
            lines.append(f"at({agent},{term},{time}).{move}")
    return "\n".join(lines) + "\n"


def _last_answer(text: str) -> str:
    """What clingo prints has a line of atoms under each `Answer:`; the last is the best."""
    answers = _ANSWER.findall(text)
    return (
        "".join(f"{atom}.\n" for atom in _ATOM.findall(answers[-1]) if _IN_PLAN.match(atom))
        if answers
        else text
    )


def _time(term: str) -> int:
    return whole_number(term, "a time", None)


def _follow(moves: list[tuple[str, str, str, int]], instance: Instance) -> dict[str, list[str]]:
    steps = {to_term(agent.name): [(0, to_term(agent.start))] for agent in instance.agents}
    for agent, source, target, time in moves:
        steps.setdefault(agent, [(0, source)]).append((time, target))
    check_steps(max(time for time, _ in timed) for timed in steps.values())
    return {agent: in_time_order(agent, timed, waits_in_gaps=True) for agent, timed in steps.items()}


def _in_order(agents: list[str], text: str) -> list[str]:
    """clingo keeps the order of facts that are written out one by one, but not that of ranges and rules."""
    numbered = all(agent.isdigit() for agent in agents)
    return sorted(agents, key=int) if numbered and set(agents) - set(_NUMBERED.findall(text)) else agents


def _names(terms: Iterable[str]) -> dict[str, str]:
    """The name of each term. A string loses its quotes, unless it could then be taken for another term."""
    names: dict[str, str] = {term: Term(term) for term in terms}
    for term in names:
        if term.startswith('"'):
            text = _ESCAPE.sub(lambda match: "\n" if match[1] == "n" else match[1], term[1:-1])
            if text and to_term(text) == term and text not in names:
                names[term] = text
    return names


def _graph(vertices: dict[str, str], edges: Rows) -> Graph:
    if not vertices:
        raise InputError("the file has no vertex/1 facts")
    for edge in edges:
        for end in edge:
            if end not in vertices:
                raise InputError(f"edge({','.join(edge)}) names {end}, which is not a vertex")
    cells = {name: cell for name in vertices.values() if (cell := as_cell(name))}
    pairs = ((vertices[source], vertices[target]) for source, target in edges)
    return Graph.from_edges(pairs, vertices=vertices.values(), coordinates=cells)


def _places(rows: Rows, role: str, agents: dict[str, str], vertices: dict[str, str]) -> dict[str, str]:
    """Each agent's one start, or its one goal."""
    places: dict[str, str] = {}
    for agent, vertex in rows:
        if agent not in agents:
            raise InputError(f"{role}({agent},{vertex}) is given, but agent({agent}) is not")
        if vertex not in vertices:
            raise InputError(f"agent {agent}: the {role} {vertex} is not a vertex")
        if agent in places:
            raise InputError(f"agent {agent} has two {role}s: {places[agent]} and {vertices[vertex]}")
        places[agent] = vertices[vertex]
    for agent in agents:
        if agent not in places:
            raise InputError(f"agent {agent} has no {role}")
    return places
