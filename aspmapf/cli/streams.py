"""`-` in place of a file: standard input or output."""

import argparse
from collections.abc import Sequence

from aspmapf.formats.files import STANDARD_INPUT, STANDARD_OUTPUT, read_text
from aspmapf.model.errors import InputError
from aspmapf.model.rule_text import RuleText

_INPUTS = ("instance", "plan", "map", "warm_start")
_NEVER_STREAMS = ("config", "folder", "out", "encodings", "dump_facts", "dump_ground")


def open_standard_input(arguments: argparse.Namespace) -> None:
    values = vars(arguments)
    if any(values.get(name) == "-" for name in _NEVER_STREAMS):
        raise InputError(
            "a config, a folder or a dump cannot be -, the standard input or output; give a path"
        )
    files, rules = [name for name in _INPUTS if values.get(name) == "-"], values.get("rules", [])
    if not all(map(str.strip, rules)):  # as from a shell variable that is not set
        raise InputError("--rules is given, but names no file and has no text")
    if len(files) + rules.count("-") > 1:
        raise InputError("only one file can be -, the standard input")
    values |= dict.fromkeys(files, STANDARD_INPUT)
    rules[:] = [RuleText(read_text(STANDARD_INPUT) + "\n") if each == "-" else each for each in rules]


def add_outputs(parser: argparse.ArgumentParser, kinds: str, printed: Sequence[str]) -> None:
    """`printed` has the extensions that can go to standard output, the default first."""
    text = f"{kinds}; - prints it; repeatable"
    parser.add_argument("-o", "--output", action="append", required=True, metavar="FILE", help=text)
    parser.add_argument("--format", choices=printed, help=f"what -o - prints (default: {printed[0]})")
    parser.set_defaults(printed_by_default=printed[0])


def outputs(arguments: argparse.Namespace) -> list[str]:
    if arguments.format and "-" not in arguments.output:
        raise InputError("--format is for -o -; a file's extension gives its format")
    printed = f"{STANDARD_OUTPUT}.{arguments.format or arguments.printed_by_default}"
    return [printed if path == "-" else path for path in dict.fromkeys(arguments.output)]
