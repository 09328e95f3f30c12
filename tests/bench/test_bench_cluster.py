"""The same configs on Dask: a real cluster on this machine, and dask-jobqueue over a stand-in for SLURM."""

import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from bench_support import Lab, counted, is_running, wait_until
from common import COMMAND, ROOT

from aspmapf import InputError
from aspmapf.bench.cluster import read_site

distributed = pytest.importorskip("distributed")

HANGS_ONCE = "if [ $1 = 2 ] && [ ! -e pid ]; then echo $$ > pid; exec sleep 100; fi; echo cost $((2 * $1))"
SBATCH = """cd "$(dirname "$0")"; sed "s/^[^#].*dask/exec &/" "$1" > job
sh job > job.log 2>&1 &
echo $! >> jobs; echo Submitted batch job $!"""
LADDER = {"ladder": {"step": 1, "stop": 4}}


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_class": distributed.Nanny}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **settings) as running:
        yield running


def hanging_run(lab):
    wait_until(lambda: lab.lines("pid"))
    return int(lab.lines("pid")[0])


def test_a_worker_killed_midway_loses_nothing(lab, cluster):
    def kill_the_worker():
        run = hanging_run(lab)
        (worker,) = {nanny.pid for nanny in cluster.workers.values()}
        assert worker in {parent.pid for parent in psutil.Process(run).parents()}
        os.kill(worker, signal.SIGKILL)
        return run

    lab.configure({"a": counted("a", HANGS_ONCE)}, counts=LADDER)
    with ThreadPoolExecutor(1) as thread:
        killed = thread.submit(kill_the_worker)
        assert lab.bench("--scheduler", cluster.scheduler_address) == 0
    assert not is_running(killed.result())
    assert lab.take_calls() == ["a 1", "a 2", "a 2", "a 3", "a 4"]
    assert [(record["outcome"], record["cost"]) for record in lab.stored()] == [
        ("solved", n) for n in (2, 4, 6, 8)
    ]
    assert lab.bench() == 0 and lab.take_calls() == []  # the results are the same as local ones


def test_a_killed_client_takes_its_runs_along(lab, cluster):
    lab.configure({"a": counted("a", HANGS_ONCE)}, counts=LADDER)
    with subprocess.Popen([*COMMAND, *lab.words("--scheduler", cluster.scheduler_address)]) as bench:
        try:
            run = hanging_run(lab)
        finally:
            bench.kill()
    wait_until(lambda: not is_running(run), seconds=40)
    assert [record["agents"] for record in lab.stored()] == [1]


def mock_slurm(lab, monkeypatch, sbatch):
    """Puts stand-ins for SLURM's commands on the PATH, and returns a cluster file."""
    pytest.importorskip("dask_jobqueue")
    for name, script in {"sbatch": sbatch, "scancel": 'kill "$1"'}.items():
        (lab.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (lab.folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{lab.folder}:{os.environ['PATH']}")
    site = lab.folder / "site.yaml"
    site.write_text(
        "kind: slurm\njobs: 1\ncores: 1\nmemory: 2GB\nqueue: short\nnanny: false\n"
        "scheduler_options: {host: 127.0.0.1}\nworker_extra_args: [--host, 127.0.0.1, --no-dashboard]\n"
    )
    return site


def test_a_batch_system_that_refuses_the_job_ends_the_bench(lab, monkeypatch, capsys):
    site = mock_slurm(lab, monkeypatch, "echo invalid partition >&2; exit 1")
    lab.configure({"a": counted("a")})
    assert lab.bench("--cluster", site) == 2 and "invalid partition" in capsys.readouterr().err


def test_a_batch_system_starts_and_ends_the_workers(lab, monkeypatch):
    site = mock_slurm(lab, monkeypatch, SBATCH)
    lab.configure({"a": counted("a"), "ours": {"strategy": "cbs"}})
    assert lab.bench("--cluster", site) == 0
    assert [(record["solver"], record["cost"]) for record in lab.stored()] == [("a", 4), ("ours", 4)]
    assert "#SBATCH -p short" in lab.lines("job")
    wait_until(lambda: not any(is_running(int(job)) for job in lab.lines("jobs")), seconds=40)


def test_cluster_files_are_checked(tmp_path):
    pytest.importorskip("dask_jobqueue")
    shipped = ROOT / "configs" / "clusters" / "slurm.yaml"
    assert read_site(shipped).settings["walltime"] == "04:00:00"
    (tmp_path / "site.yaml").write_text(shipped.read_text().replace("walltime", "waltime"))
    with pytest.raises(InputError, match=r"line 8: unknown key waltime .*did you mean walltime\?"):
        read_site(tmp_path / "site.yaml")
