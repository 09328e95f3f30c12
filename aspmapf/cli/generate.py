"""`aspmapf generate`."""

import argparse
import os

from aspmapf.cli.arguments import print_notes
from aspmapf.generate.kinds import KINDS, SCENARIOS
from aspmapf.model.errors import InputError

_EXAMPLES = """examples:
  aspmapf generate warehouse --width 41 --height 22 -k 30 -o warehouse.scen
  aspmapf generate random --density 0.1 -k 100 --seed 7 -o random.yaml
  aspmapf generate maze --width 64 --scenario crossing -o maze.lp"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    add("-o", "--output", required=True, metavar="FILE", help="a .scen (with its .map), .yaml or .lp file")
    add("--width", type=int, default=32, metavar="W", help="columns (default: 32)")
    add("--height", type=int, metavar="H", help="rows (default: the width)")
    add("-k", "--agents", type=int, default=10, metavar="N", help="how many agents (default: 10)")
    add("--seed", type=int, default=0, metavar="N", help="seed of every random choice (default: 0)")
    add("--scenario", choices=SCENARIOS, default="random", help="where agents go (default: random)")
    add("--density", type=float, metavar="D", help=_help("density", "the share of blocked cells"))
    add("--room-size", type=int, metavar="N", help=_help("room_size", "the side of a room"))
    add("--corridor-width", type=int, metavar="N", help=_help("corridor_width", "the width of a corridor"))


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.formats.files import check_writable
    from aspmapf.formats.instances import output_format, save_instance
    from aspmapf.formats.movingai import map_beside
    from aspmapf.formats.movingai_map import holds
    from aspmapf.generate.instances import generate

    kind = output_format(arguments.output)
    check_writable(arguments.output)
    height = arguments.width if arguments.height is None else arguments.height
    names = ("width", "agents", "seed", "scenario", "density", "room_size", "corridor_width")
    instance = generate(arguments.kind, height=height, **{name: getattr(arguments, name) for name in names})
    if kind == "scenario" and not os.path.exists(arguments.output):
        # A map that is there without this scenario belongs to other ones.
        beside = map_beside(arguments.output)
        if beside.exists() and not holds(beside, instance.graph):
            raise InputError("another map has this name; remove it, or choose another name with -o", beside)
    print_notes(save_instance(instance, arguments.output))
    return 0


def _help(setting: str, meaning: str) -> str:
    defaults = [f"{settings[setting]} for {kind}" for kind, settings in KINDS.items() if setting in settings]
    return f"{meaning} (default: {', '.join(defaults)})"
