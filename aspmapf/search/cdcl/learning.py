"""Clause learning (Marques-Silva and Sakallah 1999) under assumptions (Eén and Sörensson 2003).

A variable without a value counts as false. Each clause must therefore hold once its negative literals are
propagated, or else be the `support` of a variable: "if this is true, so is one of those". The search decides
only what recent conflicts involve and what a true variable still needs, so a call costs nothing for the
parts of the formula that its assumptions do not reach.
"""

from typing import NamedTuple

from aspmapf.native.arrays import Ints, Longs, long_zeros, zeros
from aspmapf.native.kernels import inlined, inner
from aspmapf.search.cdcl.activity import Activity, begin_call, bump, decay, most_active, offer
from aspmapf.search.cdcl.formula import (
    ASSIGNED,
    FULL,
    LEVEL,
    LIFE,
    LITERALS,
    NO_CONFLICT,
    PROPAGATED,
    REFUTED,
    SIZE,
    VARIABLES,
    WORK,
    Formula,
    age_learned,
    assign,
    is_short_of_room,
    propagate,
    reason_of,
    store,
)

UNSATISFIABLE, SATISFIABLE, UNDECIDED = 0, 1, 2
_HASTY = 200  # conflicts; a search that had to forget even sooner would go round in circles

CORE_SIZE, _SUPPORTED, _CONFLICTS, _AGED, _MARKED = 0, 1, 2, 3, 4  # what `counts` holds
_IN_CLAUSE, _NEEDED = 1, 2  # marks

_RESTART = 100  # conflicts
_GENERATION, _LIVES = 5000, 2
_SHORT, _SHORT_LIVES = 8, 20  # literals


class Solver(NamedTuple):
    formula: Formula
    activity: Activity
    support: Ints  # by variable: a clause, or 0 or less for none
    was_true: Ints  # by variable
    levels: Ints  # for each: where it begins on the trail, and how much of the trail had support before it
    marks: Ints  # by variable
    marked: Ints
    stack: Ints
    clause: Ints  # the one being made; after a refutation, the assumptions that it needed
    counts: Longs

    @classmethod
    def of(cls, capacity: int, groups: int) -> "Solver":
        support, was_true, marks, marked, clause = (zeros(capacity) for _ in range(5))
        levels, stack, counts = zeros(2 * capacity + 2), zeros(2 * capacity), long_zeros(5)
        formula, activity = Formula.of(capacity, groups), Activity.of(capacity)
        return cls(formula, activity, support, was_true, levels, marks, marked, stack, clause, counts)


@inner
def solve(solver: Solver, assumptions: Ints, count: int, conflicts: int) -> int:
    """The assumptions are variables. They are all made true at level 1."""
    formula, counts = solver.formula, solver.counts
    backtrack(solver, 0)
    begin_call(solver.activity)
    counts[CORE_SIZE] = counts[_SUPPORTED] = 0
    restart, until = counts[_CONFLICTS] + _RESTART, counts[_CONFLICTS] + conflicts
    while not formula.counts[REFUTED] and not formula.counts[FULL]:
        conflict = propagate(formula)
        if conflict != NO_CONFLICT:
            counts[_CONFLICTS] += 1
            formula.counts[REFUTED] = formula.counts[LEVEL] == 0
            if formula.counts[LEVEL] == 1:
                _blame_assumptions(solver, conflict)
                return UNSATISFIABLE
            if formula.counts[LEVEL]:
                _learn(solver, conflict)
        elif counts[_CONFLICTS] >= until:
            break
        elif counts[_CONFLICTS] - counts[_AGED] >= (_HASTY if is_short_of_room(formula) else _GENERATION):
            counts[_AGED] = counts[_CONFLICTS]
            backtrack(solver, 0)
            age_learned(formula)
            while is_short_of_room(formula):
                age_learned(formula)
        elif counts[_CONFLICTS] >= restart:
            restart = counts[_CONFLICTS] + _RESTART
            backtrack(solver, 1)
        elif formula.counts[LEVEL] == 0:
            if not _assume(solver, assumptions, count):
                return UNSATISFIABLE
        else:
            literal = _decision(solver)
            if not literal:
                return SATISFIABLE
            _begin_level(solver)
            assign(formula, literal, 0)
    return UNSATISFIABLE if formula.counts[REFUTED] else UNDECIDED


