"""The facts of an instance, with the checks that all their readers share."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from clorm import Predicate

from aspmapf.formats.facts import source_text
from aspmapf.formats.facts.grounding import Facts
from aspmapf.model.errors import InputError, did_you_mean


class Fact(NamedTuple):
    predicate: str
    arguments: tuple[str, ...]

    def __str__(self) -> str:
        return source_text.atom(self.predicate, self.arguments)


@dataclass
class FactSheet:
    """`agents` and `vertices` hold the name of each term."""

    text: str
    facts: Facts
    agents: dict[str, str]
    vertices: dict[str, str]

    def of(self, *predicates: type[Predicate]) -> list[Fact]:
        return [Fact(kind.meta.name, row) for kind in predicates for row in self.facts[kind]]

    def by_agent(self, *predicates: type[Predicate]) -> dict[str, list[Fact]]:
        """For predicates whose first argument is an agent."""
        found: dict[str, list[Fact]] = {agent: [] for agent in self.agents}
        for fact in self.of(*predicates):
            if (agent := fact.arguments[0]) not in found:
                raise self.refusal(fact, f"{fact} is given, but agent({agent}) is not")
            found[agent].append(fact)
        return found

    def place(self, fact: Fact, index: int) -> str:
        """The vertex in a fact about an agent."""
        agent, vertex = fact.arguments[0], fact.arguments[index]
        if vertex not in self.vertices:
            role = fact.predicate.replace("_", " ")
            raise self.refusal(
                fact, f"agent {agent}: the {role} {vertex} is not a vertex{self.nearest(vertex)}"
            )
        return self.vertices[vertex]

    def nearest(self, vertex: str) -> str:
        return did_you_mean(vertex, self.vertices)

    def number(self, fact: Fact, index: int, what: str) -> int:
        term = fact.arguments[index]
        if not term.removeprefix("-").isdigit():
            raise self.refusal(fact, f"{fact}: {what} must be a whole number, not {term}")
        return int(term)

    def refusal(self, fact: Fact, cause: str) -> InputError:
        return source_text.refusal(self.text, str(fact), cause)

    @contextlib.contextmanager
    def blaming(self, fact: Fact) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.refusal(fact, f"{fact}: {error.cause}") from None
