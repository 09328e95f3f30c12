"""How long instances and plans take to read."""

import numpy as np
import pytest
from common import DATA, needs_data

from aspmapf import Instance, load, save_instance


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
