"""A reference solver under changed rules, given to it as Python, and ways to write them as files."""

import heapq
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations, product

from common import ROOT, solve_here
from exhaustive import GONE

from aspmapf.model.names import to_term
from aspmapf.model.reporter import UNFOLLOWED

LAST_NAMED_TIME = 9  # a `watch` treats all later times alike


def stock_clash(before, after, done, motion):
    """Whether agent 0 of an ordered pair runs into agent 1. `done` says who had arrived before the step."""
    return after[0] == after[1] or (after[0] == before[1] and (motion == "pebble" or after[1] == before[0]))


@dataclass
class Variant:
    """`watch(memory, time, before, after)` returns the new memory, or None if a rule is broken."""

    watch: Callable = lambda memory, time, before, after: memory
    content: Callable = lambda memory: True  # with the memory of a whole plan
    clash: Callable = stock_clash
    steps: Callable | None = None
    weights: list | None = None


def ruled_optimum(instance, variant, objective="soc", motion="parallel", at_goal="stay"):
    """The least cost, or None if there is no plan, by a search over every joint state."""
    goals, count = instance.goals, len(instance.goals)
    steps = variant.steps or (lambda vertex: [vertex, *instance.graph.successors(vertex)])
    weights, starts = variant.weights or [1] * count, tuple(instance.starts)
    queue, seen = [], set()

    def push(cost, time, before, after, done, memory):
        memory = variant.watch(memory, time, before, after)
        # An agent can arrive for good only as it steps onto its goal.
        fresh = [
            place == goal and (time == 0 or old != goal)
            for old, place, goal in zip(before, after, goals, strict=True)
        ]
        for now_done in product(*({over, over or new} for over, new in zip(done, fresh, strict=True))):
            if memory is not None:
                heapq.heappush(queue, (cost, min(time, LAST_NAMED_TIME + 1), after, now_done, memory))

    push(0, 0, starts, starts, (False,) * count, ())
    while queue:
        cost, *state = heapq.heappop(queue)
        if tuple(state) in seen:
            continue
        seen.add(tuple(state))
        time, places, done, memory = state
        if all(done):
            if _holds_for_ever(variant, time, places, memory, motion, at_goal):
                return cost
            continue
        price = sum(w for w, over in zip(weights, done, strict=True) if not over) if objective == "soc" else 1
        ways = [
            [_rest(place, at_goal)] if over else steps(place)
            for place, over in zip(places, done, strict=True)
        ]
        for after in product(*ways):
            if not _clashes(variant, places, after, done, motion):
                push(cost + price, time + 1, places, after, done, memory)
    return None


def _rest(place, at_goal):
    return place if at_goal == "stay" else GONE


def _clashes(variant, before, after, done, motion):
    return any(
        after[a] != GONE
        and variant.clash((before[a], before[b]), (after[a], after[b]), (done[a], done[b]), motion)
        for a, b in permutations(range(len(after)), 2)
    )


def _holds_for_ever(variant, time, places, memory, motion, at_goal):
    after = tuple(_rest(place, at_goal) for place in places)
    for later in range(time + 1, time + LAST_NAMED_TIME + 4):
        memory, places = variant.watch(memory, later, places, after), after
        if memory is None:
            return False
    return variant.content(memory)


def remarks(result):
    """The notes, without the one about what is slow."""
    return tuple(note for note in result.notes if UNFOLLOWED not in note)


def spell(instance, vertex):
    return to_term(instance.graph.name(vertex))


def write_rules(folder, text, name="rules.lp"):
    (folder / name).write_text(text)
    return str(folder / name)


def edited_copy(folder, changes):
    """A copy of lp/. Each change is None to delete the file, text to append, or a pair to replace."""
    copy = folder / "lp"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT / "lp", copy)
    for name, change in changes.items():
        file = copy / name
        if change is None:
            file.unlink()
        elif isinstance(change, str):
            file.write_text((file.read_text() if file.exists() else "") + f"\n{change}\n")
        else:
            assert change[0] in file.read_text()
            file.write_text(file.read_text().replace(*change))
    return str(copy)


def assert_agrees(instance, variant, label, **settings):
    """The solver proves the reference's optimum; where there is none, it finds no plan."""
    shared = {name: settings[name] for name in ("objective", "motion", "at_goal") if name in settings}
    best = ruled_optimum(instance, variant, **shared)
    if best is None:
        result = solve_here(instance, give_up_above=7, **settings)
        assert result.cost is None, label
    else:
        result = solve_here(instance, give_up_above=best, **settings)
        assert (result.status, result.cost, result.lower_bound) == ("optimal", best, best), label
    return result
