"""What rules and edits plainly do to the map, for a view: the places that they close, and the steps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from aspmapf.model import limits
from aspmapf.model.errors import InputError
from aspmapf.model.graph import IntArray
from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.rules.fingerprints import edited_files

if TYPE_CHECKING:
    from aspmapf.rules.rule_files import RuleFiles

KNOWN_STEPS = 256  # a rule's closed times are read at least this far
_MOST_SECONDS = 20


class Shut(NamedTuple):
    """Nobody may be on these vertices from the first of the times on, up to the second, and so forth."""

    vertices: Sequence[int]
    times: Sequence[int]
    cause: str


class MapChanges(NamedTuple):
    closed: Sequence[Shut] = ()
    edges: tuple[IntArray, IntArray] | None = None  # the sources and targets, if an edit changes them
    note: str | None = None  # what is left out


def map_changes(instance: Instance, options: Options) -> MapChanges:
    """In a worker, since grounding a bad rule may never end. Raises `InputError` for a file at fault."""
    if not options.rules and not edited_files(instance, options):
        return MapChanges()
    from aspmapf.runtime.isolated_call import run_isolated

    try:
        return run_isolated(partial(_read, instance, options), limits.CHECK_MEGABYTES, _MOST_SECONDS)
    except (MemoryError, TimeoutError, RuntimeError):
        return unread("reading them took too much time or memory")


def unread(why: str | InputError) -> MapChanges:
    return MapChanges(note=f"places that the rules close are not drawn: {why}")


def _read(instance: Instance, options: Options) -> MapChanges:
    from aspmapf.rules.rule_files import RuleFiles

    files = RuleFiles(instance, options, lambda note: None)
    closed, note = _closed_by_constraints(files)
    if (graph := files.instance.graph) is instance.graph:
        return MapChanges(closed, None, note)
    return MapChanges([*closed, *_cut_off(instance, graph.targets)], (graph.sources, graph.targets), note)


def _closed_by_constraints(files: "RuleFiles") -> tuple[list[Shut], str | None]:
    from aspmapf.rules.following.plain_constraints import read_plainly
    from aspmapf.search.timetable import ANY, STANDING

    barred: dict[tuple[int, Sequence[int], str], set[int]] = defaultdict(set)
    is_partial = False
    for rule, closure in read_plainly(files).closures:
        if files.tasks.closures and rule.file == files.tasks.files["closed"]:
            continue  # the instance's own
        if closure.source == STANDING and closure.vertex != ANY:
            barred[closure.vertex, closure.times, f"{rule.file.name}, line {rule.line}"].add(closure.agent)
        else:
            is_partial = True
    groups = defaultdict(list)
    for (vertex, times, cause), agents in barred.items():
        if ANY in agents or len(agents) == len(files.instance.agents):
            groups[times, cause].append(vertex)
        else:
            is_partial = True
    note = "what the rules close only to some agents or moves is not drawn" if is_partial else None
    return [Shut(vertices, *key) for key, vertices in groups.items()], note


def _cut_off(instance: Instance, targets: IntArray) -> Iterator[Shut]:
    """The vertices that have lost every step into them."""
    lost = np.setdiff1d(instance.graph.targets, np.r_[targets, instance.starts])
    if len(lost):
        yield Shut(lost.tolist(), (0,), "the edit of step/2")
