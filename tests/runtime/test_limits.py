"""However a run ends, the best plan is reported and written, and no process is left."""

import contextlib
import gc
import json
import mmap
import os
import pty
import signal
import subprocess
import time

import numpy as np
import psutil
import pytest
from common import COMMAND, ROOT, run_cli

import aspmapf
from aspmapf.generate.instances import generate
from aspmapf.runtime import machine
from aspmapf.runtime.worker import Worker

PATIENCE = 60  # seconds before a test gives up waiting; never a measure of speed


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """A plan is easy to find here, and the optimum out of reach."""
    path = tmp_path_factory.mktemp("hard") / "hard.scen"
    aspmapf.save_instance(generate("random", width=24, height=24, agents=200, seed=1), path)
    return path


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Run:
    """The command at a terminal, in a process group of its own, once its progress line shows `shown`."""

    def __init__(self, *words, shown=b"best plan"):
        self.terminal, other_end = pty.openpty()
        words = [*COMMAND, "solve", *map(str, words), "--json", "--time-limit", str(PATIENCE)]
        self.process = subprocess.Popen(
            words, stdout=subprocess.PIPE, stderr=other_end, start_new_session=True
        )
        os.close(other_end)
        self.progress = b""
        while shown not in self.progress:
            self.progress += os.read(self.terminal, 4096)
        self.workers = psutil.Process(self.process.pid).children(recursive=True)
        assert self.workers

    def finish(self):
        output, _ = self.process.communicate(timeout=PATIENCE)
        os.close(self.terminal)
        wait_until(lambda: not any(map(is_alive, self.workers)))
        return self.process.returncode, json.loads(output) if output else None


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def check_written(hard, path, result):
    assert result["status"] == "feasible" and result["lower_bound"] < result["cost"]
    assert json.loads(path.read_text()) == result
    instance = aspmapf.load(hard)
    assert aspmapf.validate(instance, aspmapf.read_plan(path, instance)) is None


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_a_signal_keeps_the_best_plan(hard, tmp_path, number, code, send):
    run = Run(hard, "-o", tmp_path / "plan.json")
    send(run.process.pid, number)
    returned, result = run.finish()
    assert (returned, result["stopped_by"]) == (code, "interrupt") and number.name in result["reason"]
    check_written(hard, tmp_path / "plan.json", result)


@pytest.mark.parametrize(("number", "code"), [(signal.SIGKILL, 0), (signal.SIGSEGV, 1)])
def test_a_dead_worker_keeps_the_best_plan(hard, tmp_path, number, code):
    run = Run(hard, "-o", tmp_path / "plan.json")
    run.workers[0].send_signal(number)
    returned, result = run.finish()
    assert (returned, result["stopped_by"]) == (code, "crash") and f"signal {number.value}" in result[
        "reason"
    ]
    check_written(hard, tmp_path / "plan.json", result)


def test_workers_end_with_a_killed_parent_even_while_grounding(hard):
    run = Run(hard, "--strategy", "iterative", "--objective", "makespan", "--no-reach", shown=b"  1.")
    run.process.kill()
    assert run.finish() == (-signal.SIGKILL, None)


def test_one_thread_is_one_worker_and_shows_both_bounds(hard):
    run = Run(hard, "--threads", 1)
    run.process.terminate()
    run.finish()
    assert len(run.workers) == 1
    assert b"bound" in run.progress  # `Run` has waited for the best plan


@pytest.mark.parametrize("threads", [1, 2])
def test_the_time_limit_keeps_the_best_plan(hard, tmp_path, threads):
    done = run_cli(
        "solve", hard, "--time-limit", 3, "--threads", threads, "--json", "-o", tmp_path / "plan.json"
    )
    result = json.loads(done.stdout)
    assert (done.returncode, result["stopped_by"]) == (0, "time") and "time limit" in result["reason"]
    check_written(hard, tmp_path / "plan.json", result)


def test_the_time_limit_ends_grounding_with_the_bound_reached(hard):
    words = ["--strategy", "iterative", "--objective", "makespan", "--no-reach", "--time-limit", 2, "--json"]
    done = run_cli("solve", hard, *words, timeout=PATIENCE)
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["cost"]) == (4, "unknown", None)
    assert result["lower_bound"] > 0 and "time limit" in result["reason"]


def test_the_memory_limit_ends_grounding(hard):
    words = [
        "--strategy",
        "iterative",
        "--objective",
        "makespan",
        "--no-reach",
        "--memory-limit",
        200,
        "--json",
    ]
    done = run_cli("solve", hard, *words)
    result = json.loads(done.stdout)
    assert (done.returncode, result["stopped_by"]) == (4, "memory") and "200 MB" in result["reason"]


@pytest.mark.parametrize("limit", [None, 100_000])
def test_running_short_of_memory_keeps_the_best_plan(hard, monkeypatch, limit):
    def fill_memory(result):
        monkeypatch.setattr(machine, "about_to_swap", lambda: True)
        monkeypatch.setattr(machine, "added_bytes", lambda *_: 2**40)

    before = psutil.Process().children()
    result = aspmapf.solve(aspmapf.load(hard), memory_limit=limit, on_plan=fill_memory)
    assert (result.status, result.stopped_by) == ("feasible", "memory")
    assert set(psutil.Process().children()) <= set(before)


def test_a_workers_memory_counts_whatever_files_the_caller_has_mapped(tmp_path):
    def grow(report):
        pages = mmap.mmap(-1, 40 * machine.MEGABYTE, mmap.MAP_PRIVATE)  # malloc may reuse inherited pages
        np.frombuffer(pages, np.uint8).fill(1)
        report.bound(len(pages))
        time.sleep(PATIENCE)

    mapped = np.memmap(tmp_path / "mapped", mode="w+", shape=100 * machine.MEGABYTE)
    assert not mapped.any()  # now resident here, and not in a child
    gc.collect()  # this process is the baseline, and must not shrink meanwhile
    with contextlib.closing(Worker(grow)) as worker:
        assert next(worker.receive())[0] == "bound"
        assert 30 < worker.added_bytes() / machine.MEGABYTE < 60


def test_suboptimality_stops_at_its_ratio(hard):
    result = aspmapf.solve(aspmapf.load(hard), suboptimality=2.5)
    assert (result.status, result.stopped_by) == ("feasible", "suboptimality")
    assert result.lower_bound < result.cost <= 2.5 * result.lower_bound


def test_the_summary_and_the_exit_codes():
    solved = run_cli("solve", ROOT / "instances" / "warehouse.scen", "-k", 5)
    assert (solved.returncode, solved.stderr) == (0, "") and solved.stdout.startswith(
        "optimal: sum of costs "
    )
    stuck = run_cli("solve", ROOT / "tests" / "cases" / "corridor-swap.scen")
    assert stuck.returncode == 3 and stuck.stdout.startswith("unsolvable: agents 0 and 1")
    refused = run_cli(
        "solve", ROOT / "instances" / "warehouse.scen", "--strategy", "core", "--encoding", "move"
    )
    assert refused.returncode == 2 and "iterative" in refused.stderr and not refused.stdout
