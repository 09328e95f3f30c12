"""A count, and then a line for each agent: start row, start column, goal row, goal column.

That is the agents file of CBSH2-RTC (Li et al.). Under a drawn map it is the format of many courses.
"""

import re
from collections.abc import Iterator
from itertools import islice

from aspmapf.formats import drawn_map
from aspmapf.formats.cell_rows import Lines
from aspmapf.formats.files import PathLike
from aspmapf.formats.map_search import Mention, listing_on_map
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import agent_numbers, filled_lines, whole_number, words_of
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Agent
from aspmapf.model.limits import MAX_AGENTS

_COLUMNS = ("start row", "start column", "goal row", "goal column")
_X_FIRST = re.compile(r"# .{0,200}?(?:\b|_|\bs)x\b.{1,12}y\b", re.IGNORECASE)


def recognises(text: str) -> bool:
    rows = [words for _, words in islice(_rows(filled_lines(text)), 2)]
    return list(map(len, rows)) == [1, 4] and all(word.isdecimal() for words in rows for word in words)


def parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing:
    agents, lines = _agents(filled_lines(text))
    found = listing_on_map(agents, list(map(Mention, lines)), path, map_file)
    found.row_first = True
    found.notes += _order_notes(text)
    return found


def parse_with_map(text: str) -> Listing:
    graph, rest = drawn_map.parse(text, then_agents=True)
    return Listing(graph, *_agents(rest), notes=_order_notes(text), row_first=True)


def _order_notes(text: str) -> list[str]:
    """Courses call the row x, and others the column, so a comment does not settle it."""
    return ["in this format the row comes first, whatever a comment calls it"] * bool(_X_FIRST.search(text))


def _rows(lines: Lines) -> Iterator[tuple[int, list[str]]]:
    rows = ((number, words_of(line.partition("#")[0])) for number, line in lines)
    return ((number, words) for number, words in rows if words)


def _agents(lines: Lines) -> tuple[list[Agent], list[int]]:
    """And the line of each."""
    (first, words), *rows = islice(_rows(lines), MAX_AGENTS + 2)  # enough to notice the size limit
    count, agents = whole_number(" ".join(words), "the number of agents", first), []
    for index, (number, words) in enumerate(rows):
        y, x, goal_y, goal_x = agent_numbers(words, _COLUMNS, number)
        agents.append(Agent(str(index), (x, y), (goal_x, goal_y)))
    if count != len(agents) <= MAX_AGENTS:
        raise InputError(f"the number of agents is {count} here, but {len(agents)} follow", line=first)
    return agents, [number for number, _ in rows]
