"""A defect is never exit 0, and a plan that is not proven is never optimal."""

import faulthandler
import json
import os
import resource
import signal
import time
from types import SimpleNamespace

import pytest

import aspmapf
from aspmapf import Options, dispatch
from aspmapf.bench.solvers import Solver
from aspmapf.bench.verdict import judge, own_answer
from aspmapf.cli.main import main
from aspmapf.model.reporter import Unproven
from aspmapf.runtime.findings import Findings, SolverFault
from aspmapf.runtime.supervisor import Supervisor

JUNCTION = aspmapf.Instance.from_grid([[0, 0, 0], [1, 0, 1]], [((0, 0), (2, 0)), ((2, 0), (0, 0))])
BEST, SLOW = [[0, 1, 3, 1, 2], [2, 2, 1, 0]], [[0, 0, 1, 3, 1, 2], [2, 2, 2, 1, 0]]  # at 7 and at 9
SWAP = [[0, 1, 2], [2, 1, 0]]
FAR = Unproven(500, "rules.lp, line 1: checked to step 500 only")


def reports(*findings):
    """A task that makes these reports. An exception is raised, and a signal sent to the task itself."""

    def task(report):
        for finding in findings:
            if isinstance(finding, BaseException):
                raise finding
            if isinstance(finding, signal.Signals):
                faulthandler.disable()
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                os.kill(os.getpid(), finding)
            getattr(report, finding[0])(*finding[1:])

    return task


@pytest.fixture
def workers(monkeypatch):
    def use(*solving, polishing=()):
        monkeypatch.setattr(dispatch, "solving_tasks", lambda *_: solving)
        monkeypatch.setattr(dispatch, "polishing_tasks", lambda *_: polishing)

    return use


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """The exit code, the result, standard error, and the outcome that a benchmark would record."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    aspmapf.save_instance(JUNCTION, file := tmp_path / "junction.scen")

    def run():
        code = main(["solve", str(file), "--json", "-o", str(tmp_path / "plan.json")])
        out, err = capsys.readouterr()
        assert (tmp_path / "plan.json").read_text() == out
        ending = SimpleNamespace(exit_code=code, limit=None)
        verdict = judge(own_answer(out, err, ending), ending, Solver("core", Options()), JUNCTION)
        return code, json.loads(out), err, verdict.outcome

    return run


def claims(result):
    return result["status"], result["cost"], result["lower_bound"]


FATAL = [signal.SIGSEGV, signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL]


@pytest.mark.parametrize("death", [KeyError("lost"), *FATAL])
def test_a_crash_is_exit_1_with_the_best_plan(workers, command, death):
    workers(reports(("bound", 5), ("plan", SLOW), death))
    code, result, err, outcome = command()
    assert (code, claims(result), result["stopped_by"], outcome) == (1, ("feasible", 9, 5), "crash", "crash")
    assert err.startswith("aspmapf: internal error: a worker ") and err.count("\n") == 1
    assert aspmapf.solve(JUNCTION).stopped_by == "crash"


def test_a_crash_before_any_plan_is_exit_1(workers, command):
    workers(reports(KeyError("lost")))
    code, result, _, outcome = command()
    assert (code, result["status"], outcome) == (1, "unknown", "crash")


def test_a_worker_killed_from_outside_is_no_defect(workers, command):
    workers(reports(("plan", SLOW), signal.SIGKILL))
    code, result, err, _ = command()
    assert (code, result["stopped_by"], err) == (0, "crash", "")


@pytest.mark.parametrize(
    ("finding", "status"),
    [(KeyError("lost"), "optimal"), (AssertionError("no"), "feasible"), (("plan", SWAP), "feasible")],
)
def test_a_defect_in_polishing_is_exit_1(workers, command, finding, status):
    workers(reports(("bound", 7), ("plan", BEST)), polishing=[reports(finding)])
    code, result, err, outcome = command()
    assert (code, claims(result), outcome) == (1, (status, 7, 7), "crash") and "internal error" in err


@pytest.mark.parametrize("death", [KeyError("lost"), signal.SIGSEGV])
def test_a_crash_counts_when_the_other_worker_ends_the_run(workers, command, monkeypatch, death):
    def hear_only_the_first(self, started, until):
        os.waitid(os.P_PID, started[1].pid, os.WEXITED | os.WNOWAIT)
        watch(self, started[:1], until)

    watch = Supervisor._watch
    monkeypatch.setattr(Supervisor, "_watch", hear_only_the_first)
    workers(reports(("bound", 7), ("plan", BEST)), reports(death))
    code, result, _, outcome = command()
    assert (code, claims(result), outcome) == (1, ("optimal", 7, 7), "crash")


@pytest.mark.parametrize(
    ("findings", "left"),
    [
        ([("bound", 5), ("plan", SLOW), ("plan", SWAP)], ("feasible", 9, 5)),
        ([("plan", BEST), ("bound", 8)], ("feasible", 7, 0)),
        ([("bound", 8), ("plan", BEST)], ("feasible", 7, 0)),
        ([("bound", 5), ("plan", SLOW), ("unsolvable", "stuck")], ("feasible", 9, 0)),
    ],
)
def test_a_failed_check_withdraws_what_it_puts_in_doubt(workers, command, findings, left):
    workers(reports(*findings))
    code, result, err, outcome = command()
    assert (code, claims(result), result["stopped_by"], outcome) == (1, left, "crash", "crash")
    assert err == f"aspmapf: internal error: {result['reason']}\n"
    with pytest.raises(SolverFault):
        aspmapf.solve(JUNCTION)


def test_an_unproven_plan_with_no_gap_ends_the_run_as_feasible(workers, command):
    def task(report):
        reports(("note", FAR.reason), ("bound", 7), ("plan", BEST, None, FAR))(report)
        time.sleep(600)

    workers(task)
    code, result, err, outcome = command()
    assert (code, claims(result), outcome) == (0, ("feasible", 7, 7), "feasible")
    assert (result["checked_to"], result["reason"], result["stopped_by"]) == (500, FAR.reason, "incomplete")
    assert err == f"aspmapf: {FAR.reason}\n"


def test_a_limit_joins_the_reason_of_an_unproven_plan():
    findings = Findings(JUNCTION, Options())
    findings.offer(BEST, None, FAR)
    findings.stop("time", "time is up")
    result = findings.result(0)
    assert (result.stopped_by, result.reason) == ("time", f"time is up; {FAR.reason}")


def test_a_proven_plan_replaces_an_unproven_one_of_equal_cost():
    findings = Findings(JUNCTION, Options())
    findings.raise_bound(7)
    assert findings.offer(BEST, None, FAR) and findings.offer(BEST, None)
    assert not findings.offer(BEST, None, FAR)
    result = findings.result(0)
    assert (result.status, result.checked_to, result.notes) == ("optimal", None, ())


def test_a_proof_drops_the_unproven_plan_that_it_contradicts():
    findings = Findings(JUNCTION, Options())
    assert findings.offer(BEST, None, FAR) and not findings.offer(SLOW, None)
    findings.raise_bound(8)
    assert not findings.offer(BEST, None, FAR)
    assert (findings.cost, findings.unproven, findings.defect) == (9, None, None)
    findings = Findings(JUNCTION, Options())
    findings.offer(BEST, None, FAR)
    findings.prove_unsolvable("stuck")
    assert (findings.status, findings.paths, findings.defect) == ("unsolvable", None, None)
