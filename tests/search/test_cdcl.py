"""The clause-learning search against truth tables."""

import random
from itertools import combinations, product

import pytest

from aspmapf.native.arrays import ints
from aspmapf.search.cdcl import learning
from aspmapf.search.cdcl.formula import FULL, add_clause, new_variable
from aspmapf.search.cdcl.learning import CORE_SIZE, SATISFIABLE, UNDECIDED, UNSATISFIABLE, Solver, solve


def solver_of(variables, clauses, capacity=400):
    """A clause with several positive literals is the support of the variable that it begins with."""
    solver = Solver.of(capacity, 1)
    for _ in range(variables):
        new_variable(solver.formula, 0, -1)
    for clause in clauses:
        where = add_clause(solver.formula, ints([2 * abs(each) + (each < 0) for each in clause]), len(clause))
        if sum(each > 0 for each in clause) > 1:
            solver.support[-clause[0]] = where
    return solver


def satisfies(true, clauses):
    return all(any((abs(each) in true) == (each > 0) for each in clause) for clause in clauses)


def pigeonhole(holes):
    """The first variables are the pigeons."""
    pigeons = range(1, holes + 2)
    sits = {pair: number for number, pair in enumerate(product(pigeons, range(holes)), holes + 2)}
    clauses = [[-pigeon, *(sits[pigeon, hole] for hole in range(holes))] for pigeon in pigeons]
    clauses += [
        [-sits[a, hole], -sits[b, hole]] for a, b in combinations(pigeons, 2) for hole in range(holes)
    ]
    return len(pigeons) + len(sits), clauses, list(pigeons)


def test_answers_models_and_cores_agree_with_truth_tables():
    outcomes, variables = [], range(1, 11)
    for seed in range(120):
        rng = random.Random(seed)
        clauses = [
            [-v, *rng.sample([u for u in variables if u != v], rng.randint(1, 3))] for v in variables[:8]
        ]
        clauses += [[-v for v in rng.sample(variables, rng.randint(2, 4))] for _ in range(14)]
        worlds = ({v for v in variables if bits >> v - 1 & 1} for bits in range(1 << len(variables)))
        models = [world for world in worlds if satisfies(world, clauses)]
        solver = solver_of(len(variables), clauses)
        for _ in range(6):
            assumed = rng.sample(variables, rng.randint(1, 3))
            outcomes.append(solve(solver, ints(assumed), len(assumed), 1000))
            if outcomes[-1] == SATISFIABLE:
                true = {v for v in variables if solver.formula.value[2 * v] > 0}
                assert true >= set(assumed) and satisfies(true, clauses), seed
            else:
                core = set(solver.clause[: solver.counts[CORE_SIZE]])
                assert core <= set(assumed) and not any(core <= model for model in models), seed
    assert min(outcomes.count(SATISFIABLE), outcomes.count(UNSATISFIABLE)) > 100


@pytest.mark.parametrize("holes", [3, 5])
def test_restarts_and_forgetting_change_no_answer(holes, monkeypatch):
    monkeypatch.setattr(learning, "_RESTART", 3)
    monkeypatch.setattr(learning, "_GENERATION", 20)
    variables, clauses, pigeons = pigeonhole(holes)
    solver = solver_of(variables, clauses, capacity=2000)
    assert solve(solver, ints(pigeons), holes + 1, 1) == UNDECIDED
    assert solve(solver, ints(pigeons), holes + 1, 10**5) == UNSATISFIABLE
    assert sorted(solver.clause[: solver.counts[CORE_SIZE]]) == pigeons
    assert solve(solver, ints(pigeons), holes, 10**5) == SATISFIABLE


def test_learned_clauses_make_room_before_they_fill_it(monkeypatch):
    monkeypatch.setattr(learning, "_HASTY", 10)
    variables, clauses, pigeons = pigeonhole(5)
    solver = solver_of(variables, clauses, capacity=300)  # the refutation learns twice as much
    assert solve(solver, ints(pigeons), len(pigeons), 3000) == UNSATISFIABLE
    assert not solver.formula.counts[FULL]


def test_a_search_that_runs_out_of_room_claims_nothing():
    variables, clauses, pigeons = pigeonhole(6)
    solver = solver_of(variables, clauses, capacity=variables + 1)
    assert solve(solver, ints(pigeons), len(pigeons), 10**5) == UNDECIDED
    assert solver.formula.counts[FULL]
    assert solve(solver, ints(pigeons), 1, 10**5) == UNDECIDED
