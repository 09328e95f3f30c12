"""What each technique of `core` is worth: the same instances with one of them switched off."""

import pytest
from common import DATA, needs_data

import aspmapf
from aspmapf.search.bounds.injected_bounds import InjectedBounds
from aspmapf.solver import repair, wiring
from aspmapf.solver.cores import CoreGuided
from aspmapf.solver.layers import Layers

LIMIT = 10
RUNGS = [
    ("empty-16-16", 80, 862),
    ("random-32-32-20", 70, 1698),
    ("room-64-64-8", 55, 3121),
    ("den312d", 100, 5365),
    ("ost003d", 80, 13010),
]
SWITCHES = {
    "nothing": (repair, "_TRIES", repair._TRIES),
    "time slices": (wiring, "Slices", Layers),
    "group sweeps": (repair, "_GROUP_SIZE", 2),
    "parked agents in bounds": (InjectedBounds, "_in_the_way", lambda *_: {}),
    "all injected bounds": (InjectedBounds, "against", lambda *_: None),
    "core shrinking": (CoreGuided, "_shrink", lambda self, core: core),
    "weights in the repair": (repair, "_LEARNING", (0, 0)),
}


@needs_data
@pytest.mark.parametrize("off", SWITCHES)
@pytest.mark.parametrize(("name", "agents", "cost"), RUNGS, ids=[rung[0] for rung in RUNGS])
def test_without(benchmark, monkeypatch, off, name, agents, cost):
    if benchmark.disabled:  # only show that the switch still works, and changes no answer
        if name != "random-32-32-20":
            pytest.skip("timed runs only")
        agents, cost = 30, 637
    instance = aspmapf.load(DATA / "movingai" / f"{name}-random-1.scen", agents=agents)
    monkeypatch.setattr(*SWITCHES[off])  # the worker is forked, so it sees this
    result = benchmark.pedantic(aspmapf.solve, [instance], {"threads": 1, "time_limit": LIMIT})
    assert result.lower_bound <= cost <= result.cost
    assert result.status == "optimal" or result.stopped_by == "time"
