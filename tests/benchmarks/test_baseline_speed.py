"""CBS, Lazy CBS and BCP each solve 20 agents on random-32-32-20 within 60 s and 2 GB."""

import pytest
from common import DATA, needs_data

import aspmapf


@needs_data
@pytest.mark.parametrize("strategy", ["cbs", "lazy-cbs", "bcp"])
def test_twenty_agents(benchmark, strategy):
    instance = aspmapf.load(DATA / "movingai" / "random-32-32-20-random-1.scen", agents=20)
    result = benchmark(aspmapf.solve, instance, strategy=strategy, time_limit=60, memory_limit=2000)
    benchmark.extra_info.update(result.stats)
    assert (result.status, result.cost) == ("optimal", 413)
