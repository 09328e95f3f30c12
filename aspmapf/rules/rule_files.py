"""Reads the files of a run under `--rules` or an edited model."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from aspmapf.asp.statements import read_statements
from aspmapf.formats.files import read_text
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.options import TAKES, Options
from aspmapf.rules.edits import VIEW, Edits, StockFile
from aspmapf.rules.fingerprints import STOCK, folder_of, is_unchanged, model_files
from aspmapf.rules.rulebook import Rulebook
from aspmapf.search.distances import Distances
from aspmapf.search.links import Links
from aspmapf.search.state_graph import StateGraph

_PARKED, _VERTEX = "conflicts/parked.lp", "conflicts/vertex.lp"


class RuleFiles:
    """The rules files and the copy of `lp/` that the options name, as read from disk.

    `instance` has the edited steps for edges, and `no_waiting` the vertices that have lost their wait.
    """

    def __init__(self, instance: Instance, options: Options, note: Callable[[str], None]):
        self.options = options
        self.edited_files = [
            name for name, path in model_files(options).items() if not is_unchanged(name, path)
        ]
        edits = self._read_edits()
        rules = read_statements(map(Path, options.rules), read_text)
        self.paths = {statement.file for statement in (*edits.kept, *edits.added, *rules)}
        self.paths |= {*model_files(options).values(), *map(Path, options.rules)}
        self.edited = bool(edits.added or edits.shrunk)
        # With every stock conflict in force, each plan is a plan under the stock conflicts too.
        self.changed_conflicts = sorted(name for name in edits.shrunk if name.startswith("conflicts/"))
        self.keeps_conflicts = not self.changed_conflicts
        if options.encoding == "shift" and _VERTEX in edits.shrunk:
            cause = "--encoding shift moves all who are on a vertex alike, so it needs this rule as it is"
            raise InputError(f"{cause}; the other encodings do not", folder_of(options) / _VERTEX)
        if rules and _PARKED in edits.shrunk:
            note(f"the rule of {_PARKED} is changed or gone, so --rules see an agent only until it arrives")
        parks = options.at_goal == "stay" and _PARKED not in edits.shrunk
        self.book = Rulebook(instance, edits, rules, parks, options.max_steps, note)
        self.instance, self.no_waiting = instance, frozenset[int]()
        if (steps := self.book.steps) is not None:
            waits = {source for source, target in steps if source == target}
            self.no_waiting = frozenset(range(instance.graph.size)) - waits
            graph = instance.graph.with_edges(
                [source for source, _ in steps], [target for _, target in steps]
            )
            self.instance = Instance(graph, instance.agents)
        if self.book.has_costs and options.method != "core":
            (cost, *_) = (
                rule
                for key in sorted(self.book.rule_sets[1].costs)
                for rule in self.book.rule_sets[1].defining[key]
            )
            raise cost.statement.refusal(
                f"--strategy {options.method} does not take #minimize or :~; core does"
            )
        self.book.complete(lambda: self.distances.dist)
        self.weights = [1] * len(instance.agents)
        if options.objective == "soc":
            self.weights = self.book.weights(str(folder_of(options) / "objectives" / "soc.lp"))

    @cached_property
    def distances(self) -> Distances:
        """Along the edited steps, whatever the constraints shut."""
        return Distances(self.instance, StateGraph.of(Links.of(self.instance.graph), sorted(self.no_waiting)))

    def _read_edits(self) -> Edits:
        options, files = self.options, model_files(self.options)
        if self.edited_files and "encodings" not in TAKES[options.method]:
            cause = f"the file is edited, and --strategy {options.method} knows only the stock rules"
            raise InputError(cause, files[self.edited_files[0]])
        files[VIEW] = folder_of(options) / VIEW
        # A conflict is dropped by deleting its file, as by emptying it.
        present = [path for name, path in files.items() if not name.startswith("conflicts/") or path.exists()]
        stock = {
            name: StockFile(path, STOCK[name].statements) for name, path in files.items() if name in STOCK
        }
        return Edits(read_statements(present, read_text), stock, options.max_steps)
