"""Where a plan breaks the stock conflict rules, for `--conflicts lazy`."""

from collections import defaultdict
from collections.abc import Sequence

from aspmapf.methods.bounded_program import Place


def colliding_places(paths: Sequence[Sequence[int]], motion: str, at_goal: str) -> list[Place]:
    """The positions of both agents in every collision. A parked agent has none."""
    holders: dict[tuple[int, int], list[int]] = defaultdict(list)
    for agent, path in enumerate(paths):
        for time, vertex in enumerate(path):
            holders[vertex, time].append(agent)
    parked_from = {path[-1]: len(path) for path in paths} if at_goal == "stay" else {}

    def collides(agent: int, time: int) -> bool:
        path, vertex = paths[agent], paths[agent][time]
        if len(holders[vertex, time]) > 1 or time >= parked_from.get(vertex, time + 1):
            return True
        ahead = [other for other in holders.get((vertex, time - 1), ()) if other != agent]
        return any(motion == "pebble" or other in holders.get((path[time - 1], time), ()) for other in ahead)

    return [
        (agent, vertex, time)
        for agent, path in enumerate(paths)
        for time, vertex in enumerate(path)
        if collides(agent, time)
    ]
