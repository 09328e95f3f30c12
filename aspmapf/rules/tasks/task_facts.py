"""An instance's tasks as facts: for the files in `lp/tasks/`, and for rules that include `lp/tasks.lp`."""

from collections.abc import Iterator

from aspmapf.asp.terms import Terms
from aspmapf.model.options import Options
from aspmapf.rules.rule_set import Given


def for_rules(terms: Terms) -> Given:
    instance, spell, agents = terms.instance, terms.vertex, terms.agents

    def stops(with_dwell: bool) -> Iterator[str]:
        for agent, own in zip(agents, instance.stops, strict=True):
            for number, (vertex, dwell) in enumerate(own, 1):
                yield f"stop({agent},{number},{spell(vertex)}{f',{dwell}' * with_dwell})."

    return {
        ("stop", 3): lambda: stops(with_dwell=False),
        ("stop", 4): lambda: stops(with_dwell=True),
        ("heading", 2): lambda: (
            f"heading({a},{way})." for a, way in zip(agents, instance.headings, strict=True)
        ),
        ("closed", 3): lambda: (
            f"closed({spell(v)},{first},{last})." for v, first, last in instance.closures
        ),
        ("edge", 3): lambda: (
            f"edge({spell(u)},{spell(v)},{steps})."
            for u, v, steps in instance.graph.listed_edges()
            if steps > 1
        ),
        ("anywhere", 1): lambda: (
            f"anywhere({a})."
            for a, listed in zip(agents, instance.potential_goals, strict=True)
            if listed == ()
        ),
    }


def for_task_files(terms: Terms, options: Options) -> Given:
    """Agents with the same potential goals share one list, so a long one is grounded once."""
    instance, spell = terms.instance, terms.vertex
    owners = {a: frozenset(own) for a, own in zip(terms.agents, instance.potential_goals, strict=True) if own}
    lists = {own: f"list({number})" for number, own in enumerate(dict.fromkeys(owners.values()))}
    return {
        **for_rules(terms),
        ("agent", 1): terms.agent_names,
        ("start", 2): terms.start_facts,
        ("goal", 2): lambda: terms.goal_facts([goal] for goal in instance.goals),
        ("vertex", 1): terms.vertex_facts,
        ("edge", 2): terms.edge_facts,
        ("assign", 0): lambda: ["assign."] * options.assign,
        ("potential_goals", 2): lambda: (f"potential_goals({a},{lists[own]})." for a, own in owners.items()),
        ("listed", 2): lambda: (
            f"listed({name},{spell(v)})." for own, name in lists.items() for v in sorted(own)
        ),
        ("long_edge", 3): lambda: (
            f"long_edge({spell(lane.source)},{spell(lane.target)},{lane.steps})."
            for lane in instance.graph.lanes
        ),
    }
