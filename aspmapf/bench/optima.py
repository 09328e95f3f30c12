"""Known optima from a CSV file, against which the report checks every cost and bound."""

from collections.abc import Iterable
from pathlib import Path

from aspmapf.formats.files import in_file, on_line, read_text
from aspmapf.formats.table import Header, Row, find_header, letters
from aspmapf.model.errors import InputError

Optima = dict[str, dict[int, int]]  # by objective, then by agent count

_COLUMNS = {"soc": "sum_of_costs", "makespan": "makespan"}
_TITLES = {column.replace("_", ""): column for column in ("scenario", "agents", *_COLUMNS.values())}


def read_optima(files: Iterable[Path]) -> dict[str, Optima]:
    """The optima by scenario name. A blank cell is an optimum that is not known."""
    known: dict[str, Optima] = {}
    for file in files:
        with in_file(file):
            header = _find_titles(text := read_text(file))
            for row in header.rows(text, notes=None):
                with on_line(row.line):
                    _add(known, row)
    return known


def _find_titles(text: str) -> Header:
    """Where the exact titles are there, a column that is only spelt like one may mean something else."""
    exact = {title: title for title in _TITLES.values()}
    for column_of in (exact.get, lambda title: _TITLES.get(letters(title))):
        header = find_header(text, column_of)
        columns = set(header.columns if header else ())
        if header and {"scenario", "agents"} <= columns and not columns.isdisjoint(_COLUMNS.values()):
            return header
    cause = "the columns scenario, agents, and sum_of_costs or makespan are needed"
    raise InputError(cause, line=header.line if header else 1)


def _add(known: dict[str, Optima], row: Row) -> None:
    for objective, column in _COLUMNS.items():
        if (cost := row.number(column)) is not None:
            if (agents := row.number("agents")) is None or min(agents, cost) < 0:
                raise InputError(f"agents and {column} take whole numbers from 0 up")
            by_count = known.setdefault(row.cells["scenario"], {}).setdefault(objective, {})
            if by_count.setdefault(agents, cost) != cost:
                raise InputError(f"{column} is {cost} here, but was given as {by_count[agents]} before")
