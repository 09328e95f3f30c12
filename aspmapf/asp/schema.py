"""The predicates that cross between Python and the model in `lp/`. `shot` is the `k` of a program part."""

from functools import cache

from clorm import Predicate, Raw


class Step(Predicate):
    source: Raw
    target: Raw


class Dist(Predicate):
    agent: Raw
    steps: int


class Reach(Predicate):
    shot: int
    agent: Raw
    vertex: Raw
    time: int


class Entry(Predicate):
    shot: int
    agent: Raw
    vertex: Raw
    time: int


class Exit(Predicate):
    shot: int
    agent: Raw
    time: int
    steps: int


class Way(Predicate):
    shot: int
    agent: Raw
    steps: int
    vertex: Raw


class Delay(Predicate):
    shot: int
    agent: Raw
    steps: int


class Late(Predicate):
    agent: Raw
    steps: int


class Weight(Predicate):
    agent: Raw
    weight: int


@cache
def template(predicate: type[Predicate]) -> str:
    """A `%` format for the predicate's facts. Bulk facts go as text, which is far quicker than objects."""
    return f"{predicate.meta.name}({','.join(['%s'] * predicate.meta.arity)})."
