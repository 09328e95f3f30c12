"""Warnings about a declaration for `lp/state-graph.lp` that cannot mean what its author intends."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from aspmapf.asp.programs import LIBRARY
from aspmapf.model.names import as_cell
from aspmapf.rules.rule_set import RuleSet
from aspmapf.rules.syntax.atoms import Signature, label
from aspmapf.rules.vocabulary import (
    BARRED,
    DECLARATION,
    FINAL_MODE,
    FIRST_MODE,
    KIND_EVENT,
    PLACE_EVENT,
    STEP_EVENT,
    SWITCH,
    Names,
    is_library,
)

_MODE = ("mode", 4)


def declaration_warnings(rule_set: RuleSet, names: Names, is_edited: bool) -> Iterator[str]:
    """If the model `is_edited`, there may be steps that are no edges."""
    read = {use.atom.signature for rule in rule_set.rules if rule.body for use in rule.uses}
    unread = sorted(key for key in rule_set.defining if key not in read)
    if not any(map(is_library, rule_set.constraints)):
        if FIRST_MODE in unread:
            yield _at(rule_set, FIRST_MODE, f'{label(FIRST_MODE)} has no effect without #include "{LIBRARY}"')
        return
    for key in unread:
        if meant := sorted(label(other) for other in DECLARATION if other[0] == key[0]):
            yield _at(rule_set, key, f"{label(key)} has no effect; a state graph has {' and '.join(meant)}")
    if rule_set.facts.keys() >= DECLARATION:
        slips = list(_about_facts(rule_set, names))
        is_read = any(
            _MODE in (use.atom.signature for use in rule.uses)
            for rule in rule_set.dynamic_rules
            if not is_library(rule)
        )
        yield from slips or ([] if is_read else _without_effect(rule_set, names, is_edited))


def _about_facts(rule_set: RuleSet, names: Names) -> Iterator[str]:
    rows = {key: rule_set.fact_rows(key) for key in DECLARATION}
    for key, role, places in ((FIRST_MODE, "a", [0]), (PLACE_EVENT, "v", [1]), (STEP_EVENT, "v", [1, 2])):
        if missing := names.missing(role, (row[place] for row in rows[key] for place in places)):
            yield _at(rule_set, key, *missing)
    for _, kind, _ in rows[KIND_EVENT]:
        if kind not in ("wait", "move") and not as_cell(kind):
            yield _at(
                rule_set, KIND_EVENT, f"a step is a wait, a move or a way such as (1,0), not {kind}", kind
            )
            break
    memories = {row[1] for row in rows[FIRST_MODE]}
    for key in sorted(DECLARATION - {FIRST_MODE}):
        if name := _stranger((row[0] for row in rows[key]), memories):
            yield _at(rule_set, key, f"{label(FIRST_MODE)} gives no agent the memory {name}", name)
    events = {row[-1] for key in (PLACE_EVENT, STEP_EVENT, KIND_EVENT) for row in rows[key]}
    for key in (SWITCH, BARRED):
        if name := _stranger((row[2] for row in rows[key]), events):
            yield _at(rule_set, key, f"nothing is an event {name}, so this never applies", name)


def _without_effect(rule_set: RuleSet, names: Names, is_edited: bool) -> Iterator[str]:
    """About the first memory that plainly allows every path."""
    rows: dict[tuple[str, Signature], list[list[str]]] = defaultdict(list)
    for key in DECLARATION:
        for row in rule_set.fact_rows(key):
            rows[row[key == FIRST_MODE], key].append(row)
    for name in sorted(name for name, key in rows if key == FIRST_MODE):
        firsts = {row[2] for row in rows[name, FIRST_MODE]}
        if not rows[name, BARRED] and not rows[name, FINAL_MODE]:
            why = f"it has neither {label(BARRED)} nor {label(FINAL_MODE)}"
        elif not rows[name, FINAL_MODE] and firsts.isdisjoint(
            row[1] for key in (SWITCH, BARRED) for row in rows[name, key]
        ):
            why = f"no {label(SWITCH)} and no {label(BARRED)} is about its first mode, {min(firsts)}"
        elif (
            not is_edited
            and rows[name, STEP_EVENT]
            and not rows[name, PLACE_EVENT] + rows[name, KIND_EVENT]
            and not any(names.is_step(*row[1:3]) for row in rows[name, STEP_EVENT])
        ):
            why = f"no edge leads from {' to '.join(rows[name, STEP_EVENT][0][1:3])}"
        else:
            continue
        yield _at(rule_set, FIRST_MODE, f"the memory {name} has no effect: {why}", name)
        return


def _stranger(names: Iterable[str], known: set[str]) -> str | None:
    """A name that is spelt unlike all known ones. Other arguments are no slip, as on a small map."""
    shapes = set(map(_shape, known))
    return min((name for name in set(names) if _shape(name) not in shapes), default=None)


def _shape(name: str) -> str:
    return "0" if name.lstrip("-").isdigit() else name.partition("(")[0]


def _at(rule_set: RuleSet, key: Signature, text: str, name: str = "") -> str:
    """At the rule that spells the name, if one does."""
    rules = rule_set.defining[key]
    spelling = (rule for rule in rules if (name.partition("(")[0] or name) in str(rule.node))
    return next(spelling, rules[0]).statement.remark(f"warning: {text}")
