"""The Python interface, as a script or a notebook uses it."""

import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from common import ROOT

import aspmapf
from aspmapf.generate.instances import generate
from aspmapf.runtime.findings import Findings, SolverFault

JUNCTION = aspmapf.Instance.from_grid(np.array([[0, 0, 0], [1, 0, 1]]), [((0, 0), (2, 0)), ((2, 0), (0, 0))])
HARD = generate("random", width=24, height=24, agents=200, seed=1)


def test_a_numpy_grid_is_solved_and_read():
    result = aspmapf.solve(JUNCTION)
    assert (result.status, result.cost, result.lower_bound, result.makespan, result.gap) == (
        "optimal",
        7,
        7,
        4,
        0,
    )
    assert [(path[0], path[-1]) for path in result.paths.values()] == [((0, 0), (2, 0)), ((2, 0), (0, 0))]
    assert aspmapf.validate(JUNCTION, result.paths) is None


def test_a_hub_of_any_degree_with_awkward_names():
    spokes = [f'100% "spoke" {number}\n' for number in range(300)]
    graph = aspmapf.Graph.from_edges([("hub", spoke) for spoke in spokes], directed=False)
    agents = [aspmapf.Agent(f"not {number}.", spokes[number], spokes[number + 4]) for number in range(4)]
    result = aspmapf.solve(aspmapf.Instance(graph, agents))
    assert (result.status, result.cost) == ("optimal", 2 + 3 + 4 + 5)


def test_no_agents_is_a_plan_of_no_cost():
    result = aspmapf.solve(aspmapf.Instance.from_grid([[0]], []), objective="makespan")
    assert (result.status, result.cost, result.paths) == ("optimal", 0, {})


def test_a_script_needs_no_main_guard_and_its_output_is_not_repeated(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import aspmapf\nprint('once')\n"
        "print(aspmapf.solve(aspmapf.Instance.from_grid([[0, 0]], [((0, 0), (1, 0))])).cost)\n"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "once\n1\n"


def test_many_calls_from_several_threads_leave_nothing_behind():
    me = psutil.Process()
    aspmapf.solve(JUNCTION)
    before = me.num_fds(), len(me.children())
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(lambda _: aspmapf.solve(JUNCTION).cost, range(60))) == {7}
    assert (me.num_fds(), len(me.children())) <= before


@pytest.mark.parametrize("objective", ["soc", "makespan"])
def test_one_thread_and_one_seed_give_one_plan(objective):
    instance = aspmapf.load(ROOT / "instances" / "warehouse.scen")
    plans = [aspmapf.solve(instance, objective=objective, threads=1, seed=seed).paths for seed in (4, 4, 5)]
    assert plans[0] == plans[1] != plans[2]


def test_each_better_plan_arrives_and_the_caller_can_stop():
    stop, costs, bounds = threading.Event(), [], []

    def on_plan(result):
        assert aspmapf.validate(HARD, result.paths) is None
        costs.append(result.cost)
        if len(costs) == 3:
            stop.set()

    result = aspmapf.solve(
        HARD, on_plan=on_plan, on_progress=lambda p: bounds.append(p.lower_bound), stop=stop
    )
    assert costs[0] > costs[1] > costs[2] == result.cost and bounds == sorted(bounds)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")


def test_ctrl_c_is_raised_with_the_best_result():
    def press(result):
        raise KeyboardInterrupt

    with pytest.raises(aspmapf.Interrupted) as caught:
        aspmapf.solve(HARD, on_plan=press)
    assert caught.value.result.status == "feasible"


def test_a_makespan_plan_does_not_dawdle():
    compared = 0
    for seed in range(5):
        instance = generate("random", width=16, height=16, agents=25, seed=seed)
        result, best = (aspmapf.solve(instance, objective=goal, threads=1) for goal in ("makespan", "soc"))
        if best.makespan == result.cost:  # else the least makespan itself costs steps
            assert result.sum_of_costs <= 1.02 * best.cost
            compared += 1
    assert compared >= 2


def test_the_examples_in_the_manual_run(monkeypatch, tmp_path):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    names = {}
    exec("\n".join(examples), names)
    assert names["result"].cost >= 598


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"objectiv": "soc"}, "did you mean objective"),
        ({"motion": "fast"}, "parallel, pebble"),
        ({"time_limit": float("nan")}, "--time-limit"),
        ({"threads": 0}, "--threads"),
        ({"suboptimality": 0.9}, "--suboptimality"),
        ({"prune": "combined"}, "makespan"),
    ],
)
def test_a_bad_option_is_refused(settings, message):
    with pytest.raises(aspmapf.InputError, match=message):
        aspmapf.solve(JUNCTION, **settings)


def test_no_false_claim_of_a_worker_reaches_the_user():
    findings = Findings(JUNCTION, aspmapf.Options())
    with pytest.raises(SolverFault, match="invalid plan"):
        findings.offer([[0, 1, 2], [2, 1, 0]], None)
    findings.offer([[0, 1, 3, 1, 2], [2, 2, 1, 0]], None)
    with pytest.raises(SolverFault, match="below its bound"):
        findings.raise_bound(8)


def test_help_imports_nothing_heavy():
    code = (
        "import sys\nfrom aspmapf.cli.main import main\n"
        "try: main(['solve', '--help'])\n"
        "except SystemExit: print({'numpy', 'clingo', 'numba'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "examples:" in output and output.endswith("set()\n")
