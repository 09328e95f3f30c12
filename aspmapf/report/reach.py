"""Compares solvers by their *reach*: the most agents that each climbs to on a ladder."""

from collections.abc import Sequence
from statistics import geometric_mean

from aspmapf.report.results import Results
from aspmapf.report.table import Table

Pairs = Sequence[tuple[str, str]]


def overall(results: Results, pairs: Pairs) -> Table:
    rows = []
    for one, other in pairs:
        if leads := _leads(results, one, other):
            ratios = (max(results.reach(one, name), 1) / max(results.reach(other, name), 1) for name in leads)
            signs = [(lead > 0) - (lead < 0) for lead in leads.values()]
            counts = [len(leads), *map(signs.count, (1, 0, -1))]
            extremes = map(_signed, (max(leads.values()), min(leads.values())))
            rows.append([one, other, f"{geometric_mean(ratios):.3f}", *map(str, counts), *extremes])
    caption = (
        "Over the ladders that both have finished: the geometric mean of A's most agents over B's, with "
        "1 for none; on how many A is ahead, level and behind; and its best and worst lead, in rungs."
    )
    header = ["A", "B", "agents A/B", "ladders", "ahead", "level", "behind", "best", "worst"]
    return Table("reach", "Reach", caption, header, rows, labels=2)


def by_instance(results: Results, pairs: Pairs) -> Table:
    leads = {pair: found for pair in pairs if (found := _leads(results, *pair))}
    solvers = [solver for solver in results.solvers if any(solver in pair for pair in leads)]
    rows = [
        [
            name,
            *(_reach(results, solver, name) for solver in solvers),
            *(_signed(each[name]) if name in each else "-" for each in leads.values()),
        ]
        for name in results.experiment.instances
        if any(name in each for each in leads.values())
    ]
    caption = (
        "Each solver's most agents, and then by how many rungs the first of a pair is ahead of the second."
    )
    header = ["instance", *solvers, *(f"{one} vs {other}" for one, other in leads)]
    return Table("reach-by-instance", "Reach by instance", caption, header, rows)


def _leads(results: Results, one: str, other: str) -> dict[str, int]:
    return {
        name: results.rungs(one, name) - results.rungs(other, name)
        for name, row in results.experiment.instances.items()
        if row.ladder and results.is_finished(one, name) and results.is_finished(other, name)
    }


def _reach(results: Results, solver: str, name: str) -> str:
    if not results.is_finished(solver, name):
        return "-"
    return f"{results.reach(solver, name)}{' top' * (results.ladder_end(solver, name) == 'top')}"


def _signed(lead: int) -> str:
    return f"{lead:+}" if lead else "0"
