"""Layers that show a user's rules the agents that they have objected to."""

from collections.abc import Mapping

from aspmapf.asp.session import Session
from aspmapf.asp.statements import add_statements
from aspmapf.rules.grounding.rule_grounder import RuleGrounder, load_rules
from aspmapf.rules.problem import Problem
from aspmapf.solver.layers import Layers

_LONG_WAIT = 8


class LayersUnderRules(Layers):
    """The rules see only the agents in `shown`, which keeps their copies small."""

    def __init__(self, session: Session, problem: Problem):
        assert problem.rules is not None
        book, refinement, distances = problem.rules.book, problem.rules.refinement, problem.distances
        add_statements(session.control, book.edits.kept)
        load_rules(session, book, refinement, weights=())  # `core` weighs the cores itself
        super().__init__(session, distances, book.terms, book.max_steps)
        self.shown = set() if problem.can_route else set(range(len(distances.dist)))
        self._no_waiting, self._refinement = problem.no_waiting, refinement
        self._grounder = RuleGrounder(self.late, book, refinement, distances.dist)
        self._grounded = dict[int, int](), refinement.extent
        self._grounder.refresh({})
        self.late.require([[pair] for pair in problem.least_delays.items()])

    def grow(self, depths: Mapping[int, int]) -> None:
        super().grow({agent: self._rounded_up(agent, depth) for agent, depth in depths.items()})
        current = {agent: self.depths[agent] for agent in sorted(self.shown)}
        if (current, self._refinement.extent) != self._grounded:
            self._grounder.refresh(current)
            self._grounded = current, self._refinement.extent

    def _rounded_up(self, agent: int, depth: int) -> int:
        """Each growth of a shown agent copies the rules, so a long wait is not grounded step by step."""
        if agent not in self.shown or depth <= self.depths[agent]:
            return depth
        return max(depth, min(depth + max(depth - _LONG_WAIT, 0) // 4, self.late.most[agent]))

    def _sources(self, vertex: int) -> list[int]:
        barred = vertex if vertex in self._no_waiting else None
        return [source for source in super()._sources(vertex) if source != barred]
