"""Plans in the YAML of libMultiRobotPlanning: `statistics`, and a `schedule` of timed positions."""

import re
from typing import Any

from aspmapf.formats import yaml_tree
from aspmapf.formats.parsed_plan import StoredPlan, by_position, in_time_order
from aspmapf.formats.text import whole_number
from aspmapf.formats.yaml_instance import read_name
from aspmapf.formats.yaml_tree import Table, as_table, scalar
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import Position
from aspmapf.model.result import Result

_NUMBERED = re.compile(r"agent(0|[1-9][0-9]{0,8})")


def render(result: Result) -> str:
    lines = [
        "statistics:",
        f"  cost: {result.sum_of_costs}",
        f"  makespan: {result.makespan}",
        f"  runtime: {result.stats.get('seconds', 0):.3f}",
        "schedule:",
    ]
    for name, path in result.paths.items():
        lines.append(f"  {scalar(name)}:")
        for time, place in enumerate(path):
            where = f"v: {scalar(place)}" if isinstance(place, str) else f"x: {place[0]}\n      y: {place[1]}"
            lines.append(f"    - {where}\n      t: {time}")
    return "\n".join(lines) + "\n"


def parse(text: str, instance: Instance) -> StoredPlan:
    """The statistics are not read: the tools that write this format count the cost in different ways."""
    root = yaml_tree.parse(text)
    if not root.filled("schedule"):
        raise InputError("the file holds no plan: it has no schedule")
    schedule = as_table(root["schedule"], "the schedule", root.lines["schedule"])
    paths = {name: _path(schedule, name) for name in schedule}
    # libMultiRobotPlanning writes agent0, agent1 and so on, whatever the instance calls them.
    numbered = {int(match[1]): path for name, path in paths.items() if (match := _NUMBERED.fullmatch(name))}
    named = paths.keys() <= {agent.name for agent in instance.agents}
    if not named and numbered.keys() == set(range(len(paths))):
        return StoredPlan(by_position(numbered, instance))
    return StoredPlan(paths)


def _path(schedule: Table, name: str) -> list[Position]:
    steps = [_step(step, schedule.lines[name]) for step in schedule.sequence(name)]
    try:
        return in_time_order(name, steps)
    except InputError as error:
        raise InputError(error.cause, line=schedule.lines[name]) from None


def _step(entry: Any, line: int) -> tuple[int, Position]:
    step = as_table(entry, "a step", line)

    def number(key: str) -> int:
        return whole_number(step.need(key, "the step"), key, step.line)

    return number("t"), read_name(step["v"], "v", step.line) if "v" in step else (number("x"), number("y"))
