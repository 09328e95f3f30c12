"""One call of clingo on `lp/neighbourhood.lp`: new paths for a few agents, under the user's own rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import clingo

from aspmapf.rules.check.plan_facts import Plan
from aspmapf.rules.fingerprints import installed_program
from aspmapf.rules.grounding.soft_rules import SoftRules
from aspmapf.rules.grounding.translation import PLAN_NAMES
from aspmapf.rules.lookahead.horizon import Sizes
from aspmapf.rules.problem import Problem
from aspmapf.rules.syntax.atoms import LATE, MOVE
from aspmapf.search.links import NONE
from aspmapf.solver.under_rules.subgraphs import Subgraph

RULE, CONFLICT = "rule", "conflict"

_ARGUMENTS = ("--warn=none", "--opt-strategy=usc,3", "--sat-prepro=no", "--no-init-moms", "--eq=0", "0")
_END_STEP = 8  # the rules are rewritten anew only for plans that are this much longer
_TICKS_A_CALL, _TICKS_A_POSITION, _TICKS_A_CONFLICT = 4000, 60, 30


class Answer(NamedTuple):
    """The free agents' paths, if any; and for each instance that stays broken, who has a part in it.

    The list may lack what lies far from the free agents.
    """

    paths: dict[int, list[int]]
    blamed: dict[str, list[set[int]]]  # by kind
    is_least: bool  # whether the search ran to its end
    ticks: int


class Neighbourhood:
    """`sizes` are those of the look-ahead. Nothing is proven here, so they are taken on trust."""

    def __init__(self, problem: Problem):
        assert problem.rules is not None
        self._problem, self._book, book = problem, problem.rules.book, problem.rules.book
        self._conflicts = SoftRules(book.conflict_check, CONFLICT, {})
        self._rules = [
            SoftRules(check, RULE, PLAN_NAMES, problem.rules.declared[check.rule_set])
            for check in book.checks
        ]
        self.is_local = all(rules.is_local for rules in self._rules)
        self._read = {key for rules in self._rules for key in rules.read & rules.check.rule_set.plan}
        self._sizes = [check.lookahead.first_sizes for check in book.checks]
        self._program = lru_cache(maxsize=8)(self._rewritten)
        weights = zip(book.terms.agents, problem.weights, strict=True)
        switches = {
            "parks": book.parks,
            "moves": MOVE in self._read,
            "makespan": problem.options.objective != "soc",
        }
        self._constant = "".join(
            [
                installed_program("neighbourhood.lp").read_text("utf-8"),
                *book.terms.agent_facts(problem.distances.goals),
                *(f"claims({book.terms.agents[a]})." for a in problem.distances.claimers),
                *(f"weight({name},{weight})." for name, weight in weights),
                *(f"{name}." for name, on in switches.items() if on),
                *(rules.facts for rules in (self._conflicts, *self._rules)),
            ]
        )

    @cached_property
    def _concerned(self) -> set[int]:
        """The agents that the rules need to see, even while they keep their paths."""
        if self.is_local:
            return set()
        control = clingo.Control(["--warn=none"])
        texts = (text for rules in self._rules for text in (rules.facts, *dict.fromkeys(rules.concerned())))
        control.add("".join([*self._book.terms.agent_names(), *texts]))
        control.ground()
        found = control.symbolic_atoms.by_signature("concerned", 1)
        return {self._book.names.agents[atom.symbol.arguments[0]] for atom in found}

    @property
    def last_named_time(self) -> int:
        """About the last step that the rules speak of, however short the plan."""
        return self._program(0)[1]

    def look_as_far_as(self, sizes: Sequence[Sizes]) -> None:
        if list(sizes) != self._sizes:
            self._sizes = list(sizes)
            self._program.cache_clear()

    def solve(
        self,
        plan: Plan,
        free: Mapping[int, Subgraph],
        strict: Sequence[str],
        conflicts: int,
        seed: int,
        yielding: Set[int] = frozenset(),
    ) -> Answer:
        """The free agents break nothing of a `strict` kind. Each search ends after so many `conflicts`.

        The conflicts do not see the `yielding` agents, which the caller will route out of the way.
        """
        others_end = max((len(path) - 1 for agent, path in enumerate(plan) if agent not in free), default=0)
        end = max([others_end, *(len(subgraph.is_open) - 1 for subgraph in free.values())])
        rules, last = self._program(-(-end // _END_STEP) * _END_STEP)
        facts = [
            f"last({last}). others_end({others_end}).",
            *(f"strict({kind})." for kind in strict),
            *self._facts(plan, free, yielding, last),
        ]
        text = "".join([self._constant, *facts, rules])
        control = clingo.Control([*_ARGUMENTS, f"--solve-limit={conflicts}", f"--seed={seed}"])
        control.add(text)
        control.ground()
        shown: Sequence[clingo.Symbol] = ()
        with control.solve(yield_=True) as handle:
            for model in handle:
                shown = model.symbols(shown=True)
                if not model.cost:  # clingo would go on to list every model
                    break
            is_least = not shown or not model.cost or handle.get().exhausted
        size = sum(int(subgraph.is_open.sum()) for subgraph in free.values())
        ticks = (
            _TICKS_A_CALL
            + len(text)
            + size * _TICKS_A_POSITION
            + (not is_least) * conflicts * _TICKS_A_CONFLICT
        )
        return Answer(*self._read_model(shown), is_least, ticks)

    def _rewritten(self, end: int) -> tuple[str, int]:
        """For plans that end by that step; and the last step at which they see an agent on its goal."""
        lookahead, last = self._conflicts.check.lookahead, end
        lines = list(self._conflicts.rules(lookahead.program(end, lookahead.first_sizes), only_free=False))
        for rules, sizes in zip(self._rules, self._sizes, strict=True):
            program = rules.check.lookahead.program(end, sizes, trusted=True)
            lines += rules.rules(program, only_free=self.is_local)
            last = max(last, program.last_step)
        return "\n".join(lines), last if self._book.max_steps is None else self._book.max_steps

    def _facts(
        self, plan: Plan, free: Mapping[int, Subgraph], yielding: Set[int], last: int
    ) -> Iterator[str]:
        problem, spell, names = self._problem, self._book.terms.vertex, self._book.terms.agents
        assert problem.rules is not None
        size = problem.distances.size
        subgraph = {state % size for own in free.values() for state in own.states.tolist()}
        seen = sorted(subgraph.union(*(plan[agent] for agent in self._concerned)))
        for rules in (self._conflicts, *self._rules):
            yield from rules.facts_about(str(self._book.terms.vertex_symbol(vertex)) for vertex in seen)
        for vertex in sorted(subgraph):
            sources = problem.distances.sources_on_map(vertex)
            yield from (f"step({spell(source)},{spell(vertex)})." for source in sources if source in subgraph)
        for agent, (name, path, dist) in enumerate(zip(names, plan, problem.rules.files.dist, strict=True)):
            if problem.distances.goals[agent] == NONE:
                yield f"chooses({name})." if agent in free else f"goal({name},{spell(path[-1])})."
            if agent in free:
                yield f"free({name}). dist({name},{dist})."
                own = free[agent]
                yield from (f"on({name},{state},{spell(state % size)})." for state in own.states.tolist())
                yield from (f"next({name},{source},{state})." for source, state in own.steps.tolist())
                yield from (f"final({name},{state})." for state in self._finals(agent, own))
                yield from (
                    f"window({name},{state},{first},{until})." for state, first, until in own.windows()
                )
                continue
            for time, vertex in enumerate(() if agent in yielding else path):
                if vertex in subgraph:
                    yield f"at({name},{spell(vertex)},{time}). reach(k,{name},{spell(vertex)},{time})."
            if agent in yielding and LATE not in self._read:
                yield f"yielding({name},{last + 1 - dist})." * (path[-1] in subgraph)
            elif path[-1] in subgraph or LATE in self._read:
                yield f"late({name},0..{len(path) - 1 - dist})."
            if agent in self._concerned:
                places = list(map(spell, path))
                yield from (f"seen({name},{place},{time})." for time, place in enumerate(places))
                yield f"seen({name},{places[-1]},{len(path)}..{last})." * self._book.parks
                steps = enumerate(pairwise(places) if MOVE in self._read else (), 1)
                yield from (f"moved({name},{u},{v},{time})." for time, (u, v) in steps if u != v)

    def _finals(self, agent: int, subgraph: Subgraph) -> Sequence[int]:
        """Not those on a goal that closes after --max-steps, where the rules no longer look."""
        assignment, distances = self._problem.assignment, self._problem.distances
        if assignment is None or distances.goals[agent] != NONE:
            return subgraph.finals
        goals = set(assignment.times(agent)[0].tolist())
        return [state for state in subgraph.finals if state % distances.size in goals]

    def _read_model(
        self, shown: Sequence[clingo.Symbol]
    ) -> tuple[dict[int, list[int]], dict[str, list[set[int]]]]:
        names, steps, blamed = self._book.names, defaultdict(list), defaultdict(set)
        for symbol in shown:
            if (arguments := symbol.arguments) and symbol.name == "path":
                steps[names.agents[arguments[0]]].append((arguments[2].number, names.vertex(arguments[1])))
            else:
                blamed[arguments[0].name, arguments[1]].add(names.agents[arguments[2]])
        paths = {
            agent: [vertex for _, vertex in sorted(found) if vertex is not None]
            for agent, found in steps.items()
        }
        return paths, {
            kind: [blamed[key] for key in sorted(blamed) if key[0] == kind] for kind in (RULE, CONFLICT)
        }
