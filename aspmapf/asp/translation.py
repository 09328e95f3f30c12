"""Rewrites a user's rules twice: for the growing program (`lp/view.lp`), and for judging one whole plan.

Every predicate gets the rule set's prefix, and each helper that reads the plan a copy per shot. In the
growing program an agent's path may be missing or cut short, so a constraint that more positions could
satisfy is guarded: it fires only while the agents that it watches are seen in full. Each copy is then
true of every plan, and so all bounds hold.
"""

from collections.abc import Iterator

from clingo import Function, ast
from clingo.ast import AST, ASTType

from aspmapf.asp.margins import Margins
from aspmapf.asp.rewriting import parse_rule, rewrite, spell_rule, with_conditions, with_names
from aspmapf.asp.rule_set import RuleSet
from aspmapf.asp.syntax import (
    AT,
    LATE,
    MOVE,
    TIME_ARGUMENT,
    Element,
    Rule,
    Signature,
    atom_of,
    is_compound,
    is_equation,
    variables,
)
from aspmapf.asp.watches import ANYONE, Watch, Watches

SHOT = "__k"

_PLAN_NAMES = {AT: "seen", MOVE: "moved", LATE: "late"}
_HORIZON = f"horizon({SHOT},__H)"
_NO_TIME = 10**9  # a value past this is not fenced as a time, and nor is a name


