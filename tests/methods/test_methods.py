"""`iterative`, `jump` and pruning against the exhaustive solver."""

import random
from functools import cache

import numpy as np
import pytest
from common import CASES, VARIANTS, solve_here
from exhaustive import optimum
from method_support import ENCODINGS, accepted_settings, contested, new_oracle

import aspmapf
from aspmapf import Graph, InputError, Instance, Options
from aspmapf.asp.programs import program_files, stock_folder
from aspmapf.methods import oracle
from aspmapf.methods.bounded_program import Question
from aspmapf.model.validator import arrival, first_fault
from aspmapf.rules import problem
from aspmapf.search.distances import Distances

SETTINGS = [*accepted_settings("iterative"), *accepted_settings("jump")]
STATS = {"ground_seconds", "solve_seconds", "shots", "atoms", "rules", "vertices"}


@pytest.fixture(autouse=True)
def parse_each_program_once(monkeypatch):
    read, stage = cache(oracle.read_statements), cache(oracle.staged)
    monkeypatch.setattr(oracle, "read_statements", lambda files, reader: tuple(read(tuple(files), reader)))
    monkeypatch.setattr(oracle, "staged", stage)
    monkeypatch.setattr(problem, "unread_edits", lambda *_: ())


@pytest.fixture
def questions(monkeypatch):
    """Every question that is posed."""
    posed, pose = [], oracle.BoundedProgram.pose

    def recording(self, question, lazy):
        posed.append(question)
        pose(self, question, lazy)

    monkeypatch.setattr(oracle.BoundedProgram, "pose", recording)
    return posed


def grid(text, agents):
    return Instance.from_grid([[cell == "#" for cell in row] for row in text.split()], agents)


def alcove():
    """Two agents must pass each other, and the only room for that is three steps off their paths."""
    return grid("..... ###.#", [((0, 0), (1, 0)), ((1, 0), (0, 0))])


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("motion", "at_goal"), VARIANTS)
def test_every_accepted_combination_meets_the_exhaustive_solver(encoding, motion, at_goal):
    wanted = {"encoding": encoding, "motion": motion, "at_goal": at_goal}
    chosen = [settings for settings in SETTINGS if wanted.items() <= settings.items()]
    assert chosen
    chance = random.Random(str(wanted))
    for settings in chosen:
        options = Options(**settings)
        cases = contested(options.objective, motion, at_goal)
        if options.prune == "makespan-add":  # on a subgraph that lacks the way round, it runs very long
            cases = [case for case in cases if snug(case[0])]
        instance, best = chance.choice(cases)
        result = solve_here(instance, give_up_above=best, **settings)
        if options.prune in ("makespan-add", "combined"):
            assert result.lower_bound <= best <= result.cost, settings
            assert (result.status == "optimal") == (result.cost == result.lower_bound), settings
        else:
            assert (result.status, result.cost, result.lower_bound) == ("optimal", best, best), settings
        assert all(result.stats[name] > 0 for name in ("shots", "atoms", "rules", "vertices")), settings


def snug(instance):
    """Whether every vertex is a start or a goal, or next to one."""
    ends, graph = [*instance.starts, *instance.goals], instance.graph
    near = {*ends, *graph.targets[np.isin(graph.sources, ends)], *graph.sources[np.isin(graph.targets, ends)]}
    return len(near) == graph.size


@pytest.mark.parametrize(
    ("encoding", "backend"), sorted({(settings["encoding"], settings["backend"]) for settings in SETTINGS})
)
def test_each_shot_agrees_with_fresh_grounding(monkeypatch, encoding, backend):
    """Horizons and subgraphs grow and shrink at random."""
    chance, answers = random.Random(encoding + backend), set()
    for motion, at_goal in VARIANTS * 2:
        instance, _ = chance.choice(contested("soc", motion, at_goal))
        settings = {"encoding": encoding, "motion": motion, "at_goal": at_goal}
        settings["no_reach"] = chance.random() < 0.25
        growing, fresh = new_oracle(instance, backend=backend, **settings), new_oracle(instance, **settings)
        for _ in range(6):
            question = random_question(growing.problem.distances, chance)
            monkeypatch.setattr(oracle, "regrounds", lambda *_, **__: False)
            paths = growing.plan(question)
            monkeypatch.setattr(oracle, "regrounds", lambda *_, **__: True)
            assert (paths is None) == (fresh.plan(question) is None), (settings, question)
            assert (paths is None) == (not has_answer(instance, question, motion, at_goal))
            answers.add(paths is None)
            if paths:
                assert first_fault(instance, paths, Options(motion=motion, at_goal=at_goal)) is None
                assert all(arrival(path) <= last for path, last in zip(paths, question.horizons, strict=True))
                assert all(question.within[path].all() for path in paths)
    assert answers == {False, True}


def random_question(distances, chance):
    within = np.array([chance.random() < 0.6 for _ in range(distances.size)])
    for agent, vertex in enumerate(distances.instance.starts):  # a subgraph holds a shortest path of each
        togo = distances.togo(agent)
        within[vertex] = True
        while togo[vertex]:
            within[vertex := min(distances.instance.graph.successors(vertex), key=togo.item)] = True
    horizons = [dist + chance.randrange(4) for dist in distances.dist]
    return Question(horizons, chance.choice([None, None, 1, 2, 3]), within)


