"""The parts of the default solver, and a whole solve."""

import subprocess
import sys

import pytest
from common import ROOT, run_cli

import aspmapf
from aspmapf.asp.programs import program_files
from aspmapf.asp.session import Session
from aspmapf.asp.terms import Terms
from aspmapf.generate.instances import generate
from aspmapf.search.distances import Distances
from aspmapf.search.routing.draft import Draft
from aspmapf.solver.layers import Layers


@pytest.fixture(scope="module")
def large():
    return generate("random", width=128, height=128, agents=200, seed=0)


def test_distances(benchmark, large):
    assert len(benchmark(Distances, large).dist) == 200


def test_routing(benchmark, large):
    distances = Distances(large)

    def route_everyone():
        draft = Draft(distances, aspmapf.Options())
        draft.set_deadlines([2 * max(distances.dist)] * 200)
        draft.repair(100)
        return draft

    assert benchmark(route_everyone).colliding() == []


def test_grounding(benchmark):
    instance = generate("random", width=32, height=32, agents=30, seed=0)

    def ground_three_layers():
        layers = Layers(
            Session(program_files(aspmapf.Options())), Distances(instance), Terms(instance, False)
        )
        layers.grow(dict.fromkeys(range(30), 2))
        return layers

    benchmark.extra_info["positions"] = positions = benchmark(ground_three_layers).positions
    assert positions > 1000


def test_whole_solve(benchmark):
    instance = aspmapf.load(ROOT / "instances" / "warehouse.scen")
    assert benchmark(aspmapf.solve, instance, threads=1).cost == 598


def test_whole_command_with_ten_agents(benchmark, tmp_path):
    aspmapf.save_instance(generate("random", width=32, height=32, agents=10, seed=0), tmp_path / "ten.scen")
    assert benchmark(run_cli, "solve", tmp_path / "ten.scen").stdout.startswith("optimal")


@pytest.mark.parametrize("has_thread", [False, True])
def test_the_first_and_the_next_call_in_a_program(benchmark, has_thread):
    """--benchmark-json keeps the seconds of each, as the program sees them."""
    script = f"""if True:
        import threading, time, aspmapf
        if {has_thread}:
            threading.Thread(target=time.sleep, args=[60], daemon=True).start()
        instance = aspmapf.load({str(ROOT / "instances" / "warehouse.scen")!r}, agents=10)
        for _ in range(2):
            began = time.perf_counter()
            assert aspmapf.solve(instance).status == "optimal"
            print(time.perf_counter() - began)
        """
    calls = benchmark.extra_info["calls"] = []
    command = [sys.executable, "-c", script]
    benchmark.pedantic(lambda: calls.append(subprocess.check_output(command, text=True).split()), rounds=9)
    assert len(calls[0]) == 2
