"""Keep out of a fact file whatever runs code, reads another file, or would be silently lost.

clingo follows `#include` while it parses, so that has to be found first, and only clingo's own lexer knows
for sure what is a comment or a string. So each suspect gets a character that is legal only in those, and
that copy is parsed: it has an error exactly where a suspect is real.
"""

import re
from collections.abc import Callable

import clingo

from aspmapf.model.errors import InputError

_MASK = "`"
_SUSPECT = re.compile(
    r"#(?:include|script|external|m(?:in|ax)imi[sz]e|heuristic|edge|project|theory|program(?!\s+base\s*\.))"
    r"|:~|@|&[a-z]\w*|[^\t\n -~]|[0-9](?<![\w'][0-9])[0-9]{9,}"
)
_PLACE = re.compile(r"<\w+>:(\d+):(\d+)[-:\d]*: (?:error|info|warning): ")
_NO_CODE = "a fact file may not run code or read other files"


class Messages:
    """A logger for clingo that turns its messages into `InputError`."""

    def __init__(self) -> None:
        self.texts: list[tuple[clingo.MessageCode, str]] = []

    def __call__(self, code: clingo.MessageCode, text: str) -> None:
        self.texts.append((code, text))

    def of(self, wanted: clingo.MessageCode) -> list[InputError]:
        return [_located(text) for code, text in self.texts if code == wanted]

    def run(self, step: Callable[[], object]) -> None:
        try:
            step()
        except RuntimeError as error:
            raise (self.of(clingo.MessageCode.RuntimeError) or [_located(str(error))])[0] from None


def screen(text: str) -> None:
    """Refuse the text unless it is safe to hand to clingo."""
    masked = _SUSPECT.sub(_mask, text)
    if masked == text:
        return
    messages = Messages()
    try:
        messages.run(lambda: clingo.Control(logger=messages).add(masked))
    except InputError as error:
        place = _PLACE.match(messages.texts[0][1]) if messages.texts else None
        suspect = place and _suspect_at(text, int(place[1]), int(place[2]))
        raise InputError(_why(suspect), line=error.line) if suspect else error from None


def _mask(match: re.Match[str]) -> str:
    word = match[0]
    return (
        word
        if word.isascii() and word.isdigit() and len(word) == 10 and int(word) < 2**31
        else _MASK + word[1:]
    )


def _suspect_at(text: str, line: int, column: int) -> str | None:
    match = _SUSPECT.match("".join(text.split("\n")[line - 1 : line]), column - 1)
    return match[0] if match and _mask(match) != match[0] else None


def _why(suspect: str) -> str:
    if suspect in ("#include", "#script", "@"):
        return f"{suspect} is refused: {_NO_CODE}"
    if suspect == "#program":
        return "a #program part other than base is refused: it would never be grounded"
    if len(suspect) == 1:
        return f"the character {suspect!r} may stand only in a comment or between double quotes"
    if suspect.isdigit():
        return f"the number {suspect[:40]} is too large for clingo; put it in double quotes"
    return f"{suspect} is refused: a fact file holds facts, and rules that derive them"


def _located(message: str) -> InputError:
    place = _PLACE.match(message)
    cause = " ".join(
        re.sub(r"<\w+>:[-:\d]+ (\w+: )?", "", message)
        .replace(":-[#inc_base].", ".")
        .replace("[#inc_base];", "")
        .split()
    )
    if cause.startswith("syntax error, unexpected <IDENTIFIER>") or "unexpected EOF" in cause:
        cause += "; is a full stop missing before it?"
    return InputError(cause[:300], line=int(place[1]) if place else None)
