"""`--dump-facts` and `--dump-ground`. The files grow with each shot, to serve a run that is cut short."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import clingo

from aspmapf.asp.session import Answer, Outcome, Session, Truth
from aspmapf.formats.files import check_writable, write_atomic
from aspmapf.model.errors import InputError
from aspmapf.rules.problem import Problem

_FACT = re.compile(r'(?:"(?:[^"\\]|\\.)*"|[^"])*?\)\.')
_Body = tuple[int | None, Sequence[tuple[int, int]]]  # the bound of a weight rule, and weighted literals


def begin_dumps(problem: Problem) -> None:
    """Start the files afresh. They are written even if the problem needs no solving."""
    assert problem.rules is not None
    facts, ground, terms = problem.options.dump_facts, problem.options.dump_ground, problem.rules.book.terms
    inputs = [*map(Path, problem.instance.source.values()), *problem.rules.files.paths]
    if facts:
        check_writable(facts, inputs)
        lines = ["% The instance.", *terms.vertex_facts(), *terms.edge_facts(), *terms.agent_facts()]
        write_atomic(facts, "\n".join(lines) + "\n")
    if ground:
        check_writable(ground, inputs + ([Path(facts)] if facts else []))
        write_atomic(ground, "% The ground program, shot by shot. __aux/1 is an atom without a name.\n")


class DumpingSession(Session):
    """Appends to the files of `begin_dumps`."""

    def __init__(self, facts_file: str | None, ground_file: str | None):
        super().__init__([])
        self._facts_file, self._ground_file = facts_file, ground_file
        self._rules = _Rules()
        if ground_file:
            self.control.register_observer(self._rules)

    def ground(self, facts: str, parts: Iterable[str]) -> None:
        parts = list(parts)
        heading = f"\n% Shot {self.next_shot} grounds {', '.join(parts)}.\n"
        lines = _FACT.sub(r"\g<0>\n", facts)
        _append(self._facts_file, f"{heading}#program shot_{self.next_shot}.\n{lines}")
        self._write_rules()
        _append(self._ground_file, heading)
        super().ground(facts, parts)
        self._write_rules()

    def solve(
        self, assumptions: Sequence[int], read: Callable[[Truth], Answer], conflicts: int | None = None
    ) -> Outcome[Answer]:
        self._write_rules()
        return super().solve(assumptions, read, conflicts)

    def _write_rules(self) -> None:
        if self._rules.pending:
            _append(self._ground_file, self._rules.take(self.control.symbolic_atoms))


class _Rules(clingo.Observer):
    def __init__(self) -> None:
        self.pending: list[tuple[bool, Sequence[int], _Body]] = []
        self._names: dict[int, str] = {}

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.pending.append((choice, head, (None, [(literal, 1) for literal in body])))

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        self.pending.append((choice, head, (lower_bound, body)))

    def take(self, atoms: clingo.SymbolicAtoms) -> str:
        self._names |= {atom.literal: str(atom.symbol) for atom in atoms if atom.literal not in self._names}
        pending, self.pending = self.pending, []
        return "".join(self._spell(*rule) for rule in pending)

    def _spell(self, choice: bool, atoms: Sequence[int], body: _Body) -> str:
        head, (bound, literals) = "; ".join(map(self._literal, atoms)), body
        head = f"{{ {head} }}" if choice else head
        if bound is None:
            text = ", ".join(self._literal(literal) for literal, _ in literals)
        else:
            items = (
                f"{weight},{i} : {self._literal(literal)}" for i, (literal, weight) in enumerate(literals)
            )
            text = f"{bound} <= #sum {{ {'; '.join(items)} }}"
        return f"{head}.\n" if head and not text else f"{head} :- {text or '#true'}.\n".lstrip()

    def _literal(self, literal: int) -> str:
        return "not " * (literal < 0) + self._names.get(abs(literal), f"__aux({abs(literal)})")


def _append(file: str | None, text: str) -> None:
    if file:
        try:
            with open(file, "a", encoding="utf-8") as stream:
                stream.write(text)
        except OSError as error:
            raise InputError(f"cannot write the file: {error.strerror}", file) from None
