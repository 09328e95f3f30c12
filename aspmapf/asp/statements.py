"""Logic programs as lists of statements, each with its place and its program part."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import clingo
from clingo import ast
from clingo.ast import AST, ASTType

from aspmapf.asp.programs import LIBRARY, TASK_LIBRARY, stock_folder
from aspmapf.model.errors import InputError

Reader = Callable[[Path], str]

NEGATED, USER_PREDICATE, USER_VARIABLE = "__classical_", "__users_", "__Users_"  # prefixes of `renaming`

# clingo would resolve an `#include` of parsed text against the working folder, so it is read as a fact.
_INCLUDE = re.compile(r'#include(\s*)("(?:[^"\\\n]|\\.)*")')
_INCLUDED = "__include"
_NOT_ASCII = re.compile(r"[^\0-\x7f]")
_PLACE = re.compile(r"<string>:(\d+):[-:\d]+ (?:error: )?")
_WITHOUT_EFFECT = (ASTType.Comment, ASTType.ShowSignature, ASTType.ShowTerm)


@dataclass(frozen=True, eq=False)
class Statement:
    ast: AST
    file: Path
    line: int
    part: str
    parameters: tuple[str, ...]

    @cached_property
    def fingerprint(self) -> str:
        """The same for any comments and layout."""
        return hashlib.sha256(f"{self.part}{self.parameters}{self.ast}".encode()).hexdigest()[:16]

    def refusal(self, cause: str) -> InputError:
        return InputError(_as_written(cause), self.file, self.line)

    def remark(self, text: str) -> str:
        return str(self.refusal(text))


def places_of(statements: Iterable[Statement]) -> str:
    return " and ".join(dict.fromkeys(f"{item.file}, line {item.line}" for item in statements))


def read_statements(files: Iterable[Path], read: Reader) -> list[Statement]:
    """The statements of these files and of those that they include. Each file is read once."""
    seen: set[str] = set()
    return [statement for file in files for statement in _read(file, read, seen)]


def add_statements(control: clingo.Control, statements: Iterable[Statement]) -> None:
    """Add each statement to its own program part."""
    with ast.ProgramBuilder(control) as builder:
        part = None
        for statement in statements:
            if part != (part := (statement.part, statement.parameters)):
                place = statement.ast.location
                builder.add(ast.Program(place, part[0], [ast.Id(place, name) for name in part[1]]))
            builder.add(statement.ast)


def check_safe(statements: list[Statement]) -> None:
    """Refuse unsafe variables and the like, with clingo's message."""
    for file in dict.fromkeys(statement.file for statement in statements):
        messages = _Messages(file)
        control = clingo.Control(["--warn=none"], logger=messages)
        try:
            add_statements(control, (statement for statement in statements if statement.file == file))
            control.ground([])
        except RuntimeError as error:
            raise messages.refusal(error) from None


def check_syntax(files: Iterable[Path], read: Reader) -> None:
    """Refuse what no instance could make right: a syntax error, a missing include, an unsafe variable."""
    statements = read_statements(files, read)
    check_safe([each for each in statements if each.ast.ast_type in (ASTType.Rule, ASTType.Minimize)])


class _Messages:
    def __init__(self, file: Path):
        self.file, self.texts = file, list[str]()

    def __call__(self, code: clingo.MessageCode, text: str) -> None:
        if code == clingo.MessageCode.RuntimeError:
            self.texts.append(text)

    def refusal(self, error: RuntimeError) -> InputError:
        text = self.texts[0] if self.texts else str(error)
        place = _PLACE.match(text)
        cause = " ".join(re.sub(r"\[#inc_\w+(\(.*?\))?\];?", "", _PLACE.sub("", text)).split())
        cause = cause.replace("#void:-", ":-").replace(":-0=0;", ":-")
        cause = cause.replace(
            "unexpected `", "a character past ASCII may stand only in a comment or a string"
        )
        return InputError(_as_written(cause)[:400], self.file, int(place[1]) if place else None)


def _as_written(text: str) -> str:
    return text.replace(NEGATED, "-").replace(USER_PREDICATE, "").replace(USER_VARIABLE, "")


def _read(file: Path, read: Reader, seen: set[str]) -> Iterator[Statement]:
    if os.path.realpath(file) in seen:
        return
    seen.add(os.path.realpath(file))
    part, parameters = "base", tuple[str, ...]()
    for node in _parse(_INCLUDE.sub(rf"{_INCLUDED}\1(\2)", read(file)), file):
        kind = node.ast_type
        if kind == ASTType.Program:
            part, parameters = node.name, tuple(parameter.name for parameter in node.parameters)
        elif kind == ASTType.Rule and str(node).startswith(f'{_INCLUDED}("'):
            name = node.head.atom.symbol.arguments[0].symbol.string
            places = [
                file.parent / name,
                Path(name),
                *[stock_folder() / name] * (name in (LIBRARY, TASK_LIBRARY)),
            ]
            found = [path for path in places if path.is_file()]
            if not found:
                raise InputError(f"the included file {name} does not exist", file, node.location.begin.line)
            # A file that has the library's own name does not mean itself.
            others = (path for path in found if not (file.exists() and path.samefile(file)))
            yield from _read(next(others, file), read, seen)
        elif kind not in _WITHOUT_EFFECT:
            yield Statement(node, file, node.location.begin.line, part, parameters)


def _parse(text: str, file: Path) -> list[AST]:
    if not text.isascii():  # clingo's message would hold half a character, which Python cannot decode
        _parse(_NOT_ASCII.sub("`", text), file)
    nodes: list[AST] = []
    messages = _Messages(file)
    try:
        ast.parse_string(text, nodes.append, logger=messages)
    except RuntimeError as error:
        raise messages.refusal(error) from None
    return nodes
