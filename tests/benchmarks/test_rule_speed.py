"""What added rules and edits cost, beside the same instance without them."""

import pytest
from common import CASES, DATA, needs_data
from rule_support import edited_copy

import aspmapf


def solve_fifty(benchmark, **settings):
    instance = aspmapf.load(DATA / "movingai" / "random-32-32-20-random-1.scen", agents=50)
    result = benchmark.pedantic(aspmapf.solve, [instance], {"threads": 1, **settings}, rounds=3)
    return result.status, result.cost


@needs_data
@pytest.mark.parametrize(("name", "cost"), [("none", 1147), ("closed", 1157), ("waypoint", 1154)])
def test_rules(benchmark, name, cost):
    rules = [] if name == "none" else [CASES / "rules" / f"{name}.lp"]
    assert solve_fifty(benchmark, rules=rules) == ("optimal", cost)


@needs_data
def test_an_edit_that_grounds_every_agent(benchmark, tmp_path):
    copy = edited_copy(tmp_path, {"conflicts/vertex.lp": ("B != A", "B < A")})
    assert solve_fifty(benchmark, encodings=copy) == ("optimal", 1147)
