"""The master problem of Lazy CBS, `lp/baselines/lazy_cbs.lp`, with the path search as its propagator."""

from collections.abc import Iterable, Sequence

from clingo import parse_term

from aspmapf.asp.lateness import Lateness
from aspmapf.asp.programs import stock_folder
from aspmapf.asp.session import Session
from aspmapf.asp.terms import Terms
from aspmapf.baselines.lazy_cbs.path_propagator import PathPropagator, PathSearch, Place, Restriction
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options


class _WatchedLateness(Lateness):
    """Each late/2 literal that is handed out is a deadline for the propagator while it is false."""

    def __init__(
        self,
        session: Session,
        terms: Terms,
        dist: Sequence[int],
        max_steps: int | None,
        propagator: PathPropagator,
    ):
        super().__init__(session, terms, dist, max_steps)
        self._propagator = propagator
        self._watched: set[int] = set()

    def literal(self, agent: int, delay: int) -> int:
        literal = super().literal(agent, delay)
        if literal not in self._watched:
            self._watched.add(literal)
            self._propagator.watch(-literal, Restriction(agent, delay - 1))
        return literal


class LazyMaster:
    def __init__(self, instance: Instance, options: Options, dist: Sequence[int], search: PathSearch):
        files = [stock_folder() / name for name in ("objectives/late.lp", "baselines/lazy_cbs.lp")]
        self.session = Session(files, ["--sat-prepro=no", f"--seed={options.seed % 2**31}"])
        terms = Terms(instance, named=False)
        motion = "pebble." if options.motion == "pebble" else ""
        self.session.ground("".join(terms.agent_facts()) + motion, ["base"])
        self._propagator = PathPropagator(len(instance.agents), search)
        self.session.control.register_propagator(self._propagator)
        self.late = _WatchedLateness(self.session, terms, dist, options.max_steps, self._propagator)
        self.contested: set[tuple[int, Place]] = set()

    def contest(self, claims: Iterable[tuple[int, Place]]) -> None:
        """Let the solver decide whether each of these agents may use its place."""
        new = {claim: f"{claim[0]},{_term(claim[1])}" for claim in claims if claim not in self.contested}
        self.contested.update(new)
        shot = self.session.next_shot
        self.session.ground("".join(f"contested({shot},{pair})." for pair in new.values()), ["lazy_cbs"])
        for claim, pair in new.items():
            self._propagator.watch(self.session.literal(parse_term(f"barred({pair})")), Restriction(*claim))


def _term(place: Place) -> str:
    return f"{'at' if len(place) == 2 else 'move'}({','.join(map(str, reversed(place)))})"
