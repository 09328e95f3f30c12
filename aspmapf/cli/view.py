"""`aspmapf view`."""

import argparse

from aspmapf.cli import arguments as shared
from aspmapf.cli import recorded

_EXAMPLES = f"""examples:
  aspmapf view instances/warehouse.scen -o map.svg
  aspmapf view instances/warehouse.scen plan.json -o plan.html
  aspmapf view random-32-32-20-random-1.scen paths.txt -k 50 -o plan.gif

{recorded.HELP}
An invalid plan is drawn too, with its first fault marked.

exit codes: 0 written, 2 bad input"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    parser.add_argument("plan", nargs="?", metavar="PLAN", help="a plan in any format that solve writes")
    forms = "a player (.html), a picture (.svg) or an animation (.gif)"
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help=forms)
    shared.add_options(parser, recorded.JUDGING)


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.checking import Verdict, judge
    from aspmapf.formats.parsed_plan import StoredPlan
    from aspmapf.view.output import check_view_path, write_view

    check_view_path(arguments.output)
    if arguments.plan is None:
        instance, stored, options = (
            shared.load_instance(arguments),
            StoredPlan({}),
            shared.read_options(arguments),
        )
    else:
        instance, stored, options = recorded.load_with_plan(arguments)
    shared.print_notes([*instance.notes, *stored.notes])
    verdict = judge(instance, stored.paths, options) if stored.paths else Verdict()
    shared.print_notes(verdict.notes)
    fault = write_view(instance, stored.paths, arguments.output, at_goal=options.at_goal, verdict=verdict)
    if fault:
        shared.print_notes([f"the plan is invalid, and the view marks where: {fault}"])
    if fault and (count := len(stored.paths)) < len(instance.agents):
        shared.print_notes([f"if the plan is for the first {count} agents only, give -k {count}"])
    return 0
