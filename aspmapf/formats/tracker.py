"""The CSV of the MAPF Tracker (Shen et al. 2023): a row per instance, with each path in the letters udlrw.

The origin is the top left, so `d` raises y, unless the row sets `flip_up_down`. The tracker counts each
letter as a step, and an agent that never moves as one wait.
"""

import csv
import io
import re
from pathlib import Path

from aspmapf.formats.parsed_plan import StoredPlan, by_position, check_has_starts, check_steps
from aspmapf.formats.table import Row, find_header, letters
from aspmapf.formats.text import quoted
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import Cell, Position, listing
from aspmapf.model.result import Result
from aspmapf.model.validator import arrival

_COLUMNS = ("map_name", "scen_type", "type_id", "agents", "lower_cost", "solution_cost", "solution_plan")
_TITLES = {column.replace("_", ""): column for column in (*_COLUMNS, "flip_up_down")}
_TITLES |= {"path": "solution_plan", "solutionpath": "solution_plan", "agentcount": "agents"}
_STEPS = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0), "w": (0, 0)}
_LETTERS = {step: letter for letter, step in _STEPS.items()}
_RUN = re.compile(r"([0-9]{0,9})([udlrw])")
_SCENARIO_NAME = re.compile(r"(.+)-([a-z]+)-([0-9]+)")


def recognises(text: str) -> bool:
    header = find_header(text, _column_of)
    return header is not None and "solution_plan" in header.columns


def render(result: Result) -> str:
    grid, options = result.instance.graph.coordinates, result.options
    assert grid is not None
    plans = []
    for path in result.vertex_paths or ():
        steps = (grid[list(path[1:])] - grid[list(path[:-1])]).tolist()
        if not all(tuple(step) in _LETTERS for step in steps):
            raise InputError("the tracker format holds only steps to a neighbouring cell; write JSON instead")
        plans.append("".join(_LETTERS[tuple(step)] for step in steps) or "w")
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
    row = (*_identity(result.instance), len(plans), bound, sum(map(len, plans)), "\n".join(plans))
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows([_COLUMNS, row])
    return output.getvalue()


def parse(text: str, instance: Instance) -> StoredPlan:
    if instance.graph.grid is None:
        raise InputError("a plan in the tracker's format is for a grid, and the instance is a graph")
    check_has_starts(instance, "the tracker's")
    header = find_header(text, _column_of)
    assert header is not None
    notes: list[str] = []
    row = _choose(header.rows(text, notes), instance, notes)
    count, cost, moves = row.number("agents"), row.number("solution_cost"), row.cells["solution_plan"]
    if not moves.strip() and cost != 0 and any(start != goal for _, start, goal in instance.agents[:count]):
        raise InputError("the row holds no plan", line=row.line)
    plans = moves.lower().split("\n") if moves.strip() else [""] * (count or 1)
    while count and len(plans) > count and not plans[-1].strip():
        plans.pop()
    runs = [_runs(plan.strip(), row.line) for plan in plans]
    lengths = [sum(length for length, _ in path) for path in runs]
    check_steps(lengths)
    down, more = _sense_of_down(row, runs, instance)
    notes += more
    starts = [agent.start for agent in instance.agents]
    paths = {
        index: _walk(starts[index], path, down) if index < len(starts) else []
        for index, path in enumerate(runs)
    }
    stored = StoredPlan(by_position(paths, instance), agents=count or None, notes=notes)
    if cost != sum(max(length, 1) for length in lengths):
        stored.claims += [] if cost is None else [("solution_cost", "soc", cost)]
    elif waits := cost - sum(map(arrival, paths.values())):
        notes.append(f"the tracker's cost of {cost} counts waits on a goal that are free here: {waits}")
    return stored


def _column_of(title: str) -> str | None:
    return _TITLES.get(letters(title))


