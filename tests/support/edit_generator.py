"""Seeded edits of lp/ that delete, duplicate and reword stock rules, and what they plainly mean."""

import re
from typing import NamedTuple

from common import ROOT

# What the rules of each file say, by a word that occurs in them. A rule that has none is left alone.
_SAYS = {
    "conflicts/vertex.lp": {"at(": "vertex"},
    "conflicts/swap.lp": {"at(": "swap"},
    "conflicts/follow.lp": {"at(": "follow"},
    "conflicts/parked.lp": {"at(": "parked"},
    "conflicts/opposite-edges.lp": {":- crossed(": "swap"},
    "conflicts/opposite-shifts.lp": {"shift(": "swap"},
    "base.lp": {"edge(": "go", "vertex(": "wait"},
    "objectives/soc.lp": {"penalty(": "penalty", "weight(": "weight"},
}
_SWAP_FILES = {"at": "conflicts/swap.lp", "shift": "conflicts/opposite-shifts.lp"}
_PARTS = ["base", "grow(k)", "grow(k)", "delays(k)", "ask(k)"]
_NEW_FILE = "conflicts/mine.lp"


class Edit(NamedTuple):
    """`files` has the new text of each edited file, or None if it is deleted."""

    files: dict
    in_force: set  # what the rules that the run reads say
    parks: (
        bool | None
    )  # whether added rules see an agent after its arrival; None if the README leaves it open


class _Rule(NamedTuple):
    file: str
    text: str
    says: str


def generate_edit(rng, settings):
    read = _files_read(settings)
    stock = [rule for name in _SAYS for rule in _stock_rules(name)]
    weights = [_appeal(rule, read) for rule in stock]
    replaced, copies = {}, []
    for rule in rng.choices(stock, weights, k=rng.choice([1, 1, 2, 2, 3, 4])):
        action = rng.choice(["delete", "delete", "reword", "reword", "duplicate", "move"])
        if "opposite" in rule.file:  # these are over an encoding's own predicates, which an edit may not use
            action = "delete"
        if action != "duplicate":
            replaced[rule] = _reworded(rng, rule.text) if action == "reword" else ""
        if action in ("duplicate", "move"):
            text = _reworded(rng, rule.text) if rng.random() < 0.5 else rule.text
            copies.append(_Rule(rng.choice([rule.file, *read]), text, rule.says))
    files = _written(rng, stock, replaced, copies)
    kept = [rule for rule in stock if replaced.get(rule) != ""]
    in_force = {rule.says for rule in kept + copies if rule.file in read}
    parked = [rule for rule in stock if rule.says == "parked"]
    parks = settings["at_goal"] == "stay" and not any(rule in replaced for rule in parked)
    moved = any(copy.text == rule.text and rule in replaced for rule in parked for copy in copies)
    return Edit(files, in_force, None if moved and settings["at_goal"] == "stay" else parks)


def _files_read(settings):
    """As in the last table of lp/README.md."""
    swap = _SWAP_FILES.get(settings.get("encoding", "at"), "conflicts/opposite-edges.lp")
    read = ["base.lp", "conflicts/vertex.lp", swap, _NEW_FILE]
    read += ["objectives/soc.lp"] * (settings["objective"] == "soc")
    read += ["conflicts/follow.lp"] * (settings["motion"] == "pebble")
    return read + ["conflicts/parked.lp"] * (settings["at_goal"] == "stay")


def _stock_rules(name):
    for line in _stock_text(name).splitlines():
        says = [what for word, what in _SAYS[name].items() if word in line]
        if says and not line.startswith("%"):
            assert line.endswith(".") and ":-" in line, f"{name}: a stock rule is no longer one line"
            yield _Rule(name, line, says[0])


def _stock_text(name):
    return (ROOT / "lp" / name).read_text() if name in _SAYS else ""


def _appeal(rule, read):
    if rule.file not in read:
        return 0.2
    return 3 if rule.file.startswith("conflicts/") else 1


def _written(rng, stock, replaced, copies):
    files = {}
    for rule, text in replaced.items():
        files[rule.file] = files.get(rule.file, _stock_text(rule.file)).replace(rule.text, text)
    for name in list(files):
        emptied = all(replaced.get(rule) == "" for rule in stock if rule.file == name)
        if emptied and name.startswith("conflicts/") and rng.random() < 0.5:
            files[name] = None
    for copy in copies:
        before = files.get(copy.file, _stock_text(copy.file)) or ""
        files[copy.file] = f"{before}\n#program {rng.choice(_PARTS)}.\n{copy.text}\n"
    return files


def _reworded(rng, text):
    """Another text with the same plain meaning."""
    head, body = text.removesuffix(".").split(":-")
    body = [literal.strip() for literal in body.split(", ")]
    guards = [literal for literal in body if literal.startswith("reach(")]
    if guards and rng.random() < 0.6:
        body = [literal for literal in body if literal not in guards]
        if rng.random() < 0.4:  # beside another position, the rule is no longer complete shot by shot
            body.insert(0, "reach(k," + rng.choice([item for item in body if item.startswith("at(")])[3:])
    if rng.random() < 0.4:
        rng.shuffle(body)
    new = f"{head}:- {', '.join(body)}."
    if rng.random() < 0.4:
        steps = rng.choice([-2, -1, 1, 1, 3])
        new = re.sub(r"\bT([+-]\d+)?", lambda time: f"T{int(time[1] or 0) + steps:+}".removesuffix("+0"), new)
    renamings = [{"A": "B", "B": "A"}, {"U": "V", "V": "U"}, {"A": "Robot", "V": "Place", "T": "Now"}, {}]
    names = rng.choice(renamings)
    new = re.sub(r"\b[A-Z]\b", lambda name: names.get(name[0], name[0]), new)
    return _reworded(rng, text) if new == text else new
