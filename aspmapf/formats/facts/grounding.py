"""Ground a file of facts and rules, and return the facts of a schema.

Grounding cannot be interrupted and may never end, so it runs in a child that is watched and killed.
"""

import contextlib
import faulthandler
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple, cast

import clingo
import clingo.ast
import psutil
from clorm import Predicate

from aspmapf.formats.facts.plain_facts import Signature, read_plain
from aspmapf.formats.facts.screening import Messages, screen
from aspmapf.model import limits
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.reporter import Reporter
from aspmapf.runtime import machine
from aspmapf.runtime.child import PipeReporter
from aspmapf.runtime.worker import Worker, ready

Schema = Sequence[type[Predicate]]
Rows = list[tuple[str, ...]]  # each argument as ASP source
Facts = dict[type[Predicate], Rows]

_POLL_SECONDS = 0.02
_SECONDS_PER_FACT, _MEGABYTES_PER_FACT = 1e-4, 1e-3  # ample for handing a grounded fact over
_UNDEFINED = re.compile(r"atom does not occur in any rule head: (at|move)\(")


class Grounded(NamedTuple):
    rows: list[Rows]  # for each signature
    helpers: dict[Signature, int]  # those that the file keeps for itself, and a line that reads each


def read_facts(text: str, schema: Schema, yielding: Schema = ()) -> tuple[Facts, dict[Signature, int]]:
    """The facts of each predicate, and the file's own helpers. Whatever would have no effect is refused.

    A predicate in `yielding` that a rule reads is such a helper, and gives no facts.
    """
    predicates = [*schema, *yielding]
    signatures = [(predicate.meta.name, predicate.meta.arity) for predicate in predicates]
    plain = read_plain(text, signatures)
    rows, helpers = (plain, {}) if plain else ground_facts(text, signatures, signatures[len(schema) :])
    return dict(zip(predicates, rows, strict=True)), helpers


def ground_facts(
    text: str, signatures: Sequence[Signature], yielding: Collection[Signature] = ()
) -> Grounded:
    size = len(text) / machine.MEGABYTE
    budget = _Budget(
        limits.GROUNDING_SECONDS + limits.GROUNDING_SECONDS_PER_MB * size,
        limits.GROUNDING_MEGABYTES + limits.GROUNDING_MEGABYTES_PER_MB * size,
    )
    worker = Worker(partial(_work, text, signatures, yielding))
    try:
        return _watch(worker, budget)
    finally:
        worker.close()


@dataclass
class _Budget:
    seconds: float
    megabytes: float

    def check(self, worker: Worker) -> None:
        used = worker.added_bytes() / machine.MEGABYTE
        if _processor_seconds(worker.pid) > self.seconds:
            passed = f"the limit of {self.seconds:.0f} s"
        elif used > self.megabytes:
            passed = f"the limit of {self.megabytes:.0f} MB"
        else:
            return
        raise InputError(f"grounding the file passed {passed}; does a rule or a range go on without end?")


def _watch(worker: Worker, budget: _Budget) -> Grounded:
    while True:
        for message in worker.receive() if ready([worker], _POLL_SECONDS) else ():
            match message:
                case ("grounded", count):
                    budget.seconds += count * _SECONDS_PER_FACT
                    budget.megabytes += count * _MEGABYTES_PER_FACT
                case ("facts", facts):
                    return facts
                case ("refused", error):
                    raise error
                case ("out_of_memory",):
                    raise InputError("grounding the file ran out of memory")
                case ("crashed" | "failed" | "killed", cause):
                    raise InputError(f"clingo {cause} on this file; are its terms nested very deep?")
        budget.check(worker)


def _processor_seconds(pid: int) -> float:
    """Not wall clock, so that a busy machine does not refuse a good file."""
    with contextlib.suppress(psutil.Error):
        times = psutil.Process(pid).cpu_times()
        return times.user + times.system
    return 0.0


