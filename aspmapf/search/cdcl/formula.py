"""Clauses, and unit propagation over two watched literals (Moskewicz et al. 2001).

Variable v has the literals 2v (true) and 2v + 1 (false). A clause of three or more literals stands in
`clauses` as its size, its remaining life, and its literals. One of two stands only in the watch lists.
"""

from typing import NamedTuple

from aspmapf.native.arrays import Ints, Longs, long_zeros, zeros
from aspmapf.native.kernels import inlined, inner

SIZE, LIFE, LITERALS = 0, 1, 2

# What `counts` holds.
VARIABLES, ASSIGNED, PROPAGATED, LEVEL = 0, 1, 2, 3
GIVEN_END, LEARNED_END, WATCHES_END = 4, 5, 6  # of what is in use in `clauses` and in `watches`
FULL = 7  # 1 once something did not fit: a refutation still holds, but a model may not
REFUTED = 8  # 1 if there is no model at all
WORK, _COUNTS = 9, 10

NO_CONFLICT = 0
_PAIR = 1  # where a conflicting clause of two literals is spelt out
_GIVEN, _LEARNED, _WATCHES = 12, 4, 32  # entries for each variable


class Formula(NamedTuple):
    """Pages that no search touches cost nothing."""

    capacity: int  # in variables
    learned: int  # where the learned clauses begin
    clauses: Ints
    watches: Ints  # pairs: a clause or 0, and another of its literals
    lists: Ints  # for each literal: where its watches begin, where they end, and where their block ends
    value: Ints  # by literal: 1, 0 or -1
    level: Ints
    reason: Ints  # a clause, or ~literal for the other of two, or 0 for a decision
    trail: Ints
    ranks: Ints  # by variable: a group, and its rank in that
    cutoffs: Ints  # by group: from this rank on, no variable is needed unless it is assumed
    counts: Longs

    @classmethod
    def of(cls, capacity: int, groups: int) -> "Formula":
        counts, learned = long_zeros(_COUNTS), _GIVEN * capacity
        counts[VARIABLES], counts[GIVEN_END], counts[LEARNED_END] = 1, _PAIR + LITERALS + 2, learned
        sizes = (_GIVEN + _LEARNED, _WATCHES, 6, 2, 1, 1, 1, 2)
        clauses, watches, lists, value, level, reason, trail, ranks = (
            zeros(size * capacity) for size in sizes
        )
        return cls(
            capacity,
            learned,
            clauses,
            watches,
            lists,
            value,
            level,
            reason,
            trail,
            ranks,
            zeros(groups),
            counts,
        )


@inner
def new_variable(formula: Formula, group: int, rank: int) -> int:
    """0 if there is no room."""
    if formula.counts[VARIABLES] == formula.capacity:
        formula.counts[FULL] = 1
        return 0
    variable = formula.counts[VARIABLES]
    formula.ranks[2 * variable], formula.ranks[2 * variable + 1] = group, rank
    formula.counts[VARIABLES] = variable + 1
    return variable


@inlined
def assign(formula: Formula, literal: int, reason: int) -> None:
    formula.value[literal], formula.value[literal ^ 1] = 1, -1
    formula.level[literal >> 1], formula.reason[literal >> 1] = formula.counts[LEVEL], reason
    formula.trail[formula.counts[ASSIGNED]] = literal
    formula.counts[ASSIGNED] += 1


@inlined
def watch(formula: Formula, literal: int, clause: int, other: int) -> None:
    lists, watches, at = formula.lists, formula.watches, 3 * literal
    if lists[at + 1] == lists[at + 2]:
        size, begin = lists[at + 1] - lists[at], formula.counts[WATCHES_END]
        end = begin + max(2 * size, 4)
        if end > _WATCHES * formula.capacity:
            formula.counts[FULL] = 1
            return
        for index in range(size):
            watches[begin + index] = watches[lists[at] + index]
        lists[at], lists[at + 1], lists[at + 2], formula.counts[WATCHES_END] = begin, begin + size, end, end
    watches[lists[at + 1]], watches[lists[at + 1] + 1] = clause, other
    lists[at + 1] += 2


@inner
def store(formula: Formula, literals: Ints, size: int, life: int) -> int:
    """Watch the first two literals. A clause with a life is a learned one. Returns where it stands, or 0."""
    clause, which = 0, LEARNED_END if life else GIVEN_END
    if size > 2:
        clause = formula.counts[which]
        if clause + LITERALS + size > formula.learned + _LEARNED * formula.capacity * (life > 0):
            formula.counts[FULL] = 1
            return 0
        formula.counts[which] = clause + LITERALS + size
        formula.clauses[clause + SIZE], formula.clauses[clause + LIFE] = size, life
        for index in range(size):
            formula.clauses[clause + LITERALS + index] = literals[index]
    for index in range(2):
        watch(formula, literals[index], clause, literals[1 - index])
    return clause


