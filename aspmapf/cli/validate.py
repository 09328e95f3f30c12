"""`aspmapf validate`."""

import argparse
import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from aspmapf.cli import arguments as shared

if TYPE_CHECKING:
    from aspmapf.formats.stored import StoredPlan
    from aspmapf.model.instance import Instance
    from aspmapf.model.validator import Fault

_EXAMPLES = """examples:
  aspmapf validate instances/warehouse.scen plan.json
  aspmapf validate random-32-32-20-random-1.scen paths.txt -k 50 --json

A stored result records its number of agents, --motion and --at-goal; those are then the defaults.

exit codes: 0 valid, 1 invalid, 2 bad input"""

_FORMAT_VERSION = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    shared.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan in any of the formats that solve writes")
    shared.add_options(parser, ["motion", "at_goal"])
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON, and nothing else")


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.model.validator import arrival, validate

    instance, stored, rules = shared.load_with_plan(arguments)
    arrivals = [arrival(path) for path in stored.paths.values()]
    costs = {"soc": sum(arrivals), "makespan": max(arrivals, default=0)}
    fault = validate(instance, stored.paths, motion=rules.motion, at_goal=rules.at_goal)
    notes = [*instance.notes, *stored.notes, *_count_hint(instance, stored)]
    shared.print_notes(notes)
    shown = dict.fromkeys(costs) if fault else costs
    fault = fault or _false_claim(stored, costs)
    if arguments.json:
        verdict = {
            "format_version": _FORMAT_VERSION,
            "valid": fault is None,
            "fault": fault and asdict(fault),
            "sum_of_costs": shown["soc"],
            "makespan": shown["makespan"],
            "agents": len(instance.agents),
            "motion": rules.motion,
            "at_goal": rules.at_goal,
            "notes": notes,
        }
        print(json.dumps(verdict))
    else:
        print(
            f"invalid: {fault}"
            if fault
            else f"valid: sum of costs {costs['soc']}, makespan {costs['makespan']}"
        )
    return 1 if fault else 0


def _false_claim(stored: "StoredPlan", costs: dict[str, int]) -> "Fault | None":
    from aspmapf.model.validator import Fault

    for key, objective, claimed in stored.claims:
        if claimed != costs[objective]:
            message = f"the file claims {key} {claimed}, but its paths give {costs[objective]}"
            return Fault("cost", (), None, None, message)
    return None


def _count_hint(instance: "Instance", stored: "StoredPlan") -> list[str]:
    count = len(stored.paths)
    if 0 < count < len(instance.agents) and stored.paths.keys() == {a.name for a in instance.agents[:count]}:
        return [
            f"the plan has only the first {count} of {len(instance.agents)} agents; -k {count} checks those"
        ]
    return []
