"""What the tests of `iterative`, `jump` and the SAT backend share."""

from functools import cache
from itertools import count, islice, product

from common import Recorder, random_instance
from exhaustive import optimum

from aspmapf import InputError, Options
from aspmapf.methods.oracle import Oracle
from aspmapf.model.options import SPECS, TAKES
from aspmapf.rules.problem import read_problem
from aspmapf.search.distances import Distances

ENCODINGS = SPECS["encoding"].choices


def accepted_settings(strategy):
    """Every combination of the choices and flags in the option table that the strategy accepts."""
    names = sorted(name for name in TAKES[strategy] if SPECS[name].kind in ("choice", "flag"))
    for values in product(*(SPECS[name].choices or (False, True) for name in names)):
        settings = dict(zip(names, values, strict=True), strategy=strategy)
        try:
            Options(**settings)
        except InputError:
            continue
        yield settings


@cache
def contested(objective, motion, at_goal):
    """Instances, each with its optimum, in which the agents cost each other a step or two."""

    def candidates():
        for seed in count():
            instance = random_instance(seed, shared_goals=at_goal == "vanish" and seed % 3 == 0)
            best, dists = optimum(instance, objective, motion, at_goal), Distances(instance).dist
            if best is not None and 0 < best - (sum if objective == "soc" else max)(dists) <= 2:
                yield instance, best

    return list(islice(candidates(), 16))


def new_oracle(instance, **settings):
    options = Options(strategy="iterative", **settings)
    recorder = Recorder(instance, options, 10**9)
    return Oracle(read_problem(instance, options, recorder.note), recorder)
