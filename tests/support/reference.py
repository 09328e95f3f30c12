"""The meaning of a user's rules, by plain clingo on reference.lp. It shares nothing with the solver."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import clingo

ENCODING = Path(__file__).with_suffix(".lp").read_text()
_MOST_CONFLICTS = 20_000  # a limit on effort that, unlike a time limit, gives one answer on every machine


@dataclass(frozen=True)
class Meaning:
    """A problem apart from its instance.

    With `max_steps` the text is the user's own. Without, it stands for rules that hold for ever: it must be
    capped so that the constant `horizon` does not show, once that lies `tail` steps past both the last
    arrival and the time `named`, and `stretch` times as far.
    """

    text: str = ""
    objective: str = "soc"
    parks: bool = True  # whether at/3 goes on after the arrival
    conflicts: tuple = ("parked", "swap", "vertex")
    steps: tuple = ("go", "wait")
    max_steps: int | None = None
    named: int = 0
    tail: int = 0
    stretch: int = 1

    @classmethod
    def of(cls, settings, **details):
        """The meaning under these options of the solver."""
        parks, pebble = settings.get("at_goal", "stay") == "stay", settings.get("motion") == "pebble"
        stock = {
            "objective": settings.get("objective", "soc"),
            "parks": parks,
            "conflicts": ("follow",) * pebble + ("parked",) * parks + ("swap", "vertex"),
            "max_steps": settings.get("max_steps"),
        }
        return cls(**stock | details)

    def horizon(self, limit):
        if self.max_steps is not None:
            return self.max_steps
        return self.stretch * (max(limit, self.named) + self.tail)


class Answer(NamedTuple):
    """The cost of a plan that arrives by `limit`, or None. If `complete`, no such plan is cheaper."""

    cost: int | None
    limit: int
    complete: bool
    ties: list = []  # the costs at levels -1 and -2


def best_plan(instance, meaning, limits):
    """The answer for the first of the limits that admits a plan."""
    for limit in limits:
        control = _grounded(instance, meaning, limit, "", [("ref__search", [clingo.Number(limit)])])
        control.configuration.solve.solve_limit = str(_MOST_CONFLICTS)
        control.configuration.solve.models = "0"
        costs, complete = _least_costs(control)
        if costs is not None:
            break
    return Answer(costs[0], limit, complete, costs[1:]) if costs else Answer(None, limit, complete)


def cost_of(instance, meaning, paths):
    """The cost of a plan, or None if it is not allowed. Each path has vertex numbers up to its arrival."""
    arrivals = [len(path) - 1 for path in paths]
    if [path[0] for path in paths] != instance.starts or meaning.horizon(max(arrivals)) < max(arrivals):
        return None
    plan = "".join(
        f"ref__on({agent.name},{term(instance, vertex)},{time}). ref__underway({agent.name},{time})."
        for agent, path in zip(instance.agents, paths, strict=True)
        for time, vertex in enumerate(path)
    )
    control = _grounded(instance, meaning, max(arrivals), plan, [])
    control.configuration.solve.models = "0"
    if (costs := _least_costs(control)[0]) is None:
        return None
    return costs[0] + (sum(arrivals) if meaning.objective == "soc" else max(arrivals))


def term(instance, vertex):
    """Enough for the tests' instances, whose names are cells, numbers and constants."""
    return str(instance.graph.name(vertex)).replace(" ", "")


def instance_facts(instance):
    names = [term(instance, vertex) for vertex in range(instance.graph.size)]
    facts = [f"vertex({name})." for name in names]
    facts += [
        f"edge({names[u]},{names[v]})." for u in range(len(names)) for v in instance.graph.successors(u)
    ]
    for agent, start, goal in zip(instance.agents, instance.starts, instance.goals, strict=True):
        facts.append(f"agent({agent.name}). start({agent.name},{names[start]}).")
        facts.append(f"goal({agent.name},{names[goal]}).")
    return " ".join(facts)


def _grounded(instance, meaning, limit, plan, parts):
    control = clingo.Control(["--warn=none", "--opt-strategy=usc", "-c", f"horizon={meaning.horizon(limit)}"])
    switches = [f"ref__objective({meaning.objective}).", "ref__parks." * meaning.parks]
    switches += [f"ref__conflict({name})." for name in meaning.conflicts]
    switches += [f"ref__may({name})." for name in meaning.steps]
    for text in (instance_facts(instance), "".join(switches), plan, ENCODING, meaning.text):
        control.add(text)
    control.ground([("base", []), *parts])
    return control


def _least_costs(control):
    """At levels 0, -1 and -2."""
    costs = None
    with control.solve(yield_=True) as models:
        for model in models:
            by_level = dict(zip(model.priority, model.cost, strict=True))
            costs = [by_level.get(level, 0) for level in (0, -1, -2)]
            if not any(costs):  # with nothing to minimise, clingo would go on to list every model
                return costs, True
        return costs, models.get().exhausted
