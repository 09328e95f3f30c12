"""What the runner adds to a run, and how long a report over 20,000 results takes."""

import json
import random
from itertools import count, product

import numpy as np
from bench_support import Lab, fill, made_up, shell

from aspmapf import Instance, Options, Result
from aspmapf.bench.process import Ending
from aspmapf.bench.solvers import Solver
from aspmapf.bench.verdict import judge, own_answer
from aspmapf.cli.main import main

RUNS = 20


def test_twenty_runs_of_a_program_that_ends_at_once(benchmark, tmp_path):
    lab, folders = Lab(tmp_path), count()
    lab.configure({"echo": shell("echo cost 4")}, repeats=RUNS)

    def run():
        lab.out = tmp_path / f"out-{next(folders)}"
        return lab.bench("--jobs", 1)

    assert benchmark.pedantic(run, rounds=3) == 0 and len(lab.stored()) == RUNS


def test_validating_a_plan_of_1000_agents_and_400_steps(benchmark):
    rows = range(10 if benchmark.disabled else 1000)
    instance = Instance.from_grid(np.zeros((len(rows), 400)), [((0, y), (399, y)) for y in rows])
    paths = [list(range(start, start + 400)) for start in instance.starts]
    result = Result(
        instance=instance, options=Options(), status="optimal", cost=399 * len(rows), vertex_paths=paths
    )
    printed, ending = json.dumps(result.to_dict()), Ending(0, 1.0, 1.0, 50.0, None)
    verdict = benchmark(
        lambda: judge(own_answer(printed, "", ending), ending, Solver("a", Options()), instance)
    )
    assert verdict.validated


def test_a_report_over_20_000_results(benchmark, tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)  # only to fill the folder sooner
    rng, records = random.Random(0), []
    # Untimed, a fiftieth of the results shows that this still works.
    instances = range(2 if benchmark.disabled else 100)
    for solver, instance, agents in product("abcd", instances, range(1, 51)):
        seconds = rng.lognormvariate(agents / 20, 1)
        stats = {"ground_seconds": seconds * rng.random() / 2, "solve_seconds": seconds * rng.random() / 2}
        outcome = "solved" if seconds < 20 else "time-out"
        records.append(made_up(solver, agents, outcome, seconds, instance=f"map-{instance}", stats=stats))
    fill(tmp_path, records)
    monkeypatch.undo()
    assert benchmark.pedantic(main, [["report", str(tmp_path)]], rounds=1) == 0
    assert (tmp_path / "report" / "runs.csv").read_text().count("\n") == len(records) + 1
