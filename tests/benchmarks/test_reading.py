"""How long instances and plans take to read."""

import numpy as np
import pytest
from common import DATA, needs_data, run_cli
from format_support import result_of

from aspmapf import Instance, load, save_instance, save_plan
from aspmapf.formats.plans import FORMATS


@needs_data
def test_largest_public_map(benchmark):
    instance = benchmark(load, DATA / "movingai" / "orz900d-random-1.scen")
    assert (instance.graph.size, len(instance.agents)) == (96_603, 1000)


@pytest.mark.parametrize("suffix", [".scen", ".yaml", ".lp"])
def test_a_128_by_128_grid(benchmark, tmp_path, suffix):
    blocked = np.random.default_rng(0).random((128, 128)) < 0.2
    cells = np.argwhere(~blocked)[:, ::-1].tolist()
    instance = Instance.from_grid(blocked, zip(cells[:1000], cells[-1000:], strict=True))
    save_instance(instance, tmp_path / f"grid{suffix}")
    assert benchmark(load, tmp_path / f"grid{suffix}").graph.size == len(cells)


@pytest.mark.parametrize("format", FORMATS)
def test_validating_a_plan_of_a_million_steps(benchmark, tmp_path, format):
    """The whole command. One agent goes to and fro."""
    steps = 999 if benchmark.disabled else 999_999
    instance = Instance.from_grid([[0, 0, 0]] * 2, [((0, 0), (1, 0)), ((0, 1), (2, 1))])
    save_instance(instance, scenario := tmp_path / "yard.scen")
    paths = [[(time % 2, 0) for time in range(steps + 1)], [(0, 1), (1, 1), (2, 1)]]
    save_plan(result_of(instance, paths), plan := tmp_path / "plan", format=format)
    done = benchmark.pedantic(run_cli, ["validate", scenario, plan])
    assert done.stdout.startswith(f"valid: sum of costs {steps + 2},")