class Translation:
    """`margins` is None where positions end at the arrival. The judge's atoms name a rule by its index."""

    def __init__(self, rule_set: RuleSet, margins: Margins | None, first_index: int):
        self._rule_set, self._margins = rule_set, margins
        self._settled = f"{rule_set.prefix}_settled({SHOT})"
        self.rules = [
            with_names(rule, rule_set.plan, everything=True) if self._is_simple(rule) else rule
            for rule in rule_set.dynamic_rules
        ]
        self.facts = "".join(
            f"{rule_set.prefix}{atom}." for atoms in rule_set.facts.values() for atom in atoms
        )
        self.for_view: list[str] = []
        self.for_judge: list[str] = []
        self.exact = False  # whether a stray position could satisfy some rule
        self.tail = self.margin = 0  # the steps to check past the plan's end; the widest margin of a rule
        self._open_guards: list[str] = []
        for index, rule in enumerate(self.rules, first_index):
            self._translate(rule, index)
        self.for_view.append(spell_rule(self._settled, self._open_guards))

    def _translate(self, rule: Rule, index: int) -> None:
        if self._margins:
            margin = self._margins.of(rule).whole
            self.tail = max(self.tail, margin if self._is_simple(rule) else 3 * margin)
            self.margin = max(self.margin, 0 if self._is_simple(rule) else margin)
            self.for_judge += self._endless_probes(rule, index, self._margins)
        head, body = rewrite(rule.head, self._renamed), self._body(rule)
        if rule.is_constraint:
            return self._translate_constraint(rule, body, index)
        self.for_judge.append(spell_rule(head, body))
        if not rule.is_normal or rule.heads[0].signature in self._rule_set.open:
            watches = Watches(self._rule_set, rule, keep_globals=False).all
            self._open_guards += map(self._guard, watches)
            self.exact |= bool(watches)
            body.append(self._settled)
        self.for_view.append(spell_rule(head, body))

    def _translate_constraint(self, rule: Rule, body: list[str], index: int) -> None:
        watches = Watches(self._rule_set, rule)
        guards = list(dict.fromkeys(self._guard(watch) for watch in watches.all if not watch.monotone))
        self.exact |= bool(guards)
        if self._is_simple(rule):  # only the instances with a new position
            for atom in (use.atom for use in rule.uses if use.atom.signature in self._rule_set.plan):
                fresh = ",".join(map(str, [atom.arguments[0], *atom.arguments[-2:]]))
                self.for_view.append(spell_rule("", [f"fresh({SHOT},{fresh})", *body]))
        else:
            self.for_view.append(spell_rule("", body + guards + [self._settled] * watches.reads_open))
        self.for_judge.append(spell_rule(f"broken({index})", body))
        # A literal such as at(_,_,T) only supplies the times, and points to nobody.
        for watch in (watch for watch in watches.all if watch != ANYONE._replace(monotone=True)):
            culprit = self._fitting(watch, static_only=not watch.monotone)
            self.for_judge.append(spell_rule(f"blamed({watch.agent})", body + culprit))

    def _is_simple(self, rule: Rule) -> bool:
        """A constraint against positions or moves, whose ground instances never change."""
        uses = [use for use in rule.uses if use.atom.signature in self._rule_set.dynamic]
        timed = self._rule_set.plan & set(TIME_ARGUMENT)
        plain = all(use.positive and not use.nested and use.atom.signature in timed for use in uses)
        return rule.is_constraint and bool(uses) and plain

    def _guard(self, watch: Watch) -> str:
        return f"within({SHOT},{watch.agent}) : {', '.join(self._fitting(watch, static_only=True))}"

    def _fitting(self, watch: Watch, static_only: bool) -> list[str]:
        literals = [f"agent({watch.agent})"]
        for condition in watch.conditions:
            if not static_only or condition.signature not in self._rule_set.dynamic:
                name, per_shot = self._name(condition.signature)
                literals.append(f"{name}({','.join([SHOT] * per_shot + list(condition.arguments))})")
        return literals

    def _body(self, rule: Rule) -> list[str]:
        """The renamed body, with each time kept short of the horizon."""
        body = [rewrite(literal, self._renamed) for literal in rule.body]
        if not self._margins or self._is_simple(rule):
            return list(map(str, body))
        times, margin = self._margins.times(rule), self._margins.of(rule)

        def fenced(element: AST) -> list[AST]:
            is_conditional = any(element == literal for literal in body)
            local = variables(*(element.condition if is_conditional else [element])) & times - rule.globals
            fences = parse_rule(spell_rule("", _fences(local, margin.local)), rule.statement).body
            return [*element.condition, *(fences if local else ())]

        body = [with_conditions(literal, fenced) for literal in body]
        return [*map(str, body), _HORIZON, *_fences(times & rule.globals, margin.whole)]

    def _endless_probes(self, rule: Rule, index: int, margins: Margins) -> Iterator[str]:
        """Rules that fire if something is counted or chosen at every step, long after the plan's end."""
        times, elements = margins.times(rule), list(rule.elements)
        early = [f"not __End < {name} < {_NO_TIME}" for name in sorted(times & rule.globals)]
        if rule.is_normal and rule.heads[0].signature in self._rule_set.open:
            elements.append(Element(rule.head, [rule.head], [], False, []))
        for element in elements:
            in_head = element.node in [rule.head, *rule.options]
            # The rest of the body only has to give the variables their values.
            body = [*filter(_may_bind, rule.body), *element.literals]
            texts = [str(rewrite(literal, self._renamed)) for literal in body]
            for name in sorted(variables(*element.terms) & times - (set() if in_head else rule.globals)):
                late = ["ends(__End,__Quiet,__Last)", f"__Quiet < {name} <= __Last"]
                yield spell_rule(f"endless({index})", texts + late + ([] if in_head else early))

    def _name(self, signature: Signature) -> tuple[str, bool]:
        """The predicate's new name, and whether it has a copy per shot."""
        if signature in self._rule_set.plan:
            return _PLAN_NAMES[signature], False
        return self._rule_set.prefix + signature[0], signature in self._rule_set.dynamic

    def _renamed(self, node: AST) -> AST | None:
        if node.ast_type != ASTType.SymbolicAtom:
            return None
        symbol = node.symbol
        name, per_shot = self._name((symbol.name, len(symbol.arguments)))
        shot = [ast.SymbolicTerm(symbol.location, Function(SHOT))] * per_shot
        return ast.SymbolicAtom(symbol.update(name=name, arguments=[*shot, *symbol.arguments]))


def _fences(times: set[str], margin: int) -> list[str]:
    return [f"not __H-{margin} < {name} < {_NO_TIME}" for name in sorted(times)]


def _may_bind(literal: AST) -> bool:
    return is_equation(literal) or (not is_compound(literal) and bool(atom_of(literal)) and not literal.sign)
