"""The objects that an asprilo file's init/2 facts describe."""

import re
from typing import NamedTuple

from aspmapf.formats.facts import source_text
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.names import Cell, as_cell

_OBJECT = re.compile(r"object\((\w+),(.+)\)")
_VALUE = re.compile(r"value\((\w+),(.+)\)")
_ATTRIBUTES = {
    "grid": ("xsize", "ysize"),
    "node": ("at",),
    "highway": ("at",),
    "robot": ("at", "carries", "energy", "max_energy", "energy_cost"),
    "shelf": ("at",),
    "product": ("on",),
    "order": ("line", "pickingStation"),
    "pickingStation": ("at",),
    "destination": ("at",),
    "dest": ("at",),
}


class Entry(NamedTuple):
    """One fact, with each part as ASP source."""

    kind: str
    name: str
    attribute: str
    value: str

    @property
    def subject(self) -> str:
        return f"{self.kind} {self.name}"


class Warehouse:
    def __init__(self, text: str, facts: list[tuple[str, ...]]):
        self._text = text
        self._entries: dict[str, list[Entry]] = {kind: [] for kind in _ATTRIBUTES}
        for fact in facts:
            entry = self._entry(fact)
            self._entries[entry.kind].append(entry)

    def entries(self, kind: str, *attributes: str) -> list[Entry]:
        return [entry for entry in self._entries[kind] if not attributes or entry.attribute in attributes]

    def by_name(self, kind: str, attribute: str) -> dict[str, list[Entry]]:
        """Every object of this kind, even one without that attribute."""
        found: dict[str, list[Entry]] = {entry.name: [] for entry in self._entries[kind]}
        for entry in self.entries(kind, attribute):
            found[entry.name].append(entry)
        return found

    def placed(self, kind: str) -> dict[str, Entry]:
        """The one `at` of each object of this kind."""
        found = self.by_name(kind, "at")
        for entry in self._entries[kind]:
            if not (places := found[entry.name]):
                raise self.refusal(entry, f"{entry.subject} has no place")
            if len(places) > 1:
                cause = f"{entry.subject} has two places: {places[0].value} and {places[1].value}"
                raise self.refusal(places[1], cause)
        return {name: places[0] for name, places in found.items()}

    def cell(self, entry: Entry) -> Cell:
        cell = as_cell(entry.value)
        if cell is None or min(cell) < 0:
            cause = f"the place of {entry.subject} must be (X,Y), with whole numbers from 0 up"
            raise self.refusal(entry, f"{cause}, not {entry.value}")
        return cell

    def refusal(self, entry: Entry | None, cause: str) -> InputError:
        if entry is None:
            return InputError(cause)
        return source_text.refusal(self._text, "init(object({},{}),value({},{}))".format(*entry), cause)

    def _entry(self, fact: tuple[str, ...]) -> Entry:
        subject, value = _OBJECT.fullmatch(fact[0]), _VALUE.fullmatch(fact[1])
        if subject is None or value is None:
            cause = "a fact of asprilo must read init(object(Type,Name),value(Attribute,Value))"
        elif subject[1] not in _ATTRIBUTES:
            hint = did_you_mean(subject[1], _ATTRIBUTES)
            cause = f"asprilo's domains M and Md have no objects of the type {subject[1]}{hint}"
        elif value[1] not in _ATTRIBUTES[subject[1]]:
            hint = did_you_mean(value[1], _ATTRIBUTES[subject[1]])
            cause = f"in asprilo's domains M and Md, a {subject[1]} has no attribute {value[1]}{hint}"
        else:
            return Entry(subject[1], subject[2], value[1], value[2])
        raise source_text.refusal(self._text, source_text.atom("init", fact), cause)
