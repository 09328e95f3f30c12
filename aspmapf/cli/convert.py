"""`aspmapf convert`."""

import argparse
import os
import sys
from typing import TYPE_CHECKING

from aspmapf.cli import arguments as shared
from aspmapf.cli import streams
from aspmapf.cli.terminal import print_notes, say
from aspmapf.model.errors import InputError
from aspmapf.model.names import listing

if TYPE_CHECKING:
    from aspmapf.model.instance import Instance

_EXAMPLES = """examples:
  aspmapf convert random-32-32-20-random-1.scen -k 50 -o fifty.yaml
  aspmapf convert roadmap.yaml -o roadmap.lp
  aspmapf convert grid.yaml -o grid.scen      # also writes grid.map"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    streams.add_outputs(parser, "a .scen, .yaml or .lp file", ("yaml", "lp"))


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.formats.files import check_writable, is_printed
    from aspmapf.formats.instances import output_format, save_instance
    from aspmapf.formats.movingai import check_plain, map_beside

    kinds = {path: output_format(path) for path in streams.outputs(arguments)}
    instance, written = shared.load_instance(arguments), []
    for path, kind in kinds.items():
        check_writable(path, instance.source.values())
        written += [] if is_printed(path) else [path]
        if kind == "scenario":
            check_plain(instance, path)
            written.append(beside := os.fspath(map_beside(path)))
            if os.path.exists(beside) and not os.path.exists(path):
                _check_same_map(instance, beside)
    print_notes(instance.notes)
    for path in kinds:
        print_notes(save_instance(instance, path))
    vertices, count = instance.graph.listed, len(instance.agents)
    if written:
        line = f"wrote {listing(written)}: {vertices} vertices, {count} agent{'s' * (count != 1)}"
        say(line, to=sys.stderr if any(map(is_printed, kinds)) else sys.stdout)
    return 0


def _check_same_map(instance: "Instance", map_file: str) -> None:
    """A map that is there without this scenario belongs to other ones."""
    from aspmapf.formats.lattice import as_grid
    from aspmapf.formats.maps import holds

    grid = as_grid(instance)
    if grid is not None and not holds(map_file, grid.graph):
        raise InputError("another map has this name; remove it, or choose another name with -o", map_file)
