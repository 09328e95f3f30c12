"""What many tests need: seeded random instances, the outside data, and ways to run the product."""

import contextlib
import random
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

from aspmapf import Graph, Instance, Options
from aspmapf.dispatch import run_strategy
from aspmapf.runtime.findings import Findings

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
DATA = ROOT.parent / "shared" / "data"
COMMAND = [sys.executable, "-m", "aspmapf"]
VARIANTS = list(product(["parallel", "pebble"], ["stay", "vanish"]))
OBJECTIVES = ["soc", "makespan"]

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the outside data is not there")


def run_cli(*words, **keywords):
    return subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, check=False, **keywords
    )


def random_instance(seed, *, agents=(2, 3), shared_goals=False):
    """A tiny crowded grid for an even seed, a tiny directed graph for an odd one. It may be unsolvable."""
    rng = random.Random(seed)
    count = rng.randint(*agents)
    while True:
        graph = _random_digraph(rng) if seed % 2 else _random_grid(rng)
        if graph.size > count:
            break
    places = graph.names(range(graph.size))
    goals = rng.choices(places, k=count) if shared_goals else rng.sample(places, count)
    return Instance(graph, zip(rng.sample(places, count), goals, strict=True))


def _random_grid(rng):
    width, height = rng.choice([(2, 3), (3, 3), (4, 2), (4, 3), (5, 2), (6, 2)])
    return Graph.from_grid([[rng.random() < 0.2 for _ in range(width)] for _ in range(height)])


def _random_digraph(rng):
    names = [f"v{index}" for index in range(rng.randint(4, 8))]
    edges = list(zip(names, names[1:] + names[:1], strict=True))
    edges += [(v, u) for u, v in edges if rng.random() < 0.5]
    edges += [tuple(rng.sample(names, 2)) for _ in range(rng.randint(0, 4))]
    return Graph.from_edges([edge for edge in edges if rng.random() < 0.95], vertices=names)


class _Finished(BaseException):
    pass


class Recorder:
    """A `Reporter` in the test's own process. It validates plans and ends the run, as the parent does."""

    def __init__(self, instance, options, give_up_above):
        self.findings, self.give_up_above = Findings(instance, options), give_up_above

    def bound(self, value):
        self.findings.raise_bound(value)
        if self.findings.good_enough or value > self.give_up_above:
            raise _Finished

    def plan(self, paths, judged_cost=None, unproven=None, ties=()):
        self.findings.offer([list(path) for path in paths], judged_cost, unproven, ties)
        if self.findings.good_enough:
            raise _Finished

    def least_ties(self, ties):
        self.findings.settle_ties(ties)
        if self.findings.good_enough:
            raise _Finished

    def clauses(self, clauses):
        self.findings.keep_clauses(clauses)

    def unsolvable(self, reason):
        self.findings.prove_unsolvable(reason)
        raise _Finished

    def give_up(self, reason):
        self.findings.stop("incomplete", reason)
        raise _Finished

    def stats(self, **values):
        self.findings.stats.update(values)

    def note(self, text):
        self.findings.notes.append(text)


def solve_here(instance, *, strategy_function=run_strategy, give_up_above=10**9, **settings):
    """Solve without a worker or limits: quick, with tracebacks, and with the highest bound reported."""
    options = Options(**settings)
    recorder = Recorder(instance, options, give_up_above)
    with contextlib.suppress(_Finished):
        strategy_function(instance, options, recorder)
    return recorder.findings.result(0.0)
