"""Agents in a table with titled columns, in any order: a name, a start and a goal in each row."""

import re

from aspmapf.formats.files import PathLike, on_line
from aspmapf.formats.map_search import Mention, listing_on_map
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.table import Header, Row, find_header, letters
from aspmapf.formats.text import quoted, whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Agent
from aspmapf.model.limits import MAX_AGENTS
from aspmapf.model.names import Cell, listing
from aspmapf.model.tasks import HEADINGS, Task, checked_heading

_ENDS = {
    "start": "start|starting|from|source|src|origin|initial|init",
    "goal": "goal|to|target|destination|dest|end|ending|finish|final",
}
_INITIALS = {"start": "s", "goal": "g|t"}
_AXES = {"x": "x|[xy]?col|[xy]?column|c|j", "y": "y|[xy]?row|r|i"}
_FILLER = "(?:position|pos|location|loc|cell|point|coordinates?|coords?)?"
_ROBOT = "(?:robot|agent|vehicle|agv|amr)"
_TITLES = {
    **{end: f"(?:{ends}|{end[0]}){_FILLER}(?:xy|colrow|columnrow)?" for end, ends in _ENDS.items()},
    **{f"{end} yx": f"(?:{ends}){_FILLER}(?:yx|rowcol|rowcolumn|rc|ij)" for end, ends in _ENDS.items()},
    **{
        f"{end} {axis}": f"(?:{ends}|{_INITIALS[end]}){_FILLER}(?:{axes}){_FILLER}"
        f"|(?:{axes}){_FILLER}(?:{ends})|{axis}{end[0]}"
        for end, ends in _ENDS.items()
        for axis, axes in _AXES.items()
    },
    "name": f"{_ROBOT}?name",
    "robot": _ROBOT,
    "robot id": f"{_ROBOT}(?:id|no|nr|number)",
    "id": "id",
    "number": "no|nr|number",
    "heading": "(?:start)?heading",
    "map": "map(?:name|file|filename)?",
    "width": "(?:map)?width",
    "height": "(?:map)?height",
    "bucket": "bucket",
    "length": "(?:optimal)?(?:length|distance)",
}
_NAMES = ("name", "robot", "robot id", "id", "number")  # the first that tells the agents apart
_OF_A_SCENARIO = ("bucket", "width", "height", "length")  # in another table they may be the robot's
_HEADINGS = {heading[0]: heading for heading in HEADINGS}
_PLACES = [f"{end} {axis}" for end in _ENDS for axis in _AXES]
# Anything else in brackets may change what the numbers mean.
_UNIT = re.compile(r"[(\[] *(?:cells?|tiles?|grid|grid cells?|px|m|(?:0|zero).?based) *[)\]]", re.IGNORECASE)
_PAIR = re.compile(r"[(\[]?\s*([^\s,;]+?)\s*[,;\s]\s*([^\s,;]+?)\s*[)\]]?")


def recognises(text: str) -> bool:
    header = find_header(text, _column_of)
    if header is None:
        return False
    places = {column for column in header.columns if column and column.partition(" ")[0] in _ENDS}
    # Between blanks, "start x" reads as two titles.
    return len(places) > 1 and (header.delimiter != " " or places <= {*_PLACES})


def parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing:
    header = find_header(text, _column_of)
    assert header is not None
    header, notes = _with_used_columns(header), list[str]()
    rows = header.rows(text, notes, MAX_AGENTS + 1)  # one more, so that the size limit is noticed
    if not rows:
        raise InputError("the table has titles, but no agents")
    named_by = _naming_column(rows)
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
        if heading := row.cells.get("heading", "").lower():
            with on_line(row.line):
                tasks.setdefault(
                    name, Task(heading=checked_heading(Task(heading=_HEADINGS.get(heading, heading))))
                )
    mentions = [
        Mention(row.line, *(row.cells.get(key, "") for key in ("map", "width", "height"))) for row in rows
    ]
    found = listing_on_map(agents, mentions, path, map_file)
    found.tasks = tasks
    found.notes += notes
    if unread := [
        title for title, column in zip(header.titles, header.columns, strict=True) if title and not column
    ]:
        found.notes.append(f"these columns of the table are not read: {listing(unread)}")
    return found


def _column_of(title: str) -> str | None:
    word = letters(_UNIT.sub("", title))
    return next((column for column, pattern in _TITLES.items() if re.fullmatch(pattern, word)), None)


def _with_used_columns(header: Header) -> Header:
    used = {*_NAMES, "heading", "map"}
    used.update(_OF_A_SCENARIO if {"map", "bucket"} & {*header.columns} else ())
    for end in _ENDS:
        ways = [f"{end} x", f"{end} y"], [end], [f"{end} yx"]
        if not (way := next((way for way in ways if {*way} <= {*header.columns}), None)):
            missing = f"{end}_{'y' if f'{end} x' in header.columns else 'x'}"
            titles = listing([quoted(title) for title in header.titles if title])
            raise InputError(f"the table has no column {missing}; its titles are {titles}", line=header.line)
        used.update(way)
    if len({"start yx", "goal yx"} & used) == 1 == len({"start", "goal"} & used):
        raise InputError("the start and the goal must both have the row first, or neither", line=header.line)
    return header._replace(columns=[column if column in used else None for column in header.columns])


def _naming_column(rows: list[Row]) -> str:
    columns = [column for column in _NAMES if column in rows[0].cells]
    distinct = (column for column in columns if len({row.cells[column] for row in rows}) == len(rows))
    return next(distinct, columns[0] if columns else "")


def _cell(row: Row, end: str) -> Cell:
    if f"{end} x" in row.cells:
        x, y = row.cells[f"{end} x"], row.cells[f"{end} y"]
    elif pair := _PAIR.fullmatch(text := row.cells.get(end, row.cells.get(f"{end} yx", ""))):
        x, y = pair.groups() if end in row.cells else reversed(pair.groups())
    else:
        advice = "a table holds agents on a grid, and any other graph goes into YAML or facts"
        raise InputError(f"the {end} must read like (4,2), not {quoted(text)}; {advice}", line=row.line)
    return whole_number(x, f"the {end} x", row.line), whole_number(y, f"the {end} y", row.line)
