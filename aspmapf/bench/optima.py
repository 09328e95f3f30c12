"""Known optima from a CSV file, against which the report checks every cost and bound."""

from collections.abc import Iterable
from pathlib import Path

from aspmapf.formats.files import in_file, on_line, read_text
from aspmapf.formats.table import Row, find_header
from aspmapf.model.errors import InputError

Optima = dict[str, dict[int, int]]  # by objective, then by agent count

_COLUMNS = {"soc": "sum_of_costs", "makespan": "makespan"}
_TITLES = {column.replace("_", ""): column for column in ("scenario", "agents", *_COLUMNS.values())}


def read_optima(files: Iterable[Path]) -> dict[str, Optima]:
    """The optima by scenario name. A blank cell is an optimum that is not known."""
    known: dict[str, Optima] = {}
    for file in files:
        with in_file(file):
            header = find_header(text := read_text(file), _TITLES.get)
            columns = set(header.columns if header else ())
            if not header or not {"scenario", "agents"} <= columns or columns.isdisjoint(_COLUMNS.values()):
                cause = "the columns scenario, agents, and sum_of_costs or makespan are needed"
                raise InputError(cause, line=header.line if header else 1)
            for row in header.rows(text, []):
                with on_line(row.line):
                    _add(known, row)
    return known


def _add(known: dict[str, Optima], row: Row) -> None:
    for objective, column in _COLUMNS.items():
        if (cost := row.number(column)) is not None:
            if (agents := row.number("agents")) is None or min(agents, cost) < 0:
                raise InputError(f"agents and {column} take whole numbers from 0 up")
            by_count = known.setdefault(row.cells["scenario"], {}).setdefault(objective, {})
            if by_count.setdefault(agents, cost) != cost:
                raise InputError(f"{column} is {cost} here, but was given as {by_count[agents]} before")
