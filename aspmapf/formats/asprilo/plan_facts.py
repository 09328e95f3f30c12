"""Plans as asprilo's occurs/3 facts. A robot without an action waits."""

import re

import numpy as np

from aspmapf.formats.facts import source_text
from aspmapf.formats.parsed_plan import Plan, StoredPlan, check_has_starts, check_steps
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.names import Cell, Position, as_cell, to_term
from aspmapf.model.result import Result

_TITLE = "% asprilo plan"  # tells the format of a plan in which nobody moves
_OCCURS = re.compile(r"\boccurs\s*\(\s*object\s*\(")
_ROBOT = re.compile(r"object\(robot,(.+)\)")
_ACTION = re.compile(r"action\((\w+),(.+)\)")
_CARRYING = ("pickup", "putdown", "deliver")


def is_titled(text: str) -> bool:
    return text.lstrip().startswith(_TITLE)


def has_actions(text: str) -> bool:
    return _OCCURS.search(text) is not None


def render(result: Result) -> str:
    cells, moves = result.instance.graph.cells, []
    assert cells is not None
    for agent, path in zip(result.instance.agents, result.vertex_paths or (), strict=True):
        steps = enumerate(np.diff(cells[list(path)], axis=0).tolist(), 1)
        moves += [(time, to_term(agent.name), x, y) for time, (x, y) in steps if x or y]
    if any(abs(x) + abs(y) > 1 for *_, x, y in moves):
        raise InputError("the asprilo format holds only steps to a neighbouring cell; write JSON instead")
    moves.sort(key=lambda move: move[0])
    lines = [f"{_TITLE}, {result.status}: sum of costs {result.sum_of_costs}, makespan {result.makespan}"]
    lines += [f"occurs(object(robot,{robot}),action(move,({x},{y})),{time})." for time, robot, x, y in moves]
    return "\n".join(lines) + "\n"


def parse(text: str, instance: Instance) -> StoredPlan:
    from aspmapf.asp import instance_schema as schema
    from aspmapf.formats.facts.grounding import read_facts

    cells = instance.graph.cells
    if cells is None:
        raise InputError("a plan in asprilo's format is for a grid, and the instance is a graph")
    check_has_starts(instance, "asprilo's")
    printed = source_text.last_answer(text, _OCCURS)
    facts, _ = read_facts(text if printed is None else printed, schema.ASPRILO)
    moves: dict[str, dict[int, Cell]] = {}
    for row in facts[schema.Occurs]:
        try:
            robot, step, time = _move(*row)
            if moves.setdefault(robot, {}).setdefault(time, step) != step:
                raise InputError(f"robot {robot} has two actions at time {time}")
        except InputError as error:
            raise source_text.refusal(text, source_text.atom("occurs", row), error.cause) from None
    check_steps(map(max, moves.values()))
    paths: Plan = {
        agent.name: _walk(cells[start].tolist(), moves.pop(to_term(agent.name), {}))
        for agent, start in zip(instance.agents, instance.starts, strict=True)
    }
    # The validator names a robot that the instance does not have. The # keeps it from passing for another.
    return StoredPlan(paths | {f"#{robot}" if robot in paths else robot: [] for robot in moves})


def _move(subject: str, action: str, time: str) -> tuple[str, Cell, int]:
    robot, parts = _ROBOT.fullmatch(subject), _ACTION.fullmatch(action)
    if robot is None or parts is None:
        raise InputError("a move must read occurs(object(robot,R),action(move,(DX,DY)),T)")
    if parts[1] != "move":
        whose = "belongs to asprilo's domains A, B and C" if parts[1] in _CARRYING else "is not known"
        raise InputError(f"the action {parts[1]} {whose}; in M and Md a robot only moves")
    step = as_cell(parts[2])
    if step is None or step == (0, 0):
        raise InputError(f"a move is (1,0), (-1,0), (0,1) or (0,-1), not {parts[2]}; a wait has no action")
    if not time.isdigit() or time == "0":
        raise InputError(f"the time of an action is a whole number from 1 up, not {time}")
    return robot[1], step, int(time)


def _walk(start: list[int], moves: dict[int, Cell]) -> list[Position]:
    x, y = start
    path: list[Position] = [(x, y)]
    for time, (right, down) in sorted(moves.items()):
        x, y = x + right, y + down
        path += [*path[-1:] * (time - len(path)), (x, y)]
    return path
