"""Rules that a user wrote, sorted into those that follow from the instance and those that read the plan."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace

import clingo
from clingo import ast
from clingo.ast import AST, ASTType

from aspmapf.asp.statements import Statement, add_statements, check_safe
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.rules.lookahead.layouts import Layout
from aspmapf.rules.lookahead.open_recursion import open_recursions
from aspmapf.rules.syntax.atoms import Rule, Signature, components, label, reached, walk
from aspmapf.rules.syntax.owners import owner_places
from aspmapf.rules.syntax.rewriting import rewrite, with_named_agents
from aspmapf.rules.syntax.rule_tree import Literal, RuleTree, atom, tree_of
from aspmapf.rules.syntax.term_tree import Term, function, of_symbol, variable

Given = Mapping[Signature, Callable[[], Iterable[str]]]  # the instance's facts, spelt on demand
Facts = dict[Signature, list[clingo.Symbol]]

HORIZON = "horizon"
COST = "__cost"  # begins the name of each helper that stands for a cost

_ARGUMENT = re.compile(r"(?:[^(),]++|\((?:[^()]++|\([^()]*+\))*+\))++")  # nested at most twice
_REFUSED = {
    ASTType.Minimize: "#minimize, #maximize and :~ are refused in the model: give them to --rules, "
    "or change an agent's weight in objectives/soc.lp",
    ASTType.Script: "#script is refused: rules may not run code",
    ASTType.External: "#external is refused: nothing would assign it; write a fact or a choice",
    ASTType.Heuristic: "#heuristic is refused: the solver would not follow it",
    ASTType.Edge: "#edge is refused: acyclicity constraints are not supported",
    ASTType.ProjectAtom: "#project is refused: one plan is sought, not many",
    ASTType.ProjectSignature: "#project is refused: one plan is sought, not many",
    ASTType.TheoryDefinition: "#theory is refused: no theory solver is attached",
    ASTType.TheoryAtom: "a theory atom is refused: no theory solver is attached",
}


def check_supported(statements: list[Statement], costs: bool = False) -> None:
    """Refuse by name what could not be honoured, and pass on clingo's own complaints."""
    for statement in statements:
        suspect = statement.ast.ast_type != ASTType.Rule or set("&@") & set(str(statement.ast))
        for node in walk(statement.ast) if suspect else ():
            if node.ast_type in _REFUSED and not (costs and node.ast_type == ASTType.Minimize):
                raise statement.refusal(_REFUSED[node.ast_type])
            if node.ast_type == ASTType.Function and node.external:
                raise statement.refusal(f"@{node.name} is refused: rules may not run code")
    check_safe(statements)


def rules_of(statements: Iterable[Statement]) -> Iterator[Rule]:
    for statement in statements:
        if statement.ast.ast_type == ASTType.Rule:
            yield from (Rule(statement, node) for node in statement.ast.unpool())


def spelt_arguments(
    key: Signature, facts: Iterable[clingo.Symbol], texts: Iterable[str]
) -> Iterator[list[str]]:
    """The arguments of each fact, cut from its text. Asking clingo for them takes ten times as long."""
    start = len(key[0]) + 1
    for fact, text in zip(facts, texts, strict=True):
        row = _ARGUMENT.findall(text, start, len(text) - 1)
        is_whole = len(row) == key[1] and sum(map(len, row)) + len(row) + start == len(text)
        yield row if is_whole and '"' not in text else list(map(str, fact.arguments))


