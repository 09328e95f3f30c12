"""`aspmapf validate`."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from aspmapf.cli import arguments as shared
from aspmapf.cli import recorded
from aspmapf.cli.terminal import print_notes, say
from aspmapf.model.options import JUDGING

if TYPE_CHECKING:
    from aspmapf.formats.parsed_plan import StoredPlan
    from aspmapf.model.fault import Fault
    from aspmapf.model.instance import Instance

_EXAMPLES = f"""examples:
  aspmapf validate instances/warehouse.scen plan.json
  aspmapf validate random-32-32-20-random-1.scen paths.txt -k 50 --json
  aspmapf validate instances/warehouse.scen plan.json --rules lp/examples/closed-cell.lp

{recorded.HELP}

exit codes: 0 valid, 1 invalid, 2 bad input"""

_FORMAT_VERSION = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan in any of the formats that solve writes")
    shared.add_options(parser, JUDGING)
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON, and nothing else")


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.checking import judge

    instance, stored, options = recorded.load_with_plan(arguments)
    fault, cost, unproven, remarks, arrivals = judge(instance, stored.paths, options, stored.headings)
    costs = {"soc": sum(arrivals), "makespan": max(arrivals, default=0)}
    costs["cost"] = costs[options.objective] if cost is None else cost
    notes = [*instance.notes, *stored.notes, *remarks, *_count_hint(instance, stored)]
    notes += _axes_hint(instance, stored) if fault else []
    print_notes(notes)
    shown = dict.fromkeys(costs) if fault else costs
    fault = fault or _false_claim(stored, costs)
    if arguments.json:
        verdict = {
            "format_version": _FORMAT_VERSION,
            "valid": fault is None,
            "fault": fault and asdict(fault),
            "checked_to": unproven.checked_to if unproven else None,
            "cost": shown["cost"],
            "sum_of_costs": shown["soc"],
            "makespan": shown["makespan"],
            "agents": len(instance.agents),
            **{name: getattr(options, name) for name in JUDGING if name != "encoding"},
            "notes": notes,
        }
        print(json.dumps(verdict))
    elif fault:
        say(f"invalid: {fault}")
    else:
        extent = f" as far as checked, to step {unproven.checked_to}" if unproven else ""
        weighted = f"cost {costs['cost']}, " * (costs["cost"] != costs[options.objective])
        print(f"valid{extent}: {weighted}sum of costs {costs['soc']}, makespan {costs['makespan']}")
    return 1 if fault else 0


def _false_claim(stored: "StoredPlan", costs: dict[str, int]) -> "Fault | None":
    from aspmapf.model.fault import Fault

    for key, measure, claimed in [*stored.claims, ("cost", "cost", stored.cost)]:
        if claimed not in (None, costs[measure]):
            message = f"the file claims {key} {claimed}, but its paths give {costs[measure]}"
            return Fault("cost", (), None, None, message)
    return None


def _count_hint(instance: "Instance", stored: "StoredPlan") -> list[str]:
    count = len(stored.paths)
    if 0 < count < len(instance.agents) and stored.paths.keys() == {a.name for a in instance.agents[:count]}:
        return [
            f"the plan has only the first {count} of {len(instance.agents)} agents; -k {count} checks those"
        ]
    return []


def _axes_hint(instance: "Instance", stored: "StoredPlan") -> list[str]:
    ends = [
        (agent[1:], (path[0], path[-1]))
        for agent in instance.agents
        if (path := stored.paths.get(agent.name))
    ]
    swapped = all(own == (first[::-1], last[::-1]) for own, (first, last) in ends)
    if instance.graph.grid is not None and swapped and any(own != found for own, found in ends):
        return ["the paths would start and end in the right places with x and y swapped"]
    return []
