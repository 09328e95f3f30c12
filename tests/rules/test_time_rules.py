"""Rules about time that an estimate of their look-ahead gets wrong."""

import csv

import pytest
from common import CASES
from reference import Meaning, best_plan

import aspmapf

FOLDER = CASES / "time"
ROWS = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
LINE = aspmapf.load(FOLDER / "line.lp")


def for_each(rows):
    return pytest.mark.parametrize("row", rows, ids=lambda row: row["rules"])


def needs(row):
    return {"max_steps": int(row["needs"].removeprefix("--max-steps "))} if row["needs"] else {}


def solve(row, **settings):
    """In a worker, since a rule that is misread may be grounded without end."""
    rules = FOLDER / row["rules"]
    return aspmapf.solve(LINE, rules=rules, at_goal=row["at_goal"], memory_limit=2000, **settings)


@for_each(ROWS)
def test_the_optimum_is_proven(row):
    result = solve(row, time_limit=30, **needs(row))
    assert (result.status, result.cost, result.checked_to) == ("optimal", int(row["sum_of_costs"]), None)


@for_each([row for row in ROWS if row["needs"]])
def test_without_the_option_the_answer_holds_for_ever_or_claims_no_proof(row):
    result = solve(row, time_limit=2)
    assert result.stopped_by != "crash"
    if result.checked_to is not None:
        assert result.status == "feasible" and row["rules"] in result.reason
    if row["for_ever"] == "unsolvable":
        assert result.cost is None or result.checked_to is not None
    else:
        assert result.status != "unsolvable" and result.lower_bound <= int(row["for_ever"])
        assert result.cost is None or result.checked_to is not None or result.cost >= int(row["for_ever"])


@for_each(ROWS)
def test_the_reference_gives_the_expected_optimum(row):
    text = (FOLDER / row["rules"]).read_text().replace(":- carrying(A,T).", ":- carrying(A,T), T < horizon.")
    steps = needs(row).get("max_steps", 110)
    meaning = Meaning.of({"at_goal": row["at_goal"], "max_steps": steps}, text=text)
    assert best_plan(LINE, meaning, [steps]).cost == int(row["sum_of_costs"])
