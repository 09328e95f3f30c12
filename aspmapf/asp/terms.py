"""How agents and vertices are spelt in a program."""

from collections.abc import Iterator
from functools import cache

from clingo import Symbol, parse_term

from aspmapf.asp.instance_schema import Agent, Edge, Goal, Start, Vertex
from aspmapf.asp.schema import template
from aspmapf.model.instance import Instance
from aspmapf.model.names import to_term


class Terms:
    """With `named`, the own names of the instance, which rules need. Numbers ground a third faster."""

    def __init__(self, instance: Instance, named: bool):
        self.instance, self.named = instance, named
        self.agents = [
            to_term(agent.name) if named else str(index) for index, agent in enumerate(instance.agents)
        ]
        self.agent_symbols = [parse_term(term) for term in self.agents]
        self.vertex = cache(self._vertex)
        self.vertex_symbol = cache(self._vertex_symbol)

    def agent_facts(self) -> Iterator[str]:
        for agent, start, goal in zip(self.agents, self.instance.starts, self.instance.goals, strict=True):
            yield template(Agent) % agent
            yield template(Start) % (agent, self.vertex(start))
            yield template(Goal) % (agent, self.vertex(goal))

    def graph_facts(self) -> Iterator[str]:
        graph, vertex, edge = self.instance.graph, template(Vertex), template(Edge)
        yield from (vertex % self.vertex(number) for number in range(graph.size))
        for source, target in zip(graph.sources.tolist(), graph.targets.tolist(), strict=True):
            yield edge % (self.vertex(source), self.vertex(target))

    def _vertex(self, vertex: int) -> str:
        return to_term(self.instance.graph.name(vertex)) if self.named else str(vertex)

    def _vertex_symbol(self, vertex: int) -> Symbol:
        return parse_term(self.vertex(vertex))
