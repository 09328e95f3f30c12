"""The look that the page, the picture and the animation share. Lengths are in cells."""

from typing import NamedTuple


class Paint(NamedTuple):
    fill: str
    text: str  # of a label on the fill
    line: str  # of a route or a goal on the floor


FLOOR, WALL, WATER, RULING, ROAD = "#ffffff", "#4a5361", "#cfe3f1", "#e8ebef", "#b4bcc8"
INK, ALARM = "#1c222b", "#c4001a"
CLOSED, HATCH, CLOSED_TEXT = "#f4e3d7", "#b98a6c", "#6b3410"
SPARE = "#8b95a3"  # a goal that nobody takes

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
PAINTS = (
    Paint("#0072b2", FLOOR, "#0072b2"),
    Paint("#e69f00", INK, "#e69f00"),
    Paint("#009e73", FLOOR, "#009e73"),
    Paint("#cc79a7", INK, "#cc79a7"),
    Paint("#56b4e9", INK, "#56b4e9"),
    Paint("#d55e00", FLOOR, "#d55e00"),
    Paint("#f0e442", INK, "#c9bc12"),
)

AGENT_RADIUS = 0.37
GOAL_RADIUS = 0.45
VERTEX_RADIUS = 0.14
ALARM_RADIUS = 0.8
ROUTE_WIDTH = 0.08
MARGIN = 0.5
STOP_RADIUS, SMALL_STOP_RADIUS = 0.46, 0.29
TICK = ((-0.36, 0), (-0.1, 0.27), (0.36, -0.24))  # on a served stop, in its radii
STOP_NOTE_SIZE = 0.27
ASIDE, FAR_ASIDE = 0.34, 0.5  # from a place to a small stop; and if a goal or a start is there too
NOSE = ((1.6, 0), (0.6, 0.8), (0.6, -0.8))  # of an agent that faces east, in its radii
DWELL_RING = 1.3  # likewise
# With fewer pixels to a cell, times would cover their closed patch. They then go beside it, if they are few.
LEAST_SCALE_FOR_TIMES, MOST_TIMES_BESIDE = 20, 40
NAME_SIZE, NAME_PIXELS = 0.24, 11  # of a vertex's name: in cells, and at least


def lane(agent: int) -> float:
    """A route's offset from the middle of its cells, so that routes along one corridor all show."""
    return 0.075 * (0, 2, -2, 1, -1, 3, -3)[agent % 7]


def font_size(tag: str) -> float:
    """For a label inside an agent."""
    return 0.44 if len(tag) < 3 else 1.05 / len(tag)
