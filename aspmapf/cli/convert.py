"""`aspmapf convert`."""

import argparse
import os
from typing import TYPE_CHECKING

from aspmapf.cli import arguments as shared
from aspmapf.model.errors import InputError

if TYPE_CHECKING:
    from aspmapf.model.instance import Instance

_EXAMPLES = """examples:
  aspmapf convert random-32-32-20-random-1.scen -k 50 -o fifty.yaml
  aspmapf convert roadmap.yaml -o roadmap.lp
  aspmapf convert grid.yaml -o grid.scen      # also writes grid.map"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    parser.add_argument("-o", "--output", metavar="OUT", required=True, help="a .scen, .yaml or .lp file")


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.formats.files import check_writable
    from aspmapf.formats.instances import output_format, save_instance
    from aspmapf.formats.movingai import check_plain, map_beside

    path = arguments.output
    kind = output_format(path)
    instance = shared.load_instance(arguments)
    check_writable(path, instance.source.values())
    written = [path]
    if kind == "scenario":
        check_plain(instance, path)
        written.append(os.fspath(map_beside(path)))
        if os.path.exists(written[1]) and not os.path.exists(path):
            _check_same_map(instance, written[1])
    shared.print_notes([*instance.notes, *save_instance(instance, path)])
    vertices, count = instance.graph.listed, len(instance.agents)
    print(f"wrote {' and '.join(written)}: {vertices} vertices, {count} agent{'s' * (count != 1)}")
    return 0


def _check_same_map(instance: "Instance", map_file: str) -> None:
    """A map that is there without this scenario belongs to other ones."""
    from aspmapf.formats.lattice import as_grid
    from aspmapf.formats.movingai_map import holds

    grid = as_grid(instance)
    if grid is not None and not holds(map_file, grid.graph):
        raise InputError("another map has this name; remove it, or choose another name with -o", map_file)
