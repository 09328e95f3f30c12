"""Grounds a user's rules into a growing program, over the agents that are shown to them (`lp/view.lp`)."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from aspmapf.asp.lateness import Lateness
from aspmapf.asp.session import Session
from aspmapf.rules.grounding.refinement import Refinement
from aspmapf.rules.grounding.translation import SHOT
from aspmapf.rules.rulebook import Rulebook
from aspmapf.rules.syntax.atoms import MOVE


def load_rules(session: Session, book: Rulebook, refinement: Refinement, weights: Sequence[int]) -> None:
    """Put the added rules into a new session that holds the kept statements, before its first shot."""
    session.control.add("".join(f"pays({a},{w})." for a, w in zip(book.terms.agents, weights, strict=False)))
    switches = {
        "parks": book.parks,
        "exact": any(translation.exact for translation in refinement.translations),
        "moves": any(
            MOVE in translation.read & rule_set.plan
            for translation, rule_set in zip(refinement.translations, book.rule_sets, strict=True)
        ),
    }
    session.control.add("".join(f"{name}." for name, on in switches.items() if on))


class RuleGrounder:
    def __init__(self, late: Lateness, book: Rulebook, refinement: Refinement, dist: list[int]):
        self._refinement = refinement
        self._session, self._late, self._book, self._dist = late.session, late, book, dist
        self._facts = "".join(translation.facts for translation in refinement.translations)  # for one shot
        self._shown_at: dict[int, int] = {}  # the shot up to which an agent's positions are seen
        self._tails: dict[int, int] = {}  # the last time at which it can be seen on its goal

    def refresh(
        self,
        depths: Mapping[int, int],
        query: int | None = None,
        more: Callable[[int], Iterable[str]] = lambda last: (),
    ) -> None:
        """One shot that shows these agents up to these delays, or in that question, and copies the rules.

        `more` gives further facts, for the last step at which the rules see an agent.
        """
        if not any(translation.origins for translation in self._refinement.translations):
            return
        shot, names = self._session.next_shot, self._book.terms.agents
        end = max((self._dist[agent] + depth for agent, depth in depths.items()), default=0)
        horizon = max([self._copy_rules(f"rules_{shot}", end), *self._tails.values()])
        facts, self._facts = [self._facts, *[f"asked({shot},{query})."] * (query is not None)], ""
        for agent, depth in depths.items():
            facts.append(f"shown({shot},{names[agent]},{self._shown_at.get(agent, 0)}).")
            facts += [f"depth({shot},{names[agent]},{depth})."] * (query is None)
            self._shown_at[agent] = shot
        if self._book.parks:
            facts += self._tail_facts(shot, depths, horizon)
        self._session.ground("".join([*facts, *more(horizon)]), ["delays", "view", f"rules_{shot}"])

    def _copy_rules(self, part: str, end: int) -> int:
        """For plans that end by that step. Returns the last step at which they see an agent on its goal."""
        refinement, last = self._refinement, end
        refinement.end, trusted = end, refinement.extent.unproven is not None
        for check, translation, sizes in zip(
            refinement.checks, refinement.translations, refinement.extent.sizes, strict=True
        ):
            program = check.lookahead.program(end, sizes, trusted)
            rules = translation.rules(program, trusted)
            self._session.control.add(part, [SHOT], "\n".join(rules))
            last = max(last, program.last_step)
        return last if self._book.max_steps is None else self._book.max_steps

    def _tail_facts(self, shot: int, agents: Mapping[int, int], horizon: int) -> Iterator[str]:
        for agent in agents:
            first = self._tails.get(agent, self._dist[agent] - 1) + 1
            yield f"tail({shot},{self._book.terms.agents[agent]},{first},{horizon})."
            self._tails[agent] = horizon
        yield self._late.facts({agent: horizon - self._dist[agent] + 1 for agent in agents})
