"""Planning again after a small change: from nothing, from the earlier paths, and from the earlier result."""

from functools import cache

import pytest
from common import DATA, needs_data

import aspmapf

CASES = [("den312d", 77), ("random-32-32-20", 70), ("warehouse-10-20-10-2-1", 150), ("Berlin_1_256", 300)]


@cache
def solved(name, agents):
    instance = aspmapf.load(DATA / "movingai" / f"{name}-even-1.scen", agents=agents + 1)
    return instance, aspmapf.solve(instance.first(agents), threads=1)


def one_more_agent(instance, earlier):
    return instance


def a_blocked_cell(instance, earlier):
    """In the middle of the longest path."""
    path, agents = max(earlier.paths.values(), key=len), earlier.instance.agents
    ends = {place for agent in agents for place in agent[1:]}
    x, y = next(place for place in path[len(path) // 2 :] if place not in ends)
    blocked = instance.graph.grid < 0
    blocked[y, x] = True
    return aspmapf.Instance.from_grid(blocked, agents)


@needs_data
@pytest.mark.parametrize("start", ["nothing", "paths", "result"])
@pytest.mark.parametrize("change", [one_more_agent, a_blocked_cell])
@pytest.mark.parametrize(("name", "agents"), CASES, ids=[case[0] for case in CASES])
def test_replanning(benchmark, name, agents, change, start):
    """--benchmark-json keeps how many agents have another route."""
    if benchmark.disabled:
        if name != "den312d":
            pytest.skip("timed runs only")
        agents = 20
    instance, earlier = solved(name, agents)
    settings = {"threads": 1, "warm_start": {"paths": earlier.paths, "result": earlier}.get(start)}
    result = benchmark.pedantic(aspmapf.solve, [change(instance, earlier)], settings, rounds=3)
    benchmark.extra_info["moved"] = sum(result.paths[each] != path for each, path in earlier.paths.items())
    assert result.status == "optimal" and result.cost >= earlier.cost
