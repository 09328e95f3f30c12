"""Clauses from the ground program, so that a SAT solver needs no second encoding.

Time only runs forward, so no atom depends positively on itself. The answer sets are then the models of
Clark's completion (Fages 1994): each rule holds, and each true atom has a rule whose body is true.
"""

from collections.abc import Callable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

import clingo
from clingo import TruthValue

from aspmapf.asp.instance_schema import At
from aspmapf.model.errors import InputError

TRUE = 1  # the variable that stands for every fact


class Completion(clingo.Observer):
    """Takes the place of clingo's solver. `check` is for rules that nobody has shown to be free of loops."""

    def __init__(self, control: clingo.Control, add_clause: Callable[[list[int]], None], check: bool):
        self.variables, self.rules = TRUE, 0
        self._control, self._add = control, add_clause
        self._known: dict[int, int] = {}  # each atom's variable
        self._supports: dict[int, list[list[int]]] = {}  # the bodies of each variable that is still open
        self._externals: dict[int, TruthValue] = {}
        self._needs: TopologicalSorter[int] | None = TopologicalSorter() if check else None
        add_clause([TRUE])
        control.register_observer(self, replace=True)

    @property
    def atoms(self) -> int:
        return len(self._known)

    def literal(self, literal: int) -> int:
        """The SAT literal of a program literal."""
        variable = self._known.get(abs(literal))
        if variable is None:
            variable = self._known[abs(literal)] = self._new_variable()
            self._supports[variable] = []
        return variable if literal > 0 else -variable

    def close(self) -> list[int]:
        """Demand support for the atoms so far. Returns what to assume of the external ones."""
        for variable, bodies in self._supports.items():
            if len(bodies) == 1:
                self._imply(variable, bodies[0])
            elif all(bodies) and variable not in self._externals:
                self._add([-variable, *map(self._witness, bodies)])
        self._supports.clear()
        if self._needs is not None:
            try:
                self._needs.prepare()
            except CycleError:
                raise _cannot("an atom that depends positively on itself") from None
            self._needs = TopologicalSorter()
        fixed = ((variable, value) for variable, value in self._externals.items() if value != TruthValue.Free)
        return [variable if value == TruthValue.True_ else -variable for variable, value in fixed]

    def positions(self) -> Iterator[tuple[int, str]]:
        """The variable and the text of each atom of at/3."""
        for atom in self._control.symbolic_atoms.by_signature(At.meta.name, At.meta.arity):
            if atom.literal in self._known:
                yield self._known[atom.literal], str(atom.symbol)

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        if not choice and not body and len(head) == 1 and head[0] not in self._known:
            self.rules += 1
            self._known[head[0]] = TRUE
        else:
            self._define(choice, head, [self.literal(literal) for literal in body], body)

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        enough = self._at_least(lower_bound, [(self.literal(literal), weight) for literal, weight in body])
        self._define(choice, head, [enough], [literal for literal, _ in body])

    def external(self, atom: int, value: TruthValue) -> None:
        variable = self.literal(atom)
        if variable in self._externals or self._supports.get(variable) == []:
            self._externals[variable] = value

    def _define(self, choice: bool, head: Sequence[int], body: list[int], reads: Sequence[int]) -> None:
        self.rules += 1
        if not choice:
            if len(head) > 1:
                raise _cannot("a disjunction")
            self._add([*map(self.literal, head), *(-literal for literal in body)])
        for atom in head:
            variable = self.literal(atom)
            if self._externals.pop(variable, None) is not None:
                self._supports[variable] = []
            if variable in self._supports:
                self._supports[variable].append(body)
            elif variable != TRUE:
                raise _cannot("an atom that two shots define")
            if self._needs is not None:
                self._needs.add(atom, *(literal for literal in reads if literal > 0))

    def _witness(self, body: list[int]) -> int:
        """A literal that can hold only if the body does."""
        if len(body) == 1:
            return body[0]
        self._imply(variable := self._new_variable(), body)
        return variable

    def _imply(self, variable: int, body: list[int]) -> None:
        for literal in body:
            self._add([-variable, literal])

    def _at_least(self, bound: int, terms: list[tuple[int, int]]) -> int:
        """A literal that holds just if the true terms' weights reach the bound: a sequential counter."""
        left = sum(weight for _, weight in terms)

        def still_needs(amount: int, counters: dict[int, int]) -> int:
            if not 0 < amount <= left:
                return TRUE if amount <= 0 else -TRUE
            if amount not in counters:
                counters[amount] = self._new_variable()
            return counters[amount]

        counters: dict[int, int] = {}  # by amount: the terms that are left add up to at least that
        result = still_needs(bound, counters)
        for literal, weight in terms:
            before, counters, left = counters, {}, left - weight
            for amount, enough in before.items():
                without, with_it = still_needs(amount, counters), still_needs(amount - weight, counters)
                for clause in (
                    [enough, -without],
                    [enough, -literal, -with_it],
                    [-enough, with_it],
                    [-enough, literal, without],
                ):
                    if TRUE not in clause:
                        self._add(clause)
        return result

    def _new_variable(self) -> int:
        self.variables += 1
        return self.variables


def _cannot(what: str) -> InputError:
    return InputError(f"--backend sat cannot turn {what} into clauses; --backend clingo takes these rules")
