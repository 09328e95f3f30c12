"""Read a file that holds nothing but simple facts, many times quicker than clingo grounds it."""

import re
from collections.abc import Collection

Signature = tuple[str, int]

# Only spellings that clingo would print back unchanged, apart from blanks.
_WORD = r"(?:0|-?[1-9][0-9]{0,8}|(?!not\b)_*[a-z][\w']*+)"
_STRING = r'"(?:[^"\\\n]|\\["\\n])*+"'
_TUPLE = rf"\(\s*+{_WORD}\s*+(?:,\s*+{_WORD}\s*+)+\)"
_FUNCTION = rf"(?!not\b)[a-z]\w*+\({_WORD},(?:{_WORD}|{_TUPLE})\)"  # as asprilo has them
_TERM = rf"\s*+({_FUNCTION}|{_WORD}|{_STRING}|{_TUPLE})\s*+"
_STATEMENT = re.compile(
    rf"\s*+(?:([a-z]\w*+)\({_TERM}(?:,{_TERM})?(?:,{_TERM})?(?:,{_TERM})?\)\.|%(?!\*).*|#program base\.|\Z)",
    re.ASCII,
)


def read_plain(text: str, signatures: Collection[Signature]) -> list[list[tuple[str, ...]]] | None:
    """The arguments of each signature's facts; None if the text holds anything else."""
    facts: dict[Signature, dict[tuple[str, ...], None]] = {signature: {} for signature in signatures}
    terms = _Terms()
    position = 0
    while position < len(text):
        match = _STATEMENT.match(text, position)
        if match is None:
            return None
        position = match.end()
        if match[1]:
            arguments = tuple([terms[term] for term in match.groups()[1:] if term])
            if (match[1], len(arguments)) not in facts:
                return None
            facts[match[1], len(arguments)][arguments] = None
    return [list(rows) for rows in facts.values()]


class _Terms(dict[str, str]):
    """Each spelling without its blanks, stored once however often it occurs."""

    def __missing__(self, term: str) -> str:
        self[term] = term if term.startswith('"') else "".join(term.split())
        return self[term]
