"""`aspmapf solve`."""

import argparse
import signal
import sys
import threading
import time

from aspmapf.cli import arguments as shared
from aspmapf.cli.display import ProgressLine, summary
from aspmapf.cli.output import PlanOutput, add_output
from aspmapf.cli.terminal import print_notes
from aspmapf.model.options import Options

_EXAMPLES = """examples:
  aspmapf solve instances/warehouse.scen
  aspmapf solve random-32-32-20-random-1.scen -k 50 -o plan.json
  aspmapf solve random-32-32-20-random-1.scen -k 300 --objective makespan --json
  aspmapf solve den520d-random-1.scen --suboptimality 1.1 -o plan.html

exit codes: 0 a plan, 1 internal error, 2 bad input, 3 unsolvable, 4 no plan within the limits, 130 Ctrl-C"""

_EXIT_CODES = {"optimal": 0, "feasible": 0, "unsolvable": 3, "unknown": 4}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    shared.add_options(parser)
    parser.add_argument(
        "--warm-start", metavar="PLAN", help="an earlier plan, to keep where that costs nothing"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON, and nothing else")
    add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.api import new_findings, supervise
    from aspmapf.runtime.findings import SolverFault
    from aspmapf.runtime.supervisor import Supervisor

    options, output = shared.read_options(arguments), PlanOutput(arguments)
    instance = shared.load_in_time(arguments, options.time_limit)
    if instance is None:
        return _report_unread(arguments, options, output)
    output.check(instance, options)
    findings = new_findings(instance, options, arguments.warm_start)
    signals = _Signals()
    with ProgressLine(sys.stderr) as line:
        supervisor = Supervisor(findings, arguments.started, on_progress=line.show, stop=signals.stop)
        try:
            result = supervise(supervisor)
        except SolverFault:  # the findings have recorded it, and withdrawn what it puts in doubt
            result = findings.result(supervisor.seconds)
    if signals.received and result.stopped_by in ("interrupt", "crash") and not findings.defect:
        # A signal to the whole process group also kills the workers, and that is no crash.
        findings.stopped = "interrupt", f"the run was interrupted by {signals.received.name}"
        result = findings.result(result.stats["seconds"])
    print_notes(result.notes)
    output.deliver(result, summary(result))
    if findings.defect:
        print_notes([f"internal error: {findings.defect}"])
        return 1
    return 128 + signals.received if signals.received else _EXIT_CODES[result.status]


def _report_unread(arguments: argparse.Namespace, options: Options, output: PlanOutput) -> int:
    """The time limit passed before the instance was read, so the result is about no agents."""
    from aspmapf.model.graph import Graph
    from aspmapf.model.instance import Instance
    from aspmapf.runtime.findings import Findings

    findings = Findings(Instance(Graph.from_edges([]), [], source={"file": arguments.instance}), options)
    findings.stop(
        "time", f"the time limit of {options.time_limit:g} s was reached while reading the instance"
    )
    result = findings.result(time.monotonic() - arguments.started)
    output.check(result.instance, options)
    output.deliver(result, summary(result))
    return _EXIT_CODES[result.status]


class _Signals:
    """Turns Ctrl-C and SIGTERM into a request to stop, so that the result is still written whole."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.received: signal.Signals | None = None
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._handle)

    def _handle(self, number: int, frame: object) -> None:
        if self.received is None:
            self.received = signal.Signals(number)
            self.stop.set()
