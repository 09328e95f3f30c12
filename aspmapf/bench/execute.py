"""Make one run, on whichever machine it was sent to, and return its record and its log."""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import cache, lru_cache
from pathlib import Path

import aspmapf
from aspmapf.bench import digests, provenance
from aspmapf.bench.cores import Claim, Cores
from aspmapf.bench.experiment import Cell
from aspmapf.bench.external import OPTIONS, External
from aspmapf.bench.process import Ending, Launch, run_process
from aspmapf.bench.record import Record, Verdict
from aspmapf.bench.row_tasks import RowTasks, with_pooled_goals
from aspmapf.bench.solvers import Solver, as_word, option_words
from aspmapf.bench.verdict import external_answer, judge, own_answer
from aspmapf.formats.instances import load, save_instance
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance

_LOG_CHARACTERS = 64_000  # of each stream
_PLAN = "plan"
_HOME = Path(aspmapf.__file__).parent.parent  # Python looks in its folder first, so it takes this very copy
_WARM_UP = "from aspmapf.native import kernels; kernels.warm_up('aspmapf.search')"
_WARMING = threading.Lock()


@dataclass(frozen=True)
class Run:
    cell: Cell
    solver: Solver
    file: Path
    map: Path | None
    folder: Path  # where an instance that is made for this run is kept
    rules: tuple[Path, ...] = ()  # of the instance, beside the solver's own
    tasks: RowTasks = RowTasks()


def execute(run: Run, cores: Cores, abandoned: Callable[[], bool]) -> tuple[Record, str]:
    """Raises `InputError` when the run cannot be made as it was planned; then there is nothing to record."""
    # The runner's own work, before and after, happens on the run's cores too.
    with cores.claim(run.solver.threads, abandoned) as claim:
        if run.solver.external is None:
            with _WARMING:
                _warm_up()
        record, log, ending = _attempt(run, claim, abandoned)
        if ending.killed_from_outside or (ending.limit is None and ending.exit_code in (130, 143)):
            # A batch system that ends a job signals every process; that is no fault of the solver.
            record, log, _ = _attempt(run, claim, abandoned)
    return record, log


@cache
def _warm_up() -> None:
    """In a process of its own, so that nothing of the compiler reaches the runs."""
    subprocess.run([sys.executable, "-c", _WARM_UP], cwd=_HOME, stdin=subprocess.DEVNULL, check=False)


