"""The parent's loop: collect findings, and enforce time, memory and requests to stop."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from aspmapf.model.result import Progress, Result
from aspmapf.runtime import machine
from aspmapf.runtime.child import Task
from aspmapf.runtime.findings import Findings
from aspmapf.runtime.starting.process import Preparation
from aspmapf.runtime.worker import Message, Worker, ready

_POLL_SECONDS = 0.05


@dataclass
class Supervisor:
    findings: Findings
    started: float
    on_plan: Callable[[Result], object] | None = None
    on_progress: Callable[[Progress], object] | None = None
    stop: threading.Event | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def run(self, tasks: Sequence[Task], until: Callable[[], bool], prepare: Preparation = tuple) -> None:
        """Run the tasks side by side until `until()` holds, all are done, or something stops the run."""
        workers: list[Worker] = []
        try:
            for task in tasks:
                workers.append(Worker(task, prepare))
            self._watch(workers, until)
            if any(worker.has_compiled for worker in workers):
                self.findings.blame_the_compiler()
            # One worker may have ended the run before the defect of another was read.
            for worker in workers:
                for message in worker.last_words():
                    if message[0] in ("crashed", "failed"):
                        self._take(message)
        finally:
            for worker in workers:
                worker.kill()
            for worker in workers:
                worker.close()

    def _watch(self, workers: list[Worker], until: Callable[[], bool]) -> None:
        next_check, running = time.monotonic() + _POLL_SECONDS, list(workers)
        while running:
            for worker in ready(running, _POLL_SECONDS):
                for message in worker.receive():
                    if message[0] == "done":
                        running.remove(worker)
                        break
                    if not self._take(message) or until():
                        return
            if time.monotonic() >= next_check:
                next_check = time.monotonic() + _POLL_SECONDS
                self._show_progress()
                if not self._within_memory(workers):
                    return
            if until() or not self._may_go_on():
                return

    def _take(self, message: Message) -> bool:
        """Record one message. False if it ends the run."""
        findings = self.findings
        match message:
            case ("bound", value):
                findings.raise_bound(value)
                self._show_progress()
            case ("plan", paths, judged_cost, unproven, ties):
                if findings.offer(paths, judged_cost, unproven, ties):
                    findings.stats.setdefault("first_plan_seconds", round(self.seconds, 3))
                    self._show_progress()
                    if self.on_plan:
                        self.on_plan(findings.result(self.seconds))
                    return self._may_go_on()
            case ("least_ties", ties):
                findings.settle_ties(ties)
            case ("clauses", clauses):
                findings.keep_clauses(clauses)
            case ("stats", values):
                findings.stats.update(values)
            case ("note", text) if text not in findings.notes:
                findings.notes.append(text)
            case ("unsolvable", reason):
                findings.prove_unsolvable(reason)
                return False
            case ("give_up", reason):
                findings.stop("incomplete", reason)
                return False
            case ("refused", error):
                raise error
            case ("out_of_memory",):
                findings.stop("memory", "a worker ran out of memory")
                return False
            case ("killed", cause):
                findings.stop("crash", f"a worker {cause}")
                return False
            case ("crashed" | "failed" as kind, cause):
                findings.record_defect(f"a worker {cause}", failed_check=kind == "failed")
                return False
        return True

    def _show_progress(self) -> None:
        if self.on_progress:
            findings = self.findings
            grounded = findings.stats.get("agents_grounded", 0)
            self.on_progress(Progress(self.seconds, findings.bound, findings.cost, grounded))

    def _may_go_on(self) -> bool:
        limit = self.findings.options.time_limit
        if self.stop is not None and self.stop.is_set():
            self.findings.stop("interrupt", "the run was interrupted")
        elif limit and self.seconds >= limit:
            self.findings.stop_for_time()
        return self.findings.stopped is None

    def _within_memory(self, workers: list[Worker]) -> bool:
        used = machine.resident_bytes() + sum(worker.added_bytes() for worker in workers)
        megabytes, stats = round(used / machine.MEGABYTE), self.findings.stats
        stats["peak_megabytes"] = max(stats.get("peak_megabytes", 0), megabytes)
        limit = self.findings.options.memory_limit
        if limit is not None and megabytes > limit:
            self.findings.stop("memory", f"the memory limit of {limit:g} MB was reached")
        elif limit is None and machine.about_to_swap():
            self.findings.stop("memory", f"the machine ran short of memory, with {megabytes} MB in use here")
        return self.findings.stopped is None
