"""The kinds of map. Each gives an array in which `[y, x]` is true on an obstacle."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from aspmapf.generate.random_choices import RandomChoices
from aspmapf.model.errors import InputError

Obstacles = NDArray[np.bool_]
Room = tuple[int, int]  # column, row

_SPARE_DOOR = 0.6  # the chance of a door in a wall that needs none
_SHELF_LENGTH, _SHELF_DEPTH = 5, 2


def empty(width: int, height: int, choices: RandomChoices) -> Obstacles:
    return np.zeros((height, width), bool)


def scattered(width: int, height: int, choices: RandomChoices, density: float) -> Obstacles:
    blocked = empty(width, height, choices)
    cells = islice(choices.shuffled(blocked.size), round(density * blocked.size))
    blocked.flat[np.fromiter(cells, np.int64)] = True
    return blocked


def rooms(width: int, height: int, choices: RandomChoices, room_size: int) -> Obstacles:
    """Rooms joined by doors one cell wide: those of a spanning tree, and some more."""
    blocked, columns, rows = _walled(width, height, room_size, "room_size")
    needed = set(_spanning_tree(len(columns), len(rows), choices))
    for row in range(len(rows)):
        for column in range(len(columns)):
            here = column, row
            for there in _neighbours(here, len(columns), len(rows)):
                if here < there and ((here, there) in needed or choices.happens(_SPARE_DOOR)):
                    wall = _wall(blocked, columns, rows, here, there)
                    wall[choices.below(len(wall))] = False
    return blocked


def maze(width: int, height: int, choices: RandomChoices, corridor_width: int) -> Obstacles:
    """A maze without loops."""
    blocked, columns, rows = _walled(width, height, corridor_width, "corridor_width")
    for here, there in _spanning_tree(len(columns), len(rows), choices):
        _wall(blocked, columns, rows, here, there)[:] = False
    return blocked


def warehouse(width: int, height: int, choices: RandomChoices, corridor_width: int) -> Obstacles:
    """Rows of shelves between aisles, with open floor at both ends. It is the same for every seed."""
    floor = max(corridor_width, width // 10)
    across = _shelves(width, _SHELF_LENGTH, corridor_width, floor)
    down = _shelves(height, _SHELF_DEPTH, corridor_width, corridor_width)
    if not (across.any() and down.any()):
        least = f"{_SHELF_LENGTH + 2 * corridor_width} x {_SHELF_DEPTH + 2 * corridor_width}"
        raise InputError(f"a warehouse with aisles of {corridor_width} needs at least {least} cells")
    return np.outer(down, across)


BUILDERS: dict[str, Callable[..., Obstacles]] = {
    "empty": empty,
    "random": scattered,
    "room": rooms,
    "maze": maze,
    "warehouse": warehouse,
}


def _shelves(length: int, shelf: int, aisle: int, margin: int) -> Obstacles:
    """Along one axis: as many shelves as fit between the margins, centred."""
    count = max(0, (length - 2 * margin + aisle) // (shelf + aisle))
    span = count * (shelf + aisle) - aisle
    offsets = np.arange(length) - (length - span) // 2
    return (offsets >= 0) & (offsets < span) & (offsets % (shelf + aisle) < shelf)


def _walled(width: int, height: int, size: int, setting: str) -> tuple[Obstacles, list[slice], list[slice]]:
    """A lattice of closed rooms, and the cells that each column and each row of rooms spans."""
    columns, rows = _spans(width, size), _spans(height, size)
    if len(columns) == len(rows) == 1:
        given = f"{setting.replace('_', ' ')} of {size}"
        raise InputError(f"with a {given}, a wall needs a width or a height of at least {2 * size + 1}")
    blocked = np.zeros((height, width), bool)
    blocked[:, [span.stop for span in columns[:-1]]] = True
    blocked[[span.stop for span in rows[:-1]], :] = True
    return blocked, columns, rows


def _spans(length: int, size: int) -> list[slice]:
    """Runs of `size` cells with a wall between them; spare cells are shared out evenly."""
    count = max(1, (length + 1) // (size + 1))
    firsts = [index * (length + 1) // count for index in range(count + 1)]
    return [slice(firsts[index], firsts[index + 1] - 1) for index in range(count)]


def _wall(blocked: Obstacles, columns: list[slice], rows: list[slice], here: Room, there: Room) -> Obstacles:
    """A view of the wall between a room and the next one to the right or below."""
    across, down = columns[here[0]], rows[here[1]]
    return blocked[down, across.stop] if there[0] > here[0] else blocked[down.stop, across]


def _neighbours(room: Room, columns: int, rows: int) -> list[Room]:
    x, y = room
    around = (x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)
    return [(column, row) for column, row in around if 0 <= column < columns and 0 <= row < rows]


def _spanning_tree(columns: int, rows: int, choices: RandomChoices) -> Iterator[tuple[Room, Room]]:
    """The links of a random depth-first walk through all rooms, each with its lesser room first."""
    trail = [(choices.below(columns), choices.below(rows))]
    seen = set(trail)
    while trail:
        here = trail[-1]
        fresh = [room for room in _neighbours(here, columns, rows) if room not in seen]
        if not fresh:
            trail.pop()
            continue
        there = fresh[choices.below(len(fresh))]
        seen.add(there)
        trail.append(there)
        yield min(here, there), max(here, there)
