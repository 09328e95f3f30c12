"""Checks a plan against edited files of `lp/tasks/`: their facts, `state-graph.lp`, and plain clingo."""

from collections.abc import Iterator

import clingo

from aspmapf.asp.programs import LIBRARY
from aspmapf.asp.statements import add_statements, read_statements
from aspmapf.formats.files import read_text
from aspmapf.model.fault import Fault
from aspmapf.model.names import show
from aspmapf.model.pools import claims, goals_of
from aspmapf.rules.check.plan_facts import Plan, PlanFacts
from aspmapf.rules.fingerprints import installed_program
from aspmapf.rules.rule_set import rules_of
from aspmapf.rules.syntax.atoms import AT, MOVE
from aspmapf.rules.tasks.task_rules import TaskRules
from aspmapf.rules.vocabulary import DECLARATION

# Each memory that ends badly, with the first time at which it has no mode, or else with the arrival.
_FAILURES = """
__failed(A,K,T) :- mode_owner(A,K), mode_time(A,T), mode(A,K,_,T-1), not mode(A,K,_,T).
__failed(A,K,T) :- mode_at_arrival(A,K,_), not mode_is_final(A,K), mode_time(A,T), not mode_time(A,T+1).
"""


def edited_task_faults(tasks: TaskRules, plan: Plan) -> Iterator[Fault]:
    """For paths that end at their arrival, up to which a task's memory runs."""
    if "goals" in tasks.edited:
        yield from _goal_faults(tasks, plan)
    if tasks.edited and tasks.has_memories:
        yield from _memory_faults(tasks, plan)


def _goal_faults(tasks: TaskRules, plan: Plan) -> Iterator[Fault]:
    instance, file, takers = tasks.instance, tasks.files["goals"], dict[int, str]()
    for agent, goal, path in zip(instance.agents, tasks.goals, plan, strict=True):
        place, time = instance.graph.name(path[-1]), len(path) - 1
        if path[-1] not in goals_of(goal):
            message = f"{file}: agent {agent.name} ends at {show(place)}, which is in none of its pools"
            yield Fault("goal", (agent.name,), place, time, message)
        elif claims(goal) and (other := takers.setdefault(path[-1], agent.name)) != agent.name:
            message = f"{file}: agents {other} and {agent.name} both claim the goal {show(place)}"
            yield Fault("goal", (other, agent.name), place, time, message)


def _memory_faults(tasks: TaskRules, plan: Plan) -> Iterator[Fault]:
    terms, rule_set, control = tasks.terms, tasks.rule_set, clingo.Control(["--warn=none"])
    library = read_statements([installed_program(LIBRARY)], read_text)
    add_statements(
        control, dict.fromkeys(rule.statement for rule in rules_of(library) if not rule.is_constraint)
    )
    arrivals = (f"mode_time({name},{len(path) - 1})." for name, path in zip(terms.agents, plan, strict=True))
    facts = PlanFacts(terms, list).of(plan, {AT, MOVE}, 0)
    declared = rule_set.fact_text(rule_set.facts.keys() & DECLARATION)
    control.add("".join([declared, *terms.agent_names(), *facts, *arrivals, _FAILURES]))
    control.ground()
    files = " and ".join(str(tasks.files[task]) for task in tasks.edited)
    with control.solve(yield_=True) as handle:
        model = handle.model()
        atoms = (atom.symbol for atom in control.symbolic_atoms.by_signature("__failed", 3))
        failures = sorted(symbol.arguments for symbol in atoms if model and model.contains(symbol))
    for who, memory, when in failures:
        agent, time = tasks.names.agents[who], when.number
        name, place = tasks.instance.agents[agent].name, tasks.instance.graph.name(plan[agent][time])
        message = f"{files}: agent {name} is at {show(place)} at time {time}, which the memory {memory}"
        end = "does not allow" if time < len(plan[agent]) - 1 else "does not allow as its arrival"
        yield Fault("rule", (name,), place, time, f"{message} {end}")
