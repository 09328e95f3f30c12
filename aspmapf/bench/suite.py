"""The rows of an experiment: instances from files or from a seed, each with its agent counts."""

import glob
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from aspmapf.bench import digests
from aspmapf.bench.counts import Counts, read_counts
from aspmapf.bench.document import Fields, Value
from aspmapf.bench.recipes import name_of, read_recipes
from aspmapf.bench.row_tasks import TASK_KEYS, RowTasks, read_row_tasks
from aspmapf.bench.solvers import Solver
from aspmapf.formats.instances import load
from aspmapf.generate.instances import generate
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance

_GROUP_KEYS = ("files", "map", "generate", "agents", "ladder", "rules", "each_rule", *TASK_KEYS)


@dataclass(frozen=True)
class Entry:
    """One instance, perhaps with rules and tasks. A generated one has no `file` until it is written out."""

    name: str
    file: Path | None
    map: Path | None
    ladder: bool
    digests: dict[int, str]  # by agent count, rising
    generated: Instance | None = None
    rules: tuple[Path, ...] = ()  # in force for every solver
    tasks: RowTasks = RowTasks()
    refusals: dict[str, str] = field(default_factory=dict)  # by solver, why it cannot take this entry
    stride: int = 1

    @property
    def has_map(self) -> bool:
        """Whether its runs read a MovingAI scenario, which cannot hold stops."""
        return not self.tasks.stops and (
            bool(self.map) if self.generated is None else not self.generated.tasks
        )


@dataclass(frozen=True)
class Group:
    """An item of `instances`, checked but not yet read from disk."""

    value: Value
    fields: Fields
    counts: Counts
    recipes: list[dict[str, Any]]
    tasks: RowTasks

    def entry(self, name: str, instance: Instance, file: Path | None, solvers: Sequence[Solver]) -> Entry:
        counts, available = self.counts.within(len(instance.agents)), len(instance.agents)
        if "ladder" in self.fields:
            counts = [count for count in counts if count <= available]
        if not counts or counts[-1] > available or not available:
            where = self.fields.get("agents") or self.fields.get("ladder") or self.value
            raise where.error(f"{name} has only {available} agents")
        prefixes = digests.of_prefixes(instance)
        map_file = Path(instance.source["map"]).absolute() if instance.source.get("map") else None
        by_count = {count: self.tasks.digest(prefixes, count) for count in counts}
        name = " + ".join([name, *self.tasks.words()])
        try:
            largest = self.tasks.instance(instance, counts[-1])
        except InputError as error:
            raise self.fields["stops"].error(f"{name}: {error.cause}") from None
        refusals = {each.name: why for each in solvers if (why := self.tasks.refusal(each, largest))}
        ladder, generated = "ladder" in self.fields, None if file else instance
        return Entry(
            name, file, map_file, ladder, by_count, generated, (), self.tasks, refusals, self.counts.stride
        )


def read_group(value: Value) -> Group:
    fields = value.fields(_GROUP_KEYS)
    if ("files" in fields) == ("generate" in fields):
        raise value.error("each item of instances takes either files or generate")
    for one, other in (("agents", "ladder"), ("generate", "map")):
        if one in fields and other in fields:
            raise fields[other].error(f"{other} does not go with {one}")
    for key in ("files", "map", "rules", "each_rule"):
        for item in fields[key].items() if key in fields else ():
            item.text()
    counts = read_counts(fields)
    recipes = read_recipes(fields["generate"], counts.most) if "generate" in fields else []
    return Group(value, fields, counts, recipes, read_row_tasks(fields))


def load_entries(groups: list[Group], solvers: Sequence[Solver]) -> list[Entry]:
    files = [_matching_files(group, "files") for group in groups]
    rules = [_rules_of_rows(group) for group in groups]
    names = _short_names({file for matched in files for file in matched})
    names |= _short_names({file for rows in rules for row in rows for file in row})
    entries: dict[str, Entry] = {}
    for group, matched, rows in zip(groups, files, rules, strict=True):
        map_file = group.fields["map"].path() if "map" in group.fields else None
        loaded = (group.entry(names[file], _load(file, map_file), file, solvers) for file in matched)
        of_rules = {row: list(map(digests.of_program, row)) for row in rows}
        for plain, row in product((*loaded, *_generate(group, solvers)), rows):
            by_count = {
                count: digests.under_rules(digest, of_rules[row]) for count, digest in plain.digests.items()
            }
            name = " + ".join([plain.name, *(names[file] for file in row)])
            entry = replace(plain, name=name, digests=by_count, rules=row)
            if entries.setdefault(entry.name, entry) is not entry:
                raise group.value.error(f"the instance {entry.name} is listed twice")
    return list(entries.values())


def _load(file: Path, map_file: Path | None) -> Instance:
    try:
        return load(file, map=map_file)
    except InputError as error:  # bench has a key in place of that flag
        raise InputError(
            re.sub(r"with --map( FILE)?", "with the key map", error.cause), error.file, error.line
        ) from None


def _generate(group: Group, solvers: Sequence[Solver]) -> Iterator[Entry]:
    for recipe in group.recipes:
        name = name_of(recipe)
        try:
            instance = generate(**recipe)
        except InputError as error:
            raise group.fields["generate"].error(f"{name}: {error}") from None
        yield group.entry(name, instance, None, solvers)


def _rules_of_rows(group: Group) -> list[tuple[Path, ...]]:
    always = tuple(_matching_files(group, "rules"))
    return [(file, *always) for file in _matching_files(group, "each_rule")] or [always]


def _matching_files(group: Group, key: str) -> list[Path]:
    files: dict[Path, None] = {}
    for item in group.fields[key].items() if key in group.fields else ():
        folder, pattern = item.anchored()
        # A name that exists is taken as it is, even if it holds a bracket.
        exists = (folder / pattern).is_file()
        names = [pattern] if exists else sorted(glob.glob(pattern, root_dir=folder, recursive=True))
        found = [(folder / name).parent.resolve() / Path(name).name for name in names]
        found = [file for file in found if file.is_file()]
        if not found:
            raise item.error(f"no file matches {folder / pattern}")
        files |= dict.fromkeys(found)
    return list(files)


def _short_names(files: set[Path]) -> dict[Path, str]:
    """Each file's name, with as many of its folders as it takes to tell it from the others."""
    names: dict[Path, str] = {}
    depth = 0
    while unnamed := files - set(names):
        depth += 1
        tails = {file: "/".join(file.parts[-depth:]) for file in unnamed}
        uses = Counter(tails.values())
        names |= {file: tail for file, tail in tails.items() if uses[tail] == 1}
    return names
