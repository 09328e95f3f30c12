"""The format of mapf-visualizer and LaCAM (Okumura): a line per step, `t:(x,y),(x,y),`."""

import re

from aspmapf.formats.parsed_plan import StoredPlan, by_position
from aspmapf.formats.text import filled_lines, read_pairs
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import Cell, show
from aspmapf.model.result import Result

LINE_START = re.compile(r"^[ \t]*([0-9]{1,9})[ \t]*:(?=[ \t]*\()", re.MULTILINE)


def render(result: Result) -> str:
    paths = [[f"{show(cell)}," for cell in path] for path in result.named_paths.values()]
    return "".join(
        f"{time}:{''.join(path[min(time, len(path) - 1)] for path in paths)}\n"
        for time in range((result.makespan or 0) + 1)
    )


def parse(text: str, instance: Instance) -> StoredPlan:
    steps: list[list[Cell]] = []
    for number, line in filled_lines(text):
        start = LINE_START.match(line)
        if start is None:
            if not steps or line.startswith("#"):
                continue  # LaCAM's log starts with lines such as agents=50
            raise InputError("a line must read `time:(x,y),(x,y),`", line=number)
        if int(start[1]) != len(steps):
            raise InputError(f"time {len(steps)} must come next, not {start[1]}", line=number)
        steps.append(read_pairs(line[start.end() :], ",", number))
        if len(steps[-1]) != len(steps[0]):
            raise InputError(
                f"the line has {len(steps[-1])} agents, but time 0 has {len(steps[0])}", line=number
            )
    return StoredPlan(by_position(dict(enumerate(map(list, zip(*steps, strict=True)))), instance))
