"""The entry files for plain clingo, and the dumps."""

import json
import subprocess
import sys

import clingo
import pytest
from common import CASES, OBJECTIVES, ROOT, VARIANTS, random_instance, run_cli, solve_here
from exhaustive import optimum
from rule_support import edited_copy

import aspmapf
from aspmapf import InputError, Instance
from aspmapf.formats.facts.instance_writer import render as render_instance

JUNCTION = CASES / "junction-swap.scen"


def plain_optimum(facts, *words):
    command = [sys.executable, "-m", "clingo", "--enable-python", "--outf=2", "-", *map(str, words)]
    run = subprocess.run(command, input=facts, capture_output=True, text=True, check=False)
    assert run.stderr == ""
    output = json.loads(run.stdout)
    return output["Models"]["Costs"][0] if output["Result"] == "OPTIMUM FOUND" else None


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_plain_clingo_finds_the_optimum_within_its_horizon(objective, motion, at_goal):
    files = ["solve.lp" if at_goal == "stay" else "solve-vanish.lp"] + ["conflicts/follow.lp"] * (
        motion == "pebble"
    )
    for seed in range(4):
        instance = random_instance(seed)
        best = optimum(instance, objective, motion, at_goal, latest=[7] * len(instance.agents))
        words = [*(ROOT / "lp" / file for file in files), "-c", "horizon=7", "-c", f"objective={objective}"]
        assert plain_optimum(render_instance(instance)[0], *words) == best, seed


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({}, 7),
        ({"conflicts/vertex.lp": ":- reach(k,A,U,T), at(A,U,T), at(B,V,T), edge(U,V), A != B."}, 8),
        (
            {
                "conflicts/parked.lp": (":- reach", "% :- reach"),
                "base.lp": ":- at(1,(_,0),_). :- at(1,(_,2),_).",
            },
            5,
        ),
    ],
)
def test_plain_clingo_and_solve_read_an_edit_alike(changes, cost, tmp_path):
    instance = Instance.from_grid([[0] * 5] * 5, [((2, 0), (2, 1)), ((0, 1), (4, 1))])
    copy = edited_copy(tmp_path, changes)
    assert solve_here(instance, encodings=copy).cost == cost
    assert plain_optimum(render_instance(instance)[0], f"{copy}/solve.lp", "-c", "horizon=9") == cost


def test_the_dumps_are_programs_that_clingo_reads(tmp_path):
    facts, ground = tmp_path / "facts.lp", tmp_path / "ground.lp"
    run = run_cli("solve", JUNCTION, "--dump-facts", facts, "--dump-ground", ground, "--json")
    assert json.loads(run.stdout)["cost"] == 7
    assert "reach(" in facts.read_text()
    assert plain_optimum(facts.read_text(), ROOT / "lp" / "solve.lp") == 7

    def allows(delays):
        control = clingo.Control(["--warn=none"])
        control.add(ground.read_text() + "".join(f":- late({a},{d + 1})." for a, d in enumerate(delays)))
        control.ground()
        return control.solve().satisfiable

    assert not allows([1, 1]) and (allows([2, 1]) or allows([1, 2]))


def test_a_dump_never_replaces_an_input(tmp_path):
    rules = tmp_path / "rules.lp"
    rules.write_text("% mine")
    with pytest.raises(InputError, match="it is an input"):
        solve_here(aspmapf.load(JUNCTION), rules=rules, dump_ground=rules)
    assert rules.read_text() == "% mine"
