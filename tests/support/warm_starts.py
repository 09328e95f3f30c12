"""Makes each cross-check start warm, from paths that nearly fit: a trap for a solver that trusts them."""

import random

import judgement
import task_roads
from common import solve_here

import aspmapf
from aspmapf import Options

_SECONDS = 1


def start_warm(monkeypatch):
    for module in (judgement, task_roads):
        monkeypatch.setattr(module, "solve_here", _solve_warm)


def _solve_warm(instance, *, strategy_function, give_up_above, **settings):
    """Through `aspmapf.solve`, since routes are restored only after the proof."""
    if Options(**settings).method != "core":
        return solve_here(
            instance, strategy_function=strategy_function, give_up_above=give_up_above, **settings
        )
    rng = random.Random(repr(instance.agents))
    dropped = rng.choice([(), ("rules", "encodings"), ("rules", "encodings", "turns", "robust", "max_steps")])
    easier = {name: value for name, value in settings.items() if name not in (*dropped, "seed")}
    run = judgement.TimedRun(_SECONDS / 4)
    earlier = solve_here(instance, strategy_function=run, give_up_above=give_up_above, seed=9, **easier)
    paths = {name: _altered(path, rng) for name, path in earlier.paths.items()}
    result = aspmapf.solve(instance, warm_start=paths, threads=1, time_limit=_SECONDS, **settings)
    strategy_function.expired = result.stopped_by == "time"
    return result


def _altered(path, rng):
    """Mostly as it is; else with a wait more, a step less, or waits at its end."""
    time = rng.randrange(len(path))
    return rng.choice(
        [path, path, path[: time + 1] + path[time:], path[:time] + path[time + 1 :], path + path[-1:]]
    )
