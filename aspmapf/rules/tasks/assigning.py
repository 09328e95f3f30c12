"""The assignment of goals, as far as the rules have a say in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from aspmapf.asp.statements import Statement, places_of
from aspmapf.model.pools import Pool, claims, goals_of
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.rules.tasks.assignment import Assignment
from aspmapf.rules.tasks.first_goals import first_goals
from aspmapf.rules.tasks.goal_rules import goal_constraints
from aspmapf.search.distances import Distances
from aspmapf.search.links import NONE
from aspmapf.search.timetable import Closure


def pools_left(goals: Sequence[int | Pool], barred: Iterable[tuple[Statement, int, int]]) -> list[int | Pool]:
    """Without the goals that rules bar, each to one agent."""
    by_agent: dict[int, set[int]] = defaultdict(set)
    for _, agent, vertex in barred:
        by_agent[agent].add(vertex)
    left, pools = list(goals), dict[tuple[int | Pool, frozenset[int]], Pool]()
    for agent, vertices in by_agent.items():
        new = Pool(
            np.setdiff1d(goals_of(goals[agent]), list(vertices)).astype(np.int32), claims(goals[agent])
        )
        left[agent] = pools.setdefault((goals[agent], frozenset(vertices)), new)
    return left


def assign_goals(
    files: RuleFiles,
    distances: Distances,
    closures: Sequence[Closure],
    blamed: Sequence[Statement],
    unfollowed: Sequence[Statement],
) -> Assignment:
    """The `blamed` rules have taken goals or ways from the agents."""
    book = files.book
    # Prices change what late/2 means, and are in steps, so all agents have to weigh the same.
    priced = len(set(files.weights)) == 1 and not book.reads_distances
    assignment = Assignment(distances, files.options, closures if book.parks else [], priced)
    if assignment.reason:
        assignment.reason += f", under {places_of(blamed)}" * bool(blamed)
    elif assignment.claimers and distances.goals.count(NONE) == len(assignment.claimers):
        found = [item for each in book.rule_sets for item in goal_constraints(each) if item[0] in unfollowed]
        if found:  # the searches do not know these, so they must not trade goals
            assignment.constraints, distances.trades = [tree for _, tree in found], False
            if (goals := first_goals(book, assignment, distances)) is None:
                assignment.reason = f"no assignment of the goals obeys {places_of(rule for rule, _ in found)}"
            assignment.begin_with(goals or {})
    return assignment
