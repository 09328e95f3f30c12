"""What a failed repair says about where the real obstacle is."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence


class CollisionLog:
    """Who collided with whom, and when, while the search was moving the collisions around."""

    def __init__(self, log: Iterable[Sequence[int]]):
        self.rivals: dict[int, Counter[int]] = defaultdict(Counter)
        self.times: dict[int, list[int]] = defaultdict(list)
        for one, other, time in log:
            for agent, rival in ((one, other), (other, one)):
                self.rivals[agent][rival] += 1
                self.times[agent].append(time)

    def persistent(self, least: int) -> list[int]:
        """The agents in at least so many collisions."""
        return [agent for agent, times in self.times.items() if len(times) >= least]

    def around(self, one: int, other: int, most: int) -> list[int]:
        """The two, and then those who most often stood in the way of either."""
        rivals = (self.rivals[one] + self.rivals[other]).most_common()
        return [one, other, *(agent for agent, _ in rivals if agent not in (one, other))][:most]
