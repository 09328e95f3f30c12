"""Constraints that read the plan only through takes/2, and so need no paths."""

from collections.abc import Iterator

from aspmapf.asp.programs import TASK_LIBRARY
from aspmapf.asp.statements import Statement
from aspmapf.rules.fingerprints import STOCK
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.rulebook import Rulebook
from aspmapf.rules.syntax.atoms import AT, MOVE, Rule, Use
from aspmapf.rules.syntax.rewriting import parse_rule
from aspmapf.rules.syntax.rule_tree import ATOM, RuleTree, atom, comparison, tree_of
from aspmapf.rules.syntax.term_tree import ANONYMOUS, Term, function, variable
from aspmapf.rules.vocabulary import GOAL, TAKES, is_task_library

_BARRED = ("__barred", 2)


def barred_goals(rule: Rule, rule_set: RuleSet, book: Rulebook) -> list[tuple[int, int]] | None:
    """Each agent and a goal that it may not take; None unless the rule has just one plain atom of takes/2."""
    uses = _uses_of_takes(rule, rule_set)
    if len(uses) != 1 or uses[0].nested:
        return None
    body = tree_of(rule.head, rule.body).body
    (taking,) = (item for item in body if item.kind == ATOM and item.signature == TAKES)
    (agent, goal), rest = taking.terms[0].parts, [item for item in body if item is not taking]
    if taking.negations == 1:
        if any(name.startswith(ANONYMOUS) for name in taking.variables):
            return None
        rest.append(comparison(other := variable("__Other"), "!=", goal))
        goal = other
    elif taking.negations:
        return None
    who, where = variable("__Agent"), variable("__Goal")
    rest += [atom(function(GOAL[0], agent, goal)), comparison(who, "=", agent), comparison(where, "=", goal)]
    text = str(RuleTree(atom(function(_BARRED[0], who, where)), (*rest, atom(function(GOAL[0], who, where)))))
    found = rule_set.evaluate({_BARRED}, book.given_to(rule_set), [parse_rule(text, rule.statement)])[_BARRED]
    pairs = (
        (book.names.agents.get(item.arguments[0]), book.names.vertex(item.arguments[1])) for item in found
    )
    return [(agent, vertex) for agent, vertex in pairs if agent is not None and vertex is not None]


def goal_constraints(rule_set: RuleSet) -> Iterator[tuple[Statement, RuleTree]]:
    """All of them, with the facts renamed as the growing program has those."""

    def renamed(term: Term) -> Term:
        return (
            term if (term.name, len(term.parts)) == TAKES else term._replace(name=rule_set.prefix + term.name)
        )

    rules = (rule for rule in rule_set.constraints if _uses_of_takes(rule, rule_set))
    return (
        (rule.statement, tree_of(rule.head, rule.body).mapped(renamed, atoms_only=True)) for rule in rules
    )


def _uses_of_takes(rule: Rule, rule_set: RuleSet) -> list[Use]:
    uses = [use for use in rule.uses if use.atom.signature in rule_set.dynamic] if rule.is_constraint else []
    return uses if {use.atom.signature for use in uses} == {TAKES} and _has_its_meaning(rule_set) else []


def _has_its_meaning(rule_set: RuleSet) -> bool:
    rules = [rule for key in rule_set.needed_for([TAKES]) for rule in rule_set.defining.get(key, ())]
    whole = {rule.statement.fingerprint for rule in rules} == set(STOCK[TASK_LIBRARY].statements)
    return whole and all(map(is_task_library, rules)) and {AT, MOVE} <= rule_set.plan
