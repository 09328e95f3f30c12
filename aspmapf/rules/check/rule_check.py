"""Checks one plan against a user's rules: their own text, the plan as facts, and plain clingo.

Where time has no end, the look-ahead adds a cap to each rule, and rules that derive a doubt if a cap is too
near. Nothing here knows of shots, layers or the rewriting for the growing program.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

import clingo
from clingo import Function, Number, Symbol, SymbolType
from clingo.ast import ASTType

from aspmapf.asp.statements import Statement
from aspmapf.rules.check.breaches import as_constraints, ground_text, shown_variables
from aspmapf.rules.check.plan_facts import Plan, PlanFacts
from aspmapf.rules.lookahead.analysis import CappedRule, LookAhead, Program
from aspmapf.rules.lookahead.doubt_rules import DOUBT, NEEDS
from aspmapf.rules.lookahead.groups import MEASURED, UNDETERMINED, UNSETTLED
from aspmapf.rules.lookahead.horizon import Sizes
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import Signature
from aspmapf.rules.syntax.rule_tree import ATOM, NO_HEAD, RuleTree, atom
from aspmapf.rules.syntax.term_tree import Term, function, number, variable

# For each constraint: an agent to blame when it is broken, and the conditions on that agent.
Suspects = Mapping[int, Sequence[tuple[str, Sequence[str]]]]

_ROUNDS = 40
_ADVICE = {  # by whether time has no last step
    True: "--max-steps N makes it exact",
    False: "its recursion runs on past --max-steps, so end it, as with `T < horizon`",
}
_ENDLESS_COST = (
    "a cost that an agent would pay for ever, once it has arrived, is refused; leave its goal out with "
    "`not goal(A,V)`, limit the time, or use --max-steps"
)
_FRAME = f"""
{{ __trusted }}.
__off(I) :- {DOUBT}(I), not __trusted.
__violated(I) :- __broken(I,_).
__any_broken :- __violated(_).
#minimize {{ W@L,X : __owes(L,W,X) }}.
#show __owes/3. #show __payer/1.
#show __broken/2. #show __refuted/1. #show __blamed/1. #show {DOUBT}/1. #show {NEEDS}/2.
"""
_TRUSTED, _ANY_BROKEN, _ANY_REFUTED, _UNPROVEN = (
    Function(name) for name in ("__trusted", "__any_broken", "__any_refuted", "__unproven")
)


class Breach(NamedTuple):
    """A rule that the plan breaks, its first such instance, and the agents that have a part in any breach."""

    rule: Statement
    instance: str | None
    position: Term | None  # the instance's latest atom of at/3 or move/4
    agents: set[Symbol]


class Unchecked(NamedTuple):
    """The verdict holds up to a step, and is not proven for ever because of this rule."""

    rule: Statement
    why: str
    step: int
    advice: str
    is_unsettled: bool


class Verdict(NamedTuple):
    breach: Breach | None
    unchecked: Unchecked | None
    sizes: Sizes  # that sufficed to decide it
    costs: Mapping[int, int] = {}  # of a plan without a breach, by level
    payers: Set[Symbol] = frozenset()  # the suspects that have a part in those


class Check:
    def __init__(self, rule_set: RuleSet, facts: PlanFacts):
        self.rule_set, self.facts = rule_set, facts
        self.lookahead = LookAhead(rule_set, facts.endless)

    def verdict(
        self, plan: Plan, sizes: Sizes | None = None, suspects: Suspects | None = None, end: int = 0
    ) -> Verdict:
        """With `suspects` a breach names agents, and without them its ground instance.

        The sizes in the verdict also decide the plan in a program for plans that last until `end`.
        """
        lookahead, end = self.lookahead, max(end, *(len(path) - 1 for path in plan))
        given = sizes or lookahead.first_sizes
        sizes = given._replace(end=0)
        if not self.rule_set.dynamic_rules:
            return Verdict(None, None, sizes)
        for turn in range(_ROUNDS + 1):
            run = _Run(self, plan, lookahead.program(end, sizes), suspects)
            if run.solve({_TRUSTED: True, _ANY_BROKEN: False, _UNPROVEN: False}):
                return Verdict(None, None, sizes, *run.costs())
            passes = run.solve({_TRUSTED: True, _ANY_BROKEN: False})
            if not passes and not run.solve({_TRUSTED: False, _ANY_REFUTED: False}):
                return Verdict(run.breach(trusted=False), None, sizes)
            if sizes.end:
                break
            larger = lookahead.learn(end, sizes, run.doubts(), run.needs(), run.atoms)
            if larger == sizes or turn == _ROUNDS - 1:
                larger = lookahead.far(end, sizes._replace(end=given.end))
            sizes = larger
        for doubt in (lookahead.doubts[index] for index in sorted(run.doubts())):
            if doubt.rule in self.rule_set.counts_of_costs and doubt.kind != MEASURED:
                raise self.rule_set.dynamic_rules[doubt.rule].statement.refusal(_ENDLESS_COST)
        # A measure often outgrows its limit only because something else has no end.
        doubt = min(
            (lookahead.doubts[i] for i in sorted(run.doubts())), key=lambda item: item.kind == MEASURED
        )
        rule, advice = (
            self.rule_set.dynamic_rules[doubt.rule].statement,
            _ADVICE[self.facts.max_steps is None],
        )
        unchecked = Unchecked(rule, doubt.why, sizes.end, advice, doubt.kind == UNSETTLED)
        if lookahead.cut:
            run = _Run(self, plan, lookahead.program(end, sizes, trusted=True), suspects)
            passes = run.solve({_TRUSTED: True, _ANY_BROKEN: False})
        if passes:
            return Verdict(None, unchecked, sizes, *run.costs())
        return Verdict(run.breach(trusted=True), unchecked, sizes)


class _Run:
    """One grounding. Under `__trusted` the doubts switch nothing off."""

    def __init__(self, check: Check, plan: Plan, program: Program, suspects: Suspects | None):
        self._rule_set, self._suspects = check.rule_set, suspects
        self._constraints: list[tuple[int, RuleTree, list[str]]] = []
        self._switches: dict[Symbol, int] = {}
        rules = [rule for rule in program.rules if rule.origin not in check.rule_set.counts_of_costs]
        lines = [line for rule in rules for line in self._lines(rule)]
        lines += (f"__owes(L,W,X) :- {name}(L,W,X)." for name, _ in check.rule_set.costs)
        lines += (tree.spelt([str(_TRUSTED)]) for tree in program.restraints)
        for index, doubt in enumerate(check.lookahead.doubts):
            lines += map(str, program.doubt_rules(index))
            lines += [f"{_UNPROVEN} :- {DOUBT}({index})."] * (doubt.kind != UNDETERMINED)
        self._control = control = clingo.Control(["--warn=none"])
        read = check.rule_set.read & check.rule_set.plan
        with control.backend() as backend:  # there may be a fact for each edge, and parsing is slower
            for fact in (fact for facts in check.rule_set.facts.values() for fact in facts):
                backend.add_rule([backend.add_atom(fact)])
        control.add("".join(check.facts.of(plan, read, program.last_step)))
        control.add(_FRAME + "\n".join(lines))
        control.ground()
        self._shown: Sequence[Symbol] = ()
        self._assumed: list[int] = []
        self._core: Sequence[int] = ()

    def solve(self, values: Mapping[Symbol, bool]) -> bool:
        """Whether there is a model with these values, which is then kept."""
        assumed = []
        for symbol, value in (dict.fromkeys(self._switches, True) | dict(values)).items():
            if literal := self._literal(symbol):
                assumed.append(literal if value else -literal)
            elif value:
                return False
        with self._control.solve(assumptions=assumed, yield_=True) as handle:
            if (model := handle.model()) is None:
                self._core = handle.core()
                return False
            self._shown, self._assumed = model.symbols(shown=True), assumed
        return True

    def costs(self) -> tuple[Counter[int], set[Symbol]]:
        """The least costs with the last model's values, by level, and who has a part in them."""
        if self._rule_set.costs and self._rule_set.open:
            self._control.configuration.solve.models = "0"  # type: ignore[union-attr]
            with self._control.solve(assumptions=self._assumed, yield_=True) as handle:
                for model in handle:
                    self._shown = model.symbols(shown=True)
                    if not model.cost:  # clingo would go on to list every model
                        break
        costs = Counter[int]()
        for level, weight, _ in self._found("__owes"):
            if level.type == weight.type == SymbolType.Number:
                costs[level.number] += weight.number
        return costs, {agent for (agent,) in self._found("__payer")}

    def doubts(self) -> set[int]:
        return {index.number for (index,) in self._found(DOUBT)}

    def needs(self) -> dict[int, int]:
        return {index.number: size.number for index, size in sorted(map(tuple, self._found(NEEDS)))}

    def atoms(self, signature: Signature) -> list[Symbol]:
        atoms = [
            (item.symbol, item.literal) for item in self._control.symbolic_atoms.by_signature(*signature)
        ]
        with self._control.solve(assumptions=self._assumed, yield_=True) as handle:
            model = handle.model()
            return [symbol for symbol, literal in atoms if model and literal and model.is_true(literal)]

    def breach(self, trusted: bool) -> Breach:
        rules = self._rule_set.dynamic_rules
        if not self.solve({_TRUSTED: trusted}):  # a cycle through negation has no answer
            blamed = [
                index for switch, index in self._switches.items() if self._literal(switch) in self._core
            ]
            return Breach(rules[(blamed or list(self._switches.values()))[-1]].statement, None, None, set())
        if self._suspects is None:
            self._keep_what_can_hold(trusted)
        refuted = {place.number for (place,) in self._found("__refuted")}
        broken = [(place.number, values) for place, values in self._found("__broken")]
        broken = [item for item in broken if trusted or item[0] in refuted]
        place = min((place for place, _ in broken), key=self._order)
        index, tree, names = self._constraints[place]
        rows = [values.arguments for other, values in broken if other == place]
        text, position = ground_text(tree, names, rows) if self._suspects is None else (None, None)
        return Breach(rules[index].statement, text, position, {agent for (agent,) in self._found("__blamed")})

    def _keep_what_can_hold(self, trusted: bool) -> None:
        """Find choices that satisfy the constraints one after another, so that no choice gets the blame."""
        wanted = {_TRUSTED: trusted}
        for place in sorted(range(len(self._constraints)), key=self._order) if self._switches else ():
            wanted[Function("__violated" if trusted else "__refuted", [Number(place)])] = False
            if not self.solve(wanted):
                return

    def _order(self, place: int) -> tuple[bool, int]:
        """The bounds of choices first, and then the order of the file."""
        origin = self._constraints[place][0]
        return self._rule_set.dynamic_rules[origin].head.ast_type == ASTType.Literal, origin

    def _lines(self, rule: CappedRule) -> Iterator[str]:
        guards = [f"not __off({index})" for index in sorted(rule.doubts)]
        rest, constraints = as_constraints(rule.tree)
        if rest and (rest.head.kind != ATOM or rest.head.signature in self._rule_set.open):
            switch = Function("__on", [Number(len(self._switches))])
            self._switches[switch] = rule.origin
            yield f"{{ {switch} }}. {rest.spelt([*guards, str(switch)])}"
        elif rest:
            yield str(rest)
            for agent, conditions in (self._suspects or {}).get(rule.origin, ()):
                yield f"__payer({agent}) {rest._replace(head=NO_HEAD).spelt(conditions)}"
        for tree, written in zip(constraints, as_constraints(rule.written)[1], strict=True):
            names = shown_variables(written, self._rule_set.plan) if self._suspects is None else []
            place = len(self._constraints)
            self._constraints.append((rule.origin, written, names))
            head = function("__broken", number(place), function("", *map(variable, names)))
            yield str(tree._replace(head=atom(head)))
            yield f"__refuted({place}) :- {'; '.join([f'__violated({place})', *guards])}."
            yield f"{_ANY_REFUTED} :- __refuted({place})."
            for agent, conditions in (
                (self._suspects or {}).get(rule.origin, ()) if rule.tree.head == NO_HEAD else ()
            ):
                yield f"__blamed({agent}) {tree.spelt(conditions)}"

    def _literal(self, symbol: Symbol) -> int:
        found = self._control.symbolic_atoms[symbol]
        return found.literal if found else 0

    def _found(self, name: str) -> Iterator[Sequence[Symbol]]:
        return (symbol.arguments for symbol in self._shown if symbol.name == name)
