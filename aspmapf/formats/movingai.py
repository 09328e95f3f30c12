"""MovingAI scenarios (Sturtevant 2012; Stern et al. 2019): a row per agent, which names the map."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from aspmapf.formats import movingai_map
from aspmapf.formats.files import PathLike, check_writable, write_atomic
from aspmapf.formats.lattice import as_grid
from aspmapf.formats.map_search import Mention, listing_on_map
from aspmapf.formats.maps import holds
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import filled_lines, first_line, quoted, split_row, whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Agent, Instance
from aspmapf.model.limits import MAX_AGENTS
from aspmapf.model.tasks import Task

_COLUMNS = ("bucket", "map", "width", "height", "start x", "start y", "goal x", "goal y", "length")
_VERSION = re.compile(r'"?version(?![a-z])[\s,;:="]*(.*?)[\s,;"]*', re.IGNORECASE)
# A spreadsheet's empty row, Excel's hint, or a comment, which an error cell such as #REF! is not.
_SKIPPED = re.compile(r'[\s,;"]*|"?sep=.?"?|#(?![A-Z/0]+[!?]|N/A).*')
_ROW_START = re.compile(r'"?[0-9]+"?[\s,;]+(?:[^\s,;]*[^\W\d]|(?:[^\s,;]+[\s,;]+){7}[0-9])')
_USUAL_ROW = re.compile(r"[0-9]+\t([\w./+-]+)" + r"\t([0-9]{1,9})" * 6 + r"\t[0-9.]+")


class _Row(NamedTuple):
    mention: Mention
    start: tuple[int, int]
    goal: tuple[int, int]


def recognises(text: str) -> bool:
    line = first_line(text, ("#", "sep="))[:200]
    return bool(_VERSION.fullmatch(line) or _ROW_START.match(line) or line.lower().startswith("bucket"))


def is_scenario(text: str, is_named_so: bool) -> bool:
    """Whether it surely is one, whatever its titles and comments say: its first row has the nine columns."""
    try:
        row = next(_rows(text), None)
    except InputError:
        return False
    has_version = _VERSION.fullmatch(first_line(text, ("#", "sep="))[:200])
    return row is not None and bool(is_named_so or has_version or row.mention.name.lower().endswith(".map"))


def parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing:
    rows = list(islice(_rows(text), MAX_AGENTS + 1))  # one more, so that the size limit is noticed
    if not rows:
        raise InputError("the scenario has no agents")
    agents = [Agent(str(index), row.start, row.goal) for index, row in enumerate(rows)]
    return listing_on_map(agents, [row.mention for row in rows], path, map_file)


def map_beside(scenario: PathLike) -> Path:
    """Where `write` puts the map."""
    return Path(scenario).with_suffix(".map")


def check_plain(instance: Instance, path: PathLike) -> None:
    """Refuse by name what a scenario cannot say."""
    headings = ["headings"] * any(heading != Task.heading for heading in instance.headings)
    if kinds := instance.task_kinds + headings:
        raise InputError(f"a MovingAI scenario cannot hold {' or '.join(kinds)}; write .yaml or .lp", path)


def write(instance: Instance, path: PathLike) -> list[str]:
    """Write the scenario, and its map beside it. Returns notes on what the format does not keep."""
    check_plain(instance, path)
    grid = as_grid(instance)
    if grid is None or grid.graph.grid is None:
        cause = "a MovingAI map holds only a 4-connected grid, which this graph is not; write .yaml or .lp"
        raise InputError(cause, path)
    map_file = map_beside(path)
    if map_file == Path(path):
        raise InputError("name the scenario (.scen), and the map is written beside it", path)
    if re.search(r"[\t\r\n]", map_file.name):
        raise InputError("a scenario cannot name a map whose name has a tab or a line break", path)
    check_writable(path)
    height, width = grid.graph.grid.shape
    name = '"{}"'.format(map_file.name.replace('"', '""')) if '"' in map_file.name else map_file.name
    # The last column is an octile distance, which says nothing about 4-connected moves.
    rows = [(0, name, width, height, *agent.start, *(agent.goal or ()), 0) for agent in grid.agents]
    if not holds(map_file, grid.graph):  # it may be the original, which tells trees from walls
        write_atomic(map_file, movingai_map.render(grid.graph))
    write_atomic(path, "version 1\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows))
    if all(agent.name == str(index) for index, agent in enumerate(grid.agents)):
        return []
    return ["a scenario has no names: its agents are numbered from 0, in the same order"]


def _rows(text: str) -> Iterator[_Row]:
    started = False
    for number, line in filled_lines(text):
        if usual := _USUAL_ROW.fullmatch(line):  # five times quicker than the forgiving way below
            name, width, height, x, y, goal_x, goal_y = usual.groups()
            started = True
            yield _Row(Mention(number, name, width, height), (int(x), int(y)), (int(goal_x), int(goal_y)))
            continue
        if _SKIPPED.fullmatch(line):
            continue
        if version := _VERSION.fullmatch(line[:200]):
            if not re.fullmatch(r"(1([.,]0*)?)?", version[1]):
                raise InputError(f"only version 1 can be read, not {quoted(version[1])}", line=number)
            continue
        cells = _cells(line, number)
        if started or not _are_titles(cells):
            started = True
            yield _row(cells, number)


def _cells(line: str, number: int) -> list[str]:
    """Split at tabs, at what a spreadsheet puts in their place, or else at blanks."""
    delimiter = max("\t;,", key=line.count)
    if line.count(delimiter) >= len(_COLUMNS) - 1:
        cells = split_row(line, delimiter, number)
        aligned = delimiter == "\t" and len(cells) > len(_COLUMNS)  # by repeated tabs
        return [cell for cell in cells if cell] if aligned else cells
    words = line.split()
    if len(words) <= line.count(delimiter):
        return split_row(line, delimiter, number)
    # A map's name may hold blanks. It ends with .map, or else before the seven numbers.
    ends = (
        index + 1 for index, word in enumerate(words) if index and word.lower().endswith((".map", '.map"'))
    )
    end = next(ends, max(2, len(words) - 7))
    return [words[0], " ".join(words[1:end]).strip('"'), *words[end:]] if words[1:] else words


def _are_titles(cells: list[str]) -> bool:
    """Whether these are the columns' titles, in the standard order."""
    titles = " ".join(cells).lower()
    return re.fullmatch(r"\D*", titles) is not None and re.findall("[xy]", titles)[-4:] == list("xyxy")


def _row(cells: list[str], number: int) -> _Row:
    if len(cells) < len(_COLUMNS) or any(cells[len(_COLUMNS) :]):
        amount = "few" if len(cells) < len(_COLUMNS) else "many"
        cause = f"too {amount} columns: {len(cells)} where a row has {len(_COLUMNS)} ({', '.join(_COLUMNS)})"
        raise InputError(cause, line=number)
    x, y, goal_x, goal_y = (whole_number(cells[at], f"the {_COLUMNS[at]}", number) for at in range(4, 8))
    return _Row(Mention(number, *cells[1:4]), (x, y), (goal_x, goal_y))
