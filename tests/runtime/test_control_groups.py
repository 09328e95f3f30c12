"""The limits of a container or a batch job, from files laid out as Linux has them."""

import pytest

from aspmapf.runtime import control_groups, machine

GB = 2**30
LAYOUTS = {
    "version 2": (
        "0::/job/step\n",
        {"job/cpu.max": "50000 100000", "job/step/cpu.max": "max 100000", "job/step/memory.max": "max"},
        {"job/memory.max": 2 * GB, "job/memory.stat": "anon {used}\nfile 7"},
    ),
    "version 1": (
        "5:memory:/slurm/job\n3:cpu,cpuacct:/slurm/job\n1:name=systemd:/\n0::/\n",
        {"cpu,cpuacct/slurm/cpu.cfs_quota_us": 50000, "cpu,cpuacct/slurm/cpu.cfs_period_us": 100000}
        | {"cpu,cpuacct/cpu.cfs_quota_us": -1, "cpu,cpuacct/cpu.cfs_period_us": 100000},
        {
            "memory/slurm/job/memory.limit_in_bytes": 2 * GB,
            "memory/slurm/job/memory.stat": "total_rss {used}",
        },
    ),
    "version 1 in a container": (
        "5:memory:/docker/abc\n3:cpuacct,cpu:/docker/abc\n",
        {"cpu/cpu.cfs_quota_us": 100000, "cpu/cpu.cfs_period_us": 100000},
        {"memory/memory.limit_in_bytes": 2 * GB, "memory/memory.stat": "rss 1\ntotal_rss {used}"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("used", "is_short"), [(GB, False), (2 * GB - 2**20, True)])
def test_limits_are_seen(layout, used, is_short, tmp_path, monkeypatch):
    membership, cpu, memory = LAYOUTS[layout]
    for name, text in ({"membership": membership} | cpu | memory).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n".format(used=used).replace("\n\n", "\n"))
    monkeypatch.setattr(control_groups, "_ROOT", tmp_path)
    monkeypatch.setattr(control_groups, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine, "_available_and_total", lambda: (50 * GB, 64 * GB))
    assert set(control_groups.core_quotas()) == {1} and machine.usable_cores() == 1
    assert machine.about_to_swap() == is_short
