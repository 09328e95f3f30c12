"""Random tasks on each road through the solver: alone, under rules, and under edits.

Each rule has a meaning that the exhaustive solver can be told. The edits keep the stock one.
"""

import random
import shutil
import traceback
from dataclasses import dataclass, field, replace

from common import ROOT, solve_here
from judgement import TimedRun, Verdict
from reference import term
from task_cases import solved_case
from task_exhaustive import TooLarge, witness

from aspmapf import Instance, Task, validate

_BOUND_WITHOUT_PLAN, _SECONDS_WITHOUT_PLAN = 24, 0.5
_MOST_NODES = 20_000
_INCLUDE = '#include "tasks.lp".\n'


@dataclass(frozen=True)
class TaskCase:
    instance: Instance
    settings: dict
    cost: int | None
    rules: str = ""
    edits: dict = field(default_factory=dict)  # by file: the old and the new text
    job: str = "solve"  # with "prove", no plan of the upper bound can hide a fault of the proof
    times: int = 1  # the weight of every agent

    def judge(self, folder, seconds):
        """The kinds are those of `judgement`."""
        settings = self.settings | self._written(folder)
        expected = self.cost and self.cost * self.times
        run = TimedRun(_SECONDS_WITHOUT_PLAN if expected is None else seconds, self.job)
        patience = _BOUND_WITHOUT_PLAN if expected is None else expected
        try:
            result = solve_here(self.instance, strategy_function=run, give_up_above=patience, **settings)
        except Exception:
            return Verdict("crash", traceback.format_exc(limit=-4))
        detail = f"{result}, {result.paths}, reason: {result.reason}; reference: {expected}"
        return Verdict(self._kind(result, expected, run.expired), detail)

    def _kind(self, result, expected, expired):
        if result.status == "unsolvable":
            return "unsolvable" if expected is None else "wrong unsolvable"
        if result.cost is not None:
            checked = {key: value for key, value in self.settings.items() if key != "objective"}
            if expected is None or result.cost < expected:
                return "reference beaten"
            if validate(self.instance, result.paths, headings=result.headings, **checked):
                return "wrong plan"
        if expected is None:
            return "no plan"
        if result.lower_bound > expected:
            return "wrong bound"
        return "optimal" if result.status == "optimal" else "timeout" if expired else "unproven"

    def _written(self, folder):
        written = {}
        if self.rules:
            written["rules"] = folder / "rules.lp"
            written["rules"].write_text(self.rules)
        if self.edits:
            written["encodings"] = shutil.copytree(ROOT / "lp", folder / "lp", dirs_exist_ok=True)
            for name, (old, new) in self.edits.items():
                text = (file := written["encodings"] / name).read_text()
                assert old in text
                file.write_text(text.replace(old, new))
        return written

    def __str__(self):
        graph = self.instance.graph
        layout = graph.listed_edges() if graph.grid is None else (graph.grid < 0).astype(int).tolist()
        parts = layout, self.instance.agents, self.instance.tasks, self.instance.closed, self.settings
        return "\n".join(map(str, [*parts, self.job, self.edits, self.rules]))


def plain_case(seed):
    instance, settings, best = solved_case(seed)
    return TaskCase(instance, settings, best and best.cost, job="prove" if best and seed % 3 else "solve")


def case_under_rules(seed):
    rng, case = random.Random(seed), plain_case(seed)
    roads = [
        _keep_off,
        _keep_off,
        _appointment,
        _barred_goal,
        _barred_goal,
        _memory,
        _idle_cost,
        _edit,
        _edit,
    ]
    try:
        return rng.choice(roads)(rng, case, solved_case(seed)[2])
    except TooLarge:
        return _edit(rng, case, None)


def _cost(instance, settings, **more):
    best = witness(instance, **settings, **more, most_nodes=_MOST_NODES)
    return best and best.cost


def _on_the_way(rng, case, best):
    """An agent, a vertex and a time; mostly from the best plan, or just after it."""
    instance, agent = case.instance, rng.randrange(len(case.instance.agents))
    last = case.settings.get("max_steps", 99)  # rules see no further
    if best is None or rng.random() < 0.2:
        return agent, rng.randrange(instance.graph.size), min(rng.randint(1, 6), last)
    path = best.plan[instance.agents[agent].name]
    time = min(rng.randint(1, len(path) + 1), last)
    return agent, instance.graph.find(path[min(time, len(path) - 1)]), time


