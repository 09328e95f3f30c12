"""`aspmapf generate`."""

import argparse
import os
from typing import TYPE_CHECKING

from aspmapf.cli import streams
from aspmapf.cli.terminal import print_notes
from aspmapf.generate.kinds import KINDS, SCENARIOS
from aspmapf.model.errors import InputError
from aspmapf.model.options import flag

if TYPE_CHECKING:
    from aspmapf.model.graph import Graph
    from aspmapf.model.instance import Instance

_EXAMPLES = """examples:
  aspmapf generate warehouse --width 41 --height 22 -k 30 -o warehouse.scen
  aspmapf generate random --density 0.1 -k 100 --seed 7 -o random.yaml
  aspmapf generate maze --width 64 --scenario crossing -o maze.lp
  aspmapf generate --map site.map -k 20 --stops 2 --dwell 3 -o shift.yaml"""

_WIDTH = 32
_OF_THE_MAP = ("width", "height", "density", "room_size", "corridor_width")
_OF_THE_AGENTS = ("agents", "seed", "scenario", "stops", "dwell")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("kind", nargs="?", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    streams.add_outputs(parser, "a .scen (with its .map), .yaml or .lp file", ("yaml", "lp"))
    add("--map", metavar="FILE", help="in place of KIND, your own map, or the grid of an instance")
    add("--width", type=int, metavar="W", help=f"columns (default: {_WIDTH})")
    add("--height", type=int, metavar="H", help="rows (default: the width)")
    add("-k", "--agents", type=int, default=10, metavar="N", help="how many agents (default: 10)")
    add("--seed", type=int, default=0, metavar="N", help="seed of every random choice (default: 0)")
    add("--scenario", choices=SCENARIOS, default="random", help="where agents go (default: random)")
    add("--stops", type=int, default=0, metavar="N", help="stops for each agent on its way (default: 0)")
    add("--dwell", type=int, default=0, metavar="D", help="steps to stay at each stop (default: 0)")
    add("--density", type=float, metavar="D", help=_help("density", "the share of blocked cells"))
    add("--room-size", type=int, metavar="N", help=_help("room_size", "the side of a room"))
    add("--corridor-width", type=int, metavar="N", help=_help("corridor_width", "the width of a corridor"))


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.formats.files import check_writable
    from aspmapf.formats.instances import output_format, save_instance
    from aspmapf.formats.maps import holds
    from aspmapf.formats.movingai import map_beside

    if (arguments.kind is None) == (arguments.map is None):
        raise InputError(f"give either a KIND of map ({', '.join(KINDS)}) or your own with --map FILE")
    outputs = streams.outputs(arguments)
    scenarios = [path for path in outputs if output_format(path) == "scenario"]
    if scenarios and arguments.stops > 0:
        raise InputError("a MovingAI scenario cannot hold stops; write .yaml or .lp", scenarios[0])
    for path in outputs:
        check_writable(path)
    instance = _on_a_new_map(arguments) if arguments.kind else _on_the_users_map(arguments)
    # A map that is there without this scenario belongs to other ones, and so may one of a user's own.
    for beside in (map_beside(path) for path in scenarios if arguments.map or not os.path.exists(path)):
        if beside.exists() and not holds(beside, instance.graph):
            raise InputError("another map has this name; remove it, or choose another name with -o", beside)
    for path in outputs:
        print_notes(save_instance(instance, path))
    return 0


def _on_a_new_map(arguments: argparse.Namespace) -> "Instance":
    from aspmapf.generate.instances import generate

    given = {name: getattr(arguments, name) for name in (*_OF_THE_MAP, *_OF_THE_AGENTS)}
    width = _WIDTH if arguments.width is None else arguments.width
    height = width if arguments.height is None else arguments.height
    given.update(width=width, height=height)
    return generate(arguments.kind, **given)


def _on_the_users_map(arguments: argparse.Namespace) -> "Instance":
    from aspmapf.generate.instances import populate

    for name in _OF_THE_MAP:
        if getattr(arguments, name) is not None:
            raise InputError(f"{flag(name)} shapes a new map, so it does not go with --map")
    graph = _read_grid(arguments.map)
    for path in filter(os.path.exists, arguments.output):
        if os.path.exists(arguments.map) and os.path.samefile(arguments.map, path):
            raise InputError("this is the file that --map reads; choose another name with -o", path)
    return populate(graph, **{name: getattr(arguments, name) for name in _OF_THE_AGENTS})


def _read_grid(path: str) -> "Graph":
    from aspmapf.formats.instances import load_instance_or_map
    from aspmapf.formats.lattice import as_grid
    from aspmapf.model.graph import Graph

    if isinstance(found := load_instance_or_map(path), Graph):
        return found
    if (grid := as_grid(found)) is None:
        raise InputError("--map takes a grid, and this is a graph of another kind", path)
    return grid.graph


def _help(setting: str, meaning: str) -> str:
    defaults = [f"{settings[setting]} for {kind}" for kind, settings in KINDS.items() if setting in settings]
    return f"{meaning} (default: {', '.join(defaults)})"
