"""Where `solve` puts its plan: `-o` and `--format`."""

import argparse
import os
import sys
from pathlib import PurePath
from typing import TYPE_CHECKING

from aspmapf.cli.arguments import print_notes
from aspmapf.model.errors import InputError

if TYPE_CHECKING:
    from aspmapf.model.instance import Instance
    from aspmapf.model.options import Options
    from aspmapf.model.result import Result

FORMATS = ("json", "yaml", "paths", "visualizer", "facts", "tracker", "asprilo")
_VIEWS = (".html", ".htm", ".svg", ".gif")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write the plan; .html, .svg and .gif draw it, as `view` does"
    )
    parser.add_argument(
        "--format",
        choices=FORMATS,
        help="the plan's format (default: by extension, else json); without -o, print the plan",
    )


class PlanOutput:
    """Made before solving, so that an output that cannot be written costs no time."""

    def __init__(self, arguments: argparse.Namespace):
        self._path: str | None = arguments.output
        self._format: str | None = arguments.format
        self._json: bool = arguments.json
        self._is_view = PurePath(self._path or "").suffix.lower() in _VIEWS
        if self._is_view and self._format:
            raise InputError(f"this extension is for a drawing, not for --format {self._format}", self._path)
        if self._json and self._path is None and self._format not in (None, "json"):
            raise InputError(f"--json and --format {self._format} both print; give -o FILE for the plan")

    def check(self, instance: "Instance", options: "Options") -> None:
        from aspmapf.formats.files import check_writable

        if self._path is not None:
            check_writable(self._path, [*instance.source.values(), *options.rules])
        if self._is_view and self._path:
            from aspmapf.view.output import check_view_path

            check_view_path(self._path)
        elif instance.agents and (self._path or self._format):
            from aspmapf.formats.plans import output_format

            output_format(self._path, self._format, instance, options)

    def deliver(self, result: "Result", summary: str) -> None:
        """Write the file, and print the result even if that fails."""
        try:
            if self._path is not None:
                self._write(result, self._path)
        finally:
            self._print(result, summary)

    def _write(self, result: "Result", path: str) -> None:
        from aspmapf.formats import plans

        if result.vertex_paths is None and not self._holds_no_plan(result, path):
            print_notes([f"there is no plan, so {path} was not written"])
        elif self._is_view:
            from aspmapf.view.output import write_scene
            from aspmapf.view.scene import Scene

            write_scene(Scene.of(result), path)
        else:
            plans.save_plan(result, path, format=self._format)

    def _holds_no_plan(self, result: "Result", path: str) -> bool:
        """JSON records any outcome. A drawing shows the bare instance, but never replaces a file with it."""
        from aspmapf.formats.plans import format_of

        if self._is_view:
            return bool(result.instance.agents) and not os.path.exists(path)
        return (self._format or format_of(path)) == "json"

    def _print(self, result: "Result", summary: str) -> None:
        printed = "json" if self._json else self._format if self._path is None else None
        if not self._json:
            print(summary, file=sys.stderr if printed else sys.stdout, flush=True)
        if printed == "json":
            from aspmapf.formats import json_result

            print(json_result.render(result), end="", flush=True)
        elif printed and result.vertex_paths is not None:
            from aspmapf.formats import plans

            print(plans.render(result, printed), end="", flush=True)