@inner
def backtrack(solver: Solver, level: int) -> None:
    formula = solver.formula
    if formula.counts[LEVEL] > level:
        begin = solver.levels[2 * level]
        for index in range(begin, formula.counts[ASSIGNED]):
            literal = formula.trail[index]
            formula.value[literal] = formula.value[literal ^ 1] = 0
            solver.was_true[literal >> 1] = 1 - (literal & 1)
            offer(solver.activity, literal >> 1)
        formula.counts[ASSIGNED] = formula.counts[PROPAGATED] = begin
        formula.counts[LEVEL], solver.counts[_SUPPORTED] = level, solver.levels[2 * level + 1]


@inlined
def _begin_level(solver: Solver) -> None:
    counts = solver.formula.counts
    at = 2 * counts[LEVEL]
    solver.levels[at], solver.levels[at + 1] = counts[ASSIGNED], solver.counts[_SUPPORTED]
    counts[LEVEL] += 1


@inner
def _assume(solver: Solver, assumptions: Ints, count: int) -> bool:
    _begin_level(solver)
    for index in range(count):
        literal = 2 * assumptions[index]
        if solver.formula.value[literal] < 0:
            solver.clause[0], solver.counts[CORE_SIZE] = assumptions[index], 1
            return False
        if solver.formula.value[literal] == 0:
            assign(solver.formula, literal, 0)
    return True


@inlined
def _decision(solver: Solver) -> int:
    """A literal, or 0 if the assignment is a model."""
    formula = solver.formula
    variable = most_active(solver.activity)
    while variable:
        if formula.value[2 * variable] == 0:
            return 2 * variable + 1 - solver.was_true[variable]
        variable = most_active(solver.activity)
    while solver.counts[_SUPPORTED] < formula.counts[ASSIGNED]:
        literal = formula.trail[solver.counts[_SUPPORTED]]
        if not literal & 1 and solver.support[literal >> 1] > 0:
            literal = _supporter(solver, solver.support[literal >> 1])
            if literal:
                return literal
        solver.counts[_SUPPORTED] += 1
    return 0


@inlined
def _supporter(solver: Solver, clause: int) -> int:
    """0 if the clause holds. Else one that was true before, or failing that the least contested."""
    formula, best, least = solver.formula, 0, 0
    for index in range(clause + LITERALS, clause + LITERALS + formula.clauses[clause + SIZE]):
        literal = formula.clauses[index]
        if formula.value[literal] > 0:
            return 0
        rank = -1 if solver.was_true[literal >> 1] else solver.activity.score[literal >> 1]
        if formula.value[literal] == 0 and (not best or rank < least):
            best, least = literal, rank
    return best


@inlined
def _mark(solver: Solver, variable: int, mark: int) -> None:
    solver.marks[variable], solver.marked[solver.counts[_MARKED]] = mark, variable
    solver.counts[_MARKED] += 1


@inner
def _clear_marks(solver: Solver) -> None:
    for index in range(solver.counts[_MARKED]):
        solver.marks[solver.marked[index]] = 0
    solver.formula.counts[WORK] += solver.counts[_MARKED]
    solver.counts[_MARKED] = 0


