"""Rules as text, results as arguments, drawings, and values of the wrong type."""

import contextlib
import inspect
import pickle

import numpy as np
import pytest
from common import run_cli
from PIL import Image

import aspmapf
from aspmapf import Graph, InputError, Instance

YARD = Instance.from_grid([[0, 0, 0], [0, 0, 0]], [((0, 0), (2, 0))])
DETOUR = ":- at(A,(1,0),T)."


def test_rules_as_text_travel_with_the_stored_result(tmp_path):
    (file := tmp_path / "late.lp").write_text(":- at(A,(2,1),3).")
    result = aspmapf.solve(YARD, rules=[DETOUR, file, '% two lines\n#include "state-graph.lp".'])
    assert (result.status, result.cost) == ("optimal", 5)
    aspmapf.save_plan(result, tmp_path / "plan.json")
    aspmapf.save_instance(YARD, tmp_path / "yard.yaml")
    checked = run_cli("validate", tmp_path / "yard.yaml", tmp_path / "plan.json")
    assert checked.returncode == 0 and "--rules <rules> " in checked.stderr and "cannot" not in checked.stderr


def test_a_fault_in_text_has_its_line_and_a_missing_file_is_still_one():
    with pytest.raises(InputError, match="<rules 2>, line 2: syntax error"):
        aspmapf.solve(YARD, rules=[DETOUR, "a.\nb c."])
    with pytest.raises(InputError, match=r"missing \(1\).lp: cannot read the file"):
        aspmapf.solve(YARD, rules="missing (1).lp")


def test_an_empty_text_has_no_rules():
    assert aspmapf.Options(rules=["", " \n"]).rules == ()


def test_a_result_is_validated_under_its_own_settings_or_others():
    direct = aspmapf.solve(YARD)
    assert aspmapf.validate(direct) is aspmapf.validate(YARD, direct) is None
    assert "<rules>, line 1" in aspmapf.validate(direct, rules=DETOUR).message
    shared = Instance.from_grid([[0, 0, 0]], [((0, 0), (1, 0)), ((2, 0), (1, 0))])
    vanishing = aspmapf.solve(shared, at_goal="vanish")
    assert (
        aspmapf.validate(vanishing) is None and aspmapf.validate(vanishing, at_goal="stay").kind == "vertex"
    )
    with pytest.raises(InputError, match="holds no plan"):
        aspmapf.validate(aspmapf.solve(shared))


def test_saving_draws_by_extension(tmp_path):
    result = aspmapf.solve(YARD, rules=DETOUR)
    for name in ("plan.html", "plan.svg", "plan.gif"):
        aspmapf.save_plan(result, tmp_path / name)
    aspmapf.save_instance(YARD, tmp_path / "yard.svg")
    assert "sum of costs 4" in (tmp_path / "plan.svg").read_text()
    assert "&lt;rules&gt;" in (tmp_path / "plan.svg").read_text()
    assert "no plan" in (tmp_path / "yard.svg").read_text()
    assert "<canvas" in (tmp_path / "plan.html").read_text()
    with Image.open(tmp_path / "plan.gif") as animation:
        assert animation.n_frames > 4


def test_an_interruption_can_be_pickled():
    assert pickle.loads(pickle.dumps(aspmapf.Interrupted(aspmapf.solve(YARD)))).result.cost == 2


WRONG = [
    None,
    3,
    2.5,
    "ab",
    "a\0",
    b"ab",
    10**400,
    np.array(3),
    object(),
    int,
    [3],
    [[3]],
    [(None, None)],
    {"0": 3},
    {3},
    np.array(3),
]


def test_a_wrong_type_anywhere_gets_an_input_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result, ends, plan = aspmapf.solve(YARD), [((0, 0), (1, 0))], {"0": [(0, 0)]}
    aspmapf.save_instance(YARD, "yard.scen")
    aspmapf.save_plan(result, "plan.json")
    monkeypatch.setattr("aspmapf.api.supervise", lambda _: None)
    calls = {
        aspmapf.load: {"path": "yard.scen"},
        aspmapf.read_plan: {"path": "plan.json", "instance": YARD},
        aspmapf.save_plan: {"result": result, "path": "other.json"},
        aspmapf.save_instance: {"instance": YARD, "path": "other.yaml"},
        aspmapf.solve: {"instance": YARD},
        aspmapf.validate: {"instance": YARD, "plan": plan},
        aspmapf.Options: {},
        Instance: {"graph": YARD.graph, "agents": ends},
        Instance.from_grid: {"obstacles": [[0, 0]], "agents": ends},
        YARD.first: {"count": 1},
        Graph.from_grid: {"obstacles": [[0, 0]]},
        Graph.from_edges: {"edges": [("0", "1")]},
        Graph.from_networkx: {"graph": None},
    }
    leaks = []
    for function, good in calls.items():
        for name in inspect.signature(function).parameters.keys() - {"settings", "source", "notes", "lines"}:
            for value in WRONG:
                try:
                    with contextlib.suppress(InputError):
                        function(**good | {name: value})
                except Exception as error:
                    leaks.append((function.__name__, name, value, error))
    assert not leaks
