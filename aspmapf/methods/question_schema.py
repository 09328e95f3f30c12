"""The predicates that only `iterative` and `jump` exchange with `lp/`, beside those of `schema`."""

from clorm import Predicate, Raw


class Window(Predicate):
    shot: int
    agent: Raw
    vertex: Raw
    first: int
    last: int


class Pending(Predicate):
    shot: int
    agent: Raw
    vertex: Raw
    time: int


class Closed(Predicate):
    shot: int
    vertex: Raw


class Query(Predicate):
    shot: int


class Allowed(Predicate):
    shot: int
    agent: Raw
    delay: int


class Budget(Predicate):
    shot: int
    penalties: int


class Pass(Predicate):
    agent: Raw
    source: Raw
    target: Raw
    time: int


class Shift(Predicate):
    source: Raw
    target: Raw
    time: int


class Arrives(Predicate):
    shot: int
    agent: Raw
    time: int
