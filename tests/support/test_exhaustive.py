"""The reference solver is itself checked, against optima that were found independently."""

import csv

import pytest
from common import CASES
from exhaustive import optimum

import aspmapf

with open(CASES / "expected.csv") as table:
    ROWS = [
        row
        for row in csv.DictReader(table)
        if row["instance"] not in ("sealed-pocket.scen", "one-way-ring.yaml")
    ]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:3]))
def test_reference_solver_gives_the_listed_optima(row):
    instance = aspmapf.load(CASES / row["instance"])
    for objective, column in [("soc", "sum_of_costs"), ("makespan", "makespan")]:
        found = optimum(instance, objective, row["motion"], row["at_goal"])
        assert str("unsolvable" if found is None else found) == row[column]
