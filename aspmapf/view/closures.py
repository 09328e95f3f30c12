"""The closed places of a scene, whether the instance or a rule closes them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from aspmapf.model.instance import Instance
from aspmapf.rules.map_changes import Shut
from aspmapf.view.boards import Board

Span = tuple[int, float]  # the first and the last time; that may be infinite

_MOST_SPANS_IN_WORDS = 2
_MOST_LONG_LABELS = 12


@dataclass(frozen=True, eq=False)
class Zone:
    """Places that are closed at the same times, and for the same cause."""

    board: Board
    places: list[int]
    spans: tuple[Span, ...]
    cause: str

    def is_closed(self, time: float) -> bool:
        """Between two steps the nearer one counts, so no agent is seen on a closed place."""
        return any(first <= math.floor(time + 0.5) <= last for first, last in self.spans)

    @property
    def times(self) -> str:
        words = ", ".join(map(_in_words, self.spans[:_MOST_SPANS_IN_WORDS]))
        return words + ", ..." * (len(self.spans) > _MOST_SPANS_IN_WORDS)

    @property
    def description(self) -> str:
        return f"closed {self.times}" + f" by {self.cause}" * bool(self.cause)

    def label(self, among: int) -> str:
        """Among many patches, the times alone."""
        return self.times if among > _MOST_LONG_LABELS else f"closed {self.times}".removesuffix(" throughout")

    @cached_property
    def patches(self) -> list[tuple[float, float, float]]:
        """For each patch of adjoining places: a point for its label, and the x of its right edge."""
        found = []
        for points in map(self.board.points, self._patches()):
            offsets = abs(points - (middle := points.mean(axis=0))).max(axis=1)
            x, y = (middle if offsets.min() <= 0.5 else points[offsets.argmin()]).round(2).tolist()
            # In a single row the label makes way for those of goals and stops.
            lift = 0.34 if len(points) == 1 else 0 if points[:, 1].min() < points[:, 1].max() else 0.68
            found.append((x, round(y - lift, 2), round(float(points[:, 0].max()) + 0.5, 2)))
        return found

    def _patches(self) -> Iterator[list[int]]:
        left = set(self.places)
        while left:
            patch = [left.pop()]
            for place in patch:
                found = left.intersection(self.board.adjoining(place))
                left -= found
                patch += sorted(found)
            yield patch


def zones_of(instance: Instance, board: Board, by_rules: Iterable[Shut], known: int) -> list[Zone]:
    """What a rule closes until after the time `known` is taken to stay closed."""
    reasons: dict[int, list[tuple[tuple[Span, ...], str]]] = defaultdict(list)
    for vertex, first, last in instance.closures:
        reasons[vertex].append((((first, last),), ""))
    for vertices, times, cause in by_rules:
        lasts = [time - 1 if time <= known else math.inf for time in times[1::2]] + [math.inf]
        reason = _joined(zip(times[::2], lasts, strict=False)), cause
        for vertex in vertices:
            reasons[vertex].append(reason)
    alike = defaultdict(list)
    for vertex, found in reasons.items():
        alike[tuple(sorted(found))].append(vertex)
    return [
        Zone(
            board,
            sorted(board.places_of(vertices)),
            _joined(span for spans, _ in key for span in spans),
            " and ".join(sorted({cause for _, cause in key if cause})),
        )
        for key, vertices in alike.items()
    ]


def _joined(spans: Iterable[Span]) -> tuple[Span, ...]:
    joined: list[Span] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1] + 1:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return tuple(joined)


def _in_words(span: Span) -> str:
    first, last = span
    if last == math.inf:
        return f"from {first}" if first else "throughout"
    return f"at {first}" if first == last else f"{first}..{last}"
