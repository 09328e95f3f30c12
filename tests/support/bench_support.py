"""What the tests of `bench` and `report` share: a folder to experiment in, and made-up results."""

import json
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
import yaml

from aspmapf.bench.experiment import Column, Experiment, Row
from aspmapf.bench.record import Record
from aspmapf.bench.store import Store
from aspmapf.cli.main import main

# Agent k goes two cells along row k, so the first k agents cost 2k.
MAP = "type octile\nheight 6\nwidth 3\nmap\n" + "...\n" * 6
SCENARIO = "version 1\n" + "".join(f"0\tlanes.map\t3\t6\t0\t{y}\t2\t{y}\t2\n" for y in range(6))
STANDARD = {"objective": "soc", "motion": "parallel", "at_goal": "stay", "rules": [], "label": None}
COST = r"cost (\S+)"


def shell(script, **settings):
    """An external solver. In the script $1 is the agent count."""
    return {"command": ["sh", "-c", script, "sh", "{agents}"], "cost": COST, **settings}


def planner(script, **settings):
    """An external solver that is to write its plan to $2."""
    return shell(script, **settings) | {"command": ["sh", "-c", script, "sh", "{agents}", "{plan}"]}


def python(code, **settings):
    return {"command": [sys.executable, "-S", "-c", code], "cost": COST, **settings}


def counted(name, then="echo cost $((2 * $1))", **settings):
    """A solver that notes each of its runs in the file `calls`."""
    return shell(f"echo {name} $1 >> calls; {then}", **settings)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@dataclass
class Lab:
    folder: Path

    def __post_init__(self):
        self.config, self.out = self.folder / "config.yaml", self.folder / "out"
        (self.folder / "lanes.map").write_text(MAP)
        (self.folder / "lanes.scen").write_text(SCENARIO)

    def configure(self, solvers, *, counts=None, **settings):
        instances = [{"files": "lanes.scen", **(counts or {"agents": 2})}]
        config = {"instances": instances, "solvers": solvers, **settings}
        self.config.write_text(yaml.safe_dump(config, sort_keys=False))

    def words(self, *words):
        return ["bench", str(self.config), "--out", str(self.out), *map(str, words)]

    def bench(self, *words):
        return main(self.words(*words))

    def report(self, *words):
        return main(["report", str(self.out), *words])

    def stored(self):
        records = [json.loads(file.read_text()) for file in self.out.glob("runs/*.json")]
        return sorted(records, key=lambda record: (record["solver"], record["agents"], record["started"]))

    def run_one(self, solver, **settings):
        self.configure({"one": solver}, **settings)
        assert self.bench() == 0
        (record,) = self.stored()
        return record

    def lines(self, name):
        file = self.folder / name
        return file.read_text().splitlines() if file.exists() else []

    def take_calls(self):
        calls = sorted(self.lines("calls"))
        (self.folder / "calls").unlink(missing_ok=True)
        return calls


def made_up(solver, agents=1, outcome="solved", seconds=1.0, *, instance="a", problem=None, **fields):
    """A record. Unless told otherwise, a solved one costs ten an agent."""
    cost = fields.pop("cost", 10 * agents if outcome == "solved" else None)
    defaults = {
        "repeat": 0,
        "lower_bound": cost if outcome == "solved" else None,
        "validated": cost is not None,
        "cpu_seconds": seconds,
        "peak_megabytes": 50.0,
        "exit_code": 0,
        "started": "2030-01-01T00:00:00",
        "command": [],
        "options": {},
        "versions": {"aspmapf": "0"},
        "machine": {"processor": "abacus", "cores": 1, "system": "Linux"},
    }
    return Record(
        **defaults | fields,
        solver=solver,
        instance=instance,
        agents=agents,
        outcome=outcome,
        cost=cost,
        wall_seconds=seconds,
        solver_signature="s",
        instance_digest=f"{instance}/{agents}",
        problem=STANDARD | (problem or {}),
    )


def experiment_of(records, *, ladder=False, success="proof", optima=None, counts=None):
    """The experiment in which every solver meets every instance at every agent count of the records."""
    counts = counts or sorted({record.agents for record in records})
    columns = {record.solver: Column("s", record.problem, [record.solver], 20, None, 1) for record in records}
    known = {"soc": [optima.get(count) for count in counts]} if optima else {}
    most = {"soc": max(optima)} if optima else {}
    names = dict.fromkeys(record.instance for record in records)
    rows = {name: Row(ladder, counts, [f"{name}/{count}" for count in counts], known, most) for name in names}
    return Experiment("made up", success, 1 + max(record.repeat for record in records), columns, rows)


def fill(folder, records, **settings):
    store = Store(folder)
    with store.writing():
        store.save_experiment(experiment_of(records, **settings))
        for record in records:
            store.save(record, "")