def _keep_off(rng, case, best):
    """In a form that the searches follow, or in one that they do not."""
    agent, vertex, time = banned = _on_the_way(rng, case, best)
    position = f"at({case.instance.agents[agent].name},{term(case.instance, vertex)},{time})"
    rules = rng.choice(
        [f":- {position}.", f":- not 0 = #count {{ 1 : {position} }}.", f":- 1 {{ {position} }}."]
    )
    cost = _cost(case.instance, case.settings, forbidden=lambda *place: place == banned, last_time=time)
    return replace(case, cost=cost, rules=rules)


def _appointment(rng, case, best):
    """If the agent is anywhere at that time, it is there."""
    agent, _, time = _on_the_way(rng, case, best)
    vertex, name = rng.randrange(case.instance.graph.size), case.instance.agents[agent].name
    rules = f":- at({name},_,{time}), not at({name},{term(case.instance, vertex)},{time})."

    def forbidden(who, where, when):
        return who == agent and when == time and where != vertex

    return replace(
        case, cost=_cost(case.instance, case.settings, forbidden=forbidden, last_time=time), rules=rules
    )


def _barred_goal(rng, case, best):
    """The reference has lists of goals from which that one is gone."""
    instance, settings = case.instance, dict(case.settings)
    tasks = {agent.name: instance.tasks.get(agent.name, Task()) for agent in instance.agents}
    agents = instance.agents
    if settings.pop("assign"):
        every = {agent.goal for agent in agents} | {
            g for task in tasks.values() for g in task.potential_goals or ()
        }
        every = tuple(sorted(every - {None}))
        tasks = {
            n: t if t.potential_goals == () else replace(t, potential_goals=every) for n, t in tasks.items()
        }
        agents = [agent._replace(goal=None) for agent in agents]
    choosers = [name for name, task in tasks.items() if len(task.potential_goals or ()) > 1]
    if not choosers:
        return _keep_off(rng, case, best)
    listed = tasks[name := rng.choice(choosers)].potential_goals
    goal = best.plan[name][-1] if best else listed[0]
    demands = rng.random() < 0.3
    goal = rng.choice(listed) if demands else goal
    tasks[name] = replace(tasks[name], potential_goals=[g for g in listed if (g == goal) == demands])
    takes = f"takes({name},{term(instance, instance.graph.find(goal))})"
    forms = (
        [f":- not {takes}.", f":- {{ {takes} }} 0."]
        if demands
        else [f":- {takes}.", f":- 1 {{ {takes} }}.", f":- {takes}, at(_,_,0)."]
    )
    fewer = Instance(instance.graph, agents, tasks=tasks, closed=instance.closed)
    return replace(case, cost=_cost(fewer, settings), rules=_INCLUDE + rng.choice(forms))


def _memory(rng, case, best):
    """A declared memory that bars a vertex; it ends with the last move, which a dwell time may outlast."""
    agent, vertex, _ = _on_the_way(rng, case, best)
    rules = f"""#include "state-graph.lp".
        first_mode({case.instance.agents[agent].name},m,moved).
        event(m,{term(case.instance, vertex)},there). barred(m,(moved;waited),there).
        step_event(m,wait,wait). switch(m,moved,wait,waited).
        step_event(m,move,move). switch(m,waited,move,moved). final_mode(m,moved)."""
    cost = _cost(
        case.instance, case.settings, forbidden=lambda who, where, _: (who, where) == (agent, vertex)
    )
    return replace(case, cost=cost, rules=rules)


def _idle_cost(rng, case, best):
    """Only a tie level, so the cost stays."""
    agent, vertex, _ = _on_the_way(rng, case, best)
    return replace(case, rules=f":~ move(A,_,{term(case.instance, vertex)},T). [1@-1,A,T]")


def _edit(rng, case, best):
    tasks = {
        "tasks/stops.lp": ("to(", "towards("),
        "tasks/turns.lp": ("go(", "drive("),
        "tasks/lanes.lp": ("along(", "onto("),
        "tasks/goals.lp": ("own(", "mine("),
        "tasks/closed.lp": ("From", "First"),
    }
    soc = "weight(A,1) :- agent(A)."
    edits, times = rng.choice(
        [
            (tasks, 1),
            (dict([rng.choice(list(tasks.items()))]), 1),
            ({"conflicts/vertex.lp": ("B", "C")}, 1),
            (dict.fromkeys(["conflicts/vertex.lp", "conflicts/swap.lp"], ("B", "C")), 1),
            ({"tasks/robust.lp": ("S", "U")}, 1),
            ({"objectives/soc.lp": (soc, soc + " :- late(A,99), dist(A,0).")}, 1),
            (
                {"objectives/soc.lp": (soc, soc.replace("1", "3"))},
                3 if case.settings["objective"] == "soc" else 1,
            ),
        ]
    )
    return replace(case, edits=edits, times=times)
