"""argparse, with the nearest name for a misspelt one, and no value dropped in silence."""

import argparse
import re
from collections.abc import Iterable
from itertools import takewhile
from typing import Any, NoReturn

from aspmapf.cli.terminal import print_notes
from aspmapf.model.errors import did_you_mean
from aspmapf.model.names import printable

_FLAG = re.compile(r"(--?[^\W\d][\w-]*)(?:=.*)?", re.DOTALL)
_CHOICE = re.compile(r"invalid choice: '(.*)' \(choose from (.*)\)")


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any):
        super().__init__(**settings, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
        self.register("action", None, _StoreLast)

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        """An unknown flag comes first, since its value would be taken for another argument."""
        words, known = list(args or ()), self._option_string_actions
        own = takewhile(lambda word: word != "--" and (word[:1] == "-" or not self._subparsers), words)
        for flag in (match[1] for word in own if (match := _FLAG.fullmatch(word))):
            has_value_attached = flag[:2] in known and f"-{flag}" not in known  # as in -k50
            if flag not in known and not has_value_attached:
                self.error(f"unrecognized arguments: {flag}{did_you_mean(flag, known)}")
        return super().parse_known_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        if choice := _CHOICE.search(message):
            message += did_you_mean(choice[1].lower(), re.findall(r"[\w-]+", choice[2]))
        super().error(printable(message))


class _StoreLast(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        given = vars(namespace).setdefault("given_values", {})
        if flag and given.get(self.dest, value) != value:
            print_notes([f"{flag} is given twice, so {value} takes the place of {given[self.dest]}"])
        given[self.dest] = value
        setattr(namespace, self.dest, value)