def _identity(instance: Instance) -> tuple[str, str, int]:
    """The map, the scenario's type and its number, from a file name such as den312d-random-1.scen."""
    stem = Path(instance.source.get("file", "unnamed")).stem
    match = _SCENARIO_NAME.fullmatch(stem)
    name = Path(instance.source["map"]).stem if "map" in instance.source else match[1] if match else stem
    name = "'" * name.startswith(tuple("=+-@\t\r")) + name  # a spreadsheet would take it for a formula
    return (name, match[2], int(match[3])) if match else (name, "custom", 0)


def _choose(rows: list[Row], instance: Instance, notes: list[str]) -> Row:
    """The only row; or, in a download with many, the one for this scenario and number of agents."""
    if not rows:
        raise InputError("the file holds no plan: it has only the columns' names")
    name, kind, number = _identity(instance)
    if len(rows) == 1:
        if "custom" not in (kind, rows[0].cells.get("scen_type")) and not _is_for(
            rows[0], name, kind, number
        ):
            notes.append(f"the row is for another scenario than {name}, {kind}, {number}")
        return rows[0]
    if "agents" not in rows[0].cells:
        raise InputError(
            "a table with a row for each agent is not read; the tracker's has all paths in one cell"
        )
    own = [row for row in rows if _is_for(row, name, kind, number)]
    if fitting := [row for row in own if row.number("agents") == len(instance.agents)]:
        if len(fitting) > 1:
            notes.append(f"{len(fitting)} rows are for this instance; that of line {fitting[0].line} is read")
        return fitting[0]
    wanted = f"{name}, {kind}, {number} with {len(instance.agents)} agents"
    counts = [row.cells["agents"] for row in own if row.cells.get("agents")]
    advice = (
        f"-k chooses the number of agents: {listing(counts)}" if counts else "the scenario's file name counts"
    )
    raise InputError(f"none of the {len(rows)} rows is for {wanted}; {advice}")


def _is_for(row: Row, name: str, kind: str, number: int) -> bool:
    is_named = (row.cells.get("map_name", name), row.cells.get("scen_type", kind)) == (name, kind)
    return is_named and ("type_id" not in row.cells or row.number("type_id") == number)


def _sense_of_down(row: Row, runs: list[list[tuple[int, Cell]]], instance: Instance) -> tuple[int, list[str]]:
    """What `d` adds to y, and notes. Older downloads count y upwards, and have no column that says so."""
    flip = row.cells.get("flip_up_down", "").lower()
    if flip not in ("", "true", "false", "1", "0"):
        raise InputError(f"flip_up_down must be TRUE or FALSE, not {quoted(flip)}", line=row.line)
    down = -1 if flip in ("true", "1") else 1
    moved = [[sum(length * step[axis] for length, step in path) for axis in (0, 1)] for path in runs]

    def arrive(sense: int) -> bool:
        ends = zip(instance.agents, moved, strict=False)
        return all(
            (int(start[0]) + x, int(start[1]) + sense * y) == goal for (_, start, goal), (x, y) in ends
        )

    if arrive(down) or not arrive(-down):
        return down, []
    if flip:
        return down, ["the agents would reach their goals with u and d exchanged; see flip_up_down"]
    return -1, [
        "u is read as raising y, as in the tracker's older files; only so do the agents reach their goals"
    ]


def _runs(plan: str, line: int) -> list[tuple[int, Cell]]:
    """Each run's length and step: 5r stands for rrrrr."""
    if stray := _RUN.sub("", plan):
        raise InputError(f"a plan has only the letters u, d, l, r and w, not {quoted(stray)}", line=line)
    return [(int(length or 1), _STEPS[letter]) for length, letter in _RUN.findall(plan)]


def _walk(start: Position, runs: list[tuple[int, Cell]], down: int) -> list[Position]:
    x, y = map(int, start)
    path = [start]
    for length, (right, lower) in runs:
        for _ in range(length):
            x, y = x + right, y + lower * down
            path.append((x, y))
    return path
