"""argparse, with the nearest name for a misspelt one, and no value dropped in silence."""

import argparse
import re
import sys
from collections.abc import Iterable
from itertools import takewhile
from typing import Any, NoReturn

from aspmapf.cli.terminal import print_notes
from aspmapf.model.errors import did_you_mean
from aspmapf.model.names import printable

_FLAG = re.compile(r"(--?[^\W\d][\w-]*)(?:=.*)?", re.DOTALL)
_CHOICE = re.compile(r"invalid choice: '(.*)' \(choose from (.*)\)")
_LEAST_LIKENESS = 0.65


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
                self.error(f"unrecognized arguments: {flag}{self._hint(flag.lstrip('-'))}")
        namespace, extra = super().parse_known_args(words, namespace)
        if extra and "--map" in known:
            advice = "each further value needs a flag, as in --map, -k or -o"
            self.error(f"unrecognized arguments: {' '.join(extra)}; {advice}")
        return namespace, extra

    def error(self, message: str) -> NoReturn:
        """The usage would bury a message about one word."""
        if choice := _CHOICE.search(message):
            message += did_you_mean(choice[1].lower(), re.findall(r"[\w-]+", choice[2]))
        if "are required" in message:
            self.print_usage(sys.stderr)
        self.exit(2, f"{self.prog}: error: {printable(message)}\n")

    def _hint(self, word: str) -> str:
        """A flag that takes this word, one that begins with it, or one that is spelt much like it."""
        from difflib import get_close_matches

        flags = {flag[2:]: action for flag, action in self._option_string_actions.items() if flag[:2] == "--"}
        meant = [f"{name} {word}" for name, action in flags.items() if word in (action.choices or ())]
        meant += [name for name in flags if name.startswith(word) and len(word) > 1]
        meant += get_close_matches(word[:200], flags, cutoff=_LEAST_LIKENESS)
        meant += [name for name in flags if name[:4] == word[:4]]
        return f"; did you mean --{meant[0]}?" if meant else f"; see {self.prog} --help"


class _StoreLast(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        given = vars(namespace).setdefault("given_values", {})
        if flag and given.get(self.dest, value) != value:
            print_notes([f"{flag} is given twice, so {value} takes the place of {given[self.dest]}"])
        given[self.dest] = value
        setattr(namespace, self.dest, value)
