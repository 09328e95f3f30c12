"""What an agent has to remember: a declaration for `lp/state-graph.lp`, its visits, or its own closures.

Each is a finite automaton over the agent's steps. A step has a number: that of its edge, or for a wait, the
number of edges plus that of its vertex.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from aspmapf.asp.statements import Statement
from aspmapf.model.graph import Graph, IntArray
from aspmapf.model.names import Term, as_cell, show
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.vocabulary import (
    BARRED,
    DECLARATION,
    FINAL_MODE,
    FIRST_MODE,
    KIND_EVENT,
    PLACE_EVENT,
    STEP_EVENT,
    SWITCH,
    Names,
)
from aspmapf.search.links import Links
from aspmapf.search.timetable import ANY, MOVING, STANDING

Mode = Hashable
Events = frozenset[Hashable]

NOTHING: Events = frozenset()
WAIT_KIND, MOVE_KIND = "wait", "move"


@dataclass(frozen=True, eq=False)
class Memory:
    rules: Sequence[Statement]  # to blame
    of_steps: Mapping[int, Events]  # the steps that have any
    at_start: Mapping[int, Events]  # by vertex
    after: Callable[[Mode, Events], Iterable[Mode]]
    is_final: Callable[[Mode], bool]
    of_kinds: Mapping[str, Events] = field(default_factory=dict)  # of every wait, move, or move some way
    is_task: bool = False
    ends_with_move: bool = False  # with the agent's last move, and not with its arrival

    @property
    def reads_ways(self) -> bool:
        return bool(self.of_kinds.keys() - {WAIT_KIND, MOVE_KIND})


class StepNumbers:
    def __init__(self, graph: Graph):
        self.graph, self.edges = graph, len(graph.sources)
        self.count = self.edges + graph.size
        self._forward = Links.of(graph)
        self._by_target = np.argsort(graph.targets, kind="stable")
        self._first = np.searchsorted(graph.targets[self._by_target], np.arange(graph.size + 1))

    def target(self, step: int) -> int:
        return int(self.graph.targets[step]) if step < self.edges else step - self.edges

    def ways(self) -> tuple[IntArray, list[str]]:
        """A number for each edge, and what each stands for: a way such as (1,0), or else a plain move."""
        graph, cells = self.graph, self.graph.coordinates
        is_cell = np.ones(graph.size, bool)
        if graph.grid is None or cells is None:
            named = [
                as_cell(name) if isinstance(name, Term) else None for name in graph.names(range(graph.size))
            ]
            cells, is_cell = np.array([cell or (0, 0) for cell in named]), np.array(list(map(bool, named)))
        ways = (cells[graph.targets] - cells[graph.sources]) * (
            is_cell[graph.sources] & is_cell[graph.targets]
        )[:, None]
        _, examples, numbers = np.unique(
            ways[:, 0] * 2**32 + ways[:, 1], return_index=True, return_inverse=True
        )
        return numbers.astype(np.int32), [
            show((x, y)) if x or y else MOVE_KIND for x, y in ways[examples].tolist()
        ]

    def between(self, source: int, vertex: int) -> list[int]:
        """As in a closure, the source may be STANDING or MOVING, and the vertex ANY."""
        if vertex == ANY:
            return list(range(self.count if source == STANDING else self.edges))
        if source in (STANDING, MOVING):
            moves = self._by_target[self._first[vertex] : self._first[vertex + 1]].tolist()
            return moves + [self.edges + vertex] * (source == STANDING)
        if source == vertex:
            return [self.edges + vertex]
        first, ends = self._forward
        return [edge for edge in range(first[source], first[source + 1]) if ends[edge] == vertex]


def declared(
    rule_set: RuleSet, rules: Sequence[Statement], names: Names, steps: StepNumbers, is_task: bool
) -> Iterator[tuple[int, Memory, list[Mode]]]:
    """Each memory of each agent, with its first modes."""
    rows: dict[tuple[object, str], list[Sequence[str]]] = defaultdict(list)
    for key in DECLARATION - {FIRST_MODE}:
        for name, *rest in rule_set.fact_rows(key):
            rows[key, name].append(rest)
    firsts: dict[tuple[int, str], list[Mode]] = defaultdict(list)
    for agent, kind, mode in (atom.arguments for atom in rule_set.facts[FIRST_MODE]):
        if agent in names.agents:
            firsts[names.agents[agent], str(kind)].append(str(mode))
    memories = {
        name: _declared({key: rows[key, name] for key in DECLARATION}, rules, names, steps, is_task)
        for name in {name for _, name in firsts}
    }
    return (
        (agent, memories[name], sorted(modes, key=str)) for (agent, name), modes in sorted(firsts.items())
    )


def _declared(
    rows: Mapping[tuple[str, int], list[Sequence[str]]],
    rules: Sequence[Statement],
    names: Names,
    steps: StepNumbers,
    is_task: bool,
) -> Memory:
    of_steps: dict[int, Events] = defaultdict(frozenset)
    at_start: dict[int, Events] = defaultdict(frozenset)
    for place, event in rows[PLACE_EVENT]:
        if (vertex := names.vertex(place)) is not None:
            at_start[vertex] |= {event}
            for step in steps.between(STANDING, vertex):
                of_steps[step] |= {event}
    for origin, place, event in rows[STEP_EVENT]:
        source, vertex = names.vertex(origin), names.vertex(place)
        for step in () if source is None or vertex is None else steps.between(source, vertex):
            of_steps[step] |= {event}
    of_kinds: dict[str, Events] = defaultdict(frozenset)
    for kind, event in rows[KIND_EVENT]:
        of_kinds[kind] |= {event}
    switches: dict[tuple[Mode, Hashable], list[str]] = defaultdict(list)
    for before, event, mode in rows[SWITCH]:
        switches[before, event].append(mode)
    barred, finals = set(map(tuple, rows[BARRED])), {mode for (mode,) in rows[FINAL_MODE]}

    @cache
    def after(mode: Mode, events: Events) -> Iterable[Mode]:
        if any((mode, event) in barred for event in events):
            return []
        return sorted({new for event in events for new in switches.get((mode, event), ())}) or [mode]

    return Memory(
        rules,
        of_steps,
        at_start,
        after,
        lambda mode: not finals or mode in finals,
        of_kinds,
        is_task,
        not is_task,
    )


def of_visits(
    visits: Sequence[tuple[frozenset[int], frozenset[int]]], rules: Sequence[Statement], steps: StepNumbers
) -> Memory:
    """Each visit has its vertices, and the visits before it. The mode has a bit for each one made."""
    at_start: dict[int, Events] = defaultdict(frozenset)
    for index, (vertices, _) in enumerate(visits):
        for vertex in vertices:
            at_start[vertex] |= {index}
    needs = [sum(1 << before for before in earlier) for _, earlier in visits]

    def after(mode: Mode, events: Events) -> Iterable[Mode]:
        assert isinstance(mode, int)
        for _ in events:
            mode |= sum(
                1 << index for index, need in enumerate(needs) if index in events and need & mode == need
            )
        return [mode]

    of_steps = {step: events for vertex, events in at_start.items() for step in steps.between(MOVING, vertex)}
    return Memory(rules, of_steps, at_start, after, lambda mode: mode == (1 << len(visits)) - 1)


def of_closures(places: Iterable[tuple[int, int]], rules: Sequence[Statement], steps: StepNumbers) -> Memory:
    """One mode, in which these sources and vertices are barred."""
    closed, places = frozenset(["closed"]), list(places)
    of_steps = {step: closed for source, vertex in places for step in steps.between(source, vertex)}
    at_start = {vertex: closed for source, vertex in places if source == STANDING}
    return Memory(rules, of_steps, at_start, lambda mode, events: [] if events else [mode], lambda mode: True)
