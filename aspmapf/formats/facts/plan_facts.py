"""Plans as ASP facts."""

import re

from aspmapf.formats.facts.source_text import last_answer
from aspmapf.formats.parsed_plan import Plan, StoredPlan, check_steps, in_time_order, read_heading
from aspmapf.formats.text import whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import to_term
from aspmapf.model.result import Result

_IN_PLAN = re.compile(r"(?:at|move)\(|facing\(.*,(?:east|south|west|north),[0-9]+\)$")


def parse(text: str, instance: Instance) -> StoredPlan:
    """at/3 gives the paths. Without it, move/4 does, and an agent waits between its moves."""
    from aspmapf.asp import instance_schema as schema
    from aspmapf.formats.facts.grounding import read_facts

    printed = last_answer(text, _IN_PLAN)
    text = text if printed is None else printed
    facts, _ = read_facts(text, schema.PLAN + schema.INSTANCE, (schema.Facing, *schema.TASKS))
    graph = instance.graph
    names = {to_term(agent.name): agent.name for agent in instance.agents}
    places = (
        {} if graph.grid is not None else {to_term(name): name for name in graph.names(range(graph.size))}
    )
    paths = _paths(facts[schema.At], facts[schema.Move], instance)
    try:
        headings = _headings(facts[schema.Facing], paths)
    except InputError:
        if printed is None:
            raise
        headings = {}  # the program that clingo ran means something of its own by facing/3
    for agent, ways in headings.items():  # it may turn on its goal, after its last move
        paths[agent] += paths[agent][-1:] * (len(ways) - len(paths[agent]))
    named: Plan = {names.get(agent, agent): [places.get(v, v) for v in path] for agent, path in paths.items()}
    return StoredPlan(named, headings={names.get(a, a): ways for a, ways in headings.items()} or None)


def render(result: Result) -> str:
    lines = [f"% {result.status}: sum of costs {result.sum_of_costs}, makespan {result.makespan}"]
    for name, path in result.named_paths.items():
        agent, terms = to_term(name), [to_term(place) for place in path]
        for time, term in enumerate(terms):
            moved = time and term != terms[time - 1]
            move = f" move({agent},{terms[time - 1]},{term},{time})." if moved else ""
            facing = f" facing({agent},{result.headings[name][time]},{time})." if result.headings else ""
            lines.append(f"at({agent},{term},{time}).{move}{facing}")
    return "\n".join(lines) + "\n"


def _paths(
    at: list[tuple[str, ...]], move: list[tuple[str, ...]], instance: Instance
) -> dict[str, list[str]]:
    moves = [(agent, source, target, _time(time)) for agent, source, target, time in move]
    paths = {agent: in_time_order(agent, timed) for agent, timed in _timed(at).items()}
    if not paths:
        if not moves:
            raise InputError("the file holds no plan: it has neither at/3 nor move/4")
        paths = _follow(moves, instance)
    for agent, source, target, time in moves:
        if time < 1 or paths.get(agent, [])[time - 1 : time + 1] != [source, target]:
            raise InputError(f"move({agent},{source},{target},{time}) contradicts the rest of the plan")
    return paths


def _headings(facing: list[tuple[str, ...]], paths: dict[str, list[str]]) -> dict[str, list[str]]:
    headings = {}
    for agent, timed in _timed(facing).items():
        if agent not in paths:
            raise InputError(f"agent {agent} has facing/3, but no path")
        ways = in_time_order(agent, timed, what="heading")
        if len(ways) < len(paths[agent]):
            raise InputError(f"agent {agent} has no heading at time {len(ways)}")
        headings[agent] = [read_heading(way, agent, time) for time, way in enumerate(ways)]
    return headings


def _timed(rows: list[tuple[str, ...]]) -> dict[str, list[tuple[int, str]]]:
    steps: dict[str, list[tuple[int, str]]] = {}
    for agent, value, time in rows:
        steps.setdefault(agent, []).append((_time(time), value))
    return steps


def _time(term: str) -> int:
    return whole_number(term, "a time", None)


def _follow(moves: list[tuple[str, str, str, int]], instance: Instance) -> dict[str, list[str]]:
    steps = {to_term(agent.name): [(0, to_term(agent.start))] for agent in instance.agents}
    for agent, source, target, time in moves:
        steps.setdefault(agent, [(0, source)]).append((time, target))
    check_steps(max(time for time, _ in timed) for timed in steps.values())
    return {agent: in_time_order(agent, timed, waits_in_gaps=True) for agent, timed in steps.items()}
