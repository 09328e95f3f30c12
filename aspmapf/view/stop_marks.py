"""Where the mark of each stop goes. Stops that share a place stand smaller around it, so that all show."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from aspmapf.view import style
from aspmapf.view.boards import Board
from aspmapf.view.tracks import Track

_CORNERS = 4


class StopMarks:
    """Each array has an entry for each stop, agent by agent."""

    def __init__(self, board: Board, tracks: Sequence[Track]):
        calls = [call for track in tracks for call in track.calls]
        self.agents = np.repeat(np.arange(len(tracks)), [len(track.calls) for track in tracks])
        self.numbers = [number + 1 for track in tracks for number in range(len(track.calls))]
        self.dwells = np.array([call.dwell for call in calls])
        self.ends = np.array([np.inf if call.end is None else call.end for call in calls])
        sharing, seen = Counter(call.place for call in calls), Counter[int]()
        taken = {place for track in tracks for place in (track.start, track.goal)}
        gaps = np.array(
            [
                style.FAR_ASIDE if call.place in taken else style.ASIDE * (sharing[call.place] > 1)
                for call in calls
            ]
        )
        turns = np.zeros(len(calls))
        for index, call in enumerate(calls):
            turns[index] = seen[call.place] / max(sharing[call.place], _CORNERS) - 1 / 8
            seen[call.place] += 1
        ways = np.stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)], axis=1)
        self.points = board.points([call.place for call in calls])
        self.points += ways * gaps[:, None]
        self.radii = np.where(gaps > 0, style.SMALL_STOP_RADIUS, style.STOP_RADIUS)

    def __len__(self) -> int:
        return len(self.numbers)
