"""Goals, stops, headings and closed places from the facts of an instance."""

from aspmapf.asp import instance_schema as schema
from aspmapf.formats.facts.fact_sheet import Fact, FactSheet
from aspmapf.formats.facts.plain_facts import Signature
from aspmapf.model.graph import Graph
from aspmapf.model.tasks import Closed, Stop, Task, checked_heading, located_closure, located_stops


def helper_note(signature: Signature, line: int) -> str:
    predicate = "{}/{}".format(*signature)
    return (
        f"the rule on line {line} reads {predicate}, so that is the file's own helper and no task; "
        f"if the task is meant, let the rules read another name, and derive {predicate} from that"
    )


def read_goals_and_tasks(
    sheet: FactSheet, graph: Graph, notes: list[str]
) -> tuple[dict[str, str | None], dict[str, Task]]:
    """The goals by each agent's term, and the tasks by its name."""
    ends = sheet.by_agent(schema.Goal, schema.PotentialGoal, schema.Anywhere)
    stops, headings = sheet.by_agent(schema.Stop, schema.StopWithDwell), sheet.by_agent(schema.Heading)
    goals, tasks, overruled = {}, {}, []
    for agent, name in sheet.agents.items():
        goals[agent], listed = _goals(sheet, agent, ends[agent])
        if goals[agent] is not None and listed:
            overruled.append(agent)
        if goals[agent] is None or stops[agent] or headings[agent]:
            tasks[name] = Task(
                stops=_stops(sheet, graph, stops[agent]),
                heading=_heading(sheet, headings[agent]),
                potential_goals=listed if goals[agent] is None else None,
            )
    if overruled:
        notes.append(
            f"potential goals beside a goal change nothing: {len(overruled)}, first agent {overruled[0]}"
        )
    return goals, tasks


def read_closed(sheet: FactSheet, graph: Graph) -> list[Closed]:
    closed = []
    for fact in sheet.of(schema.Closed):
        term, first, last = (
            fact.arguments[0],
            sheet.number(fact, 1, "a time"),
            sheet.number(fact, 2, "a time"),
        )
        if term not in sheet.vertices and not term.startswith("lane("):
            raise sheet.refusal(fact, f"{fact} names {term}, which is not a vertex{sheet.nearest(term)}")
        closed.append(Closed(sheet.vertices.get(term, term), first, last))
        with sheet.blaming(fact):
            located_closure(graph, closed[-1])
    return closed


def _goals(sheet: FactSheet, agent: str, facts: list[Fact]) -> tuple[str | None, list[str]]:
    """The agent's one goal if it has that, and its potential goals."""
    if not facts:
        raise sheet.refusal(Fact("agent", (agent,)), f"agent {agent} has no goal")
    goals = [sheet.place(fact, 1) for fact in facts if fact.predicate == "goal"]
    listed = [sheet.place(fact, 1) for fact in facts if fact.predicate == "potential_goal"]
    if len(goals) == 1:
        return goals[0], listed
    if (goals or listed) and facts[-1].predicate == "anywhere":
        raise sheet.refusal(
            facts[-1], f"agent {agent} has both {facts[-1]} and goals to choose from; give one"
        )
    return None, goals + listed


def _stops(sheet: FactSheet, graph: Graph, facts: list[Fact]) -> list[Stop]:
    stops: dict[int, tuple[Fact, Stop]] = {}
    for fact in facts:
        number = sheet.number(fact, 1, "the stop's number")
        if number in stops:
            cause = (
                f"agent {fact.arguments[0]} has two stops numbered {number}: {stops[number][0]} and {fact}"
            )
            raise sheet.refusal(fact, cause)
        dwell = sheet.number(fact, 3, "the dwell time") if len(fact.arguments) == 4 else 0
        stops[number] = fact, Stop(sheet.place(fact, 2), dwell)
        with sheet.blaming(fact):
            located_stops(graph, Task(stops=[stops[number][1]]))
    return [stops[number][1] for number in sorted(stops)]


def _heading(sheet: FactSheet, facts: list[Fact]) -> str:
    if not facts:
        return Task.heading
    agent, way = facts[0].arguments
    if len(facts) > 1:
        raise sheet.refusal(facts[1], f"agent {agent} has two headings: {way} and {facts[1].arguments[1]}")
    with sheet.blaming(facts[0]):
        return checked_heading(Task(heading=way.strip('"')))
