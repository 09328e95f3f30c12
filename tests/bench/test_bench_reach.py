"""Ladders that grow by a factor and take strides, and the tables that compare solvers on them."""

import pytest
from bench_support import Lab, counted

from aspmapf.bench.config import read_config
from aspmapf.model.errors import InputError
from aspmapf.report.document import Report
from aspmapf.report.results import load_results


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def up_to(most):
    return counted(most, f"test $1 -le {most} && echo cost $((2 * $1))")


def counts_of(lab, **ladder):
    generate = {"kind": "empty", "size": 8}
    lab.configure({"core": None}, instances=[{"generate": generate, "ladder": ladder}])
    return list(read_config(lab.config).entries[0].digests)


def test_counts_grow_by_a_factor(lab):
    assert counts_of(lab, start=2, factor=1.2, stop=20) == [2, 3, 4, 5, 6, 7, 9, 10, 12, 15, 18]
    assert counts_of(lab, factor=3, stop=20, and_all=True) == [1, 3, 9, 20]
    assert counts_of(lab, step=10, stop=20, and_all=True) == [10, 20]


@pytest.mark.parametrize(
    ("ladder", "words"),
    [
        ({"factor": 1}, "factor takes a number from"),
        ({"factor": "much"}, "factor takes a number from"),
        ({"factor": 2, "step": 2}, "does not go with step"),
        ({"stride": 2}, "lacks the key step, or factor"),
        ({"step": 2, "stride": 0}, "stride takes a whole number"),
        ({"step": 2, "and_all": 3}, "true or false"),
    ],
)
def test_a_bad_series_is_refused(lab, ladder, words):
    with pytest.raises(InputError, match=words):
        counts_of(lab, stop=20, **ladder)


def test_strides_and_the_tables_of_reach(lab):
    lab.configure(
        {str(most): up_to(most) for most in (6, 5, 2, 0)}, counts={"ladder": {"step": 1, "stride": 4}}
    )
    assert lab.bench("--solver", "6") == 0 and lab.bench() == 0
    calls = [line.split() for line in lab.lines("calls")]
    made = {solver: "".join(count for name, count in calls if name == solver) for solver in "6520"}
    assert made == {"6": "46", "5": "465", "2": "4123", "0": "41"}
    assert lab.bench() == 0 and len(lab.lines("calls")) == len(calls)
    results, _ = load_results(lab.out)
    tables = {table.name: table.rows for table in Report(results, against="2").tables}
    assert tables["ladders"][0] == ["lanes.scen", "6 (6) top", "5 (5) failed", "2 (2) failed", "0 (0) failed"]
    assert tables["reach"][0] == ["6", "2", "3.000", "1", "1", "0", "0", "+4", "+4"]
    assert tables["reach"][2] == ["0", "2", "0.500", "1", "0", "0", "1", "-2", "-2"]
    assert tables["reach-by-instance"] == [["lanes.scen", "6 top", "5", "2", "0", "+4", "+3", "-2"]]
    assert tables["head-to-head"][0][:5] == ["6", "2", "0", "2", "0"]  # a rung passed over is no loss
    assert results.success_shares("5", [1, 5, 6]) == {1: 1, 5: 1, 6: 0}
