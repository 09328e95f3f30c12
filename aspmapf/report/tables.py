"""The report's tables, as data. `render.py` gives them their forms."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations
from statistics import fmean, median

from aspmapf.bench.record import OUTCOMES, UNFOLLOWED_STAT, Record
from aspmapf.report import reach
from aspmapf.report.results import Problem, Results, Task
from aspmapf.report.table import Table

_ALL_PAIRS_UP_TO = 4  # solvers
_HARD_SECONDS = 1.0
_NONE = "-"
_MARK = " *"
_MARKED = " A * marks a rule that the fast searches could not follow."


def all_tables(results: Results, pairs: Sequence[tuple[str, str]]) -> list[Table]:
    tables = [
        summary(results),
        ladders(results),
        reach.overall(results, pairs),
        reach.by_instance(results, pairs),
    ]
    tables += [head_to_head(results, pairs), quality(results)]
    return [table for table in (*tables, effort(results), runs(results), setup(results)) if table.rows]


def success_word(results: Results) -> str:
    return "solved" if results.experiment.success == "proof" else "with a plan"


def choose_pairs(results: Results, against: str | None) -> list[tuple[str, str]]:
    """Every pair of a few solvers; otherwise each against one, by default the one that solved most."""
    solvers = [solver for solver in results.solvers if results.scores[solver]]
    if against is None and len(solvers) <= _ALL_PAIRS_UP_TO:
        return list(combinations(solvers, 2))
    against = against or max(solvers, key=lambda solver: len(results.times(solver)))
    return [(solver, against) for solver in solvers if solver != against]


def summary(results: Results) -> Table:
    solvers, proof = results.solvers, results.experiment.success == "proof"
    ends = [Counter(score.record.outcome for score in results.scores[solver].values()) for solver in solvers]
    columns = {"successes": _figures(*(len(results.times(solver)) for solver in solvers))}
    for outcome in OUTCOMES:
        if outcome == "solved" or any(counts[outcome] for counts in ends):
            columns[outcome] = _figures(*(counts[outcome] for counts in ends))
    caption = "A success is a proof of the optimum, or of no plan. " if proof else "A success is any plan. "
    if columns["successes"] == columns["solved"]:
        del columns["successes"]
        caption = ""
    columns["tried"] = _figures(*(counts.total() for counts in ends))
    columns["IPC score"] = [f"{score:.2f}" for score in results.ipc_scores().values()]
    caption += (
        "The IPC score adds up the best time on the same problem over this solver's time, 0 if it failed."
    )
    if results.experiment.repeats > 1:
        caption += f" Each figure is of the median of {results.experiment.repeats} repeats."
    rows = [list(row) for row in zip(_marked(results), *columns.values(), strict=True)]
    caption += _legend(results)
    return Table("summary", "Summary", caption, ["solver", *columns], rows)


def ladders(results: Results) -> Table:
    instances = {name: row for name, row in results.experiment.instances.items() if row.ladder}
    objectives = {results.objective(solver) for solver in results.solvers if results.is_standard(solver)}
    known = sorted({name for row in instances.values() for name in row.most_known} & objectives, reverse=True)

    def cell(names: Sequence[str], solver: str) -> str:
        agents, rungs = (sum(each(solver, name) for name in names) for each in (results.reach, results.rungs))
        return f"{agents} ({rungs})" + "+" * (not all(results.is_finished(solver, name) for name in names))

    def line(label: str, names: list[str]) -> list[str]:
        listed = (sum(instances[name].most_known.get(each, 0) for name in names) for each in known)
        ends = (
            f" {results.ladder_end(solver, label)}" if [label] == names else "" for solver in results.solvers
        )
        cells = (
            f"{cell(names, solver)}{end}".rstrip() for solver, end in zip(results.solvers, ends, strict=True)
        )
        return [label, *cells, *_figures(*listed)]

    rows = [line(name, [name]) for name in instances] + [line("total", list(instances))] * bool(instances)
    caption = (
        "The most agents reached, and in brackets the rungs. Then how the ladder ended: at its top, or since "
        "the next rung failed, or as unsolvable. A + marks a ladder that is unfinished."
    )
    caption += " A known column gives the most agents in the table of known optima." * bool(known)
    caption += _legend(results)
    header = ["instance", *_marked(results), *(f"known {objective}" for objective in known)]
    return Table("ladders", "Ladders", caption, header, rows)


def head_to_head(results: Results, pairs: Sequence[tuple[str, str]]) -> Table:
    def is_untold(solver: str, task: Task) -> bool:
        return results.is_pending(solver, task) or results.is_passed_over(solver, task)

    rows = []
    for one, other in pairs:
        ours, theirs = results.times(one), results.times(other)
        both = [task for task in ours if task in theirs]
        hard = [task for task in theirs if theirs[task] > _HARD_SECONDS and not is_untold(one, task)]
        only = [
            sum(task not in lost and not is_untold(loser, task) for task in won)
            for won, lost, loser in ((ours, theirs, other), (theirs, ours, one))
        ]
        rows.append(
            [
                one,
                other,
                *_figures(len(both), *only, sum(ours[task] < theirs[task] for task in both)),
                f"{median(ours[task] / theirs[task] for task in both):.2f}" if both else _NONE,
                f"{sum(task in ours and ours[task] < theirs[task] for task in hard)} of {len(hard)}",
            ]
        )
    caption = (
        "Successes of both, and of one alone; then, of those of both, how often A is faster and the median "
        f"of A's time over B's. The last column is of B's successes that took it over {_HARD_SECONDS:g} s."
    )
    header = ["A", "B", "both", "only A", "only B", "A faster", "time A/B", "A faster, hard"]
    return Table("head-to-head", "Head to head", caption, header, rows, labels=2)


def quality(results: Results) -> Table:
    """How good the plans are, where some are not proven optimal."""
    optima: dict[tuple[Problem, Task], int | None] = {}
    for record in results.records:
        if record.outcome == "solved":
            optima[results.problem(record.solver), (record.instance, record.agents)] = record.cost
    rows, unproven = [], False
    for solver in results.solvers:
        problem, excesses, ratios = results.problem(solver), [], []
        plans = {task: s.record for task, s in results.scores[solver].items() if s.record.cost is not None}
        for task, record in plans.items():
            cost, unproven = record.cost or 0, unproven or record.outcome != "solved"
            optimum = optima.get((problem, task), results.known_optimum(solver, task))
            excesses += [] if optimum is None else [cost / optimum - 1 if optimum else 0.0]
            ratios += [cost / record.lower_bound] if record.lower_bound else []
        above = [excess for excess in excesses if excess > 0]
        rows.append(
            [
                solver,
                *_figures(len(plans), sum(record.outcome == "solved" for record in plans.values())),
                f"{excesses.count(0)} of {len(excesses)}",
                f"{fmean(above):.1%}" if above else _NONE,
                f"{max(ratios):.3f}" if ratios else _NONE,
            ]
        )
    caption = (
        "Of the plans whose optimum some solver proved or a table lists: how many reach it, and by how much "
        "the others miss it on average."
    )
    header = ["solver", "plans", "proven", "at the optimum", "mean excess", "worst cost/bound"]
    return Table("quality", "Plan quality", caption, header, rows if unproven else [])


def effort(results: Results) -> Table:
    rows = []
    for solver in results.solvers:
        tried = [score.record for score in results.scores[solver].values()]
        won = [score.record for score in results.scores[solver].values() if score.success]
        columns = [
            [record.wall_seconds for record in won],
            [record.cpu_seconds for record in won],
            *(
                [t for r in won if (t := stat(r, key)) is not None]
                for key in ("ground_seconds", "solve_seconds")
            ),
        ]
        peak = max((record.peak_megabytes for record in tried), default=None)
        rows.append(
            [solver, *(_fixed(fmean(each) if each else None, 2) for each in columns), _fixed(peak, 0)]
        )
    caption = "Mean seconds over each solver's own successes, and the highest memory of any of its runs."
    header = ["solver", "wall s", "CPU s", "grounding s", "solving s", "peak MB"]
    return Table("effort", "Time and memory", caption, header, rows)


def runs(results: Results) -> Table:
    rows = []
    for task in results.tasks:
        for solver in results.solvers:
            if task in results.scores[solver]:
                record = results.scores[solver][task].record
                ratio = record.cost / record.lower_bound if record.cost and record.lower_bound else None
                rows.append(
                    [
                        task[0],
                        solver + _MARK * (UNFOLLOWED_STAT in record.stats),
                        record.outcome,
                        *_figures(task[1], record.cost, record.lower_bound),
                    ]
                    + [_fixed(ratio, 3), _fixed(stat(record, "first_plan_seconds"), 2)]
                    + [_fixed(record.wall_seconds, 2), _fixed(record.peak_megabytes, 0)]
                )
    header = ["instance", "solver", "outcome", "agents", "cost", "bound", "cost/bound"]
    header += ["first plan s", "wall s", "peak MB"]
    return Table("runs", "Runs", _legend(results).strip(), header, rows, labels=3)


def setup(results: Results) -> Table:
    rows = [
        [solver, shlex.join(column.command), f"{column.time_limit:g}" if column.time_limit else _NONE]
        + [_fixed(column.memory_limit, 0), str(column.threads)]
        for solver, column in results.experiment.solvers.items()
    ]
    machines = {
        "{processor}, {cores} cores, {system}".format_map(defaultdict(str, record.machine))
        for record in results.records
    }
    versions = {pair for record in results.records for pair in record.versions.items() if "_" not in pair[0]}
    listed = ", ".join(f"{name} {version}" for name, version in sorted(versions))
    header = ["solver", "command", "limit s", "limit MB", "cores"]
    return Table("setup", "Setup", f"{'; '.join(sorted(machines))}. {listed}.", header, rows, labels=2)


def stat(record: Record, name: str) -> float | None:
    value = record.stats.get(name)
    return value if isinstance(value, int | float) else None


def _marked(results: Results) -> list[str]:
    return [solver + _MARK * bool(results.unfollowed(solver)) for solver in results.solvers]


def _legend(results: Results) -> str:
    return _MARKED * any(map(results.unfollowed, results.solvers))


def _figures(*numbers: int | None) -> list[str]:
    return [_NONE if number is None else str(number) for number in numbers]


def _fixed(number: float | None, places: int) -> str:
    return _NONE if number is None else f"{number:.{places}f}"
