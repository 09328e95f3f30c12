"""The parts of `--backend sat`. Its answers are checked with the other methods'."""

import random
import re
import sys
from itertools import combinations, product

import clingo
import pytest
from common import CASES, run_cli, solve_here
from exhaustive import legal
from method_support import contested, new_oracle
from pysat.formula import CNF
from pysat.solvers import Minisat22

import aspmapf
from aspmapf import InputError, Instance
from aspmapf.methods.sat.completion import Completion
from aspmapf.methods.sat.mutex_propagation import mutexes

ATOMS = "abcdef"


def random_program(chance):
    """Each atom reads only earlier ones positively, so the program has no loops."""
    rules = []
    for index, head in enumerate([*ATOMS, ""]):
        literals = [*ATOMS[:index], *(f"not {atom}" for atom in ATOMS)]
        for _ in range(chance.randint(1, 2) if head else 1):
            body = chance.sample(literals, chance.randint(0 if head else 2, 3))
            if chance.random() < 0.4:
                terms = "; ".join(f"{chance.randint(1, 4)},{n}: {item}" for n, item in enumerate(body))
                body = [f"#sum {{ {terms} }} >= {chance.randint(1, 6)}"]
            rules.append(f"{'{%s}' % head if chance.random() < 0.5 and head else head} :- {', '.join(body)}.")  # noqa: UP031
    return "\n".join(rules)


def completed(program, check=True):
    control, solver = clingo.Control(["--warn=none"]), Minisat22()
    completion = Completion(control, solver.add_clause, check)
    control.add(program)
    control.ground()
    names = {
        str(atom.symbol): completion.literal(atom.literal) for atom in control.symbolic_atoms if atom.literal
    }
    assumed = completion.close()
    solver.add_clause([completion.variables, -completion.variables])  # declares those that are in no clause
    return {
        frozenset(name for name in names if names[name] in model) for model in solver.enum_models(assumed)
    }


def test_the_completion_has_the_answer_sets():
    for seed in range(150):
        program = random_program(random.Random(seed))
        control = clingo.Control(["0", "--warn=none"])
        control.add(program)
        control.ground()
        with control.solve(yield_=True) as models:
            expected = {frozenset(map(str, model.symbols(atoms=True))) for model in models}
        assert completed(program) == expected, program


@pytest.mark.parametrize("program", ["{c}. a :- b. b :- a. a :- c.", "a ; b."])
def test_what_completion_would_get_wrong_is_refused(program):
    with pytest.raises(InputError, match="--backend clingo"):
        completed(program)


def test_mutexes_are_the_pairs_that_cannot_be_reached_together():
    found = 0
    for instance, _ in contested("soc", "parallel", "vanish"):
        reach = new_oracle(instance, at_goal="vanish").reach
        windows = reach.windows([dist + 2 for dist in reach.distances.dist])
        expected = set()
        for a, b in combinations(range(len(windows)), 2):
            together = {(instance.starts[a], instance.starts[b])}
            for time in range(1, max(reach.distances.dist) + 3):
                open_ = [{v for v in range(reach.size) if w.first[v] <= time <= w.last[v]} for w in windows]
                pairs = set(product(open_[a], open_[b]))
                together = pairs & {
                    after
                    for before in together
                    for after in product(*map(reach.steps_from, before))
                    if legal(before, after, "parallel")
                }
                expected |= {(time, (a, u, b, v)) for u, v in pairs - together if u != v}
        assert set(mutexes(reach, windows)) == expected
        found += len(expected)
    assert found > 20


def test_a_rectangle_is_mutex():
    instance = Instance.from_grid([[False] * 6] * 6, [((0, 1), (5, 4)), ((1, 0), (4, 5))])
    reach = new_oracle(instance).reach
    assert (8, (0, instance.goals[0], 1, instance.goals[1])) in set(mutexes(reach, reach.windows([8, 8])))
    assert solve_here(instance, backend="sat").stats["mutexes"] > 0


@pytest.mark.parametrize("settings", [{}, {"conflicts": "lazy"}, {"objective": "makespan"}])
def test_another_solver_reads_a_plan_from_the_dimacs_file(tmp_path, settings):
    instance, file = aspmapf.load(CASES / "junction-swap.scen"), tmp_path / "formula.cnf"
    solve_here(instance, backend="sat", encoding="pass", dimacs=file, **settings)
    text, formula = file.read_text(), CNF(from_file=str(file))
    assert f"\np cnf {formula.nv} {len(formula.clauses)}\n" in text
    solver = Minisat22(bootstrap_with=formula.clauses)
    assert solver.solve()
    model, plan = set(solver.get_model()), {agent.name: {} for agent in instance.agents}
    for variable, agent, x, y, time in re.findall(r"^c (\d+) at\((\d),\((\d),(\d)\),(\d+)\)$", text, re.M):
        if int(variable) in model:
            plan[agent][int(time)] = int(x), int(y)
    paths = {agent: [places[time] for time in sorted(places)] for agent, places in plan.items()}
    assert all(
        (path[0], path[-1]) == agent[1:] for agent, path in zip(instance.agents, paths.values(), strict=True)
    )
    if "conflicts" not in settings:  # a lazy formula lacks the conflicts that its own solver never met
        assert aspmapf.validate(instance, paths) is None


def test_dimacs_never_replaces_an_input(tmp_path):
    for name in ("junction-swap.scen", "junction-swap.map"):
        (tmp_path / name).write_bytes((CASES / name).read_bytes())
    scenario = tmp_path / "junction-swap.scen"
    run = run_cli("solve", scenario, "--backend", "sat", "--dimacs", scenario)
    assert (run.returncode, "it is an input" in run.stderr) == (2, True)
    assert scenario.read_bytes() == (CASES / scenario.name).read_bytes()


def test_without_pysat_the_message_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    with pytest.raises(InputError, match=re.escape('pip install ".[sat]"')):
        solve_here(aspmapf.load(CASES / "junction-swap.scen"), backend="sat")
