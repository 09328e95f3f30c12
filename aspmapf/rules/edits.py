"""Sorts an edited model into the stock statements that it keeps, and the rules that it adds.

The stock statements are known to grow soundly, shot by shot, so they are grounded as they stand. All
others are grounded like a `--rules` file, which is sound whatever they say and whichever part they are in.
So is a stock rule that has lost the twin with which it was complete.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from clingo.ast import AST, ASTType, Sign

from aspmapf.asp.programs import is_conflict
from aspmapf.asp.statements import Statement
from aspmapf.model.errors import InputError
from aspmapf.rules.renaming import renamed
from aspmapf.rules.rule_set import RuleSet, check_supported, rules_of
from aspmapf.rules.syntax.atoms import (
    AT,
    LATE,
    MOVE,
    Rule,
    atom_of,
    is_comparison,
    label,
    occurrences,
    variable,
    variables,
    walk,
)
from aspmapf.rules.syntax.rewriting import parse_rule, spell_rule
from aspmapf.rules.vocabulary import EDGE

STEP, DIST, WEIGHT, PAYS = ("step", 2), ("dist", 2), ("weight", 2), ("__pays", 2)
VIEW = "view.lp"  # read only under --rules or an edit

_REACH, _DELAY, _PENALTY = ("reach", 4), ("delay", 3), ("penalty", 3)
ROBUST_STEPS = ("robust_steps", 1)
_GIVEN = {("agent", 1), ("vertex", 1), ("start", 2), ("goal", 2), DIST}
_INPUTS = {_REACH, _DELAY, _PENALTY, ("window", 5), ("allowed", 3), ("budget", 2), ("pending", 4)}
_PARTS = {("base", 0), ("grow", 1), ("delays", 1), ("ask", 1)}
_READ_BY_PYTHON = ("base.lp", "objectives/soc.lp")  # for the steps and the weights
_WHAT_CAN_CHANGE = "change step/2, weight/2 or the conflicts, or add a constraint (see README.md in lp/)"


class StockFile(NamedTuple):
    path: Path  # of the user's copy
    fingerprints: list[str]


class Edits:
    """`stock` has the files that the options select, by name."""

    def __init__(self, statements: list[Statement], stock: Mapping[str, StockFile], max_steps: int | None):
        statements = renamed(statements, {*_GIVEN, EDGE, AT, MOVE})
        prints = {statement: statement.fingerprint for statement in statements}
        home = {fingerprint: name for name, file in stock.items() for fingerprint in file.fingerprints}
        present = set(prints.values())
        self.shrunk = {name for name, file in stock.items() if not present.issuperset(file.fingerprints)}
        for statement in statements:
            if home.get(prints[statement]) in self.shrunk and _needs_its_twin(statement):
                del home[prints[statement]]
        self.added = [statement for statement in statements if prints[statement] not in home]
        check_supported(self.added)
        self._check_nothing_essential_is_gone(stock)
        self.kept = [item for item in statements if home.get(prints[item], "base.lp") not in _READ_BY_PYTHON]
        others = [item for item in statements if home.get(prints[item], "base.lp") in _READ_BY_PYTHON]
        model = rules_of(item for item in self.kept if home[prints[item]] != VIEW)
        self.kept_conflicts = [item for item in self.kept if is_conflict(home[prints[item]])]
        self.derived = {head.signature for rule in model for head in rule.heads}
        self._reserved = self.derived | _INPUTS
        # A new rule gets a name of its own for each helper, so a stock rule would never see what it derives.
        remnants = rules_of(item for item in self.kept_conflicts if home[prints[item]] in self.shrunk)
        self._reserved |= (
            {use.atom.signature for rule in remnants for use in rule.uses} - _GIVEN - {STEP, ROBUST_STEPS}
        )
        rules = [self._adapted(rule) for rule in rules_of(others)]
        own_moves = any(head.signature == MOVE for rule in rules for head in rule.heads)
        plan = {AT, LATE} if own_moves else {AT, LATE, MOVE}
        self.rule_set = RuleSet("edit_", others, rules, plan, max_steps)
        self._check_static()

    @property
    def changes_steps(self) -> bool:
        needed = self.rule_set.needed_for([STEP])
        added = (head.signature for rule in rules_of(self.added) for head in rule.heads)
        return "base.lp" in self.shrunk or not needed.isdisjoint(added)

    def _check_nothing_essential_is_gone(self, stock: Mapping[str, StockFile]) -> None:
        for name in sorted(self.shrunk):
            if name not in _READ_BY_PYTHON and not is_conflict(name):
                line = next((item.line for item in self.added if item.file == stock[name].path), None)
                cause = "a rule of this file was changed or removed, which is refused: the bounds rest on it"
                raise InputError(f"{cause}; {_WHAT_CAN_CHANGE}", stock[name].path, line)

    def _check_static(self) -> None:
        for signature, what in ((STEP, "step/2"), (PAYS, "an agent's weight")):
            if signature in self.rule_set.dynamic:
                rules = self.rule_set.defining[signature]
                raise next(
                    (rule for rule in rules if rule.statement in self.added), rules[0]
                ).statement.refusal(
                    f"{what} must follow from the instance alone, not from the plan or a choice"
                )

    def _adapted(self, rule: Rule) -> Rule:
        statement = rule.statement
        if (statement.part, len(statement.parameters)) not in _PARTS:
            raise statement.refusal(f"the part {statement.part} is never grounded; use base, or grow(k)")
        if rule.is_normal and rule.heads[0].signature == _PENALTY:
            rule = _as_payment(rule)
        for signature in (head.signature for head in rule.heads):
            if signature in self._reserved | _GIVEN:
                raise statement.refusal(f"a new rule for {label(signature)} is refused; {_WHAT_CAN_CHANGE}")
        if not rule.body and not rule.options:
            return rule
        rule = rule.with_body([new for literal in rule.body for new in _without_shots(literal, rule)])
        for signature in (use.atom.signature for use in rule.uses):
            if signature in self._reserved - {AT, LATE, MOVE}:
                raise statement.refusal(
                    f"this use of {label(signature)} is refused: it depends on how the program is grounded; "
                    "write the rule over at/3, move/4 and late/2"
                )
        if any(_computes_with(node, statement.parameters) for node in walk(rule.node)):
            raise statement.refusal(
                "computing with the number of a shot is refused: shots differ from run to run"
            )
        return rule


def _needs_its_twin(statement: Statement) -> bool:
    """A stock constraint on two positions is grounded when the one beside reach/4 is new. It takes the rest
    of its file to cover the case in which the other one is."""
    rules = list(rules_of([statement]))
    return any(
        rule.is_constraint and sum(use.atom.signature == AT for use in rule.uses) > 1 for rule in rules
    )


def _without_shots(literal: AST, rule: Rule) -> Iterator[AST]:
    """`reach(k,A,V,T)` beside `at(A,V,T)` only picks the shot to ground in; so does `delay` beside `late`."""
    atom = atom_of(literal)
    twin = {_REACH: AT, _DELAY: LATE}.get(atom.signature) if atom and literal.sign == Sign.NoSign else None
    if atom and twin and occurrences(rule.node).count(variable(atom.arguments[0]) or "") <= 1:
        wanted = f"{twin[0]}({','.join(map(str, atom.arguments[1:]))})"
        if wanted in map(str, rule.body):
            if twin == LATE:
                yield from parse_rule(f":- {atom.arguments[2]} > 0.", rule.statement).body
            return
    yield literal


def _as_payment(rule: Rule) -> Rule:
    """A penalty that is the same at each step of lateness, as a rule for the agent's weight."""
    agent, delay, weight = rule.heads[0].arguments
    late, shot = f"late({agent},{delay})", "".join(rule.statement.parameters[:1]) or "k"
    rest = [item for item in rule.body if str(item) not in (late, f"delay({shot},{agent},{delay})")]
    elsewhere = variables(agent, weight, *rest)
    if late not in map(str, rule.body) or not variable(delay) or variable(delay) in elsewhere:
        raise rule.statement.refusal(
            "this penalty is refused: an agent must pay the same for each step that it is late, as in "
            "`penalty(A,D,W) :- delay(k,A,D), late(A,D), weight(A,W).`"
        )
    return parse_rule(spell_rule(f"{PAYS[0]}({agent},{weight})", [f"agent({agent})", *rest]), rule.statement)


def _computes_with(node: AST, names: tuple[str, ...]) -> bool:
    computes = is_comparison(node) or node.ast_type in (ASTType.BinaryOperation, ASTType.Interval)
    return computes and any(
        part.ast_type == ASTType.SymbolicTerm and str(part) in names for part in walk(node)
    )
