"""`aspmapf bench`."""

import argparse
import os
import signal
import sys
from collections import defaultdict
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING

from aspmapf.bench.record import OUTCOMES
from aspmapf.cli.terminal import print_notes, say
from aspmapf.model.errors import InputError
from aspmapf.model.names import printable

if TYPE_CHECKING:
    from aspmapf.bench.agenda import Agenda
    from aspmapf.bench.cluster import Site
    from aspmapf.bench.pools import Pool
    from aspmapf.bench.runner import Step

_EXAMPLES = """examples:
  aspmapf bench configs/smoke.yaml --out results/smoke
  aspmapf bench configs/ladder.yaml --data DATA --reduced --dry-run
  aspmapf bench configs/ladder.yaml --data DATA --solver CBSH2-RTC --program cbs=PATH --only 'den*'
  aspmapf bench configs/reach.yaml --data DATA --solver core --only '*-even-1.scen'
  aspmapf bench configs/models.yaml --cluster configs/clusters/slurm.yaml

The same command again resumes, and reruns only what has changed.
exit codes: 0 every run has a result, 1 some runs could not be made, 2 bad input, 130 Ctrl-C"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("config", metavar="CONFIG", type=Path, help="the experiment, in YAML")
    add(
        "--out", metavar="DIR", type=Path, help="the results folder (default: results/ and the config's name)"
    )
    add("--data", metavar="DIR", type=Path, help="the folder of outside data: $DATA in the config's paths")
    add("--reduced", action="store_true", help="run the config's reduced size")
    add("--dry-run", action="store_true", help="list the work, and run nothing")
    for flag, metavar, text in (
        ("--solver", "NAME", "only the solvers that match this name or glob"),
        ("--only", "GLOB", "only the instances that match this name or glob"),
        ("--program", "NAME=PATH", "the program to run for a command that starts with NAME"),
    ):
        add(flag, metavar=metavar, action="append", default=[], help=f"{text}; repeatable")
    redo = [*OUTCOMES, "all"]
    add("--redo", action="append", default=[], choices=redo, help="run again what ended so; repeatable")
    place = parser.add_mutually_exclusive_group().add_argument
    place("-j", "--jobs", type=int, metavar="N", help="cores to use on this machine (default: all)")
    place("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    place("--cluster", metavar="FILE", type=Path, help="run on SLURM or the like, as this YAML file says")


def run(arguments: argparse.Namespace) -> int:
    if not hasattr(os, "posix_spawn"):
        raise InputError("aspmapf bench needs Linux or macOS; on Windows, run it under WSL")
    from aspmapf.bench.agenda import Agenda, Selection
    from aspmapf.bench.cluster import read_site
    from aspmapf.bench.config import read_config
    from aspmapf.bench.store import Store

    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError(f"--jobs takes a whole number from 1 up, not {arguments.jobs}")
    programs = dict(map(_program, arguments.program))
    config = read_config(arguments.config, data=arguments.data, reduced=arguments.reduced, programs=programs)
    store = Store(arguments.out or Path("results", arguments.config.stem + "-reduced" * arguments.reduced))
    agenda = Agenda(config, store, Selection(arguments.solver, arguments.only, arguments.redo))
    print_notes(store.notes)
    site = read_site(arguments.cluster) if arguments.cluster else None
    missing = agenda.missing_programs()
    if arguments.dry_run:
        print_notes(missing)
        _list_work(agenda)
        return 0
    if missing:
        raise InputError(missing[0])
    opener = _pool(arguments, site, agenda)
    with store.writing():
        agenda.prepare()
        lost = _work(agenda, opener) if agenda.chains else 0
    _summarise(agenda)
    return 1 if lost else 0


def _program(word: str) -> tuple[str, str]:
    name, _, path = word.partition("=")
    if not name or not path:
        raise InputError(f"--program takes NAME=PATH, not {word!r}")
    file = Path(path).expanduser()
    return name, str(file.absolute()) if "/" in path or file.is_file() else path


def _pool(
    arguments: argparse.Namespace, site: "Site | None", agenda: "Agenda"
) -> AbstractContextManager["Pool"]:
    from aspmapf.bench import cluster, pools

    if arguments.scheduler:
        return cluster.scheduler_pool(arguments.scheduler)
    if site:
        pools.check_fits(agenda.widest(), site.cores)
        return cluster.site_pool(site)
    cores = pools.local_cores(arguments.jobs)
    pools.check_fits(agenda.widest(), cores)
    return pools.local_pool(cores)


def _work(agenda: "Agenda", opener: AbstractContextManager["Pool"]) -> int:
    """Returns how many runs could not be made."""
    from tqdm import tqdm

    from aspmapf.bench.runner import run_agenda

    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    made = lost = 0
    total = sum(map(len, agenda.chains))
    try:
        with opener as pool, tqdm(total=total, unit="run", disable=None, leave=False, smoothing=0) as bar:
            for step in run_agenda(agenda, pool):
                made, lost = made + (step.record is not None), lost + (step.record is None)
                if bar.disable or step.record is None or step.record.outcome in ("crash", "invalid-plan"):
                    bar.write(_describe(step), file=sys.stderr)
                if not bar.disable:
                    bar.total = total = total - step.skipped
                    bar.set_postfix_str(_describe(step), refresh=False)
                    bar.update()
    except KeyboardInterrupt:
        print_notes([f"{made} new results are kept; the same command resumes"])
        raise
    finally:
        signal.signal(signal.SIGTERM, before)
    print_notes([f"{lost} runs could not be made; the same command tries them again"] if lost else [])
    return lost


def _describe(step: "Step") -> str:
    cell, record = step.cell, step.record
    where = f"{cell.solver}, {cell.instance}, {cell.agents} agent{'s' * (cell.agents != 1)}"
    if record is None:
        return printable(f"{where}: not run: {step.problem}")
    cost = "" if record.cost is None else f", cost {record.cost}"
    why = f" ({record.message})" if record.outcome in ("crash", "invalid-plan") else ""
    return printable(f"{where}: {record.outcome}{cost}, {record.wall_seconds:.2f} s{why}")


def _list_work(agenda: "Agenda") -> None:
    counts: dict[tuple[str, str], set[int]] = defaultdict(set)
    core_seconds = 0.0
    for chain in agenda.chains:
        solver = agenda.solvers[chain[0].solver]
        counts[solver.name, chain[0].instance].update(cell.agents for cell in chain)
        core_seconds += len(chain) * solver.threads * (solver.options.time_limit or float("inf"))
    for (name, instance), agents in counts.items():
        words = list(map(str, sorted(agents)))
        listed = ", ".join(words if len(words) <= 8 else [*words[:3], "...", words[-1]])
        row = agenda.experiment.instances[instance]
        until = f", {row.stride} at a time and then singly" * (row.stride > 1)
        until += ", until the first failure" * row.ladder
        say(f"{name}, {instance}: {listed} agents{until}")
    runs, repeats = sum(map(len, agenda.chains)), agenda.config.repeats
    print(
        f"{'at most ' * (runs > len(agenda.chains))}{runs:,} runs to do"
        + f" ({repeats} repeats)" * (repeats > 1)
        + f", {agenda.done:,} done already"
        + f"; {core_seconds / 60:,.1f} core-minutes if all reach the time limit" * (0 < core_seconds < 1e18)
    )


def _summarise(agenda: "Agenda") -> None:
    from aspmapf.report import checks, reach, render, tables
    from aspmapf.report.results import Results

    results = Results(agenda.experiment, agenda.records)
    print(render.as_text(tables.summary(results)))
    if (compared := reach.overall(results, tables.choose_pairs(results, None))).rows:
        print(f"\n{render.as_text(compared)}")
    print_notes(f"CONFLICT: {each}" for each in checks.conflicts(results)[:10])
    say("", f"the results are in {agenda.store.folder}; aspmapf report presents them")
