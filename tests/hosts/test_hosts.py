"""`solve` inside other people's programs. Each runs as a script with no `__main__` guard."""

import os
import re
import subprocess
import sys
import textwrap

import pytest
from bench_support import is_running, wait_until
from common import ROOT, run_cli

PRELUDE = """
import os, sys, threading, time, warnings
import aspmapf
print("started")
WAREHOUSE = "instances/warehouse.scen"
def in_threads(*functions):
    from concurrent.futures import ThreadPoolExecutor
    with ThreadPoolExecutor(len(functions)) as pool:
        return [future.result() for future in [pool.submit(function) for function in functions]]
def cost(**settings):
    result = aspmapf.solve(aspmapf.load(WAREHOUSE), time_limit=40, **settings)
    return result.cost if result.status == "optimal" else result
def beside(function):
    def for_ever():
        while True:
            function()
    threading.Thread(target=for_ever, daemon=True).start()
"""
WINDOWS = """
import os, select, signal, sys, selectors, subprocess, socket
for module, names in {
    os: "fork uname getuid sched_getaffinity posix_spawn register_at_fork",
    select: "poll epoll",
    selectors: "PollSelector",
    signal: "SIGKILL SIGBUS SIGALRM setitimer pthread_sigmask",
    socket: "send_fds recv_fds",
}.items():
    for name in names.split():
        delattr(module, name)
sys.modules["fcntl"] = sys.modules["resource"] = None
os.environ["PROCESSOR_ARCHITECTURE"] = {machine!r}
"""


@pytest.fixture
def host(tmp_path):
    def host(script, before="", **environment):
        (file := tmp_path / "host.py").write_text(before + PRELUDE + textwrap.dedent(script))
        env = os.environ | {"PYTHONPATH": str(ROOT)} | environment
        done = subprocess.run(
            [sys.executable, file], capture_output=True, text=True, cwd=ROOT, env=env, timeout=150
        )
        assert done.returncode == 0, done.stderr
        first, *lines = done.stdout.splitlines()
        assert first == "started" and first not in lines
        return lines, done.stderr

    return host


def test_a_plain_script_forks_and_starts_no_server(host):
    script = "print(cost(), 'aspmapf.runtime.starting.fork_server' in sys.modules)"
    assert host(script, OPENBLAS_NUM_THREADS="2") == (["598 False"], "")


def test_first_calls_at_once_leave_the_hosts_settings_alone(host):
    script = """
    import csv, gc, numpy
    def settings():
        return list(warnings.filters), dict(os.environ), gc.isenabled(), csv.field_size_limit()
    aspmapf.solve
    before = settings()
    print(*in_threads(*[cost] * 4, lambda: cost(rules="unused.")), settings() == before)
    """
    assert host(script) == (["598 598 598 598 598 True"], "")


def test_a_lock_that_another_thread_holds_stops_no_worker(host):
    script = """
    import clingo
    from importlib._bootstrap import _get_module_lock
    lock = _get_module_lock("aspmapf.rules.check.plan_check")  # as in the middle of an import
    beside(lambda: (lock.acquire(), time.sleep(1000)))
    def ground():
        control = clingo.Control()
        control.add("p(f(1..20000)).")
        control.ground([("base", [])])
    beside(ground)
    result = aspmapf.solve(aspmapf.load(WAREHOUSE, agents=3), rules="unused.")
    print(aspmapf.validate(result), *[cost() for _ in range(3)], flush=True)
    os._exit(0)
    """
    assert host(script) == (["None 598 598 598"], "")


def test_a_thread_that_python_does_not_know_counts_too(host):
    script = """
    import ctypes
    libc, thread = ctypes.CDLL(None), ctypes.c_ulong()
    libc.pthread_create(ctypes.byref(thread), None, libc.pause, None)
    print(cost(), 'aspmapf.runtime.starting.fork_server' in sys.modules)
    """
    assert host(script) == (["598 True"], "")


def test_a_served_worker_has_the_callers_folder_and_takes_its_own_classes(host, tmp_path):
    (tmp_path / "yard.lp").write_text(
        "vertex(1..3). edge(V,V+1) :- V = 1..2. agent(a). start(a,1). goal(a,3)."
    )
    (tmp_path / "late.lp").write_text(":- at(A,2,1).")
    script = f"""
    import enum, networkx
    beside(lambda: time.sleep(1))
    cost()
    os.chdir({str(tmp_path)!r})
    print(aspmapf.solve(aspmapf.load("yard.lp"), rules="late.lp").cost)
    Name = enum.StrEnum("Name", "cart")
    class Site(aspmapf.Instance):
        pass
    one, other = (lambda: 1), (lambda: 2)
    print(aspmapf.solve(Site(networkx.Graph([(one, other)]), [(Name.cart, one, other)])).paths["cart"][1]())
    """
    assert host(script) == (["3", "2"], "")