@inner
def _learn(solver: Solver, conflict: int) -> None:
    """Resolve up to the first unique implication point, and go back to where the result is unit."""
    formula, learned = solver.formula, solver.clause
    size, open_literals, place, begin = 1, 0, formula.counts[ASSIGNED], conflict + LITERALS
    while True:
        formula.clauses[conflict + LIFE] = max(formula.clauses[conflict + LIFE], _LIVES)
        for index in range(begin, conflict + LITERALS + formula.clauses[conflict + SIZE]):
            variable = formula.clauses[index] >> 1
            if not solver.marks[variable] and formula.level[variable]:
                _mark(solver, variable, _IN_CLAUSE)
                bump(solver.activity, variable)
                if formula.level[variable] == formula.counts[LEVEL]:
                    open_literals += 1
                else:
                    learned[size] = formula.clauses[index]
                    size += 1
        place, open_literals = place - 1, open_literals - 1
        while not solver.marks[formula.trail[place] >> 1]:
            place -= 1
        if not open_literals:
            break
        conflict = reason_of(formula, formula.trail[place] >> 1)
        begin = conflict + LITERALS + 1
    learned[0], size = formula.trail[place] ^ 1, _shorten(solver, size)
    _clear_marks(solver)
    for index in range(2, size):
        if formula.level[learned[index] >> 1] > formula.level[learned[1] >> 1]:
            learned[1], learned[index] = learned[index], learned[1]
    backtrack(solver, formula.level[learned[1] >> 1] if size > 1 else 0)
    reason = store(formula, learned, size, _SHORT_LIVES if size <= _SHORT else _LIVES) if size > 1 else 0
    assign(formula, learned[0], ~learned[1] if size == 2 else reason)
    decay(solver.activity, formula.counts[VARIABLES])


@inner
def _shorten(solver: Solver, size: int) -> int:
    """Drop each literal that the others imply (Sörensson and Biere 2009). Returns the new size."""
    formula, kept, levels = solver.formula, 1, 0
    for index in range(1, size):
        levels |= 1 << formula.level[solver.clause[index] >> 1] % 61
    for index in range(1, size):
        if not _is_implied(solver, solver.clause[index] >> 1, levels):
            solver.clause[kept] = solver.clause[index]
            kept += 1
    return kept


@inlined
def _is_implied(solver: Solver, variable: int, levels: int) -> bool:
    """Depth first through the reasons. `levels` is a hash of those that the clause has."""
    formula, stack, depth, index = solver.formula, solver.stack, 0, 1
    if not formula.reason[variable]:
        return False
    while True:
        reason = reason_of(formula, variable)
        if index == formula.clauses[reason + SIZE]:
            if not depth:
                return True
            _mark(solver, variable, _IN_CLAUSE)
            depth -= 2
            variable, index = stack[depth], stack[depth + 1]
            continue
        cause, index = formula.clauses[reason + LITERALS + index] >> 1, index + 1
        if solver.marks[cause] == _IN_CLAUSE or not formula.level[cause]:
            continue
        if solver.marks[cause] or not formula.reason[cause] or not levels >> formula.level[cause] % 61 & 1:
            while depth:
                _mark(solver, variable, _NEEDED)
                depth -= 2
                variable = stack[depth]
            return False
        stack[depth], stack[depth + 1] = variable, index
        depth, variable, index = depth + 2, cause, 1


@inner
def _blame_assumptions(solver: Solver, conflict: int) -> None:
    """List the assumptions that lead to this conflict at level 1."""
    formula, head, begin = solver.formula, 0, conflict + LITERALS
    while conflict:
        for index in range(begin, conflict + LITERALS + formula.clauses[conflict + SIZE]):
            variable = formula.clauses[index] >> 1
            if not solver.marks[variable] and formula.level[variable]:
                _mark(solver, variable, _NEEDED)
        conflict = 0
        while head < solver.counts[_MARKED] and not conflict:
            variable, head = solver.marked[head], head + 1
            conflict = reason_of(formula, variable)
            if not conflict:
                solver.clause[solver.counts[CORE_SIZE]] = variable
                solver.counts[CORE_SIZE] += 1
        begin = conflict + LITERALS + 1
    _clear_marks(solver)
