"""A YAML file whose values know their lines, so that every refusal can point at one."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from yaml.constructor import SafeConstructor

from aspmapf.formats import yaml_tree
from aspmapf.formats.files import in_file, read_text
from aspmapf.model.errors import InputError, did_you_mean

_MAX_BYTES = 2**20
_DATA = "$DATA"
_EXPONENT = re.compile(r"[0-9.]+e[-+]?[0-9]+", re.IGNORECASE)  # a number that YAML 1.1 reads as text
_NULL, _MERGE = "tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"


@dataclass(frozen=True)
class Value:
    """`key` names the value in messages. `data` is the folder that `$DATA` stands for in a path."""

    node: yaml.Node
    key: str
    line: int
    file: Path
    data: Path | None = None
    included: "Value | None" = None  # a mapping whose keys this one has too, unless it sets them itself

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)

    def fields(self, known: Collection[str] | None = None, required: Collection[str] = ()) -> "Fields":
        """The entries of a mapping. An empty value is an empty mapping."""
        found = {} if self.node.tag == _NULL else self._entries()
        found |= {
            key: each
            for key, each in (self.included.fields() if self.included else {}).items()
            if key not in found
        }
        for key, value in found.items():
            if known is not None and key not in known:
                hint = did_you_mean(key, known) or f"; the keys are {', '.join(known)}"
                raise value.error(f"unknown key {key} in {self.key}{hint}")
        for key in required:
            if key not in found:
                raise self.error(f"{self.key} lacks the key {key}")
        return found

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, yaml.SequenceNode)

    def items(self) -> list["Value"]:
        """The items of a list, of which there is at least one. Any other value is a list of itself."""
        if not self.is_list:
            return [self]
        if not self.node.value:
            raise self.error(f"{self.key} is an empty list")
        return [self._child(node, self.key, node) for node in self.node.value]

    def text(self) -> str:
        """A scalar as it was written: `007` and `no` stay text."""
        if not isinstance(self.node, yaml.ScalarNode) or self.node.tag == _NULL or "\0" in self.node.value:
            raise self._wrong("text")
        return str(self.node.value)

    def scalar(self) -> Any:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self._wrong("a single value")
        try:
            if not self.node.style and _EXPONENT.fullmatch(self.node.value):
                return float(self.node.value)
            return SafeConstructor().construct_object(self.node)
        except (yaml.YAMLError, ValueError, KeyError):
            raise self._wrong("a plain value") from None

    def whole(self, least: int = 1, most: float = math.inf) -> int:
        value = self.scalar()
        if type(value) is not int or not least <= value <= most:
            raise self._wrong(f"a whole number from {least} {'up' if most == math.inf else f'to {most:,}'}")
        return value

    def choice(self, choices: Collection[str]) -> str:
        if self.text() not in choices:
            raise self._wrong(", ".join(choices), did_you_mean(self.text(), choices))
        return self.text()

    def plain(self) -> Any:
        """The whole value as Python data."""
        try:
            return SafeConstructor().construct_document(self.node)
        except (yaml.YAMLError, ValueError, KeyError):
            raise self._wrong("plain YAML") from None

    def anchored(self) -> tuple[Path, str]:
        """A path as the folder it starts from, and the rest."""
        head, _, rest = self.text().partition("/")
        if head == "~":
            return Path.home(), rest
        if head != _DATA:
            return self.file.absolute().parent, self.text()
        if self.data is None:
            raise self.error(f"{self.text()} is outside data; give its folder with --data DIR")
        return self.data.absolute(), rest

    def path(self) -> Path:
        """A file or folder that exists."""
        path = Path(*self.anchored()).resolve()
        if not path.exists():
            raise self.error(f"{self.key}: {path} does not exist")
        return path

    def _entries(self) -> "Fields":
        if not self.is_mapping:
            raise self._wrong("keys with values")
        own: Fields = {}
        merged: Fields = {}
        for key_node, node in self.node.value:
            key = self._child(key_node, f"a key of {self.key}", key_node)
            if key_node.tag == _MERGE:
                for source in self._child(node, "<<", key_node).items():
                    merged = source._entries() | merged
            else:
                own[key.text()] = self._child(node, key.text(), key_node)
        return merged | own

    def _child(self, node: yaml.Node, key: str, marked: yaml.Node) -> "Value":
        return Value(node, key, marked.start_mark.line + 1, self.file, self.data)

    def _wrong(self, wanted: str, hint: str = "") -> InputError:
        found = "a mapping" if self.is_mapping else "a list" if self.is_list else repr(self.node.value)
        return self.error(f"{self.key} takes {wanted}, not {found}{hint}")


Fields = dict[str, Value]


def read_document(path: Path, what: str, data: Path | None = None) -> Value:
    text = read_text(path, _MAX_BYTES)
    with in_file(path):
        yaml_tree.parse(text)  # refuses bad syntax, tags, repeated keys, and nesting or aliases past a limit
        try:
            node = yaml.compose(text, yaml.SafeLoader)  # which also knows each scalar's line and type
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else None
            raise InputError(f"not valid YAML: {error.problem}", line=line) from None
    assert node is not None
    return Value(node, what, node.start_mark.line + 1, path, data)
