"""The predicates that Python gives `lp/movement/states.lp`. A state is a number."""

from clorm import Predicate, Raw

IN = "in"


class HasStates(Predicate, name="has_states"):
    agent: Raw


class Final(Predicate):
    agent: Raw
    state: int


class On(Predicate):
    state: int
    vertex: Raw


class Next(Predicate):
    shot: int
    agent: Raw
    source: int
    target: int


class State(Predicate):
    shot: int
    agent: Raw
    state: int
    time: int


class StateEntry(Predicate, name="state_entry"):
    shot: int
    agent: Raw
    state: int
    time: int


class StateExit(Predicate, name="state_exit"):
    shot: int
    agent: Raw
    time: int
    steps: int


class StateWay(Predicate, name="state_way"):
    shot: int
    agent: Raw
    steps: int
    state: int


class Pending(Predicate):
    shot: int
    agent: Raw
    vertex: Raw
    time: int


class Closed(Predicate):
    shot: int
    agent: Raw
    source: Raw
    target: Raw
    time: int


class Toll(Predicate):
    """Between two states, or two vertices for an agent without states."""

    shot: int
    agent: Raw
    source: Raw
    target: Raw
    time: int
    level: int
    amount: int
