"""Another program as a solver: its argument list, and the patterns that read its output."""

import os
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from aspmapf.bench import digests
from aspmapf.bench.document import Fields, Value
from aspmapf.model.errors import InputError, did_you_mean

TASK_OPTIONS = ("assign", "turns", "robust")
# The solve options that mean something for any program.
OPTIONS = ("objective", "motion", "at_goal", *TASK_OPTIONS, "time_limit", "memory_limit", "threads", "seed")
_NUMBER_PATTERNS = ("cost", "lower_bound")
_PATTERNS = (*_NUMBER_PATTERNS, "optimal", "unsolvable", "timeout")
KEYS = ("command", *_PATTERNS, "exit_codes", "reads")

_PLACEHOLDERS = ("instance", "map", "agents", "plan", *OPTIONS)
_PLACEHOLDER = re.compile(r"\{(\{\w+\})\}|\{(\w+)\}")
_ALWAYS, _NEVER = "", "(?!)"


@dataclass(frozen=True)
class External:
    command: tuple[str, ...]
    patterns: dict[str, str]
    exit_codes: tuple[int, ...]
    folder: Path  # where it runs, so that its arguments are relative to the config
    program: str  # the command's first word, or what the user put in its place
    reads: str | None = None  # the format of `{instance}`, if not that of the instance's own file

    def uses(self, placeholder: str) -> bool:
        return any(match[2] == placeholder for word in self.command for match in _PLACEHOLDER.finditer(word))

    def locate(self) -> str | None:
        found = shutil.which(self.folder / self.program if os.sep in self.program else self.program)
        return found and os.path.abspath(found)

    def arguments(self, values: Mapping[str, Any]) -> list[str]:
        def fill(match: re.Match[str]) -> str:
            return match[1] or str(values[match[2]])

        return [self.locate() or self.program, *(_PLACEHOLDER.sub(fill, word) for word in self.command[1:])]

    def contents(self) -> list[str]:
        """Digests of the program, and of each argument that is a file, such as a script."""
        program = self.locate()
        if program is None:
            raise InputError(f"the program {self.program} was not found, or is not executable")
        files = [program, *(os.path.join(self.folder, word) for word in self.command[1:])]
        return [digests.of_file(file) for file in files if os.path.isfile(file)]

    def last_match(self, pattern: str, output: str) -> re.Match[str] | None:
        """An anytime solver prints many costs, and the last one counts."""
        found = None
        for found in re.finditer(self.patterns.get(pattern, _NEVER), output, re.MULTILINE):  # noqa: B007
            pass
        return found

    def claims_optimal(self, output: str) -> bool:
        return bool(re.search(self.patterns.get("optimal", _ALWAYS), output, re.MULTILINE))


def read_external(fields: Fields, programs: Mapping[str, str]) -> External:
    """`programs` maps a command's first word to the path that the user gave for it."""
    listed = fields["command"]
    if not listed.is_list:
        raise listed.error(
            'command takes a list of arguments, such as [cbs, -a, "{instance}"]; no shell runs'
        )
    command = tuple(map(_argument, listed.items()))
    external = External(
        command=command,
        patterns={key: _pattern(fields[key]) for key in _PATTERNS if key in fields},
        exit_codes=tuple(code.whole(0) for code in fields["exit_codes"].items())
        if "exit_codes" in fields
        else (0,),
        folder=listed.file.absolute().parent,
        program=programs.get(command[0], command[0]),
        reads=fields["reads"].choice(("yaml", "lp")) if "reads" in fields else None,
    )
    if "cost" not in fields and not external.uses("plan"):
        raise listed.error('an external solver needs a cost pattern, or "{plan}" in its command')
    return external


def _argument(word: Value) -> str:
    if word.is_mapping:
        raise word.error('put quotes round a placeholder in a command, as in "{instance}"')
    for match in _PLACEHOLDER.finditer(word.text()):
        if match[2] and match[2] not in _PLACEHOLDERS:
            hint = did_you_mean(match[2], _PLACEHOLDERS) or f"; write {{{match[0]}}} for the text itself"
            raise word.error(f"unknown placeholder {match[0]}{hint}")
    return str(Path(*word.anchored())) if word.text().startswith("$DATA/") else word.text()


def _pattern(value: Value) -> str:
    if isinstance(value.scalar(), bool):
        if value.key != "optimal":
            raise value.error(f"{value.key} takes a regular expression, not {value.text()}")
        return _ALWAYS if value.scalar() else _NEVER
    try:
        groups = re.compile(value.text()).groups
    except re.error as error:
        raise value.error(f"{value.key} is not a regular expression: {error}") from None
    if value.key in _NUMBER_PATTERNS and groups != 1:
        raise value.error(rf"{value.key} needs exactly one group, round the number, as in 'cost (\d+)'")
    return value.text()
