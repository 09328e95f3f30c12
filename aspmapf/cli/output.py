"""Where `solve` puts its plan: `-o` and `--format`."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from aspmapf.cli.terminal import print_notes, say
from aspmapf.formats.files import STANDARD_OUTPUT, check_writable, write_atomic
from aspmapf.model.errors import InputError
from aspmapf.view.forms import is_view

if TYPE_CHECKING:
    from aspmapf.model.instance import Instance
    from aspmapf.model.options import Options
    from aspmapf.model.result import Result

FORMATS = ("json", "yaml", "paths", "visualizer", "facts", "tracker", "asprilo")


def add_output(parser: argparse.ArgumentParser) -> None:
    text = "write the plan; .html, .svg and .gif draw it, and - prints it; repeatable"
    parser.add_argument("-o", "--output", action="append", default=[], metavar="FILE", help=text)
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="the plan's format (default: by extension, else json); without -o, print the plan",
    )


class PlanOutput:
    """Made before solving, so that an output that cannot be written costs no time."""

    def __init__(self, arguments: argparse.Namespace):
        paths, format = list(dict.fromkeys(arguments.output)), arguments.format
        self._files = _formats(paths, format)  # None for the one of the extension
        self._printed = self._files.pop("-") or "json" if "-" in paths else None if paths else format
        self._has_summary = not arguments.json
        if arguments.json and self._printed not in (None, "json"):
            raise InputError(f"--json and --format {format} both print; give -o FILE for the plan")
        self._printed = "json" if arguments.json else self._printed

    def check(self, instance: "Instance", options: "Options") -> None:
        for path, format in self._files.items():
            check_writable(path, [*instance.source.values(), *options.rules])
            dumps = filter(None, [options.dump_facts, options.dump_ground])
            if os.path.realpath(path) in map(os.path.realpath, dumps):
                raise InputError("cannot write both the plan and a dump to this file", path)
            if instance.agents and not is_view(path):
                _plan_format(path, format, instance, options)
        if instance.agents and self._printed not in (None, "json"):
            _plan_format(None, self._printed, instance, options)

    def deliver(self, result: "Result", summary: Sequence[str]) -> None:
        """Write each file and print the result, even if another of them fails."""
        errors = []
        try:
            for path, format in self._files.items():
                try:
                    _write(result, path, format)
                except InputError as error:
                    errors.append(error)
        finally:
            self._print(result, summary)
        print_notes(f"error: {error}" for error in errors[:-1])
        if errors:
            raise errors[-1]

    def _print(self, result: "Result", summary: Sequence[str]) -> None:
        if self._has_summary:
            say(*summary, to=sys.stderr if self._printed else sys.stdout)
        if self._printed == "json":
            from aspmapf.formats import json_result

            write_atomic(STANDARD_OUTPUT, json_result.render(result))
        elif self._printed and result.vertex_paths is not None:
            from aspmapf.formats import plans

            write_atomic(STANDARD_OUTPUT, plans.render(result, self._printed))


def _formats(paths: list[str], format: str | None) -> dict[str, str | None]:
    """Of several outputs, --format is for those whose extension names none."""
    if format is None or not paths:
        return dict.fromkeys(paths)
    from aspmapf.formats.plans import named_format

    data = [path for path in paths if not is_view(path)]
    if not data:
        raise InputError(f"this extension is for a drawing, not for --format {format}", paths[0])
    meant = data if len(data) == 1 else [path for path in data if named_format(path) is None]
    if not meant:
        raise InputError(f"--format {format} has no output, since the extension of each names its format")
    return dict.fromkeys(paths) | dict.fromkeys(meant, format)


def _plan_format(path: str | None, format: str | None, instance: "Instance", options: "Options") -> str:
    from aspmapf.formats.plans import output_format

    return output_format(path, format, instance, options)


def _write(result: "Result", path: str, format: str | None) -> None:
    from aspmapf.formats.plans import named_format
    from aspmapf.saving import save_plan

    # JSON records any outcome. A drawing shows the bare instance, but never replaces a file with it.
    if is_view(path):
        needs_plan = not result.instance.agents or os.path.exists(path)
    else:
        needs_plan = (format or named_format(path) or "json") != "json"
    if needs_plan and result.vertex_paths is None:
        print_notes([f"there is no plan, so {path} was not written"])
    else:
        save_plan(result, path, format=format)
