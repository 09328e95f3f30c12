"""Answers the questions that `iterative` and `jump` ask, with the chosen encoding and backend."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from aspmapf.asp.statements import read_statements
from aspmapf.asp.terms import Terms
from aspmapf.formats.files import check_writable, read_text
from aspmapf.methods.bounded_program import BoundedProgram, Question
from aspmapf.methods.lazy_conflicts import colliding_places
from aspmapf.methods.question_session import QuestionSession
from aspmapf.methods.reachability import Reachability
from aspmapf.methods.sat.mutex_propagation import add_mutexes
from aspmapf.methods.sat.session import SatSession
from aspmapf.methods.staging import staged
from aspmapf.model.errors import InputError
from aspmapf.model.options import Options
from aspmapf.model.reporter import NO_MODEL, Reporter
from aspmapf.rules.fingerprints import model_files
from aspmapf.rules.grounding.rule_grounder import RuleGrounder, load_rules
from aspmapf.rules.problem import Problem
from aspmapf.solver.cores import CoreGuided

Plan = list[list[int]]


def regrounds(options: Options, first: bool) -> bool:
    """Whether a question gets a `Control` of its own. Growing one measures faster but for these cases."""
    if first and options.prune != "none":  # it often has a plan, and providing for a wider subgraph costs
        return True
    incremental = (
        options.conflicts == "lazy" or options.backend == "sat"
    )  # these exist to keep what they learn
    budgeted = options.method == "iterative" and options.objective == "soc"
    return options.encoding == "move" and not incremental and not budgeted


class Oracle:
    def __init__(self, problem: Problem, report: Reporter):
        _refuse_what_cannot_be_honoured(problem)
        self.problem, self.options, self.report = problem, problem.options, report
        exact = not self.options.no_reach
        parked = exact and problem.stock and self.options.at_goal == "stay"
        self.reach = Reachability(problem.distances, exact, parked)
        self._terms = Terms(problem.instance, named=not problem.stock or bool(self.options.dimacs))
        files = list(model_files(self.options).values())
        if self.options.dimacs:
            check_writable(
                self.options.dimacs, [*problem.instance.source.values(), *self.options.rules, *files]
            )
        self.reach.no_waiting, rules = problem.no_waiting, problem.rules
        statements = rules.book.edits.kept if rules else read_statements(files, read_text)
        self._statements = staged(statements, problem.stock)
        self._program: BoundedProgram | None = None
        self._grounder: RuleGrounder | None = None  # of the added rules into that program
        self._copy_rules: Callable[[], None] = lambda: None  # anew, for the last question
        self._spent: Counter[str] = Counter()  # by the programs that were thrown away
        report.stats(ground_seconds=0.0, solve_seconds=0.0, shots=0, atoms=0, rules=0, vertices=0)

    def plan(self, question: Question) -> Plan | None:
        """Any plan that answers the question; None if it is proven that there is none."""
        if self._program and not self._program.once and self._program.session.control.is_conflicting:
            self.report.unsolvable(NO_MODEL)  # added rules have refuted it without any question
            return None
        program = self._pose(question)
        return self._checked(program, lambda: program.session.solve([], program.read).answer)

    def cheapest(
        self, question: Question | None = None, on_bound: Callable[[int], None] = lambda _: None
    ) -> Plan | None:
        """The answer with the least penalties, by default to the last question, and bounds on the way."""
        program = self._pose(question) if question else self._program
        assert program is not None
        cores = CoreGuided(program.late, self.problem.weights, on_bound)
        return self._checked(program, lambda: cores.optimum(program.read))

    def _pose(self, question: Question) -> BoundedProgram:
        if self._program is None or self._program.once:
            self._spent.update(self._program.session.stats() if self._program else {})
            self._program = self._new_program(once=regrounds(self.options, first=self._program is None))
        program = self._program
        shot = program.session.next_shot
        program.pose(question, lazy=self.options.conflicts == "lazy")
        if self._grounder:
            pairs = enumerate(zip(question.horizons, program.dist, strict=True))
            depths = {agent: horizon - dist for agent, (horizon, dist) in pairs}
            self._copy_rules = partial(self._grounder.refresh, depths, query=shot)
            self._copy_rules()
        if self.options.backend == "sat" and self.options.conflicts == "eager" and self.problem.stock:
            self.report.stats(mutexes=add_mutexes(program))
        used = question.within if question.within is not None else program.vertices
        self.report.stats(vertices=int((program.vertices & used).sum()))
        self._report_shot(program)
        return program

    def _new_program(self, once: bool) -> BoundedProgram:
        session, rules = self._new_session(), self.problem.rules
        if rules:
            load_rules(session, rules.book, rules.refinement, self.problem.weights)
        program = BoundedProgram(
            session, self.reach, self._terms, self.options.encoding, once, self.options.max_steps
        )
        self._grounder = (
            RuleGrounder(program.late, rules.book, rules.refinement, program.dist) if rules else None
        )
        return program

    def _new_session(self) -> QuestionSession:
        if self.options.backend == "sat":
            return SatSession(self._statements, self.problem.stock, self.options.dimacs)
        return QuestionSession(self._statements)

    def _checked(self, program: BoundedProgram, solve: Callable[[], Plan | None]) -> Plan | None:
        """Solve again while the plan runs into lazy conflicts, or breaks a rule past the look-ahead."""
        while True:
            paths = solve()
            self._report_effort(program)
            rules = self.problem.rules
            if paths is not None and rules and (counterexample := rules.counterexample(paths)):
                rules.refine(counterexample, seen_in_full=True)
                self._copy_rules()
                continue
            if paths is None or self.options.conflicts == "eager":
                return paths
            places = colliding_places(paths, self.options.motion, self.options.at_goal)
            if not places:
                return paths
            program.add_conflicts(places)
            self._report_shot(program)

    def _report_shot(self, program: BoundedProgram) -> None:
        self._report_effort(program)
        self.report.stats(**program.session.size())
        self._report_effort(program)  # counting makes the solver take the program in, which is solving time

    def _report_effort(self, program: BoundedProgram) -> None:
        effort = program.session.stats()
        self.report.stats(**{name: round(self._spent[name] + value, 3) for name, value in effort.items()})


def _refuse_what_cannot_be_honoured(problem: Problem) -> None:
    options = problem.options
    if not problem.stock and options.conflicts == "lazy":
        raise InputError("--conflicts lazy knows only the stock rules; edited ones need --conflicts eager")
    if not problem.stock and options.encoding == "shift-graph":
        raise InputError(
            "--encoding shift-graph has no at/3 for edited rules to read; the other encodings do"
        )
