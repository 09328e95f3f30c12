"""`aspmapf solve`."""

import argparse
import json
import signal
import sys
import threading

from aspmapf.cli import arguments as shared
from aspmapf.cli.display import ProgressLine, summary

_EXAMPLES = """examples:
  aspmapf solve instances/warehouse.scen
  aspmapf solve random-32-32-20-random-1.scen -k 50 -o plan.json
  aspmapf solve random-32-32-20-random-1.scen -k 300 --objective makespan --json
  aspmapf solve den520d-random-1.scen --suboptimality 1.1 -o plan.html

exit codes: 0 a plan, 2 bad input, 3 unsolvable, 4 no plan within the limits, 130 Ctrl-C"""

_EXIT_CODES = {"optimal": 0, "feasible": 0, "unsolvable": 3, "unknown": 4}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    shared.add_options(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON, and nothing else")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the plan")


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.api import supervise
    from aspmapf.formats.files import check_writable, write_atomic
    from aspmapf.runtime.findings import Findings
    from aspmapf.runtime.supervisor import Supervisor

    options = shared.read_options(arguments)
    if arguments.output:
        check_writable(arguments.output)
    findings = Findings(shared.load_instance(arguments), options)
    signals = _Signals()
    with ProgressLine(sys.stderr) as line:
        result = supervise(Supervisor(findings, arguments.started, on_progress=line.show, stop=signals.stop))
    if signals.received and result.stopped_by in ("interrupt", "crash"):
        # A signal to the whole process group also kills the workers, and that is no crash.
        findings.stopped = "interrupt", f"the run was interrupted by {signals.received.name}"
        result = findings.result(result.stats["seconds"])
    shared.print_notes(result.notes)
    try:
        if arguments.output:
            write_atomic(arguments.output, json.dumps(result.to_dict()) + "\n")
    finally:
        print(json.dumps(result.to_dict()) if arguments.json else summary(result), flush=True)
    return 128 + signals.received if signals.received else _EXIT_CODES[result.status]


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
