"""The predicates of an instance and of a plan. Any term may name an agent or a vertex."""

from clorm import Predicate, Raw


class Vertex(Predicate):
    vertex: Raw


class Edge(Predicate):
    source: Raw
    target: Raw


class Agent(Predicate):
    agent: Raw


class Start(Predicate):
    agent: Raw
    vertex: Raw


class Goal(Predicate):
    agent: Raw
    vertex: Raw


class Makespan(Predicate):
    """A generator's note of the least makespan."""

    steps: Raw


class At(Predicate):
    agent: Raw
    vertex: Raw
    time: int


class Move(Predicate):
    """The agent arrives at `target` at `time`."""

    agent: Raw
    source: Raw
    target: Raw
    time: int


INSTANCE = (Vertex, Edge, Agent, Start, Goal, Makespan)
PLAN = (At, Move)
