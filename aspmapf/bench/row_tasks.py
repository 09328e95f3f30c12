"""The tasks that a group adds to its instances: stops, and options that hold for every solver."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from aspmapf.bench import digests
from aspmapf.bench.document import Fields, Value
from aspmapf.bench.external import TASK_OPTIONS
from aspmapf.bench.solvers import Solver, as_word
from aspmapf.generate.stops import with_stops
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance, check_tasks
from aspmapf.model.limits import MAX_DWELL, MAX_ROBUST, MAX_STOPS
from aspmapf.model.options import Options
from aspmapf.model.tasks import NO_GOAL, Task

_STOP_KEYS = ("stops", "dwell", "seed")
TASK_KEYS = (*_STOP_KEYS, *TASK_OPTIONS)
_MOST = {"stops": MAX_STOPS, "dwell": MAX_DWELL, "seed": 2**63 - 1, "robust": MAX_ROBUST}


@dataclass(frozen=True)
class RowTasks:
    stops: int = 0
    dwell: int = 0
    seed: int = 0  # of the stops that are drawn
    assign: bool = False
    turns: bool = False
    robust: int = 0

    def words(self) -> list[str]:
        """What they add to the name of an instance."""
        return task_words(asdict(self)) + [f"seed {self.seed}"] * bool(self.seed)

    def digest(self, prefixes: Sequence[str], agents: int) -> str:
        """Of the row with that many agents, from the instance's `digests.of_prefixes`."""
        read = prefixes[min((self.stops + 1) * agents, len(prefixes) - 1)]
        return prefixes[agents] if self == _NONE else digests.of_values(read, agents, self.words())

    def instance(self, whole: Instance, agents: int) -> Instance:
        """The first K agents. Stop i of agent a is the goal of agent (i + 1) K + a, or else is drawn."""
        instance = whole if agents == len(whole.agents) else whole.first(agents)
        if not self.stops:
            return instance
        if any(instance.stops):
            raise InputError("the instance has stops of its own")
        later = (whole.goals[agents + agent :: agents][: self.stops] for agent in range(agents))
        given = [[goal for goal in goals if goal != NO_GOAL] for goals in later]
        return with_stops(instance, self.stops, self.dwell, self.seed, given)

    def options(self, own: Options) -> Options:
        """A solver's options on these rows. Of two margins the wider one holds."""
        more = {name: value for name in TASK_OPTIONS if (value := getattr(self, name)) > getattr(own, name)}
        return replace(own, **more) if more else own

    def refusal(self, solver: Solver, instance: Instance) -> str | None:
        """Why the solver cannot take this row, if it cannot."""
        if solver.external:
            for name in TASK_OPTIONS:
                if getattr(self, name) > getattr(solver.options, name) and not solver.external.uses(name):
                    setting = f"{name}: {as_word(getattr(self, name))}"
                    return f"it is another program; give it {{{name}}}, or say `{setting}` if it solves that"
        try:
            check_tasks(instance, self.options(solver.options))
        except InputError as error:
            return error.cause.replace("--", "")
        return None


_NONE = RowTasks()


def read_row_tasks(fields: Fields) -> RowTasks:
    for key in (key for key in _STOP_KEYS if key in fields):
        if "generate" in fields:
            raise fields[key].error(f"{key} goes inside generate")
        if "stops" not in fields:
            raise fields[key].error(f"{key} needs stops")
    values: dict[str, Any] = {key: _read_value(fields[key]) for key in TASK_KEYS if key in fields}
    return RowTasks(**values)


def task_words(settings: Mapping[str, Any]) -> list[str]:
    """Such as `stops 2` and `turns`, for those that are set."""
    given = [(key, settings[key]) for key in ("stops", "dwell", *TASK_OPTIONS) if settings.get(key)]
    return [key if value is True else f"{key} {value}" for key, value in given]


def with_pooled_goals(instance: Instance) -> Instance:
    """`assign` as instance data, for a program that has no such option."""
    goals = (goal for each in instance.potential_goals for goal in each or ())
    pool = instance.graph.names(
        [goal for goal in dict.fromkeys([*instance.goals, *goals]) if goal != NO_GOAL]
    )
    tasks = {agent.name: instance.tasks.get(agent.name, Task()) for agent in instance.agents}
    pooled = {
        name: task if task.potential_goals == () else replace(task, potential_goals=pool)
        for name, task in tasks.items()
    }
    agents = [agent._replace(goal=None) for agent in instance.agents]
    return Instance(instance.graph, agents, tasks=pooled, closed=instance.closed)


def _read_value(value: Value) -> int | bool:
    if value.key in _MOST:
        return value.whole(0, _MOST[value.key])
    if not isinstance(value.scalar(), bool):
        raise value.error(f"{value.key} is true or false, not {value.node.value!r}")
    return bool(value.scalar())
