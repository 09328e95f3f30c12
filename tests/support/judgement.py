"""Runs the solver on a case, and holds what it claims against the reference."""

import contextlib
import hashlib
import shutil
import time
import traceback
from dataclasses import dataclass
from typing import NamedTuple

from common import ROOT, solve_here
from reference import ENCODING, Meaning, best_plan, cost_of, instance_facts
from rule_support import write_rules

from aspmapf import InputError, Instance
from aspmapf.dispatch import run_strategy

WRONG = (
    "wrong optimal",
    "wrong unsolvable",
    "wrong bound",
    "wrong plan",
    "inexact",  # under max_steps, neither the optimum nor `unsolvable`
    "crash",
    "refused",
    "accepted",  # what should have been refused
    "reference beaten",  # this and the next are faults of the tests
    "reference failed",
)
FAILURES = (*WRONG, "unproven")
# Where the reference has no plan, the solver's bound may rise for ever, and there is little to check.
_BOUND_WITHOUT_PLAN, _SECONDS_WITHOUT_PLAN = 6, 1
# A method may decline what it cannot honour, by name.
_DECLINED = ("--backend sat cannot", "--encoding shift moves all")


@dataclass(frozen=True)
class Case:
    instance: Instance
    settings: dict
    meaning: Meaning
    limits: tuple  # for `best_plan`
    rules: str | None = None
    everyday: bool = True  # whether the solver must prove its plan optimal
    edits: dict | None = None  # the text of each edited file, or None for a deleted one
    refusal: str | None = None  # a word of the refusal that is due

    @property
    def has_ties(self):
        return "@-1" in (self.rules or "")

    @property
    def key(self):
        """Equal for cases to which the reference gives the same answer."""
        problem = ENCODING, instance_facts(self.instance), self.meaning, self.limits
        return hashlib.sha256(repr(problem).encode()).hexdigest()[:20]

    def answer(self):
        return best_plan(self.instance, self.meaning, self.limits)

    def __str__(self):
        lines = [f"% {self.settings}, everyday: {self.everyday}", instance_facts(self.instance)]
        for name, text in (self.edits or {}).items():
            lines.append(f"% {name}" + " is deleted" * (text is None))
            lines += [line for line in (text or "").splitlines() if line and not line.startswith("%")]
        return "\n".join([*lines, *(["% --rules", self.rules] if self.rules else [])])


class Verdict(NamedTuple):
    """`kind` is one of FAILURES, or optimal, unsolvable, feasible, no plan, declined or timeout."""

    kind: str
    detail: str = ""


def judge(case, answer, folder, seconds=20):
    """After `seconds` of CPU time the solver is stopped, and judged on what it has claimed so far."""
    settings = case.settings | _written(case, folder)
    # Within a step limit no plan costs this much, so a solver that gets there has missed its proof.
    patience = 2 * len(case.instance.agents) * answer.limit + 10 if answer.cost is None else answer.cost
    if endless := answer.cost is None and case.meaning.max_steps is None:
        agents = len(case.instance.agents) if case.meaning.objective == "soc" else 1
        patience, seconds = _BOUND_WITHOUT_PLAN + 2 * agents, _SECONDS_WITHOUT_PLAN
    run = TimedRun(seconds)
    try:
        result = solve_here(case.instance, strategy_function=run, give_up_above=patience, **settings)
    except InputError as error:
        by_name = any(words and words in error.cause for words in (*_DECLINED, case.refusal))
        return Verdict("declined" if by_name else "refused", str(error))
    except Exception:
        return Verdict("crash", traceback.format_exc(limit=-3))
    cut_short = run.expired and not endless
    kind = _fault(case, answer, result) or ("timeout" if cut_short else _standing(case, answer, result))
    return Verdict(kind, f"{result}, {result.vertex_paths}, reason: {result.reason}; reference: {answer}")


def _fault(case, answer, result):
    """Only what the reference implies: it has not looked at plans that take longer than its limit."""
    if case.refusal:
        return "accepted" if result.status != "unsolvable" else None
    if result.stopped_by == "crash":
        return "crash"
    if result.checked_to is not None:
        if result.status != "feasible":
            return "wrong optimal"
    elif result.cost is not None:
        if cost_of(case.instance, case.meaning, result.vertex_paths) != result.cost:
            return "wrong plan"
        cheaper = answer.cost is None or result.cost < answer.cost
        if cheaper and answer.complete and result.makespan <= answer.limit:
            return "reference beaten"
    if answer.cost is None:
        return None
    if result.status == "unsolvable":
        return "wrong unsolvable"
    if (result.status, result.cost) == ("optimal", answer.cost) and answer.complete and case.has_ties:
        found = [*result.stats["tie_costs"], 0][:2]
        if found != answer.ties and (found > answer.ties or result.makespan <= answer.limit):
            return "wrong optimal"
    if result.lower_bound > answer.cost:
        return "wrong optimal" if result.status == "optimal" else "wrong bound"
    return None


def _standing(case, answer, result):
    if result.status in ("optimal", "unsolvable"):
        return result.status
    if case.settings.get("prune") in ("makespan-add", "combined"):  # these promise no optimum
        if case.everyday and result.checked_to is not None:
            return "unproven"
    elif case.meaning.max_steps is not None:
        return "inexact"
    elif case.everyday and answer.cost is not None:
        return "unproven"
    return "no plan" if result.cost is None else "feasible"


def _written(case, folder):
    files = {} if case.rules is None else {"rules": [write_rules(folder, case.rules)]}
    if case.edits is not None:
        shutil.rmtree(copy := folder / "lp", ignore_errors=True)
        files["encodings"] = str(shutil.copytree(ROOT / "lp", copy))
        for name, text in case.edits.items():
            if text is None:
                (copy / name).unlink()
            else:
                (copy / name).write_text(text)
    return files


class _Expired(BaseException):
    pass


class TimedRun:
    """A strategy function, and its reporter, that ends the run at the first report after some CPU time.

    An alarm would be quicker, but an exception within some of clingo's callbacks ends the process.
    """

    def __init__(self, seconds, job="solve"):
        self._job = job
        self._deadline, self.expired = time.process_time() + seconds, False

    def __call__(self, instance, options, reporter):
        self._reporter = reporter
        with contextlib.suppress(_Expired):
            run_strategy(instance, options, self, self._job)

    def __getattr__(self, name):
        return getattr(self._reporter, name)

    def bound(self, value):
        self._reporter.bound(value)
        self._check_time()

    def stats(self, **values):
        self._reporter.stats(**values)
        self._check_time()

    def _check_time(self):
        if time.process_time() > self._deadline:
            self.expired = True
            raise _Expired
