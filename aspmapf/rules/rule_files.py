"""Reads the files of a run under `--rules` or an edited model."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path

from aspmapf.asp.programs import is_conflict
from aspmapf.asp.statements import Statement, read_statements
from aspmapf.formats.files import read_text
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance, task_states
from aspmapf.model.options import TAKES, Options
from aspmapf.model.pools import Pool
from aspmapf.model.rule_text import RuleText, by_name
from aspmapf.model.table_size import check_table_size
from aspmapf.model.validator import Paths, to_arrival
from aspmapf.rules.edits import VIEW, Edits, StockFile
from aspmapf.rules.fingerprints import STOCK, folder_of, is_stock, is_unchanged, model_files
from aspmapf.rules.following.journeys import journeys
from aspmapf.rules.following.memories import Memory, Mode, StepNumbers, declared
from aspmapf.rules.rulebook import Rulebook
from aspmapf.rules.tasks.task_rules import TaskRules
from aspmapf.search.distances import Distances
from aspmapf.search.links import Links
from aspmapf.search.state_graph import Journey, StateGraph

_PARKED, _VERTEX = "conflicts/parked.lp", "conflicts/vertex.lp"


def read_rules(rules: Iterable[str]) -> list[Statement]:
    """Each is the path of a file, or a `RuleText`."""
    named = {Path(name): each for name, each in by_name(rules).items()}
    texts = {name: "\n".join(each.splitlines()) for name, each in named.items() if isinstance(each, RuleText)}
    return read_statements(named, lambda file: texts[file] if file in texts else read_text(file))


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
        rules = read_rules(options.rules)
        self.paths = {statement.file for statement in (*edits.kept, *edits.added, *rules)}
        self.paths |= {*model_files(options).values(), *map(Path, by_name(options.rules))}
        self.edited = bool(edits.added or edits.shrunk)
        # With every stock conflict in force, each plan is a plan under the stock conflicts too.
        self.changed_conflicts = sorted(name for name in edits.shrunk if is_conflict(name))
        self.keeps_conflicts = not self.changed_conflicts
        if options.encoding == "shift" and _VERTEX in edits.shrunk:
            cause = "--encoding shift moves all who are on a vertex alike, so it needs this rule as it is"
            raise InputError(f"{cause}; the other encodings do not", folder_of(options) / _VERTEX)
        if rules and _PARKED in edits.shrunk:
            note(f"the rule of {_PARKED} is changed or gone, so --rules see an agent only until it arrives")
        parks = options.at_goal == "stay" and _PARKED not in edits.shrunk
        self.tasks = TaskRules(instance, options, not is_stock(options), note)
        self.paths |= {*self.tasks.files.values(), *(item.file for item in self.tasks.rule_set.statements)}
        self.book = Rulebook(self.tasks, edits, rules, parks, options, note)
        self.instance, self.no_waiting = instance, frozenset[int]()
        if (steps := self.book.steps) is not None:
            waits = {source for source, target in steps if source == target}
            self.no_waiting = frozenset(range(instance.graph.size)) - waits
            graph = instance.graph.with_edges(
                [source for source, _ in steps], [target for _, target in steps]
            )
            self.instance = instance.part(graph, range(len(instance.agents)))
        if self.book.has_costs and options.method != "core":
            (cost, *_) = (
                rule for key in sorted(self.book.added.costs) for rule in self.book.added.defining[key]
            )
            raise cost.statement.refusal(
                f"--strategy {options.method} does not take #minimize or :~; core does"
            )
        self.book.complete(lambda: self.dist)
        self.weights = [1] * len(instance.agents)
        if options.objective == "soc":
            self.weights = self.book.weights(str(folder_of(options) / "objectives" / "soc.lp"))

    @property
    def is_judge(self) -> bool:
        """Whether a plan may be valid that the stock rules reject."""
        return self.edited or bool(self.tasks.edited)

    @cached_property
    def plain(self) -> StateGraph:
        return StateGraph.of(Links.of(self.instance.graph), sorted(self.no_waiting))

    @cached_property
    def distances(self) -> Distances:
        """Along the edited steps and with the tasks, whatever the constraints shut."""
        return self.multiplied(self.instance, self.plain, StepNumbers(self.instance.graph))[0]

    @cached_property
    def dist(self) -> list[int]:
        """For dist/2. Where no rule reads that, it ignores the tasks, whose tables may be large."""
        if self.book.reads_distances or not self.tasks.files:
            return self.distances.dist
        ends = zip(self.instance.starts, self.tasks.goals, strict=True)
        return Distances(self.instance, self.plain, [Journey(self.plain, *each) for each in ends]).dist

    def multiplied(
        self,
        instance: Instance,
        plain: StateGraph,
        steps: StepNumbers,
        others: Sequence[dict[Memory, Sequence[Mode]]] = (),
        goals: Sequence[int | Pool] = (),
    ) -> tuple[Distances, list[Memory]]:
        """With each agent's tasks and these other memories; and those of them that pass the size limit."""
        tasks, memories = self.tasks, [dict[Memory, Sequence[Mode]]() for _ in instance.agents]
        check_table_size(instance, self.options)
        size = task_states(instance, self.options)
        for agent, memory, firsts in (
            declared(tasks.rule_set, [], tasks.names, steps, True) if tasks.has_memories else ()
        ):
            memories[agent][memory] = firsts
        for own, more in zip(memories, others, strict=False):
            own |= more
        found, left_out = journeys(
            instance, plain, memories, steps, goals or tasks.goals, size, bool(tasks.edited)
        )
        return Distances(instance, plain, found), left_out

    def to_arrival(self, paths: Paths) -> list[list[int]]:
        """Each path up to its arrival, as the task files have it."""
        if not (self.tasks.edited and self.tasks.has_memories or "stops" in self.tasks.edited):
            return [list(map(int, path)) for path in to_arrival(self.instance, paths)]
        lengths = (self.distances.arrival(agent, path) + 1 for agent, path in enumerate(paths))
        pairs = zip(paths, lengths, strict=True)
        return [[int(path[min(time, len(path) - 1)]) for time in range(length)] for path, length in pairs]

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
