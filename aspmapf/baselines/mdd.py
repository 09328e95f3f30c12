"""One agent's paths within a deadline, as a set of vertices for each time: an MDD."""

from collections.abc import Collection, Iterator

from aspmapf.baselines.conflict_avoidance import Use
from aspmapf.baselines.space_time_astar import SpaceTimeAStar
from aspmapf.search.links import FAR

Layers = list[set[int]]


class Mdd:
    def __init__(self, router: SpaceTimeAStar, agent: int, barred: Collection[Use], deadline: int | None):
        self.router, self.barred, self.togo = router, barred, router.togo(agent)
        self.start, self.goal = router.instance.starts[agent], router.instance.goals[agent]
        self.deadline = deadline

    def widths(self, until: int) -> list[int]:
        """On how many vertices the agent can be at each time, keeping off all that is barred."""
        return [len(layer) for layer in self._alive(self._reach(until, self.barred))]

    def explain(self) -> list[Use]:
        """Given that no path is left, a subset of the barred uses that is enough to leave none.

        Sweep forwards, and let the agent through every obstacle behind which it is lost anyway. Each
        one that remains can be reached and has a free way on to the goal, so it is needed.
        """
        if (0, self.start) in self.barred:
            return [(0, self.start)]
        until = max((use[0] for use in self.barred), default=0)
        alive = self._alive(self._reach(until, ()))
        needed: set[Use] = set()
        layer = {self.start}
        for time in range(1, until + 1):
            steps = [step for source in layer for step in self._steps(time, source, self.barred)]
            needed.update(obstacle for vertex, obstacle in steps if obstacle and vertex in alive[time])
            layer = {vertex for vertex, _ in steps} - alive[time]
        return sorted(needed)

    def _reach(self, until: int, barred: Collection[Use]) -> Layers:
        layers = [{self.start}]
        for time in range(1, until + 1):
            steps = (step for source in layers[-1] for step in self._steps(time, source, barred))
            layers.append({vertex for vertex, obstacle in steps if not obstacle})
        return layers

    def _alive(self, layers: Layers) -> Layers:
        """Keep the vertices from which the last layer can be reached."""
        for time in range(len(layers) - 1, 0, -1):
            layers[time - 1] = {
                source
                for source in layers[time - 1]
                for vertex, obstacle in self._steps(time, source, self.barred)
                if not obstacle and vertex in layers[time]
            }
        return layers

    def _steps(self, time: int, source: int, barred: Collection[Use]) -> Iterator[tuple[int, Use | None]]:
        """Each vertex that can follow `source` at `time` within the deadline, and what bars that step."""
        if source == self.goal and not self.router.stays:
            yield source, None  # the agent is gone, so nothing is in its way
            return
        spare = FAR - 1 if self.deadline is None else self.deadline - time
        for vertex in self.router.choices(source):
            if self.togo[vertex] <= spare or vertex == source == self.goal:
                stand, move = (time, vertex), (time, vertex, source)
                yield vertex, stand if stand in barred else move if move in barred else None
