"""A run under `--rules` or an edited model: its steps, weights and proofs, and the check of its plans."""

from pathlib import Path

from aspmapf.asp.edits import VIEW, Edits, StockFile
from aspmapf.asp.judge import Breach
from aspmapf.asp.rulebook import Rulebook
from aspmapf.asp.source import read_statements
from aspmapf.asp.view import obeys_kept_rules
from aspmapf.formats.files import check_writable, read_text, write_atomic
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance
from aspmapf.model.options import TAKES, Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths, arrival
from aspmapf.search import proofs
from aspmapf.search.distances import Distances
from aspmapf.strategies.restrictions import Restrictions
from aspmapf.strategies.stock import STOCK, folder_of, is_unchanged, model_files

NO_PLAN = "the rules allow no plan, however late the agents arrive"


class CustomRules:
    def __init__(self, instance: Instance, options: Options, report: Reporter):
        self.options = options
        edits = _read_edits(options, report)
        rules = read_statements(map(Path, options.rules), read_text)
        self.files = {statement.file for statement in (*edits.kept, *edits.added, *rules)}
        self.files |= {*model_files(options).values(), *map(Path, options.rules)}
        self.edited = bool(edits.added or edits.shrunk)
        dropped = {name for name in edits.shrunk if name.startswith("conflicts/")}
        # With every stock conflict in force, each plan is a plan under the stock conflicts too.
        self.keeps_conflicts = not dropped
        parks = options.at_goal == "stay" and "conflicts/parked.lp" not in dropped
        self.book = Rulebook(instance, edits, rules, parks, report.note)
        self._begin_dumps(instance)
        self.no_waiting = frozenset[int]()
        self.distances = Distances(self._along_edited_steps(instance))
        self.book.complete(self.distances.dist)
        self.weights = [1] * len(instance.agents)
        if options.objective == "soc":
            self.weights = self.book.weights(str(folder_of(options) / "objectives" / "soc.lp"))
        self.restrictions = Restrictions(self.book, self.distances)
        self.distances = self.restrictions.distances

    @property
    def can_route(self) -> bool:
        """Whether the searches in Python, which know the stock conflicts and waits, may find paths.

        Not for a dump, which would then lack the rules about most agents.
        """
        return self.keeps_conflicts and not self.no_waiting and not self.options.dump_ground

    def evident_reason(self) -> str | None:
        stays = self.keeps_conflicts and self.options.at_goal == "stay"
        return self.restrictions.reason or (proofs.shared_goal(self.distances.instance) if stays else None)

    def breach(self, paths: Paths) -> Breach | None:
        return self.book.judge.breach(_trimmed(paths))

    def deliver(self, paths: Paths, report: Reporter) -> None:
        """Report a plan that the rules accept. Under an edit, they and not the validator judge it."""
        plan = _trimmed(paths)
        if breach := self.book.judge.confirm(plan):
            raise breach.rule.refusal("this rule is refused: the solver could not make its plan obey it")
        if not self.edited:
            return report.plan(plan)
        if not obeys_kept_rules(self.book, plan, self.distances.dist):
            raise AssertionError("the plan breaks the edited model")
        costs = [weight * (len(path) - 1) for weight, path in zip(self.weights, plan, strict=True)]
        report.plan(plan, sum(costs) if self.options.objective == "soc" else max(costs))

    def _begin_dumps(self, instance: Instance) -> None:
        facts, ground, terms = self.options.dump_facts, self.options.dump_ground, self.book.terms
        inputs = [*map(Path, instance.source.values()), *self.files]
        if facts:
            check_writable(facts, inputs)
            lines = ["% The instance.", *terms.graph_facts(), *terms.agent_facts()]
            write_atomic(facts, "\n".join(lines) + "\n")
        if ground:
            check_writable(ground, inputs + ([Path(facts)] if facts else []))
            write_atomic(ground, "% The ground program, shot by shot. __aux/1 is an atom without a name.\n")

    def _along_edited_steps(self, instance: Instance) -> Instance:
        if (steps := self.book.steps()) is None:
            return instance
        waits = {source for source, target in steps if source == target}
        self.no_waiting = frozenset(range(instance.graph.size)) - waits
        graph = instance.graph.with_edges([source for source, _ in steps], [target for _, target in steps])
        return Instance(graph, instance.agents)


def _read_edits(options: Options, report: Reporter) -> Edits:
    files = model_files(options)
    edited = [name for name, path in files.items() if not is_unchanged(name, path)]
    if edited and "encodings" not in TAKES[options.method]:
        cause = f"the file is edited, and --strategy {options.method} knows only the stock rules"
        raise InputError(cause, files[edited[0]])
    files[VIEW] = folder_of(options) / VIEW
    # A conflict is dropped by deleting its file, as by emptying it.
    gone = {name for name, path in files.items() if name.startswith("conflicts/") and not path.exists()}
    statements = read_statements((path for name, path in files.items() if name not in gone), read_text)
    edits = Edits(
        statements, {name: StockFile(path, STOCK[name][1]) for name, path in files.items() if name in STOCK}
    )
    if edited:
        listed = ", ".join(f"{name} (missing)" if name in gone else name for name in edited)
        report.note(f"solving under the edits to {listed}, without the shortcuts that they could break")
    return edits


def _trimmed(paths: Paths) -> list[list[int]]:
    return [[int(vertex) for vertex in path[: arrival(path) + 1]] for path in paths]
