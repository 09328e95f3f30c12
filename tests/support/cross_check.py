"""Hold the solver against the one-shot reference on many generated rules or edits, or
against the exhaustive solver on random tasks.

    python tests/support/cross_check.py --cases 20000 --jobs 2 [KIND] [--cache FILE]
    python tests/support/cross_check.py --replay 123 [KIND]

KIND is --edits, --followed, --tasks or --ruled-tasks; without one the cases are rules of any sort.
Each failure is printed with its seed, and a tally by kind ends the run. The exit code is 1 after a failure.
"""

import argparse
import json
import multiprocessing
import sys
import tempfile
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable
from multiprocessing.connection import wait
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest
from followed_cases import followed_case
from generated_cases import edit_case, rule_case
from judgement import FAILURES, Verdict, judge
from provers import PROVERS
from reference import Answer
from task_roads import TaskCase, case_under_rules, plain_case
from warm_starts import start_warm

_GRACE = 10  # seconds on top of --timeout, after which a worker is taken to hang within clingo
_MOST_MEMORY = 1500 * 2**20  # of one worker: a grounding without end must not take the machine with it


def main():
    options = _parse()
    PROVERS[options.prover](pytest.MonkeyPatch())
    if options.warm:
        start_warm(pytest.MonkeyPatch())
    if options.replay is not None:
        return _replay(options)
    began, seeds = time.monotonic(), defaultdict(list)
    chosen = range(options.first, options.first + options.cases)
    how = {name: getattr(options, name) for name in ("jobs", "timeout", "cache", "reference_only")}
    for done, (seed, verdict) in enumerate(verdicts(options.make, chosen, **how), 1):
        seeds[verdict.kind].append(seed)
        if verdict.kind in FAILURES:
            print(f"=== seed {seed}: {verdict.kind}\n{verdict.detail}\n", flush=True)
        if done % 1000 == 0:
            print(f"{done} cases in {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)
    for kind, number in Counter({kind: len(found) for kind, found in seeds.items()}).most_common():
        listed = sorted(seeds[kind])[:40] if kind in (*FAILURES, "timeout") else []
        print(f"{number:7} {kind:17}", *listed)
    print(f"{options.cases:7} cases in {time.monotonic() - began:.0f} s")
    return int(any(kind in FAILURES for kind in seeds))


def _parse():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--edits", dest="make", action="store_const", const=edit_case, default=rule_case)
    parser.add_argument("--followed", dest="make", action="store_const", const=followed_case)
    parser.add_argument("--tasks", dest="make", action="store_const", const=plain_case)
    parser.add_argument("--ruled-tasks", dest="make", action="store_const", const=case_under_rules)
    parser.add_argument("--prover", choices=PROVERS, default="all_parts", help="leave the proof to this part")
    parser.add_argument("--warm", action="store_true", help="start from paths that nearly fit")
    parser.add_argument("--timeout", type=float, default=3, help="CPU seconds for the solver on one case")
    parser.add_argument("--cache", type=Path, help="a file that keeps the reference's answers between runs")
    parser.add_argument("--reference-only", action="store_true", help="only fill the cache")
    parser.add_argument("--replay", type=int, metavar="SEED", help="show and run one case, in this process")
    options = parser.parse_args()
    if options.jobs < 1 or options.timeout <= 0:
        parser.error("--jobs and --timeout must be positive")
    return options


def _replay(options):
    case = options.make(options.replay)
    print(case, flush=True)
    if not isinstance(case, TaskCase):
        print(f"% for the reference, with a tail of {case.meaning.tail}\n{case.meaning.text}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        verdict = _judge(case, Path(folder), _Job(options.make, options.timeout, _Cache(None), False, folder))
    print(f"{verdict.kind}: {verdict.detail}")
    return int(verdict.kind in FAILURES)


def verdicts(make, seeds, *, jobs=1, timeout=3, cache=None, reference_only=False):
    """Each worker has one case at a time, so that one which hangs or dies can be named and replaced."""
    folder = tempfile.TemporaryDirectory()
    job = _Job(make, timeout, _Cache(cache), reference_only, folder.name)
    seeds, idle, busy = list(reversed(seeds)), [_Worker(job) for _ in range(jobs)], []
    try:
        while seeds or busy:
            while seeds and idle:
                busy.append(idle.pop())
                busy[-1].begin(seeds.pop())
            wait([worker.pipe for worker in busy], timeout=1)
            for worker in list(busy):
                if verdict := worker.verdict():
                    busy.remove(worker)
                    yield worker.seed, verdict
                    if verdict.kind in ("crash", "timeout"):  # what it left behind must not mar the next case
                        worker.stop()
                        worker = _Worker(job)
                    idle.append(worker)
    finally:
        for worker in idle + busy:
            worker.stop()
        folder.cleanup()


class _Job(NamedTuple):
    make: Callable  # the case of a seed
    timeout: float
    cache: "_Cache"
    reference_only: bool
    folder: str


class _Worker:
    def __init__(self, job):
        self.pipe, theirs = multiprocessing.Pipe()
        self.patience = job.timeout + _GRACE
        self.process = multiprocessing.Process(target=_serve, args=(theirs, job), daemon=True)
        self.process.start()
        theirs.close()

    def begin(self, seed):
        self.seed, self.deadline = seed, time.monotonic() + self.patience
        self.pipe.send(seed)

    def verdict(self):
        """None while the case runs."""
        try:
            if self.pipe.poll():
                return self.pipe.recv()
        except (EOFError, ConnectionError):
            self.stop()
            return Verdict("crash", f"the worker died with exit code {self.process.exitcode}")
        if time.monotonic() < self.deadline and self._memory() < _MOST_MEMORY:
            return None
        self.stop()
        return Verdict("timeout")

    def stop(self):
        self.process.kill()
        self.process.join()

    def _memory(self):
        return psutil.Process(self.process.pid).memory_info().rss


def _judge(case, folder, job):
    if isinstance(case, TaskCase):
        return case.judge(folder, job.timeout)
    answer = job.cache.answer(case)
    return Verdict("cached") if job.reference_only else judge(case, answer, folder, job.timeout)


def _serve(pipe, job):
    folder, parent = Path(tempfile.mkdtemp(dir=job.folder)), multiprocessing.parent_process()
    while parent.sentinel not in wait([pipe, parent.sentinel]):
        try:
            case = job.make(pipe.recv())
            verdict = _judge(case, folder, job)
            verdict = verdict._replace(detail=f"{verdict.detail}\n{case}")
        except Exception:
            verdict = Verdict("reference failed", traceback.format_exc())
        pipe.send(verdict)


class _Cache:
    """One line of JSON for each answer, so that several processes can append to the file."""

    def __init__(self, file):
        self.file = file
        lines = file.read_text().splitlines() if file and file.exists() else []
        self.answers = {key: Answer(*answer) for key, *answer in map(json.loads, lines)}

    def answer(self, case):
        if (key := case.key) not in self.answers:
            self.answers[key] = case.answer()
            if self.file:
                with self.file.open("a") as stream:
                    stream.write(json.dumps([key, *self.answers[key]]) + "\n")
        return self.answers[key]


if __name__ == "__main__":
    sys.exit(main())
