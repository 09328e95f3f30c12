"""`aspmapf view`."""

import argparse

from aspmapf.cli import arguments as shared
from aspmapf.model.options import Options

_EXAMPLES = """examples:
  aspmapf view instances/warehouse.scen -o map.svg
  aspmapf view instances/warehouse.scen plan.json -o plan.html
  aspmapf view random-32-32-20-random-1.scen paths.txt -k 50 -o plan.gif

A stored result records its number of agents, --motion and --at-goal; those are then the defaults.
An invalid plan is drawn too, with its first fault marked.

exit codes: 0 written, 2 bad input"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    parser.add_argument("plan", nargs="?", metavar="PLAN", help="a plan in any format that solve writes")
    forms = "a player (.html), a picture (.svg) or an animation (.gif)"
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help=forms)
    shared.add_options(parser, ["motion", "at_goal"])


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.formats.stored import StoredPlan
    from aspmapf.view.output import check_view_path, write_view

    check_view_path(arguments.output)
    if arguments.plan is None:
        instance, stored, rules = shared.load_instance(arguments), StoredPlan({}), Options()
    else:
        instance, stored, rules = shared.load_with_plan(arguments)
    shared.print_notes([*instance.notes, *stored.notes])
    fault = write_view(instance, stored.paths, arguments.output, motion=rules.motion, at_goal=rules.at_goal)
    if fault:
        shared.print_notes([f"the plan is invalid, and the view marks where: {fault}"])
    if fault and (count := len(stored.paths)) < len(instance.agents):
        shared.print_notes([f"if the plan is for the first {count} agents only, give -k {count}"])
    return 0