def _work(
    text: str, signatures: Sequence[Signature], yielding: Collection[Signature], reporter: Reporter
) -> None:
    pipe = cast(PipeReporter, reporter)
    faulthandler.disable()  # deep terms overflow the stack in clingo, and the parent says so
    with contextlib.suppress(ImportError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    control = _ground(text)
    most = limits.GROUNDED_FACTS + len(text)
    if len(control.symbolic_atoms) > most:
        raise InputError(f"the file grounds to more than the limit of {most:,} facts")
    pipe.send("grounded", len(control.symbolic_atoms))
    read_by_rules = cache(partial(_read_by_rules, text))
    _check_all_used(control, read_by_rules, signatures)
    present = [signature for signature in yielding if any(control.symbolic_atoms.by_signature(*signature))]
    helpers = {signature: read_by_rules()[signature] for signature in present if signature in read_by_rules()}
    rows = [[] if signature in helpers else _facts(control, signature) for signature in signatures]
    pipe.send("facts", Grounded(rows, helpers))


def _ground(text: str) -> clingo.Control:
    screen(text)
    messages = Messages()
    control = clingo.Control(logger=messages, message_limit=1000)
    messages.run(lambda: control.add(text))
    messages.run(control.ground)
    for error in messages.of(clingo.MessageCode.OperationUndefined):
        raise InputError(f"{error.cause}; put such a name in double quotes", line=error.line)
    for error in messages.of(clingo.MessageCode.AtomUndefined):
        if match := _UNDEFINED.match(error.cause):
            raise InputError(f"a rule about {match[1]} belongs in a file given with --rules", line=error.line)
    if not control.solve().satisfiable:
        raise InputError("the file's facts break one of its own constraints")
    return control


def _facts(control: clingo.Control, signature: Signature) -> Rows:
    facts = []
    for atom in control.symbolic_atoms.by_signature(*signature):
        symbol = atom.symbol
        if not atom.is_fact:
            raise InputError(f"{symbol} is not a fact: it depends on a choice")
        facts.append(tuple(map(str, symbol.arguments)))
    return facts


def _check_all_used(
    control: clingo.Control,
    read_by_rules: Callable[[], Collection[Signature]],
    signatures: Sequence[Signature],
) -> None:
    """A predicate outside the schema must feed a rule; otherwise it asks for something that is not done."""
    atoms = control.symbolic_atoms
    others = [
        ("" if positive else "-", name, arity)
        for name, arity, positive in atoms.signatures
        if not (positive and (name, arity) in signatures) and any(atoms.by_signature(name, arity, positive))
    ]
    known = dict(signatures)
    for sign, name, arity in others:
        if (name, arity) not in read_by_rules():
            listed = f"; known are {', '.join(f'{word}/{count}' for word, count in signatures)}"
            hint = listed if name in known else did_you_mean(name, known) or listed
            raise InputError(f"{sign}{name}/{arity} is not supported, and no rule uses it{hint}")


def _read_by_rules(text: str) -> dict[Signature, int]:
    """The predicates in the bodies and the conditions of the file's rules, each with its first line."""
    found: dict[Signature, int] = {}

    def visit(node: clingo.ast.AST, read: bool) -> None:
        if node.ast_type != clingo.ast.ASTType.SymbolicAtom:
            for key in node.child_keys:
                child = getattr(node, key)
                for item in [child] if isinstance(child, clingo.ast.AST) else child or ():
                    visit(item, read or key in ("body", "condition"))
        elif read:
            for atom in node.unpool():
                function = getattr(atom.symbol, "argument", atom.symbol)  # past a classical negation
                found.setdefault((function.name, len(function.arguments)), node.symbol.location.begin.line)

    def visit_rule(statement: clingo.ast.AST) -> None:
        if statement.ast_type == clingo.ast.ASTType.Rule and ":" in str(statement):
            visit(statement, read=False)

    if ":" in text:
        clingo.ast.parse_string(text, visit_rule, logger=Messages())
    return found
