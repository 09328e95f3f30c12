"""A first assignment that obeys the constraints on takes/2, from `lp/first-goals.lp`."""

import random
from collections.abc import Iterator, Mapping, Sequence

import clingo
from clingo import Function

from aspmapf.rules.fingerprints import installed_program
from aspmapf.rules.rulebook import Rulebook
from aspmapf.rules.tasks.assignment import Assignment
from aspmapf.search.distances import Distances

_FIRST_CONFLICTS, _LATER_CONFLICTS = 2000, 60
_GROUP, _ROUNDS_AN_AGENT = 8, 4
_MOST_WORK = 300_000  # options x rounds


def first_goals(book: Rulebook, assignment: Assignment, distances: Distances) -> dict[int, int] | None:
    """By claimer; nothing if the search gave up. None if it is proven that the constraints allow none."""
    delays = {}
    for agent in assignment.claimers:
        goals, times = assignment.times(agent)
        own = zip(
            goals.tolist(),
            (times + distances.prices(agent, goals) - distances.dist[agent]).tolist(),
            strict=True,
        )
        # The cheapest matching comes first among equals.
        delays[agent] = {goal: 2 * delay + (goal != distances.matched[agent]) for goal, delay in own}
    program = _Program(book, assignment, distances, delays)
    goals_found = program.solve({}, _FIRST_CONFLICTS, greedy=True) or program.solve({}, _FIRST_CONFLICTS)
    if not goals_found:
        return goals_found
    rng, best = random.Random(0), goals_found
    for _ in range(min(_ROUNDS_AN_AGENT * len(delays), _MOST_WORK // sum(map(len, delays.values())))):
        agent = rng.choices(list(delays), [delays[a][goal] + 1 for a, goal in best.items()])[0]
        wanted = sorted(delays[agent], key=lambda goal: delays[agent][goal] + rng.randrange(4 * _GROUP))[
            :_GROUP
        ]
        new = program.solve(
            {a: goal for a, goal in best.items() if a != agent and goal not in wanted}, _LATER_CONFLICTS
        )
        best = min(new or best, best, key=lambda goals: sum(delays[a][goal] for a, goal in goals.items()))
    return best


class _Program:
    def __init__(
        self,
        book: Rulebook,
        assignment: Assignment,
        distances: Distances,
        delays: Mapping[int, Mapping[int, int]],
    ):
        self._book, self._claimers = book, assignment.claimers
        self._control = clingo.Control(["--warn=none", "--heuristic=domain", "0"])
        text = installed_program("first-goals.lp").read_text("utf-8")
        self._control.add("".join([text, *self._facts(assignment, distances.goals, delays)]))
        self._control.ground()

    def solve(self, kept: Mapping[int, int], conflicts: int, greedy: bool = False) -> dict[int, int] | None:
        """The best that it finds with these goals kept; None if there is none."""
        terms, names = self._book.terms, self._book.names
        atoms = (
            Function("takes", [terms.agent_symbols[a], terms.vertex_symbol(goal)]) for a, goal in kept.items()
        )
        self._control.configuration.solve.solve_limit = str(conflicts)  # type: ignore[union-attr]
        shown: Sequence[clingo.Symbol] = ()
        assumptions = [(Function("greedy"), greedy), *((atom, True) for atom in atoms)]
        with self._control.solve(assumptions, yield_=True) as handle:
            for model in handle:
                shown = model.symbols(shown=True)
            if handle.get().unsatisfiable:
                return None
        found = {
            names.agents[agent]: names.vertex(goal) or 0 for agent, goal in (atom.arguments for atom in shown)
        }
        return {agent: found[agent] for agent in self._claimers if found}

    def _facts(
        self, assignment: Assignment, fixed: Sequence[int], delays: Mapping[int, Mapping[int, int]]
    ) -> Iterator[str]:
        names, spell = self._book.terms.agents, self._book.terms.vertex
        yield from (
            f"takes({name},{spell(goal)})." for name, goal in zip(names, fixed, strict=True) if goal >= 0
        )
        yield from (
            f"option({names[a]},{spell(v)},{delay})." for a, own in delays.items() for v, delay in own.items()
        )
        yield from map(str, assignment.constraints)
        read = {key for tree in assignment.constraints for literal in tree.body for key in literal.signatures}
        for rule_set in self._book.rule_sets:
            keys = [key for key in rule_set.facts if (rule_set.prefix + key[0], key[1]) in read]
            yield rule_set.fact_text(keys, rule_set.prefix)