class RuleSet:
    """Rules with a namespace of their own. `plan` holds the predicates through which they read the plan.

    A predicate is *static* if it follows from the instance alone. It is *open* if a choice or a cycle
    through negation leaves it several values. All others are functions of the plan, or of time alone.
    With `horizon`, the constant of that name has this value, whatever the statements say.
    """

    def __init__(
        self,
        prefix: str,
        statements: list[Statement],
        rules: list[Rule],
        plan: set[Signature],
        horizon: int | None = None,
        is_stock: bool = False,  # then every recursion is known to end
    ):
        self.prefix, self.plan, self.statements, self.rules = prefix, plan, statements, rules
        self._directives = [statement for statement in statements if statement.ast.ast_type != ASTType.Rule]
        if horizon is not None and statements:
            others = [item for item in self._directives if _constant_of(item) != HORIZON]
            place, value = statements[0].ast.location, clingo.Number(horizon)
            given = ast.Definition(place, HORIZON, ast.SymbolicTerm(place, value), is_default=True)
            self._directives = [*others, replace(statements[0], ast=given)]
        self.definitions = {name: item for item in self._directives if (name := _constant_of(item))}
        self.constants = self._constants()
        self.defining = _by_head(rules)
        self._reads = {
            head: {use.atom.signature for rule in found if rule.body or rule.options for use in rule.uses}
            for head, found in self.defining.items()
        }
        self.open = {head for head, found in self.defining.items() if any(map(self._is_open, found))}
        self.costs = {key for key in self.defining if key[0].startswith(COST)}
        self.dynamic = self._depending_on(plan | self.open | self.costs)
        self.open_recursions = {} if is_stock else self._open_recursions(sure=horizon is not None)
        self.dynamic |= self._depending_on(set(self.open_recursions))
        self.owners = self._owners()
        self.dynamic_rules = [
            with_named_agents(self._with_constants(rule), dict.fromkeys(plan, 0) | self.owners)
            for rule in rules
            if not rule.is_normal or rule.heads[0].signature in self.dynamic
        ]
        self.defining |= _by_head(self.dynamic_rules)
        self.constraints = [rule for rule in self.dynamic_rules if rule.is_constraint]
        self.read = {use.atom.signature for rule in self.dynamic_rules for use in rule.uses}
        self.counts_of_costs = {
            index
            for index, rule in enumerate(self.dynamic_rules)
            if self.costs and any(use.atom.signature in self.costs for use in rule.uses)
        }
        self.facts: Facts = {}  # the static atoms that the dynamic rules read, once they are evaluated
        self._texts: dict[Signature, list[str]] = {}
        self._rows: dict[Signature, list[list[str]]] = {}

    def spelt_facts(self, key: Signature) -> list[str]:
        if key not in self._texts:
            self._texts[key] = list(map(str, self.facts[key]))
        return self._texts[key]

    def fact_rows(self, key: Signature) -> list[list[str]]:
        if key not in self._rows:
            self._rows[key] = list(spelt_arguments(key, self.facts[key], self.spelt_facts(key)))
        return self._rows[key]

    def fact_text(self, keys: Iterable[Signature], prefix: str = "") -> str:
        return "".join(f"{prefix}{fact}." for key in keys for fact in self.spelt_facts(key))

    def needed_for(self, signatures: Iterable[Signature]) -> set[Signature]:
        """These predicates, and all that their definitions read."""
        return reached(self._reads, signatures)

    def evaluate(self, wanted: set[Signature], given: Given, queries: Sequence[Rule] = ()) -> Facts:
        """The atoms of static predicates, which the `queries` may add to."""
        if not wanted:
            return {}
        needed = self.needed_for([*wanted, *(use.atom.signature for query in queries for use in query.uses)])
        control = clingo.Control(["--warn=none"])
        # Grounded first, so that a #const does not rename an agent or a vertex.
        control.add("given", [], "".join(fact for key in given if key in needed for fact in given[key]()))
        control.ground([("given", [])])
        rules = [*queries, *(rule for key, found in self.defining.items() if key in needed for rule in found)]
        statements = self._directives + [replace(rule.statement, ast=rule.node) for rule in rules]
        add_statements(control, (replace(item, part="base", parameters=()) for item in statements))
        control.ground()
        return {
            key: [item.symbol for item in control.symbolic_atoms.by_signature(*key)] for key in sorted(wanted)
        }

    def static_values(self, names: Sequence[str], body: Sequence[Literal]) -> list[tuple[Term, ...]]:
        """The values of these variables wherever the literals hold, which read only `facts`."""
        read = {key for literal in body for key in literal.signatures}
        head = atom(function("__values", function("", *map(variable, names))))
        control = clingo.Control(["--warn=none"])
        control.add(self.fact_text(read))
        control.add(str(RuleTree(head, tuple(body))))
        control.ground()
        rows = sorted(item.symbol.arguments[0] for item in control.symbolic_atoms.by_signature("__values", 1))
        return [of_symbol(row).parts for row in rows]

    def undefined(self, given: Iterable[Signature]) -> Iterator[str]:
        """A warning for each predicate that is read, but that nothing defines."""
        known = {*given, *self.plan, *self.defining}
        declared = [item.ast for item in self._directives if item.ast.ast_type == ASTType.Defined]
        quiet = known | {(node.name, node.arity) for node in declared}
        for rule in self.rules:
            for signature in (use.atom.signature for use in (rule.uses if rule.body or rule.options else ())):
                if signature not in quiet:
                    quiet.add(signature)
                    namesakes = [label(other) for other in sorted(known) if other[0] == signature[0]]
                    hint = did_you_mean(label(signature), namesakes or sorted(map(label, known)))
                    yield rule.statement.remark(
                        f"warning: nothing defines {label(signature)}, so it never holds{hint}"
                    )

    def judging_rules(self, left_out: Set[int]) -> list[int]:
        """The dynamic rules that can forbid a plan or make it dearer, but for these."""
        return [
            index
            for index, rule in enumerate(self.dynamic_rules)
            if index not in left_out
            and index not in self.counts_of_costs
            and (not rule.is_normal or rule.heads[0].signature in self.open | self.costs)
        ]

    def rules_in_use(self, left_out: Set[int]) -> set[int]:
        """The judging rules, and their helpers."""
        read = self.read_by(judging := self.judging_rules(left_out))
        rules = enumerate(self.dynamic_rules)
        return {*judging, *(i for i, rule in rules if rule.is_normal and rule.heads[0].signature in read)}

    def is_recursive(self, key: Signature) -> bool:
        return key in self.needed_for(self._reads[key])

    def read_by(self, indices: Iterable[int]) -> set[Signature]:
        return self.needed_for(use.atom.signature for i in indices for use in self.dynamic_rules[i].uses)

    def _owners(self) -> dict[Signature, int]:
        """For the recursive helpers that read the path of one agent, the place of that agent."""
        helpers = (self._depending_on(self.plan) & self.defining.keys()) - self.open - self.plan
        if not (recursive := set(filter(self.is_recursive, helpers))):
            return {}
        places = owner_places(self.defining, helpers, self.plan)
        return {key: place for key, place in places.items() if key in recursive}

    def _depending_on(self, keys: set[Signature]) -> set[Signature]:
        return keys | {head for head in self.defining if self.needed_for([head]) & keys}

    def _with_constants(self, rule: Rule) -> Rule:
        if not self.constants:
            return rule
        return Rule(rule.statement, rewrite(rule.node, lambda node: _substituted(node, self.constants)))

    def _open_recursions(self, sure: bool) -> dict[Signature, Layout]:
        recursive = list(filter(self.is_recursive, self._reads))
        if not recursive:
            return {}
        cycles = {key: group for group in components(self._reads) for key in group if key in recursive}
        rules = (self._with_constants(rule) for rule in self.rules if rule.body)
        return open_recursions([tree_of(rule.head, rule.body) for rule in rules], cycles, self.dynamic, sure)

    def _is_open(self, rule: Rule) -> bool:
        if not rule.is_normal:
            return True
        loose = (
            [use.atom.signature for use in rule.uses if use.nested or not use.positive] if rule.body else []
        )
        return rule.heads[0].signature in self.needed_for(loose)

    def _constants(self) -> dict[str, clingo.Symbol]:
        definitions = [item for item in self._directives if _constant_of(item)]
        if not definitions:
            return {}
        control = clingo.Control(["--warn=none"], logger=lambda code, message: None)
        try:
            add_statements(control, definitions)
            control.ground([])
        except RuntimeError:
            raise definitions[-1].refusal("a #const is defined twice, or by itself") from None
        values = {item.ast.name: control.get_const(item.ast.name) for item in definitions}
        if undefined := [name for name, value in values.items() if value is None]:
            raise InputError(f"#const {undefined[0]} has no value", definitions[0].file)
        return {name: value for name, value in values.items() if value is not None}


def _constant_of(statement: Statement) -> str | None:
    return statement.ast.name if statement.ast.ast_type == ASTType.Definition else None


def _by_head(rules: list[Rule]) -> dict[Signature, list[Rule]]:
    found: dict[Signature, list[Rule]] = {}
    for rule in rules:
        for signature in dict.fromkeys(head.signature for head in rule.heads):
            found.setdefault(signature, []).append(rule)
    return found


def _substituted(node: AST, constants: Mapping[str, clingo.Symbol]) -> AST | None:
    if node.ast_type in (ASTType.SymbolicTerm, ASTType.Function) and str(node) in constants:
        return ast.SymbolicTerm(node.location, constants[str(node)])
    return None