def has_answer(instance, question, motion, at_goal):
    graph = instance.graph
    kept = question.within[graph.sources] & question.within[graph.targets]
    pruned = Instance(graph.with_edges(graph.sources[kept], graph.targets[kept]), instance.agents)
    best = optimum(pruned, "soc", motion, at_goal, latest=question.horizons)
    if best is None or question.budget is None:
        return best is not None
    return best <= sum(Distances(pruned).dist) + question.budget


@pytest.mark.parametrize(
    ("horizons", "expected"),
    [("per-agent", [[6, 0], [7, 1], [8, 2]]), ("global", [[6, 6], [7, 7], [8, 8]])],
)
def test_iterative_raises_the_budget_and_the_horizons_together(questions, horizons, expected):
    instance = grid("....... #.#.#.# #.....#", [((0, 0), (6, 0)), ((4, 0), (4, 0))])
    solve_here(instance, horizons=horizons)
    assert [(list(asked.horizons), asked.budget) for asked in questions[:3]] == list(
        zip(expected, range(3), strict=True)
    )


@pytest.mark.parametrize("horizons", ["per-agent", "global"])
def test_jump_looks_past_the_least_makespan(horizons):
    """The parked agent steps aside in the quickest plan; the cheapest goes round it and takes longer."""
    instance = grid("........ ####.#.# ####...#", [((0, 0), (7, 0)), ((5, 0), (5, 0))])
    result = solve_here(instance, strategy="jump", horizons=horizons)
    assert (result.status, result.cost) == ("optimal", optimum(instance))
    assert result.makespan > optimum(instance, "makespan")


def test_prune_and_cut_widens_until_a_failure_is_a_proof(questions):
    instance = grid("........... #########.#", [((0, 0), (2, 0)), ((2, 0), (0, 0))])
    solve_here(instance, objective="makespan", prune="prune-and-cut", give_up_above=7)
    assert [(asked.horizons[0], asked.within.sum()) for asked in questions] == [
        *[(2, 3), (3, 3), (4, 3), (4, 4), (5, 3), (5, 4)],
        *[(6, 3), (6, 4), (6, 6), (7, 3), (7, 4), (7, 6)],
    ]


def test_a_failure_on_a_subgraph_is_no_bound(questions):
    instance = grid("..... .....", [((0, 0), (4, 0)), ((2, 0), (2, 0))])
    result = solve_here(instance, objective="makespan", prune="combined")
    assert ([asked.horizons[0] for asked in questions], result.lower_bound) == ([4, 5], 4)


def test_an_unproven_plan_is_feasible():
    cases = contested("makespan", "parallel", "stay")
    results = [solve_here(instance, objective="makespan", prune="combined") for instance, _ in cases]
    endings = {(result.status, result.stopped_by) for result in results}
    assert endings == {("optimal", None), ("feasible", "incomplete")}


def test_makespan_add_gives_up_where_combined_finds_a_plan():
    result = solve_here(alcove(), objective="makespan", prune="makespan-add")
    assert (result.status, result.stopped_by) == ("unknown", "incomplete")
    assert result.lower_bound <= optimum(alcove(), "makespan")
    assert solve_here(alcove(), objective="makespan", prune="combined").cost is not None


@pytest.mark.parametrize(
    "settings",
    [{"strategy": "iterative"}, {"strategy": "jump"}, {"objective": "makespan", "prune": "combined"}],
)
def test_a_tiny_instance_is_shown_to_have_no_plan(settings):
    result = solve_here(grid("...", [((0, 0), (2, 0)), ((2, 0), (0, 0))]), **settings)
    assert result.status == "unsolvable"
    assert "agents 0, 1" in result.reason


def test_reachability_and_lazy_conflicts_shrink_the_program():
    instance = aspmapf.load(CASES / "wide-map.scen")
    lazy, eager, whole = (
        solve_here(instance, horizons="global", **settings).stats["rules"]
        for settings in ({"conflicts": "lazy"}, {}, {"no_reach": True})
    )
    assert lazy < eager < whole


def test_a_run_that_is_stopped_has_its_bound_and_its_stats():
    instance = Instance(Graph.from_grid([[False] * 40]), [((0, 0), (39, 0)), ((39, 0), (0, 0))])
    result = solve_here(instance, strategy="iterative", give_up_above=80)
    assert (result.status, result.lower_bound, result.stats["vertices"]) == ("unknown", 81, 40)
    assert set(result.stats) >= STATS


def test_every_program_is_read_by_some_run():
    read = {path for settings in SETTINGS for path in program_files(Options(**settings))}
    read.update(
        program_files(Options()), [stock_folder() / "movement" / name for name in ("states.lp", "endings.lp")]
    )
    folders = ("movement", "conflicts", "objectives")
    assert read >= {path for folder in folders for path in (stock_folder() / folder).glob("*.lp")}
    assert all(path.is_file() for path in read)


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"strategy": "jump", "objective": "makespan"}, "iterative"),
        ({"strategy": "jump", "prune": "combined"}, "iterative"),
        ({"objective": "makespan", "horizons": "per-agent"}, "--horizons global"),
        ({"prune": "combined"}, "--objective makespan"),
        ({"dimacs": "out.cnf"}, "--backend sat"),
        ({"encoding": "shift-graph", "backend": "sat"}, "pass-graph"),
        ({"encoding": "shift-graph", "rules": "closed.lp"}, "pass-graph"),
        ({"conflicts": "lazy", "rules": "closed.lp"}, "--conflicts eager"),
    ],
)
def test_a_refusal_names_what_works(settings, remedy):
    with pytest.raises(InputError, match=remedy):
        Options(**settings)
