"""Grounds a user's rules into a growing program, over the agents that are shown to them (`lp/view.lp`)."""

from collections.abc import Iterator, Mapping, Sequence

from aspmapf.asp.instance_schema import At
from aspmapf.asp.judge import Plan
from aspmapf.asp.lateness import Lateness
from aspmapf.asp.layers import Layers
from aspmapf.asp.rulebook import Rulebook
from aspmapf.asp.schema import Dist, Late, Reach, Step, template
from aspmapf.asp.session import Session
from aspmapf.asp.source import add_statements
from aspmapf.asp.syntax import MOVE
from aspmapf.asp.translation import SHOT
from aspmapf.search.distances import Distances


def load_rules(session: Session, book: Rulebook, weights: Sequence[int]) -> None:
    """Put the added rules into a new session that holds the kept statements, before its first shot."""
    session.control.add("".join(f"pays({a},{w})." for a, w in zip(book.terms.agents, weights, strict=False)))
    switches = {
        "parks": book.parks,
        "exact": any(translation.exact for translation in book.translations),
        "moves": any(MOVE in rule_set.read & rule_set.plan for rule_set in book.rule_sets),
    }
    session.control.add("".join(f"{name}." for name, on in switches.items() if on))
    for translation in book.translations:
        session.control.add(translation.facts)
        session.control.add("view", [SHOT], "\n".join(translation.for_view))


def obeys_kept_rules(book: Rulebook, plan: Plan, dist: list[int]) -> bool:
    """Whether the stock statements that an edit has kept accept the plan. Grounds only its own positions."""
    session, terms = Session([]), book.terms
    add_statements(session.control, book.edits.kept)
    facts, end = list(terms.agent_facts()), max(map(len, plan))
    for name, path, steps in zip(terms.agents, plan, dist, strict=True):
        places, delay = list(map(terms.vertex, path)), len(path) - 1 - steps
        facts += [template(Dist) % (name, steps), f":- not {template(Late) % (name, delay)}"]
        facts.append(f":- {template(Late) % (name, delay + 1)}")
        facts += [template(Step) % pair for pair in zip(places, places[1:], strict=False)]
        for time, place in enumerate(places):
            facts += [
                template(Reach) % (1, name, place, time),
                f":- not {template(At) % (name, place, time)}",
            ]
    facts += Lateness(session, terms).facts({agent: end - steps for agent, steps in enumerate(dist)})
    session.ground("".join(facts), ["base", "delays", "grow"])
    return session.solve([], lambda _: None).satisfiable


class View:
    def __init__(self, late: Lateness, book: Rulebook, dist: list[int]):
        self._session, self._late, self._book, self._dist = late.session, late, book, dist
        self._shown_at: dict[int, int] = {}  # the shot up to which an agent's positions are seen
        self._tails: dict[int, int] = {}  # the last time at which it can be seen on its goal

    def refresh(self, depths: Mapping[int, int], query: int | None = None) -> None:
        """One shot that shows these agents up to these delays, or in that question, and copies the rules."""
        if not any(translation.rules for translation in self._book.translations):
            return
        shot, names = self._session.next_shot, self._book.terms.agents
        end = max((self._dist[agent] + depth for agent, depth in depths.items()), default=0)
        horizon = max([end + self._book.judge.tail, *self._tails.values()])
        facts = [f"horizon({shot},{horizon})."] + [f"asked({shot},{query})."] * (query is not None)
        for agent, depth in depths.items():
            facts.append(f"shown({shot},{names[agent]},{self._shown_at.get(agent, 0)}).")
            facts += [f"depth({shot},{names[agent]},{depth})."] * (query is None)
            self._shown_at[agent] = shot
        if self._book.parks:
            facts += self._tail_facts(shot, depths, horizon)
        self._session.ground("".join(facts), ["delays", "view"])

    def _tail_facts(self, shot: int, agents: Mapping[int, int], horizon: int) -> Iterator[str]:
        for agent in agents:
            first = self._tails.get(agent, self._dist[agent] - 1) + 1
            yield f"tail({shot},{self._book.terms.agents[agent]},{first},{horizon})."
            self._tails[agent] = horizon
        yield self._late.facts({agent: horizon - self._dist[agent] + 1 for agent in agents})


class RuledLayers(Layers):
    """Layers under a rulebook. The rules see only the agents in `shown`, which keeps their copies small."""

    def __init__(self, session: Session, book: Rulebook, distances: Distances, no_waiting: frozenset[int]):
        add_statements(session.control, book.edits.kept)
        load_rules(session, book, weights=())  # `core` weighs the cores itself
        super().__init__(session, distances, book.terms)
        self.shown: set[int] = set()
        self._no_waiting = no_waiting
        self._view, self._viewed = View(self.late, book, distances.dist), dict[int, int]()
        self._view.refresh({})

    def grow(self, depths: Mapping[int, int]) -> None:
        super().grow(depths)
        current = {agent: self.depths[agent] for agent in sorted(self.shown)}
        if current != self._viewed:
            self._view.refresh(current)
            self._viewed = current

    def _sources(self, vertex: int) -> list[int]:
        barred = vertex if vertex in self._no_waiting else None
        return [source for source in super()._sources(vertex) if source != barred]