def test_a_killed_worker_or_server_is_survived_and_nothing_outlives_the_host(host):
    script = """
    import psutil
    from aspmapf.generate.instances import generate
    beside(lambda: time.sleep(1))
    hard = generate("random", width=24, height=24, agents=200, seed=1)
    def kill(depth):
        def on_plan(_):
            for process in psutil.Process().children(recursive=True)[depth:][:1]:
                process.kill()
        return aspmapf.solve(hard, threads=1, on_plan=on_plan)
    print(*[(result.status, result.stopped_by) for result in map(kill, (1, 0))], cost())
    def leave(_):
        print(*(process.pid for process in psutil.Process().children(recursive=True)), flush=True)
        os._exit(0)
    aspmapf.solve(hard, on_plan=leave)
    """
    (endings, pids), _ = host(script)
    assert endings == "('feasible', 'crash') ('feasible', 'crash') 598" and len(pids.split()) > 1
    wait_until(lambda: not any(is_running(int(pid)) for pid in pids.split()), seconds=60)


def test_joblib_and_a_pool_after_the_server_has_started(host):
    script = """
    import joblib, multiprocessing
    instance = aspmapf.load(WAREHOUSE)
    settings = {}, {"turns": True, "suboptimality": 2}
    jobs = [joblib.delayed(aspmapf.solve)(instance, **more) for more in settings]
    for backend in ("loky", "threading"):  # with max_nbytes, every array arrives read-only
        print(*[result.cost > 597 for result in joblib.Parallel(2, backend=backend, max_nbytes=0)(jobs)])
    warnings.simplefilter("ignore", DeprecationWarning)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.apply(cost))
    """
    assert host(script)[0] == ["True True", "True True", "598"]


def test_without_the_calls_that_windows_lacks(host, tmp_path):
    script = f"""
    from aspmapf.cli.main import main
    result = aspmapf.solve(aspmapf.load(WAREHOUSE), rules=":- at(A,(0,0),3).", threads=2)
    aspmapf.save_plan(result, {str(tmp_path / "plan.svg")!r})
    print(result.status, result.cost, aspmapf.validate(result))
    print(main(["solve", WAREHOUSE, "-k", "1", "--max-steps", "1"]), main(["bench", "configs/smoke.yaml"]))
    """
    lines, errors = host(script, before=WINDOWS.replace("{machine!r}", repr(os.uname().machine)))
    assert (lines[0], lines[-1]) == ("optimal 598 None", "3 2") and "WSL" in errors


def test_a_missing_kernel_is_announced_and_compiled_whatever_numba_is_told(host, tmp_path):
    script = """
    from aspmapf.native import kernels
    from aspmapf.search.links import spread
    kernels.expect_heavy_work()
    spread.prepare(compile_missing=True)
    print(spread._entry is not None, os.environ["NUMBA_DISABLE_JIT"], "NUMBA_OPT" in os.environ)
    """
    (blocked := tmp_path / "file").touch()
    lines, errors = host(script, NUMBA_DISABLE_JIT="1", ASPMAPF_CACHE=str(blocked / "cache"))
    assert lines == ["True 1 False"] and "compiling" in errors and "cannot be saved" in errors


def test_a_run_that_compiles_until_its_limit_names_the_cure(host, tmp_path):
    script = """
    from aspmapf.native import kernels
    kernels.expect_heavy_work()
    kernels._numba_settings = lambda: time.sleep(60)
    for _ in range(2):
        print(aspmapf.solve(aspmapf.load(WAREHOUSE), time_limit=1, threads=1).reason)
    """
    lines, errors = host(script, ASPMAPF_CACHE=str(tmp_path), OPENBLAS_NUM_THREADS="1")
    assert ["`aspmapf compile`" in line for line in lines] == [True, True] and errors.count("compiling") == 1
    assert re.fullmatch(r"(\d\d+) of \1 searches are compiled and saved\n", run_cli("compile").stdout)


def test_no_file_in_the_working_folder_shadows_a_module_of_the_server(host, tmp_path):
    (folder := tmp_path / "work").mkdir()
    (folder / "signal.py").write_text("RED = 1")
    script = f"""
    WAREHOUSE = os.path.abspath(WAREHOUSE)
    os.chdir({str(folder)!r})
    print(*in_threads(cost))
    """
    assert host(script) == (["598"], "")


def test_without_a_compiler_the_searches_are_interpreted(host, tmp_path):
    script = """
    from aspmapf.native import kernels
    sys.modules["numba"] = None
    kernels.expect_heavy_work()
    print(aspmapf.solve(aspmapf.load(WAREHOUSE, agents=2)).status)
    """
    lines, errors = host(script, ASPMAPF_CACHE=str(tmp_path))
    assert lines == ["optimal"] and errors.count("the searches run in Python") == 1
