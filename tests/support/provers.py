"""On a tiny instance the quickest part of `core` hides the others. These leave the proof to one of them."""

from functools import partial

from aspmapf.dispatch import run_strategy
from aspmapf.search import time_slices
from aspmapf.search.bounds import crossings
from aspmapf.search.bounds.injected_bounds import InjectedBounds
from aspmapf.solver import group_repair, joint_bound, makespan_search, repair, wiring

lower_bound_alone = partial(run_strategy, job="prove")


def all_parts(monkeypatch):
    pass


def logic_program(monkeypatch):
    group_search(monkeypatch)
    monkeypatch.setattr(repair, "suits_group_repair", lambda *_: False)
    monkeypatch.setattr(makespan_search.MakespanRepair, "_run", lambda *_: None)
    monkeypatch.setattr(repair, "_TRIES", 1)


def group_search(monkeypatch):
    """In slices as short as can be."""
    monkeypatch.setattr(InjectedBounds, "against", lambda *_: None)
    monkeypatch.setattr(wiring, "suits_joint_search", lambda *_: False)
    monkeypatch.setattr(group_repair, "_TRIES", 0)
    monkeypatch.setattr(group_repair, "_PATIENT_TRIES", 0)
    monkeypatch.setattr(crossings, "_STRIDE", 1)
    monkeypatch.setattr("aspmapf.search.bounds.group_search._FIRST_STRETCH", 1)
    monkeypatch.setattr("aspmapf.search.bounds.group_search._FIRST_DEPTH", 3)
    for name, value in [("_MARGIN", 1), ("_NEAR", 0), ("_SHORTEST_CUT", 2)]:
        monkeypatch.setattr(time_slices, name, value)


def joint_search(monkeypatch):
    monkeypatch.setattr(joint_bound, "_SHARE", 10**6)


PROVERS = {prover.__name__: prover for prover in (all_parts, logic_program, group_search, joint_search)}
