"""What each technique of `core` is worth: the same instances with one of them switched off."""

import pytest
from common import DATA, needs_data

import aspmapf
from aspmapf.search import time_slices
from aspmapf.search.bounds.group_search import GroupSearch
from aspmapf.search.bounds.injected_bounds import InjectedBounds
from aspmapf.search.routing import lns, rollouts
from aspmapf.solver import deadlines, group_repair, repair
from aspmapf.solver.upper_bound import UpperBound

LIMIT = 10
CASES = [
    ("den312d", 92, 5855),
    ("maze-32-32-2", 44, 2371),
    ("ost003d", 110, 22020),
    ("warehouse-20-40-10-2-2", 572, 126493),
    ("Boston_0_256", 275, 65707),
]
SWITCHES = {
    "nothing": (deadlines, "_RATIO", deadlines._RATIO),
    "the group search": (repair, "suits_group_repair", lambda _: False),
    "lifting its clauses": (GroupSearch, "_lifted", lambda self, core, delays: core),
    "its mutexes": (GroupSearch, "sweep", lambda *_: None),
    "goal bypass and the pair sweep": (InjectedBounds, "against", lambda *_: None),
    "patient rerouting": (group_repair, "_MANY_NEW", 10**6),
    "time slices": (time_slices, "_MARGIN", 10**6),
    "asking clingo only now and then": (deadlines, "_RATIO", 1e-9),
    "a first plan from tight deadlines": (UpperBound, "_loosen", lambda _: iter(())),
}
CROWDS = [("random-32-32-20", 400), ("warehouse-10-20-10-2-1", 800), ("den312d", 700)]
CROWD_SWITCHES = {
    "nothing": SWITCHES["nothing"],
    "rollouts": (UpperBound, "_plan_afresh", lambda _: iter(())),
    "their tolls": (rollouts, "_MOST_CELLS", 0),
    "ejection chains": (lns, "_KINDS", tuple(kind for kind in lns._KINDS if not kind.ejects)),
}


@needs_data
@pytest.mark.parametrize("off", SWITCHES)
@pytest.mark.parametrize(("name", "agents", "cost"), CASES, ids=[case[0] for case in CASES])
def test_without(benchmark, monkeypatch, off, name, agents, cost):
    if benchmark.disabled:  # only show that the switch still works, and changes no answer
        if name != "den312d":
            pytest.skip("timed runs only")
        agents, cost = 53, 3259
    instance = aspmapf.load(DATA / "movingai" / f"{name}-even-1.scen", agents=agents)
    monkeypatch.setattr(*SWITCHES[off])  # the worker is forked, so it sees this
    result = benchmark.pedantic(aspmapf.solve, [instance], {"threads": 1, "time_limit": LIMIT})
    benchmark.extra_info["status"] = result.status
    assert result.lower_bound <= cost <= result.cost
    assert result.status == "optimal" or result.stopped_by == "time"


@needs_data
@pytest.mark.parametrize("off", CROWD_SWITCHES)
@pytest.mark.parametrize(("name", "agents"), CROWDS, ids=[case[0] for case in CROWDS])
def test_crowd_without(benchmark, monkeypatch, off, name, agents):
    """The figure is the cost at the time limit, which --benchmark-json keeps."""
    monkeypatch.setattr(*CROWD_SWITCHES[off])
    if benchmark.disabled:
        pytest.skip("timed runs only")
    instance = aspmapf.load(DATA / "movingai" / f"{name}-random-1.scen", agents=agents)
    result = benchmark.pedantic(aspmapf.solve, [instance], {"threads": 1, "time_limit": LIMIT})
    benchmark.extra_info["cost"] = result.cost
    assert (result.status, result.stopped_by) == ("feasible", "time")
