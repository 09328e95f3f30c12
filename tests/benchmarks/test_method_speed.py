"""The published methods. Untimed, the long ones run with few agents."""

import pytest
from common import DATA, needs_data

import aspmapf
from aspmapf.generate.instances import generate
from aspmapf.methods import oracle
from aspmapf.model.options import SPECS

METHODS = {
    "soc": {"strategy": "iterative"},
    "jump": {"strategy": "jump"},
    "makespan": {"strategy": "iterative", "objective": "makespan"},
    "prune-and-cut": {"objective": "makespan", "prune": "prune-and-cut"},
    "combined": {"objective": "makespan", "prune": "combined"},
}


def scenario(name, agents):
    return aspmapf.load(DATA / "movingai" / f"{name}-random-1.scen", agents=agents)


def timed(benchmark, function, *arguments, **settings):
    return benchmark.pedantic(function, arguments, settings, rounds=1)


@needs_data
def test_makespan_on_a_large_map(benchmark):
    instance = scenario("random-64-64-10", 2 if benchmark.disabled else 20)
    result = timed(benchmark, aspmapf.solve, instance, strategy="iterative", objective="makespan")
    benchmark.extra_info.update(result.stats)
    assert result.status == "optimal"


@needs_data
def test_combined_finds_plans_for_more_agents_than_none(benchmark):
    if benchmark.disabled:
        pytest.skip("it runs both methods into their time limit")

    def most_agents(prune):
        for agents in range(10, 101, 10):
            instance = scenario("random-64-64-10", agents)
            if aspmapf.solve(instance, strategy="iterative", objective="makespan", prune=prune).cost is None:
                return agents - 10
        return 100

    most = timed(benchmark, lambda: {prune: most_agents(prune) for prune in ("none", "combined")})
    benchmark.extra_info.update(most)
    assert most["combined"] > most["none"]


@needs_data
@pytest.mark.parametrize("conflicts", ["eager", "lazy"])
@pytest.mark.parametrize("encoding", ["at", "pass", "shift"])
def test_sat(benchmark, encoding, conflicts):
    agents, cost = (5, 132) if benchmark.disabled else (20, 413)
    settings = {"backend": "sat", "encoding": encoding, "conflicts": conflicts, "memory_limit": 2000}
    result = timed(benchmark, aspmapf.solve, scenario("random-32-32-20", agents), **settings)
    benchmark.extra_info.update(result.stats)
    assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize("grounding", ["multi-shot", "regrounding"])
@pytest.mark.parametrize("encoding", SPECS["encoding"].choices)
@pytest.mark.parametrize("method", METHODS)
def test_grounding(benchmark, monkeypatch, method, encoding, grounding):
    """The measure behind `oracle.regrounds`: two instances on which every method needs several shots."""
    monkeypatch.setattr(oracle, "regrounds", lambda *_, **__: grounding == "regrounding")
    instances = [
        generate("random", width=16, height=16, agents=14, seed=2),
        generate("room", width=12, height=12, agents=8, seed=2, scenario="crossing"),
    ]
    if benchmark.disabled:
        instances = [instances[0].first(1)]
    settings = METHODS[method] | {"encoding": encoding, "time_limit": 10}
    results = timed(benchmark, lambda: [aspmapf.solve(instance, **settings) for instance in instances])
    benchmark.extra_info["seconds"] = [result.stats["seconds"] for result in results]
    assert all(result.stats["shots"] and result.stopped_by != "crash" for result in results)
