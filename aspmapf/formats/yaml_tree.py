"""YAML as plain text, lists and mappings that know their lines.

The tree is built from the parser's events, not by one of PyYAML's loaders. So no tag runs code, a name such
as `no` or `007` stays as it was typed, and nesting and aliases are refused as soon as they pass a limit.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import yaml

from aspmapf.formats.text import quoted
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.limits import MAX_ALIASED_VALUES, MAX_NESTING, MAX_YAML_BYTES

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_STANDARD = "tag:yaml.org,2002:"
_TAGS = {None, "!"} | {
    _STANDARD + name for name in ("str", "int", "float", "bool", "null", "seq", "map", "python/tuple")
}
_NULLS = ("", "~", "null", "Null", "NULL")
_BOOLEANS = dict.fromkeys(("true", "yes", "on", "y"), True) | dict.fromkeys(
    ("false", "no", "off", "n"), False
)
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")


class _QuotedNumber(str):
    """To another YAML reader "3" is not 3, so a name goes out as it came in."""

    __slots__ = ()


class Items(list[Any]):
    __slots__ = ("line",)
    line: int


class Table(dict[str, Any]):
    """A mapping. `lines` holds the line of each key."""

    def __init__(self, line: int):
        self.line = line
        self.lines: dict[str, int] = {}

    def allow(self, known: Collection[str], where: str) -> None:
        for key, line in self.lines.items():
            if key not in known:
                hint = did_you_mean(key.lower(), known) or f"; known are {', '.join(known)}"
                raise InputError(f"unknown key {quoted(key)} in {where}{hint}", line=line)

    def need(self, key: str, where: str) -> Any:
        if key not in self:
            raise InputError(f"{where} has no {key}", line=self.line)
        return self[key]

    def filled(self, key: str) -> bool:
        return bool(self.get(key)) and self[key] not in _NULLS

    def sequence(self, key: str) -> list[Any]:
        """The list under a key; one that is missing or null is empty."""
        if not self.filled(key):
            return []
        if not isinstance(self[key], Items):
            raise InputError(f"{key} must be a list, not {quoted(self[key])}", line=self.lines[key])
        return self[key]

    def boolean(self, key: str) -> bool:
        value = self[key]
        if not isinstance(value, str) or value.lower() not in _BOOLEANS:
            raise InputError(f"{key} must be true or false, not {quoted(value)}", line=self.lines[key])
        return _BOOLEANS[value.lower()]


def as_table(value: Any, what: str, line: int | None) -> Table:
    if not isinstance(value, Table):
        raise InputError(f"{what} must be a mapping, not {quoted(value)}", line=line_of(value, line))
    return value


def line_of(value: Any, otherwise: int | None) -> int | None:
    return getattr(value, "line", otherwise)


def scalar(name: str) -> str:
    """A name, written so that every YAML reader takes it for this text."""
    if _PLAIN.fullmatch(name) and name.lower() not in (*_BOOLEANS, *_NULLS):
        return name
    return yaml.safe_dump(str(name), default_style='"', allow_unicode=True, width=2**30).strip()


def vertex_scalar(name: str) -> str:
    """Like `scalar`, but a number stays one: a viewer looks a plan's vertices up in the instance."""
    return name if _NUMBER.fullmatch(name) and not isinstance(name, _QuotedNumber) else scalar(name)


def parse(text: str) -> Table:
    """The file's one document, which must be a mapping."""
    if len(text) > MAX_YAML_BYTES:
        raise InputError(f"the file is past the size limit of {MAX_YAML_BYTES // 2**20} MB for YAML")
    try:
        documents = _Builder().build(_Parser(text))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        context = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        tabs = "; indent with spaces, not tabs" if re.search(r"^ *\t", text, re.MULTILINE) else ""
        raise InputError(f"not valid YAML: {error.problem}{context}{tabs}", line=line) from None
    except yaml.reader.ReaderError as error:
        line = text.encode().count(b"\n", 0, error.position) + 1
        raise InputError(f"not valid YAML: {error.reason}", line=line) from None
    documents = [document for document in documents if document != ""]
    if len(documents) != 1:
        raise InputError(f"the file must hold one YAML document, not {len(documents)}")
    return as_table(documents[0], "the file", 1)


@dataclass(slots=True)
class _Open:
    """A list or mapping whose end has not been read yet."""

    outer: Items
    key_lines: list[int] | None  # of the outer one, if that is a mapping
    anchor: str | None
    values_before: int


class _Builder:
    def __init__(self) -> None:
        self._anchors: dict[str, tuple[Any, int]] = {}  # the value, and how many values it stands for
        self._aliased = 0

    def build(self, parser: Any) -> list[Any]:
        stack: list[_Open] = []
        items, values = Items(), 0
        lines: list[int] | None = None
        for event in iter(parser.get_event, None):
            kind = type(event)
            if kind is yaml.SequenceEndEvent or kind is yaml.MappingEndEvent:
                value = items if lines is None else _table(items, lines)
                done = stack.pop()
                items, lines = done.outer, done.key_lines
                items.append(value)
                if done.anchor:
                    self._anchors[done.anchor] = value, values - done.values_before + 1
                continue
            if not isinstance(event, yaml.NodeEvent):
                continue
            values += 1
            if lines is not None:
                lines.append(_line(event))
            if kind is yaml.AliasEvent:
                value, size = self._resolve(event)
                items.append(value)
                values += size
            elif event.tag not in _TAGS:  # type: ignore[attr-defined]
                tag = event.tag.replace(_STANDARD, "!!")  # type: ignore[attr-defined]
                raise InputError(
                    f"the tag {quoted(tag)} is not allowed: only plain data is read", line=_line(event)
                )
            elif isinstance(event, yaml.ScalarEvent):
                is_quoted = event.style and _NUMBER.fullmatch(event.value)
                items.append(_QuotedNumber(event.value) if is_quoted else event.value)
                if event.anchor:
                    self._anchors[event.anchor] = items[-1], 1
            elif len(stack) == MAX_NESTING:
                raise InputError(f"the nesting is past the limit of {MAX_NESTING} levels", line=_line(event))
            else:
                stack.append(_Open(items, lines, event.anchor, values))
                items, lines = Items(), [] if kind is yaml.MappingStartEvent else None
                items.line = _line(event)
        return items

    def _resolve(self, alias: Any) -> tuple[Any, int]:
        if alias.anchor not in self._anchors:
            raise InputError(f"the alias *{alias.anchor} refers to no finished anchor", line=_line(alias))
        value, size = self._anchors[alias.anchor]
        self._aliased += size
        if self._aliased > MAX_ALIASED_VALUES:
            cause = f"the aliases expand past the limit of {MAX_ALIASED_VALUES:,} values"
            raise InputError(cause, line=_line(alias))
        return value, size


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _table(items: Items, lines: list[int]) -> Table:
    """A mapping from its keys and values in turn, with those that `<<` merges in."""
    table = Table(items.line)
    for key, value, line in zip(items[::2], items[1::2], lines[::2], strict=True):
        if not isinstance(key, str):
            raise InputError(f"a key must be a name, not {quoted(key)}", line=line)
        if key in table:
            raise InputError(f"{quoted(key)} is given twice, first on line {table.lines[key]}", line=line)
        table[key], table.lines[key] = value, line
    if "<<" in table:
        merged, line = table.pop("<<"), table.lines.pop("<<")
        for other in merged if isinstance(merged, Items) else [merged]:
            for key, value in as_table(other, "what << merges", line).items():
                table.setdefault(key, value)
                table.lines.setdefault(key, line)
    return table
