"""Rules may be given as their text, in place of the path of a file."""

import os
import re
from collections.abc import Iterable

_PROGRAM = re.compile(r"\n|:[-~]|\.\s*(?:%.*)?\Z")


class RuleText(str):
    __slots__ = ()


def text_or_path(rules: str | os.PathLike[str]) -> str:
    """A string that names no file is text if it has several lines, `:-`, `:~` or a final full stop."""
    is_text = isinstance(rules, str) and _PROGRAM.search(rules) and not os.path.exists(rules)
    return RuleText(rules) if is_text else os.fspath(rules)


def by_name(rules: Iterable[str]) -> dict[str, str]:
    """Each under the name that it has in a message: a file's path, or <rules>, <rules 2> and so on."""
    named, texts = {}, 0
    for each in rules:
        texts += isinstance(each, RuleText)
        label = f"<rules {texts}>" if texts > 1 else "<rules>"
        named[label if isinstance(each, RuleText) else each] = each
    return named
