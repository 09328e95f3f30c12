"""The CSV of the MAPF Tracker (Shen et al. 2023): a row per instance, with each path in the letters udlrw.

The origin is the top left, so `d` raises y, unless the row sets `flip_up_down`.
"""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from aspmapf.formats.parsed_plan import StoredPlan, by_position, check_steps
from aspmapf.formats.text import filled_lines, quoted, whole_number
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import Cell, Position
from aspmapf.model.result import Result

_COLUMNS = ("map_name", "scen_type", "type_id", "agents", "lower_cost", "solution_cost", "solution_plan")
_STEPS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0), "w": (0, 0)}
_LETTERS = {step: letter for letter, step in _STEPS.items()}
_FLIP = str.maketrans("ud", "du")
_RUN = re.compile(r"([0-9]{0,9})([udlrw])")
_SCENARIO_NAME = re.compile(r"(.+)-([a-z]+)-([0-9]+)")


class _Row(NamedTuple):
    line: int
    cells: dict[str, str]

    def number(self, column: str) -> int | None:
        return whole_number(self.cells[column], column, self.line) if self.cells.get(column) else None


def recognises(text: str) -> bool:
    return _header(text) is not None


def render(result: Result) -> str:
    grid, options = result.instance.graph.coordinates, result.options
    assert grid is not None
    plans = []
    for path in result.vertex_paths or ():
        steps = (grid[list(path[1:])] - grid[list(path[:-1])]).tolist()
        if not all(tuple(step) in _LETTERS for step in steps):
            raise InputError("the tracker format holds only steps to a neighbouring cell; write JSON instead")
        plans.append("".join(_LETTERS[tuple(step)] for step in steps))
    # A bound for another objective or under other rules says nothing about the tracker's problem.
    standard = not options.changed().keys() & {
        "objective",
        "motion",
        "at_goal",
        "max_steps",
        "rules",
        "encodings",
    }
    bound = result.lower_bound if standard else None
    row = (*_identity(result.instance), len(plans), bound, result.sum_of_costs, "\n".join(plans))
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([_COLUMNS, row])
    return output.getvalue()


def parse(text: str, instance: Instance) -> StoredPlan:
    if instance.graph.grid is None:
        raise InputError("a plan in the tracker's format is for a grid, and the instance is a graph")
    row = _choose(list(_rows(text)), instance)
    count, cost, letters = (
        row.number("agents"),
        row.number("solution_cost"),
        row.cells.get("solution_plan", ""),
    )
    if not letters.strip() and cost != 0:
        raise InputError("the row holds no plan", line=row.line)
    flip = row.cells.get("flip_up_down", "").lower()
    if flip not in ("", "true", "false", "1", "0"):
        raise InputError(f"flip_up_down must be TRUE or FALSE, not {quoted(flip)}", line=row.line)
    plans = (letters.lower().translate(_FLIP) if flip in ("true", "1") else letters.lower()).split("\n")
    while count and len(plans) > count and not plans[-1].strip():
        plans.pop()
    runs = [_runs(plan.strip(), row.line) for plan in plans]
    check_steps(sum(length for length, _ in path) for path in runs)
    starts = [agent.start for agent in instance.agents]
    paths = {
        index: _walk(starts[index], path) if index < len(starts) else [] for index, path in enumerate(runs)
    }
    claims = [] if cost is None else [("solution_cost", "soc", cost)]
    stored = StoredPlan(by_position(paths, instance), agents=count or None, claims=claims)
    if _upside_down(stored, instance):
        stored.notes.append("the agents would reach their goals with u and d exchanged; see flip_up_down")
    return stored


def _identity(instance: Instance) -> tuple[str, str, int]:
    """The map, the scenario's type and its number, from a file name such as den312d-random-1.scen."""
    stem = Path(instance.source.get("file", "unnamed")).stem
    match = _SCENARIO_NAME.fullmatch(stem)
    name = Path(instance.source["map"]).stem if "map" in instance.source else match[1] if match else stem
    name = "'" * name.startswith(tuple("=+-@\t\r")) + name  # a spreadsheet would take it for a formula
    return (name, match[2], int(match[3])) if match else (name, "custom", 0)


def _column(title: str) -> str:
    return title.strip().lower().replace(" ", "_")


def _header(text: str) -> tuple[int, str] | None:
    """Among the first lines, the one with the columns' names."""
    lines = zip(range(5), filled_lines(text), strict=False)
    return next(((number, line) for _, (number, line) in lines if "solution_plan" in _column(line)), None)


def _rows(text: str) -> Iterator[_Row]:
    line, header = _header(text) or (1, "")
    skipped = line - 1
    reader = csv.reader(io.StringIO(text.split("\n", skipped)[-1]), delimiter=max(",;\t", key=header.count))
    limit = csv.field_size_limit(len(text) + 1)
    try:
        columns = [_column(cell) for cell in next(reader)]
        line = skipped + reader.line_num + 1
        for cells in reader:
            if any(cell.strip() for cell in cells):
                # Only blanks go: an empty first or last line of a plan is an agent that starts on its goal.
                yield _Row(
                    line, {column: cell.strip(" \t") for column, cell in zip(columns, cells, strict=False)}
                )
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"cannot read the row: {error}", line=line) from None
    finally:
        csv.field_size_limit(limit)


def _choose(rows: list[_Row], instance: Instance) -> _Row:
    """The only row; or, in a download with many, the one for this scenario and number of agents."""
    if not rows:
        raise InputError("the file holds no plan: it has only the columns' names")
    if len(rows) == 1:
        return rows[0]
    name, kind, number = _identity(instance)
    count = len(instance.agents)
    for row in rows:
        same = (row.cells.get("map_name"), row.cells.get("scen_type")) == (name, kind)
        if same and (row.number("type_id"), row.number("agents")) == (number, count):
            return row
    wanted = f"{name}, {kind}, {number} with {count} agents"
    raise InputError(f"none of the {len(rows)} rows is for {wanted}; -k chooses the number of agents")


def _runs(plan: str, line: int) -> list[tuple[int, Cell]]:
    """Each run's length and step: 5r stands for rrrrr."""
    if stray := _RUN.sub("", plan):
        raise InputError(f"a plan has only the letters u, d, l, r and w, not {quoted(stray)}", line=line)
    return [(int(length or 1), _STEPS[letter]) for length, letter in _RUN.findall(plan)]


def _walk(start: Position, runs: list[tuple[int, Cell]]) -> list[Position]:
    x, y = map(int, start)
    path = [start]
    for length, (right, down) in runs:
        for _ in range(length):
            x, y = x + right, y + down
            path.append((x, y))
    return path


def _upside_down(stored: StoredPlan, instance: Instance) -> bool:
    """Older downloads count y upwards, and have no column that says so."""
    ends = [(agent, stored.paths[agent.name][-1]) for agent in instance.agents if agent.name in stored.paths]
    mirrored = all((end[0], 2 * int(agent.start[1]) - int(end[1])) == agent.goal for agent, end in ends)
    return mirrored and any(end != agent.goal for agent, end in ends)
