"""An experiment's current results, with the repeats of each run folded into one score."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median_low
from typing import Any

from aspmapf.bench.experiment import Column, Experiment, Row
from aspmapf.bench.external import TASK_OPTIONS
from aspmapf.bench.record import UNFOLLOWED_STAT, Record
from aspmapf.bench.row_tasks import task_words
from aspmapf.bench.store import Store
from aspmapf.model.errors import InputError

Task = tuple[str, int]  # an instance and its agent count
Problem = tuple[Any, ...]

_STANDARD: dict[str, Any] = {"motion": "parallel", "at_goal": "stay", "rules": [], "label": None}
_ONLY_WHEN_SET = {"max_steps", *TASK_OPTIONS}
_RESOLUTION = 0.001  # seconds; keeps ratios of times finite


@dataclass(frozen=True)
class Score:
    """The median repeat. It is a success if more than half of the repeats are."""

    record: Record
    success: bool

    @property
    def seconds(self) -> float:
        return max(self.record.wall_seconds, _RESOLUTION) if self.success else math.inf


class Results:
    def __init__(self, experiment: Experiment, stored: Mapping[str, Record]):
        self.experiment = experiment
        self.solvers = list(experiment.solvers)
        self.records: list[Record] = []
        self.unfinished = dict.fromkeys(self.solvers, 0)  # single runs and ladders
        self._next: dict[str, set[Task]] = defaultdict(set)
        self._heights: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._open: set[tuple[str, str]] = set()
        for chain in experiment.chains():
            done, ahead = experiment.climb(chain, stored)
            self.records += done
            if experiment.instances[chain[0].instance].ladder:
                climbed = [each.agents for each in done if not each.ends_ladder(experiment.success)]
                self._heights[chain[0].solver, chain[0].instance].append(max(climbed, default=0))
            if ahead:
                self._open.add((ahead[0].solver, ahead[0].instance))
                self.unfinished[ahead[0].solver] += 1
                self._next[ahead[0].solver].update((cell.instance, cell.agents) for cell in ahead)
        self.left_out = len(stored) - len(self.records)
        self.scores = self._fold()
        self.tasks = sorted({task for scores in self.scores.values() for task in scores}, key=self._order())

    def problem(self, solver: str) -> Problem:
        problem = self.experiment.solvers[solver].problem
        return tuple(
            (key, tuple(value) if isinstance(value, list) else value)
            for key, value in sorted(problem.items())
        )

    def objective(self, solver: str) -> str:
        return str(self.experiment.solvers[solver].problem["objective"])

    def task_words(self, solver: str) -> list[str]:
        return task_words(self.experiment.solvers[solver].problem)

    def is_standard(self, solver: str) -> bool:
        """Whether it solves plain MAPF, which is what known optima are for."""
        problem = self.experiment.solvers[solver].problem
        return not problem.keys() & _ONLY_WHEN_SET and all(
            problem.get(key) == value for key, value in _STANDARD.items()
        )

    def known_optimum(self, solver: str, task: Task) -> int | None:
        row = self.experiment.instances[task[0]]
        optima = row.optima.get(self.objective(solver)) if self.is_standard(solver) else None
        return optima[row.agents.index(task[1])] if optima else None

    def unfollowed(self, solver: str) -> list[Record]:
        """The runs under a rule that the fast searches could not follow."""
        return [
            record for record in self.records if record.solver == solver and UNFOLLOWED_STAT in record.stats
        ]

    def times(self, solver: str) -> dict[Task, float]:
        """The seconds of each success."""
        return {task: score.seconds for task, score in self.scores[solver].items() if score.success}

    def is_pending(self, solver: str, task: Task) -> bool:
        """Whether the run may still be made. One above a ladder's first failure is a failure."""
        return task not in self.scores[solver] and task in self._next[solver]

    def reach(self, solver: str, instance: str) -> int:
        """The most agents on a ladder so far; of repeats, what more than half of them reach."""
        return median_low(self._heights.get((solver, instance), [0]))

    def rungs(self, solver: str, instance: str) -> int:
        """Those up to its reach, with any that a stride passed over."""
        return bisect_right(self.experiment.instances[instance].agents, self.reach(solver, instance))

    def is_finished(self, solver: str, instance: str) -> bool:
        return (solver, instance) not in self._open

    def ladder_end(self, solver: str, instance: str) -> str:
        """top, failed or unsolvable; empty while it is unfinished."""
        if not self.is_finished(solver, instance):
            return ""
        counts, rungs = self.experiment.instances[instance].agents, self.rungs(solver, instance)
        if rungs == len(counts):
            return "top"
        last = self.scores[solver].get((instance, counts[rungs]))
        return "unsolvable" if last and last.record.outcome == "unsolvable" else "failed"

    def is_passed_over(self, solver: str, task: Task) -> bool:
        """Whether it has no score on this rung, but has reached a higher one."""
        return task not in self.scores[solver] and task[1] <= self.reach(solver, task[0])

    def success_shares(self, solver: str, counts: Sequence[int]) -> dict[int, float]:
        """By agent count. A ladder speaks for the counts between its rungs too, as steps may differ."""
        times, outcomes = self.times(solver), defaultdict(list)
        for name, row in self.experiment.instances.items():
            for count in counts if row.ladder else row.agents:
                if count <= row.agents[-1]:
                    task = name, row.agents[bisect_left(row.agents, count)]
                    if not self.is_pending(solver, task):
                        outcomes[count].append(task in times or self.is_passed_over(solver, task))
        return {count: fmean(outcomes[count]) for count in sorted(outcomes)}

    def ipc_scores(self) -> dict[str, float]:
        """For each success, the best time on the same problem over this solver's time; summed."""
        best: dict[tuple[Problem, Task], float] = defaultdict(lambda: math.inf)
        timed = [(solver, self.problem(solver), self.times(solver)) for solver in self.solvers]
        for _, problem, times in timed:
            for task, seconds in times.items():
                best[problem, task] = min(best[problem, task], seconds)
        return {
            solver: sum(best[problem, task] / seconds for task, seconds in times.items())
            for solver, problem, times in timed
        }

    def _fold(self) -> dict[str, dict[Task, Score]]:
        repeats: dict[tuple[str, Task], list[Score]] = defaultdict(list)
        for record in self.records:
            score = Score(record, record.succeeded(self.experiment.success))
            repeats[record.solver, (record.instance, record.agents)].append(score)
        scores: dict[str, dict[Task, Score]] = {solver: {} for solver in self.solvers}
        middle = self.experiment.repeats // 2
        for (solver, task), made in repeats.items():
            made.sort(key=lambda score: score.seconds)
            if len(made) > middle and (made[middle].success or task not in self._next[solver]):
                scores[solver][task] = made[middle]
        return scores

    def _order(self) -> Any:
        places = {name: place for place, name in enumerate(self.experiment.instances)}
        return lambda task: (places[task[0]], task[1])


