"""What the text of a fact file tells beyond its facts: names, lines, and clingo's printed answer."""

import re
from collections.abc import Iterable

from aspmapf.model.errors import InputError
from aspmapf.model.names import Term, to_term

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_COMMENT = re.compile(rf"({_STRING})|%\*(?s:.*?)(?:\*%|\Z)|%.*")
_TOKEN = re.compile(rf"{_STRING}|[\w']+|\S")
_ESCAPE = re.compile(r"\\(.)")
_ANSWER = re.compile(r"^Answer: [0-9]+.*\n(.*)", re.MULTILINE)
_ATOM = re.compile(r'(?:"(?:[^"\\]|\\.)*+"|[^\s"])++')


def names_of(terms: Iterable[str]) -> dict[str, str]:
    """The name of each term. A string loses its quotes, unless it could then be taken for another term."""
    names: dict[str, str] = {term: Term(term) for term in terms}
    for term in names:
        if term.startswith('"'):
            text = _ESCAPE.sub(lambda match: "\n" if match[1] == "n" else match[1], term[1:-1])
            if text and to_term(text) == term and text not in names:
                names[term] = text
    return names


def atom(predicate: str, arguments: Iterable[object]) -> str:
    return f"{predicate}({','.join(map(str, arguments))})"


def refusal(text: str, fact: str, cause: str) -> InputError:
    """An error on the line of this fact; on none if a rule or a range derives it."""
    code = without_comments(text)
    match = re.search(r"\b" + r"\s*".join(map(re.escape, _TOKEN.findall(fact))), code)
    return InputError(cause, line=match and code.count("\n", 0, match.start()) + 1)


def without_comments(text: str) -> str:
    """With every line still in its place."""
    return _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)


def last_answer(text: str, wanted: re.Pattern[str]) -> str | None:
    """The wanted atoms as facts, if this is what clingo printed. Its last answer is the best."""
    answers = _ANSWER.findall(text)
    if not answers:
        return None
    return "".join(f"{found}.\n" for found in _ATOM.findall(answers[-1]) if wanted.match(found))