@inner
def add_clause(formula: Formula, literals: Ints, size: int) -> int:
    """At level 0. Returns where the clause stands, or 0 if propagation alone sees to it."""
    kept = 0
    for index in range(size):
        if formula.value[literals[index]] > 0 or formula.counts[FULL]:
            return 0
        if formula.value[literals[index]] == 0:
            literals[kept] = literals[index]
            kept += 1
    formula.counts[WORK] += 1
    if kept > 1:
        return store(formula, literals, kept, 0)
    if kept:
        assign(formula, literals[0], 0)
    else:
        formula.counts[REFUTED] = 1
    return 0


@inlined
def propagate(formula: Formula) -> int:
    """Returns a clause that is false, or NO_CONFLICT."""
    clauses, watches, value, counts = formula.clauses, formula.watches, formula.value, formula.counts
    conflict, first = NO_CONFLICT, counts[PROPAGATED]
    while counts[PROPAGATED] < counts[ASSIGNED] and conflict == NO_CONFLICT:
        false = formula.trail[counts[PROPAGATED]] ^ 1
        counts[PROPAGATED] += 1
        kept = at = formula.lists[3 * false]
        end = formula.lists[3 * false + 1]
        while at < end:
            clause, other = watches[at], watches[at + 1]
            at += 2
            if conflict == NO_CONFLICT and _matters(formula, other):
                if clause:
                    begin = clause + LITERALS
                    other = clauses[begin] ^ clauses[begin + 1] ^ false
                    if value[other] <= 0 and _watch_another(formula, clause, false, other):
                        continue
                if value[other] < 0:
                    conflict = clause if clause else _spell_pair(formula, false, other)
                elif not clause or _matters(formula, other):
                    assign(formula, other, clause if clause else ~false)
            watches[kept], watches[kept + 1] = clause, other
            kept += 2
        formula.lists[3 * false + 1] = kept
    counts[WORK] += counts[PROPAGATED] - first
    return conflict


@inlined
def _matters(formula: Formula, literal: int) -> bool:
    """Whether the literal is false, or open and of use. Most propagation would be about useless ones."""
    if formula.value[literal]:
        return formula.value[literal] < 0
    return (
        formula.ranks[literal | 1] < formula.cutoffs[formula.ranks[literal & -2]] or not formula.counts[LEVEL]
    )


@inlined
def _watch_another(formula: Formula, clause: int, false: int, other: int) -> bool:
    """Either way `other` then stands first, as the literal that a reason implies must."""
    clauses, begin = formula.clauses, clause + LITERALS
    clauses[begin], clauses[begin + 1] = other, false
    for index in range(begin + 2, begin + clauses[clause + SIZE]):
        if formula.value[clauses[index]] >= 0:
            clauses[begin + 1], clauses[index] = clauses[index], false
            watch(formula, clauses[begin + 1], clause, other)
            return True
    return False


@inlined
def _spell_pair(formula: Formula, one: int, other: int) -> int:
    formula.clauses[_PAIR + SIZE] = 2
    formula.clauses[_PAIR + LITERALS], formula.clauses[_PAIR + LITERALS + 1] = one, other
    return _PAIR


@inlined
def reason_of(formula: Formula, variable: int) -> int:
    """The clause that implied the variable's value. One of two literals is valid until the next call."""
    reason = formula.reason[variable]
    return reason if reason >= 0 else _spell_pair(formula, 2 * variable, ~reason)


@inlined
def is_short_of_room(formula: Formula) -> bool:
    """For learned clauses. In a wide space each may have thousands of literals."""
    return 2 * (formula.counts[LEARNED_END] - formula.learned) > _LEARNED * formula.capacity


@inner
def age_learned(formula: Formula) -> None:
    """At level 0: each learned clause loses one life, and those with none left go."""
    clauses, watches, lists = formula.clauses, formula.watches, formula.lists
    for literal in range(2 * formula.counts[VARIABLES]):
        kept = at = lists[3 * literal]
        while at < lists[3 * literal + 1]:
            if watches[at] < formula.learned:
                watches[kept], watches[kept + 1] = watches[at], watches[at + 1]
                kept += 2
            at += 2
        lists[3 * literal + 1] = kept
    kept = clause = formula.learned
    while clause < formula.counts[LEARNED_END]:
        length = LITERALS + clauses[clause + SIZE]
        clauses[clause + LIFE] -= 1
        if clauses[clause + LIFE]:
            for index in range(length):
                clauses[kept + index] = clauses[clause + index]
            for index in range(2):
                watch(formula, clauses[kept + LITERALS + index], kept, clauses[kept + LITERALS + 1 - index])
            kept += length
        clause += length
    formula.counts[LEARNED_END] = kept
