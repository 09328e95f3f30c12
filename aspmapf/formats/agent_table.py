"""Agents in a table with titled columns, in any order: a name, a start and a goal in each row."""

import re

from aspmapf.formats.files import PathLike, on_line
from aspmapf.formats.map_search import Mention, listing_on_map
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.table import Header, Row, find_header
from aspmapf.formats.text import quoted, whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Agent
from aspmapf.model.limits import MAX_AGENTS
from aspmapf.model.names import Cell, listing
from aspmapf.model.tasks import Task, checked_heading

_ENDS = {
    "start": "start|from|source|src|origin|initial|init|s",
    "goal": "goal|to|target|destination|dest|end|g",
}
_AXES = {"x": "x|col|column", "y": "y|row"}
_FILLER = "(?:position|pos|location|loc|cell|point|coordinate|coord)?"
_TITLES = {
    **{
        f"{end} {axis}": f"(?:{ends}){_FILLER}(?:{axes}){_FILLER}|(?:{axes}){_FILLER}(?:{ends})"
        for end, ends in _ENDS.items()
        for axis, axes in _AXES.items()
    },
    **{end: f"(?:{ends}){_FILLER}(?:xy)?" for end, ends in _ENDS.items()},
    "name": "(?:robot|agent|vehicle|agv)?name",
    "robot": "robot|agent|vehicle|agv",
    "id": "(?:robot|agent|vehicle|agv)?(?:id|no|nr|number)",
    "heading": "(?:start)?heading",
    "map": "map(?:name|file|filename)?",
    "width": "(?:map)?width",
    "height": "(?:map)?height",
    "bucket": "bucket",
    "length": "(?:optimal)?(?:length|distance)",
}
_NAMES = ("name", "robot", "id")  # the first that the table has
_PLACES = [f"{end} {axis}" for end in _ENDS for axis in _AXES]
_PAIR = re.compile(r"[(\[]?\s*([^\s,;]+?)\s*[,;\s]\s*([^\s,;]+?)\s*[)\]]?")


def recognises(text: str) -> bool:
    """Not a MovingAI scenario under its own titles, whose rows may be spaced in more ways."""
    header = find_header(text, _column_of)
    if header is None:
        return False
    is_scenario = len(header.columns) == 9 and header.columns[4:8] == _PLACES
    if is_scenario and {*header.columns}.isdisjoint([*_NAMES, "heading"]):
        return False
    places = {column for column in header.columns if column and column.partition(" ")[0] in _ENDS}
    # Between blanks, "start x" reads as two titles.
    return len(places) > 1 and (header.delimiter != " " or places <= {*_PLACES})


def parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing:
    header = find_header(text, _column_of)
    assert header is not None
    _check_columns(header)
    rows = header.rows(text, MAX_AGENTS + 1)  # one more, so that the size limit is noticed
    if not rows:
        raise InputError("the table has titles, but no agents")
    named_by = next((column for column in _NAMES if column in header.columns), "")
    if (last := rows[-1]).cells.get(named_by, "").lower() in ("total", "sum"):
        raise InputError(
            "this row looks like a total, not an agent; delete it, or rename the agent", line=last.line
        )
    agents, tasks = [], dict[str, Task]()
    for index, row in enumerate(rows):
        if row.width > len(header.titles):
            cause = f"the row has {row.width} cells, but line {header.line} has {len(header.titles)} titles"
            raise InputError(cause, line=row.line)
        name = row.cells.get(named_by, "").strip() or str(index)
        agents.append(Agent(name, _cell(row, "start"), _cell(row, "goal")))
        if heading := row.cells.get("heading"):
            with on_line(row.line):
                tasks.setdefault(name, Task(heading=checked_heading(Task(heading=heading.lower()))))
    mentions = [
        Mention(row.line, *(row.cells.get(key, "") for key in ("map", "width", "height"))) for row in rows
    ]
    found = listing_on_map(agents, mentions, path, map_file)
    found.tasks = tasks
    if unread := [
        title for title, column in zip(header.titles, header.columns, strict=True) if title and not column
    ]:
        found.notes.append(f"these columns of the table are not read: {listing(unread)}")
    return found


def _column_of(title: str) -> str | None:
    return next((column for column, pattern in _TITLES.items() if re.fullmatch(pattern, title)), None)


def _check_columns(header: Header) -> None:
    for end, _, axis in (column.partition(" ") for column in _PLACES):
        if end not in header.columns and f"{end} {axis}" not in header.columns:
            titles = listing([quoted(title) for title in header.titles if title])
            raise InputError(
                f"the table has no column {end}_{axis}; its titles are {titles}", line=header.line
            )


def _cell(row: Row, end: str) -> Cell:
    if f"{end} x" in row.cells and f"{end} y" in row.cells:
        x, y = row.cells[f"{end} x"], row.cells[f"{end} y"]
    elif pair := _PAIR.fullmatch(row.cells[end]):
        x, y = pair.groups()
    else:
        raise InputError(f"the {end} must read like (4,2), not {quoted(row.cells[end])}", line=row.line)
    return whole_number(x, f"the {end} x", row.line), whole_number(y, f"the {end} y", row.line)
