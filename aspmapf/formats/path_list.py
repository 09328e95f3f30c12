"""The `paths` format of CBSH2-RTC and EECBS (Li et al.): `Agent 0: (row,column)->(row,column)->`."""

import re

from aspmapf.formats.parsed_plan import StoredPlan, by_position
from aspmapf.formats.text import filled_lines, read_pairs
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import Position
from aspmapf.model.result import Result

LINE_START = re.compile(r"agent\s*([0-9]{1,9})\s*:", re.IGNORECASE)


def render(result: Result) -> str:
    return "".join(
        f"Agent {index}: {''.join(f'({cell[1]},{cell[0]})->' for cell in path)}\n"
        for index, path in enumerate(result.named_paths.values())
    )


def parse(text: str, instance: Instance) -> StoredPlan:
    paths: dict[int, list[Position]] = {}
    for number, line in filled_lines(text):
        if line.startswith("#"):
            continue
        start = LINE_START.match(line)
        if start is None:
            raise InputError("a line must read `Agent 0: (row,column)->(row,column)->`", line=number)
        if int(start[1]) in paths:
            raise InputError(f"agent {start[1]} has two paths", line=number)
        paths[int(start[1])] = [(x, y) for y, x in read_pairs(line[start.end() :], "->", number)]
    return StoredPlan(by_position(paths, instance))
