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


class LongEdge(Predicate, name="edge"):
    source: Raw
    target: Raw
    steps: int


class Stop(Predicate):
    """An agent's stops go in the order of their numbers."""

    agent: Raw
    number: int
    vertex: Raw


class StopWithDwell(Predicate, name="stop"):
    agent: Raw
    number: int
    vertex: Raw
    dwell: int


class PotentialGoal(Predicate, name="potential_goal"):
    """Unlike a single goal/2, even a single one goes to one agent only."""

    agent: Raw
    vertex: Raw


class Anywhere(Predicate):
    agent: Raw


class Heading(Predicate):
    agent: Raw
    way: Raw


class Closed(Predicate):
    vertex: Raw
    first: int
    last: int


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


class Facing(Predicate):
    agent: Raw
    way: Raw
    time: int


class Init(Predicate):
    """asprilo: `object(Type,Name)` has `value(Attribute,Value)` at time 0."""

    object: Raw
    value: Raw


class Occurs(Predicate):
    """asprilo: `object(robot,Name)` ends `action(Type,Arguments)` at `time`."""

    object: Raw
    action: Raw
    time: int


INSTANCE = (Vertex, Edge, Agent, Start, Goal, Makespan)
TASKS = (LongEdge, Stop, StopWithDwell, PotentialGoal, Anywhere, Heading, Closed)
PLAN = (At, Move)
ASPRILO = (Init, Occurs)
