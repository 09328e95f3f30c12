"""Plans in the YAML of libMultiRobotPlanning: `statistics`, and a `schedule` of timed positions."""

import re
from itertools import pairwise
from typing import Any

from aspmapf.formats import yaml_tree
from aspmapf.formats.files import on_line
from aspmapf.formats.parsed_plan import StoredPlan, by_position, in_time_order, read_heading
from aspmapf.formats.text import whole_number
from aspmapf.formats.yaml_tree import Table, as_table, scalar, vertex_scalar
from aspmapf.formats.yaml_values import read_name
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.limits import MAX_YAML_BYTES
from aspmapf.model.names import Position
from aspmapf.model.result import Result
from aspmapf.model.tasks import HEADINGS

_NUMBERED = re.compile(r"agent(0|[1-9][0-9]{0,8})")
_Step = tuple[Position, Table]
_Runs = dict[str, list[tuple[int, _Step]]]  # timed steps, by the word that stands for them in the text

_NUMBER, _RUN_MARK, _NO_KEYS = "[0-9]{1,9}", "run-of-steps-", Table(0)
_USUAL_STEP = rf"- (?:x: {_NUMBER}\n\1  y: {_NUMBER}|v: \w+)\n\1  t: {_NUMBER}\n"
# Each is followed by another step, so it has no further key.
_USUAL_RUN = re.compile(rf"^( *)(?:{_USUAL_STEP}\1(?=- )){{1,10000}}", re.MULTILINE | re.ASCII)
_VALUES = re.compile(r"- (?:x: (\w+)\s+y: (\w+)|v: (\w+))\s+t: (\w+)")


def render(result: Result) -> str:
    lines = [
        "statistics:",
        f"  cost: {result.sum_of_costs}",
        f"  makespan: {result.makespan}",
        f"  runtime: {result.stats.get('seconds', 0):.3f}",
        "schedule:",
    ]
    for name, path in result.named_paths.items():
        lines.append(f"  {scalar(name)}:")
        for time, place in enumerate(path):
            where = (
                f"v: {vertex_scalar(place)}"
                if isinstance(place, str)
                else f"x: {place[0]}\n      y: {place[1]}"
            )
            facing = f"\n      heading: {result.headings[name][time]}" if result.headings else ""
            lines.append(f"    - {where}{facing}\n      t: {time}")
    return "\n".join(lines) + "\n"


def parse(text: str, instance: Instance) -> StoredPlan:
    """The statistics are not read: the tools that write this format count the cost in different ways."""
    runs: _Runs = {}
    root = yaml_tree.parse(_without_usual_runs(text, runs))
    if not root.filled("schedule"):
        raise InputError("the file holds no plan: it has no schedule")
    schedule = as_table(root["schedule"], "the schedule", root.lines["schedule"])
    steps = {name: _steps(schedule, name, runs) for name in schedule}
    # libMultiRobotPlanning writes agent0, agent1 and so on, whatever the instance calls them.
    numbered = {int(match[1]): path for name, path in steps.items() if (match := _NUMBERED.fullmatch(name))}
    named = steps.keys() <= {agent.name for agent in instance.agents}
    if not named and numbered.keys() == set(range(len(steps))):
        steps = by_position(numbered, instance)
    headings = {name: ways for name, path in steps.items() if (ways := _headings(name, path))}
    paths = {name: [place for place, _ in path] for name, path in steps.items()}
    return StoredPlan(paths, headings=headings or None)


def _without_usual_runs(text: str, runs: _Runs) -> str:
    """Moves the steps in the usual layout to `runs`, since the YAML parser takes ten times as long."""

    def move(run: re.Match[str]) -> str:
        values = _VALUES.findall(run[0])
        runs[mark := f"{_RUN_MARK}{len(runs)}"] = [
            (int(time), (vertex or (int(x), int(y)), _NO_KEYS)) for x, y, vertex, time in values
        ]
        return f"{run[1]}- {mark}" + "\n" * run[0].count("\n") + run[1]

    is_usual = _RUN_MARK not in text and "heading" not in text and len(text) <= MAX_YAML_BYTES
    return _USUAL_RUN.sub(move, text) if is_usual else text


def _steps(schedule: Table, name: str, runs: _Runs) -> list[_Step]:
    steps = []
    for entry in schedule.sequence(name):
        is_run = isinstance(entry, str) and entry in runs
        steps += runs[entry] if is_run else [_step(entry, schedule.lines[name])]
    # CBS-TA writes the cost so far for t, and does not charge for a wait on the goal.
    if all(
        now - then == 1 or (now, here[0]) == (then, was[0]) for (then, was), (now, here) in pairwise(steps)
    ):
        steps = [(steps[0][0] + index, step) for index, (_, step) in enumerate(steps)]
    with on_line(schedule.lines[name]):
        return in_time_order(name, steps)


def _headings(name: str, path: list[_Step]) -> list[str]:
    """Empty where another tool uses the key for something else, such as an angle."""
    ways = [step.get("heading") for _, step in path]
    if not any(isinstance(way, str) and way in HEADINGS for way in ways):
        return []
    return [read_heading(way, name, time, path[time][1].line) for time, way in enumerate(ways)]


def _step(entry: Any, line: int) -> tuple[int, _Step]:
    step = as_table(entry, "a step", line)

    def number(key: str) -> int:
        return whole_number(step.need(key, "the step"), key, step.line)

    time = number("t")
    place = read_name(step["v"], "v", step.line) if "v" in step else (number("x"), number("y"))
    return time, (place, step)
