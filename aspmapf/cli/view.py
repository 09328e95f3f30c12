"""`aspmapf view`."""

import argparse
from typing import TYPE_CHECKING

from aspmapf.cli import arguments as shared
from aspmapf.cli import recorded, streams
from aspmapf.cli.terminal import print_notes
from aspmapf.model.options import DEFAULTS, JUDGING, Options

if TYPE_CHECKING:
    from aspmapf.checking import Verdict
    from aspmapf.formats.parsed_plan import StoredPlan
    from aspmapf.model.instance import Instance
    from aspmapf.view.header import Outcome

_DECIDING = ("motion", "at_goal", "assign", "turns", "robust", "max_steps")  # beside rules and edits
_EXAMPLES = f"""examples:
  aspmapf view instances/warehouse.scen -o map.svg
  aspmapf view instances/warehouse.scen plan.json -o plan.html
  aspmapf view random-32-32-20-random-1.scen paths.txt -k 50 -o plan.gif
  aspmapf view floor.map plan.txt -o plan.html       # starts and goals from the plan

{recorded.HELP}
An invalid plan is drawn too, with its first fault marked.

exit codes: 0 written, 2 bad input"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    parser.add_argument("plan", nargs="?", metavar="PLAN", help="a plan in any format that solve writes")
    forms = "a player (.html), a picture (.svg) or an animation (.gif)"
    streams.add_outputs(parser, forms, ("html", "svg", "gif"))
    shared.add_options(parser, JUDGING)


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.checking import Verdict, judge
    from aspmapf.formats.parsed_plan import StoredPlan
    from aspmapf.view.output import check_view_path, write_scene
    from aspmapf.view.scene import Scene

    for path in (outputs := streams.outputs(arguments)):
        check_view_path(path)
    if arguments.plan is None:
        instance, stored, options = (
            _instance_or_bare_map(arguments),
            StoredPlan({}),
            shared.read_options(arguments),
        )
    else:
        instance, stored, options = recorded.load_with_plan(arguments)
    print_notes([*instance.notes, *stored.notes])
    verdict = judge(instance, stored.paths, options, stored.headings) if stored.paths else Verdict()
    print_notes(verdict.notes)
    claim = _claim(stored, options, verdict)
    scene = Scene(instance, stored.paths, options, headings=stored.headings, outcome=claim, verdict=verdict)
    for path in outputs:
        write_scene(scene, path)
    if scene.note:
        print_notes([scene.note])
    if scene.fault:
        print_notes([f"the plan is invalid, and the view marks where: {scene.fault}"])
    if scene.fault and (count := len(stored.paths)) < len(instance.agents):
        print_notes([f"if the plan is for the first {count} agents only, give -k {count}"])
    return 0


def _instance_or_bare_map(arguments: argparse.Namespace) -> "Instance":
    from aspmapf.formats.instances import load_instance_or_map
    from aspmapf.model.instance import Instance

    found = load_instance_or_map(arguments.instance, arguments.map, arguments.agents)
    return found if isinstance(found, Instance) else Instance(found, [], source={"file": arguments.instance})


def _claim(stored: "StoredPlan", options: Options, verdict: "Verdict") -> "Outcome | None":
    """The file's status, if it speaks of this plan under these settings."""
    from aspmapf.view.header import Outcome

    if stored.status not in ("optimal", "feasible") or not verdict.arrivals:
        return None
    for name in _DECIDING:
        if getattr(options, name) != (DEFAULTS[name] if (own := getattr(stored, name)) is None else own):
            return None
    plain = (sum if options.objective == "soc" else max)(verdict.arrivals)
    # Under other rules or edits than its own, a stored plan has no cost.
    if stored.cost != (plain if verdict.cost is None else verdict.cost):
        return None
    return Outcome(stored.status, stored.cost, stored.lower_bound, is_stored=True)
