"""For `validate` and `view`: what a plan's file records stands in for a flag that is not given."""

import argparse
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from aspmapf.model.options import DEFAULTS, JUDGING, SPECS, Options, flag
from aspmapf.model.rule_text import RuleText, by_name

if TYPE_CHECKING:
    from aspmapf.formats.parsed_plan import StoredPlan
    from aspmapf.model.instance import Instance

HELP = """A stored result records its number of agents, --motion, --at-goal, --assign, --turns, --robust,
--max-steps, --rules, --encodings and --encoding; those are then the defaults."""

_PROGRAMS = ("rules", "encodings")
_TASKS = ("assign", "turns", "robust")


def load_with_plan(arguments: argparse.Namespace) -> tuple["Instance", "StoredPlan", Options]:
    """The instance, the plan, and the options to judge it by."""
    instance, stored = _read_both(arguments)
    words = []
    if arguments.agents is None and stored.agents is not None and stored.agents < len(instance.agents):
        instance = instance.first(stored.agents)
        words.append(f"-k {stored.agents}")
    given = {name: getattr(arguments, name) for name in JUDGING if name in arguments}
    recorded, gone = _recorded(stored, os.path.dirname(arguments.plan))
    if missing := [path for name in _PROGRAMS if name not in given for path in gone[name]]:
        recorded = {name: value for name, value in recorded.items() if name not in _PROGRAMS}
        rest = "the stock rules" + " and those given here" * any(name in given for name in _PROGRAMS)
        lost = f"the plan was made with {', '.join(missing)}, which cannot be found"
        stored.notes.append(f"{lost}; only {rest} are checked")
    if recorded.get("encoding") == "shift-graph" and (recorded | given).get("rules"):
        del recorded["encoding"]  # it takes no rules, and its plans are those of any other
    if not recorded.get("encodings") and (instance.task_kinds or any(map(given.get, _TASKS))):
        recorded.pop(
            "encoding", None
        )  # only the default takes tasks, and the stock ones all have the same plans
    words += [_as_typed(name, value) for name, value in recorded.items() if name not in given]
    if words:
        stored.notes.insert(0, f"using {' '.join(words)}, as the plan's file records")
    options = Options.of(objective=stored.objective or DEFAULTS["objective"], **(recorded | given))
    if any(gone.values()) or _real(options.rules, options.encodings) != _real(*map(recorded.get, _PROGRAMS)):
        stored.forget_programs()
    if stored.headings and not options.turns:
        stored.notes.append("the plan has headings, which are checked only with --turns")
    return instance, stored, options


def _read_both(arguments: argparse.Namespace) -> tuple["Instance", "StoredPlan"]:
    from aspmapf.formats.instances import load_instance_or_map
    from aspmapf.formats.plans import read_on_map, read_stored
    from aspmapf.model.instance import Instance

    found = load_instance_or_map(arguments.instance, arguments.map, arguments.agents)
    if isinstance(found, Instance):
        return found, read_stored(arguments.plan, found)
    instance, stored = read_on_map(arguments.plan, found, arguments.instance)
    if arguments.agents is not None:
        instance = instance.first(arguments.agents)
        stored.paths = {agent.name: stored.paths[agent.name] for agent in instance.agents}
    return instance, stored


def _as_typed(name: str, value: Any) -> str:
    if SPECS[name].kind == "flag":
        return flag(name)
    return " ".join(
        f"{flag(name)} {each}" for each in (by_name(value) if SPECS[name].kind == "paths" else [value])
    )


def _recorded(stored: "StoredPlan", folder: str) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """The settings that are not defaults, and for each option the paths that lead nowhere."""
    settings = {name: getattr(stored, name) for name in JUDGING}
    rules = [
        (each, True) if isinstance(each, RuleText) else _find(each, folder, os.path.isfile)
        for each in stored.rules
    ]
    copies = [_find(path, folder, os.path.isdir) for path in filter(None, [stored.encodings])]
    settings |= {"rules": tuple(path for path, _ in rules), "encodings": copies[0][0] if copies else None}
    gone = {
        name: [path for path, found in paths if not found]
        for name, paths in zip(_PROGRAMS, (rules, copies), strict=True)
    }
    return {name: value for name, value in settings.items() if value not in (None, DEFAULTS[name])}, gone


def _find(path: str, folder: str, exists: Callable[[str], bool]) -> tuple[str, bool]:
    """From the working folder, and then from the plan's."""
    found = next(filter(exists, [path, os.path.join(folder, path)]), None)
    return found or path, found is not None


def _real(rules: Sequence[str] | None, encodings: str | None) -> tuple[set[str], str | None]:
    return set(map(os.path.realpath, rules or ())), encodings and os.path.realpath(encodings)
