"""Ground a file of facts and rules, and return the facts of a schema.

Grounding cannot be interrupted and may never end, so it runs in a child that is watched and killed.
"""

import contextlib
import os
import re
import select
from collections.abc import Sequence
from functools import partial
from typing import Any, cast

import clingo
import clingo.ast
import psutil
from clorm import Predicate

from aspmapf.asp.fact_screen import Messages, screen
from aspmapf.model import limits
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.reporter import Reporter
from aspmapf.runtime import machine
from aspmapf.runtime.worker import PipeReporter, Worker

Schema = Sequence[type[Predicate]]
Facts = dict[type[Predicate], list[tuple[str, ...]]]  # each argument as ASP source

_POLL_SECONDS = 0.02
_UNDEFINED = re.compile(r"atom does not occur in any rule head: (at|move)\(")


def read_facts(text: str, schema: Schema) -> Facts:
    """The facts of each predicate, in the file's order. Whatever would have no effect is refused."""
    worker = Worker(partial(_work, text, schema))
    try:
        return dict(zip(schema, _watch(worker, len(text) / machine.MEGABYTE), strict=True))
    finally:
        worker.close()


def _watch(worker: Worker, file_megabytes: float) -> list[list[tuple[str, ...]]]:
    seconds = limits.GROUNDING_SECONDS + limits.GROUNDING_SECONDS_PER_MB * file_megabytes
    megabytes = limits.GROUNDING_MEGABYTES + limits.GROUNDING_MEGABYTES_PER_MB * file_megabytes
    inherited, grounding = machine.resident_bytes([os.getpid()]), True
    poll = select.poll()
    poll.register(worker, select.POLLIN)
    while True:
        for message in worker.receive() if poll.poll(_POLL_SECONDS * 1000) else ():
            match message:
                case ("grounded",):
                    grounding = False
                case ("facts", facts):
                    return facts
                case ("refused", error):
                    raise error
                case ("out_of_memory",):
                    raise InputError("grounding the file ran out of memory")
                case ("crashed", cause):
                    raise InputError(f"clingo {cause} on this file; are its terms nested very deep?")
        endless = "; does a rule or a range go on without end?"
        if grounding and _processor_seconds(worker.pid) > seconds:
            raise InputError(f"grounding the file passed the limit of {seconds:.0f} s{endless}")
        if grounding and machine.resident_bytes([worker.pid]) - inherited > megabytes * machine.MEGABYTE:
            raise InputError(f"grounding the file passed the limit of {megabytes:.0f} MB{endless}")


def _processor_seconds(pid: int) -> float:
    """Not wall clock, so that a busy machine does not refuse a good file."""
    with contextlib.suppress(psutil.Error):
        times = psutil.Process(pid).cpu_times()
        return times.user + times.system
    return 0.0


def _work(text: str, schema: Schema, reporter: Reporter) -> None:
    pipe = cast(PipeReporter, reporter)
    control = _ground(text)
    most = limits.GROUNDED_FACTS + len(text)
    if len(control.symbolic_atoms) > most:
        raise InputError(f"the file grounds to more than the limit of {most:,} facts")
    pipe.send("grounded")
    _check_all_used(control, text, schema)
    pipe.send("facts", [_facts(control, predicate) for predicate in schema])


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


def _facts(control: clingo.Control, predicate: type[Predicate]) -> list[tuple[str, ...]]:
    facts = []
    for atom in control.symbolic_atoms.by_signature(predicate.meta.name, predicate.meta.arity):
        symbol = atom.symbol
        if not atom.is_fact:
            raise InputError(f"{symbol} is not a fact: it depends on a choice")
        facts.append(tuple(map(str, symbol.arguments)))
    return facts


def _check_all_used(control: clingo.Control, text: str, schema: Schema) -> None:
    """A predicate outside the schema must feed a rule; otherwise it asks for something that is not done."""
    known = [f"{predicate.meta.name}/{predicate.meta.arity}" for predicate in schema]
    atoms = control.symbolic_atoms
    others = {
        f"{'' if positive else '-'}{name}/{arity}": name
        for name, arity, positive in atoms.signatures
        if any(True for _ in atoms.by_signature(name, arity, positive))
    }
    others = {signature: name for signature, name in others.items() if signature not in known}
    used = _names_in_conditions(text) if others else set()
    for signature, name in others.items():
        if name not in used:
            hint = did_you_mean(signature, known) or f"; known are {', '.join(known)}"
            raise InputError(f"{signature} is not supported, and no rule uses it{hint}")


def _names_in_conditions(text: str) -> set[str]:
    names: set[str] = set()

    def collect(statement: Any) -> None:
        names.update(re.findall(r"[\w']+", str(statement).partition(":")[2]))

    if ":" in text:
        clingo.ast.parse_string(text, collect, logger=Messages())
    return names
