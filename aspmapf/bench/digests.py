"""Short digests of content. They decide whether a stored result still stands."""

import json
import re
from collections.abc import Sequence
from hashlib import file_digest, sha256
from pathlib import Path
from typing import Any

from aspmapf.formats.files import read_text
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance

_LENGTH = 16
_INCLUDE = re.compile(r'#include\s*"([^"\n]+)"')


def of_values(*values: Any) -> str:
    return sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:_LENGTH]


def of_file(path: str | Path) -> str:
    try:
        with open(path, "rb") as file:
            return file_digest(file, sha256).hexdigest()[:_LENGTH]
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", path) from None


def of_program(path: Path) -> str:
    """A logic program, with the files that it includes."""
    files, texts = [path.resolve()], []
    for file in files:  # grows on the way
        texts.append(read_text(file))
        included = dict.fromkeys((file.parent / name).resolve() for name in _INCLUDE.findall(texts[-1]))
        files += [each for each in included if each not in files and each.is_file()]
    return of_values(texts)


def under_rules(instance_digest: str, rule_digests: Sequence[str]) -> str:
    return of_values(instance_digest, sorted(rule_digests)) if rule_digests else instance_digest


def of_prefixes(instance: Instance) -> list[str]:
    """At index k, the digest of the instance with its first k agents. Names count, as rules use them."""
    graph = instance.graph
    digest = sha256(graph.sources.astype("<i4").tobytes() + graph.targets.astype("<i4").tobytes())
    if graph.grid is None:
        digest.update(json.dumps(graph.names(range(graph.size))).encode())
    else:
        digest.update(json.dumps(graph.grid.shape).encode() + (graph.grid < 0).tobytes())
    # Tasks add to a digest only where there are some, so that stored results without any still stand.
    if instance.closed or graph.lanes:
        digest.update(json.dumps([sorted(instance.closures), graph.listed]).encode())
    digests = [digest.hexdigest()[:_LENGTH]]
    for agent in instance.agents:
        digest.update(json.dumps(agent).encode())
        if task := instance.tasks.get(agent.name):
            digest.update(json.dumps([task.stops, task.heading, task.potential_goals]).encode())
        digests.append(digest.hexdigest()[:_LENGTH])
    return digests