def load_results(folder: Path) -> tuple[Results, list[str]]:
    """The results in a folder, and notes on files that could not be read."""
    if not folder.is_dir():
        raise InputError("there is no such folder; give the --out folder of aspmapf bench", folder)
    store = Store(folder)
    experiment, stored = store.experiment(), store.records()
    if not stored:
        raise InputError("the folder holds no results of aspmapf bench", folder)
    return Results(experiment or _implied(folder.resolve().name, stored.values()), stored), store.notes


def _implied(name: str, stored: Iterable[Record]) -> Experiment:
    """For result files without their `experiment.json`: the newest settings of each solver count."""
    columns: dict[str, Column] = {}
    digests: dict[str, dict[int, str]] = defaultdict(dict)
    repeats = 1
    for record in sorted(stored, key=lambda record: record.started):
        limits = [record.options.get(key) for key in ("time_limit", "memory_limit", "threads")]
        columns[record.solver] = Column(
            record.solver_signature, record.problem, [], limits[0] or 0, limits[1], limits[2] or 1
        )
        digests[record.instance][record.agents] = record.instance_digest
        repeats = max(repeats, record.repeat + 1)
    rows = {
        instance: Row(False, sorted(by_count), [by_count[count] for count in sorted(by_count)], {}, {})
        for instance, by_count in sorted(digests.items())
    }
    return Experiment(name, "proof", repeats, columns, rows)