def _attempt(run: Run, claim: Claim, abandoned: Callable[[], bool]) -> tuple[Record, str, Ending]:
    _check_solver(run)
    given, whole = _with_stops(run, _planned_instance(run))
    instance = whole.first(run.cell.agents)
    options = run.tasks.options(run.solver.options)
    options = replace(
        options, seed=options.seed + run.cell.repeat, rules=(*options.rules, *map(str, run.rules))
    )
    solver, started = replace(run.solver, options=options), datetime.now(UTC)
    with tempfile.TemporaryDirectory(prefix="aspmapf-run-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        if solver.external:
            folder = solver.external.folder
            command = _external_command(replace(given, solver=solver), solver.external, whole, scratch)
        else:
            folder, command = _HOME, _own_command(given, solver)
        launch = Launch(
            command, folder, scratch / "out", scratch / "err", options.time_limit, options.memory_limit
        )
        ending = run_process(launch, claim, abandoned)
        out, err = (file.read_bytes().decode(errors="replace") for file in (launch.out, launch.err))
        if solver.external:
            plan = min((file for file in scratch.glob(f"{_PLAN}*") if file.stat().st_size), default=None)
            answer = external_answer(solver.external, f"{out}\n{err}", ending, plan, instance)
        else:
            answer = own_answer(out, err, ending)
    _check_solver(run)
    if run.rules:
        _planned_instance(run)
    record = _record(run.cell, solver, judge(answer, ending, solver, instance), ending, command, started)
    return record, _log(record, out, err), ending


def _check_solver(run: Run) -> None:
    if run.solver.signature() != run.cell.signature:
        raise InputError("the solver's files changed during the experiment, or differ on this machine")


def _planned_instance(run: Run) -> Instance:
    try:
        stamps = tuple(os.stat(file).st_mtime_ns for file in (run.file, run.map) if file)
    except OSError as error:
        raise InputError(f"cannot read the file on this machine: {error.strerror}", error.filename) from None
    instance, prefixes = _load(run.file, run.map, stamps)
    of_rules = list(map(digests.of_program, run.rules))
    if (
        run.cell.agents >= len(prefixes)
        or digests.under_rules(run.tasks.digest(prefixes, run.cell.agents), of_rules) != run.cell.digest
    ):
        raise InputError(
            f"the instance{' or its rules' * bool(run.rules)} changed during the experiment", run.file
        )
    return instance


@lru_cache(maxsize=16)
def _load(file: Path, map_file: Path | None, stamps: tuple[int, ...]) -> tuple[Instance, list[str]]:
    instance = load(file, map=map_file)
    return instance, digests.of_prefixes(instance)


def _with_stops(run: Run, whole: Instance) -> tuple[Run, Instance]:
    """A row's stops depend on the number of agents, so each count has a file of its own."""
    if not run.tasks.stops:
        return run, whole
    facts = whole.graph.water is not None or run.file.suffix.lower() in (".lp", ".asp")
    file = run.folder / (run.file.stem + (".lp" if facts else ".yaml"))
    file.parent.mkdir(parents=True, exist_ok=True)
    save_instance(run.tasks.instance(whole, run.cell.agents), file)
    return replace(run, file=file, map=None), load(file)


def _own_command(run: Run, solver: Solver) -> list[str]:
    where = [str(run.file), *(["--map", str(run.map)] if run.map else []), "--agents", str(run.cell.agents)]
    return [sys.executable, "-m", "aspmapf", "solve", *where, *option_words(solver.options), "--json"]


def _external_command(run: Run, external: External, whole: Instance, scratch: Path) -> list[str]:
    file = run.file
    # A program that cannot be told how many agents to take gets a file with just those.
    too_many = not external.uses("agents") and run.cell.agents < len(whole.agents)
    if external.uses("instance") and (too_many or external.reads):
        (scratch / "instance").mkdir()
        file = scratch / "instance" / (f"{file.stem}.{external.reads}" if external.reads else file.name)
        instance, pooled = whole.first(run.cell.agents), external.reads and run.solver.options.assign
        save_instance(with_pooled_goals(instance) if pooled else instance, file)
    values = {name: as_word(getattr(run.solver.options, name)) for name in OPTIONS}
    places = {"instance": file, "map": run.map, "plan": scratch / _PLAN}
    return external.arguments(values | places | {"agents": run.cell.agents})


def _record(
    cell: Cell, solver: Solver, verdict: Verdict, ending: Ending, command: list[str], started: datetime
) -> Record:
    options = asdict(solver.options)
    program = {"program_sha256": solver.external.contents()[0]} if solver.external else {}
    return Record(
        **asdict(verdict),
        solver=cell.solver,
        instance=cell.instance,
        agents=cell.agents,
        repeat=cell.repeat,
        solver_signature=cell.signature,
        instance_digest=cell.digest,
        problem=solver.problem(),
        wall_seconds=ending.wall_seconds,
        cpu_seconds=ending.cpu_seconds,
        peak_megabytes=ending.peak_megabytes,
        exit_code=ending.exit_code,
        started=started.isoformat(timespec="milliseconds"),
        command=command,
        options={name: options[name] for name in OPTIONS} if solver.external else options,
        versions=provenance.versions() | program,
        machine=provenance.machine(),
    )


def _log(record: Record, out: str, err: str) -> str:
    ending = ": ".join(filter(None, [record.outcome, record.message]))
    parts = [f"$ {shlex.join(record.command)}", "--- standard output", _clipped(out), "--- standard error"]
    return "\n".join([*parts, _clipped(err), f"--- {ending} ({record.wall_seconds:.2f} s)", ""])


def _clipped(text: str) -> str:
    half = _LOG_CHARACTERS // 2
    if len(text) <= _LOG_CHARACTERS:
        return text.rstrip("\n")
    return f"{text[:half]}\n[{len(text) - 2 * half:,} characters are left out]\n{text[-half:]}".rstrip("\n")
