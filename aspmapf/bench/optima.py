"""Known optima from a CSV file, against which the report checks every cost and bound."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from aspmapf.formats.files import read_text
from aspmapf.model.errors import InputError

Optima = dict[str, dict[int, int]]  # by objective, then by agent count

_COLUMNS = {"soc": "sum_of_costs", "makespan": "makespan"}


def read_optima(files: Iterable[Path]) -> dict[str, Optima]:
    """The optima by scenario name. A blank cell is an optimum that is not known."""
    known: dict[str, Optima] = {}
    for file in files:
        text = read_text(file)
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        rows = csv.DictReader(io.StringIO(text), delimiter=delimiter, restval="", skipinitialspace=True)
        try:
            header = set(rows.fieldnames or ())
            if not {"scenario", "agents"} <= header or not header & set(_COLUMNS.values()):
                raise ValueError("the columns scenario, agents, and sum_of_costs or makespan are needed")
            for row in rows:
                _add(known, row)
        except (ValueError, csv.Error) as error:
            raise InputError(str(error), file, max(rows.line_num, 1)) from None
    return known


def _add(known: dict[str, Optima], row: dict[str, str]) -> None:
    for objective, column in _COLUMNS.items():
        if row.get(column, "").strip():
            by_count = known.setdefault(row["scenario"].strip(), {}).setdefault(objective, {})
            agents, cost = _whole(row, "agents"), _whole(row, column)
            if by_count.setdefault(agents, cost) != cost:
                raise ValueError(f"{column} is {cost} here, but was given as {by_count[agents]} before")


def _whole(row: dict[str, str], column: str) -> int:
    if not row[column].strip().isdecimal():
        raise ValueError(f"{column} takes a whole number, not {row[column]!r}")
    return int(row[column])
