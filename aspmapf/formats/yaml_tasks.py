"""Tasks in a YAML instance: an agent's `heading`, `stops` and `potentialGoals`, and the `closed` places."""

from typing import Any

from aspmapf.formats.files import on_line
from aspmapf.formats.text import whole_number
from aspmapf.formats.yaml_tree import Items, Table, as_table
from aspmapf.formats.yaml_values import place_text, read_name, read_place
from aspmapf.model.errors import InputError
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Instance
from aspmapf.model.lanes import lane_place
from aspmapf.model.limits import MAX_DWELL
from aspmapf.model.names import Position, show
from aspmapf.model.tasks import Closed, Stop, Task, checked_heading, located_closure

AGENT_KEYS = ("heading", "stops", "potentialGoals")


def read_task(entry: Table, name: str, graph: Graph) -> Task:
    """A key whose value is null counts as absent."""
    stops = [
        _read_stop(stop, f"a stop of agent {name}", graph, entry.lines["stops"])
        for stop in _places(entry, "stops", graph)
    ]
    goals = [
        read_place(graph, goal, f"a potential goal of agent {name}", entry.lines["potentialGoals"])
        for goal in _places(entry, "potentialGoals", graph)
    ]
    listed = isinstance(entry.get("potentialGoals"), Items)
    return Task(stops=stops, heading=_read_heading(entry), potential_goals=goals if listed else None)


def read_closed(root: Table, graph: Graph) -> list[Closed]:
    closed = []
    for item in root.sequence("closed"):
        entry = as_table(item, "a closed place, such as {at: ..., from: 0, to: 10},", root.lines["closed"])
        entry.allow(("at", "from", "to"), "a closed place")
        at = read_place(graph, entry.need("at", "a closed place"), "a closed place", entry.line)
        if not entry.filled("to"):
            cause = f"the closed place {show(at)} needs `to`, the last time at which it is closed"
            raise InputError(cause, line=entry.line)
        closed.append(Closed(at, _number(entry, "from"), _number(entry, "to")))
        with on_line(entry.line):
            located_closure(graph, closed[-1])
    return closed


def task_lines(task: Task, on_grid: bool) -> list[str]:
    lines = [] if task.heading == Task.heading else [f"    heading: {task.heading}"]
    if task.stops:
        stops = (stop if isinstance(stop, Stop) else Stop(stop) for stop in task.stops)
        timed = [(place_text(at, on_grid), dwell) for at, dwell in stops]
        items = [f"{{at: {at}, dwell: {dwell}}}" if dwell else at for at, dwell in timed]
        lines.append(f"    stops: [{', '.join(items)}]")
    if task.potential_goals is not None:
        goals = [place_text(goal, on_grid) for goal in task.potential_goals]
        lines.append(f"    potentialGoals: [{', '.join(goals)}]")
    return lines


def closed_lines(instance: Instance, on_grid: bool) -> list[str]:
    entries = [
        f"  - {{at: {place_text(_name_in_yaml(instance.graph, vertex), on_grid)}, from: {first}, to: {last}}}"
        for vertex, first, last in instance.closures
    ]
    return ["closed:", *entries] if entries else []


def _places(entry: Table, key: str, graph: Graph) -> list[Any]:
    places = entry.sequence(key)
    if graph.grid is not None and len(places) == 2 and all(isinstance(place, str) for place in places):
        cause = f"{key} must be a list of cells; even a single one needs two brackets, as in [[4, 2]]"
        raise InputError(cause, line=entry.lines[key])
    return places


def _read_stop(stop: Any, what: str, graph: Graph, line: int) -> Stop:
    if not isinstance(stop, Table):
        return Stop(read_place(graph, stop, what, line))
    stop.allow(("at", "dwell"), what)
    dwell = _number(stop, "dwell")
    if not 0 <= dwell <= MAX_DWELL:
        raise InputError(f"dwell must be from 0 to {MAX_DWELL:,}, not {dwell}", line=stop.lines["dwell"])
    return Stop(read_place(graph, stop.need("at", what), what, stop.line), dwell)


def _read_heading(entry: Table) -> str:
    if not entry.filled("heading"):
        return Task.heading
    with on_line(entry.lines["heading"]):
        return checked_heading(Task(heading=read_name(entry["heading"], "a heading", None).lower()))


def _number(table: Table, key: str) -> int:
    return whole_number(table[key], f"`{key}`", table.lines[key]) if table.filled(key) else 0


def _name_in_yaml(graph: Graph, vertex: int) -> Position:
    """A lane's places are named after its ends, and in YAML those are text, whatever term they were."""
    for lane in graph.lanes if vertex >= graph.listed else ():
        if 0 <= vertex - lane.first < lane.steps - 1:
            source, target = (str(graph.name(end)) for end in lane[:2])
            return lane_place(source, target, vertex - lane.first + 1)
    return graph.name(vertex)
