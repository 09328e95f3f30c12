"""The `aspmapf` command: pick the subcommand, and turn errors into one message and an exit code."""

import contextlib
import gc
import io
import os
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from aspmapf.cli.parser import Parser
from aspmapf.cli.streams import open_standard_input
from aspmapf.cli.terminal import print_notes
from aspmapf.model import notices
from aspmapf.model.errors import InputError
from aspmapf.version import VERSION

# Each command is a module of this package with `configure(parser)` and `run(arguments) -> exit code`.
# It imports heavy code inside `run`, so that `--help` answers at once.
_COMMANDS = {
    "solve": "find an optimal plan, or prove that there is none",
    "validate": "check a plan, and name its first fault",
    "view": "draw an instance or a plan: a page, a picture or an animation",
    "convert": "write an instance in another format",
    "generate": "make a map and a scenario from a seed",
    "encodings": "copy the installed logic programs out for editing",
    "compile": "compile any search code that is missing, so that no run has to",
    "bench": "run an experiment from a YAML config",
    "report": "present the results of an experiment",
}

_EXAMPLES = """examples:
  aspmapf solve instances/warehouse.scen -o plan.json
  aspmapf validate instances/warehouse.scen plan.json
  aspmapf solve --help"""


def main(argv: Sequence[str] | None = None) -> int:
    started = time.monotonic()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread per core
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _parser(words).parse_args(words)
    arguments.started = started
    notices.show = lambda text: print_notes([text])
    try:
        open_standard_input(arguments)
        return import_module(f"aspmapf.cli.{arguments.command}").run(arguments)
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        if os.environ.get("ASPMAPF_DEBUG"):
            raise
        return _fail(f"internal error: {type(error).__name__}: {error} (ASPMAPF_DEBUG=1 shows where)", 1)


def run() -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may have letters that the terminal's encoding lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.argv[1:2] != ["solve"]:
        sys.exit(main())
    # Collecting garbage among the imports, and taking them apart at exit, cost a third of a small solve.
    gc.set_threshold(100_000)
    code = main()
    with contextlib.suppress(OSError, AttributeError):  # a closed stream
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(code)


def _parser(words: Sequence[str]) -> Parser:
    parser = Parser(
        prog="aspmapf",
        description="Optimal multi-agent pathfinding with answer set programming.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"aspmapf {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in words[:1]:
            import_module(f"aspmapf.cli.{name}").configure(command)
    return parser


def _fail(message: str, code: int) -> int:
    print_notes([message])
    return code
