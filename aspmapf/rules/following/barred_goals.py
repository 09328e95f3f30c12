"""A constraint against one atom of takes/2, or against its absence, as goals that an agent may not take."""

from aspmapf.asp.programs import TASK_LIBRARY
from aspmapf.rules.fingerprints import STOCK
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.rulebook import Rulebook
from aspmapf.rules.syntax.atoms import AT, MOVE, Rule
from aspmapf.rules.syntax.rewriting import parse_rule
from aspmapf.rules.syntax.rule_tree import ATOM, RuleTree, atom, comparison, tree_of
from aspmapf.rules.syntax.term_tree import ANONYMOUS, function, variable
from aspmapf.rules.vocabulary import GOAL, TAKES, is_task_library

_BARRED = ("__barred", 2)


def barred_goals(rule: Rule, rule_set: RuleSet, book: Rulebook) -> list[tuple[int, int]] | None:
    """Each agent and vertex; None if the rule is of another kind."""
    uses = [use for use in rule.uses if use.atom.signature in rule_set.dynamic] if rule.is_constraint else []
    if len(uses) != 1 or uses[0].atom.signature != TAKES or uses[0].nested or not _has_its_meaning(rule_set):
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


def _has_its_meaning(rule_set: RuleSet) -> bool:
    rules = [rule for key in rule_set.needed_for([TAKES]) for rule in rule_set.defining.get(key, ())]
    whole = {rule.statement.fingerprint for rule in rules} == set(STOCK[TASK_LIBRARY].statements)
    return whole and all(map(is_task_library, rules)) and {AT, MOVE} <= rule_set.plan
