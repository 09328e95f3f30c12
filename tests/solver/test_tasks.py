"""Tasks give the exhaustive solver's optimum, and say why when they cannot be done."""

import re

import pytest
from common import DATA, ROOT, needs_data, solve_here
from cross_check import verdicts
from judgement import FAILURES
from task_roads import case_under_rules, plain_case

from aspmapf import Closed, Graph, InputError, Instance, Stop, Task, load, solve

ROW = [[0, 0, 0, 0, 0]]
WALLED = [[0, 0, 0, 1, 0]]


@pytest.mark.parametrize(
    ("make", "seeds"),
    [(plain_case, range(40)), (plain_case, range(40, 80)), (case_under_rules, [*range(80, 115), 155])],
)
def test_random_tasks_give_the_exhaustive_optimum(make, seeds):
    found = dict(verdicts(make, seeds))
    failures = [
        f"seed {seed}: {kind}\n{detail}" for seed, (kind, detail) in found.items() if kind in FAILURES
    ]
    assert not failures, "\n".join(failures)
    kinds = [verdict.kind for verdict in found.values()]
    assert kinds.count("timeout") <= 1 and kinds.count("optimal") > len(kinds) * 2 / 3, kinds


@pytest.mark.parametrize("at_goal", ["stay", "vanish"])
def test_a_dwell_time_on_the_goal_is_part_of_the_path(at_goal):
    instance = Instance.from_grid(ROW, [((0, 0), (1, 0))], tasks={0: Task(stops=[Stop((1, 0), 3)])})
    result = solve_here(instance, at_goal=at_goal)
    assert (result.status, result.cost, result.paths["0"]) == ("optimal", 4, [(0, 0), *[(1, 0)] * 4])


def test_a_path_names_the_places_of_a_lane():
    result = solve_here(Instance(Graph.from_edges([("dock", "lift", 3)], directed=False), [("lift", "dock")]))
    assert result.paths["0"] == ["lift", "lane(dock,lift,2)", "lane(dock,lift,1)", "dock"]


def choosing(*places):
    return Task(potential_goals=places)


@pytest.mark.parametrize(
    ("instance", "settings", "reason"),
    [
        (
            Instance.from_grid(WALLED, [((0, 0), (1, 0))], tasks={0: Task(stops=[(2, 0), (4, 0)])}),
            {},
            "unreachable stop: agent 0 cannot get from (2,0) to its stop 2 at (4,0)",
        ),
        (
            Instance.from_grid(
                ROW, [((0, 0), None), ((1, 0), None)], tasks=dict.fromkeys("01", choosing((4, 0)))
            ),
            {"at_goal": "vanish"},
            "too few goals: the 2 agents 0 and 1 have only (4,0) between them",
        ),
        (
            Instance.from_grid(ROW, [((0, 0), None), ((1, 0), (4, 0))], tasks={0: choosing((4, 0))}),
            {},
            "too few goals: none is left for agent 0",
        ),
        (
            Instance.from_grid(WALLED, [((0, 0), (2, 0)), ((1, 0), (4, 0))]),
            {"assign": True},
            "too few goals: the 2 agents 0 and 1 have only (2,0) between them",
        ),
        (
            Instance.from_grid(ROW, [((0, 0), (4, 0))], closed=[Closed((0, 0), 3, 3), Closed((1, 0), 0, 9)]),
            {},
            "closed in: agent 0 cannot get to any place that is open at time 3",
        ),
    ],
)
def test_a_task_that_cannot_be_done_is_unsolvable_with_its_cause(instance, settings, reason):
    result = solve_here(instance, **settings)
    assert (result.status, result.reason) == ("unsolvable", reason)


@pytest.mark.parametrize("strategy", ["iterative", "jump", "cbs", "lazy-cbs", "bcp"])
def test_the_other_strategies_refuse_tasks_by_name(strategy):
    instance = Instance.from_grid(ROW, [((0, 0), (1, 0))], tasks={0: Task(stops=[(4, 0)])})
    with pytest.raises(InputError, match=f"--strategy {strategy} does not take stops"):
        solve(instance, strategy=strategy)
    with pytest.raises(InputError, match="does not take --robust; core does$"):
        solve(instance, strategy=strategy, robust=2)
    with pytest.raises(InputError, match="core does, but not with --encoding move"):
        solve(instance, encoding="move", robust=2)


def test_tasks_past_the_size_limit_are_refused():
    tasks = dict.fromkeys(range(13), Task(stops=[(step % 2, 0) for step in range(1000)]))
    instance = Instance.from_grid([[0] * 800] * 800, [((0, y), (1, y)) for y in tasks], tasks=tasks)
    with pytest.raises(InputError, match="32,000,000,000 distances, but 13 agents x 640,000 vertices x head"):
        solve(instance, turns=True)


def test_the_examples_in_the_manual(tmp_path):
    text = (ROOT / "docs" / "tasks.md").read_text()
    names = {}
    exec(re.search(r"```python\n(.*?)```", text, re.S)[1], names)
    (file := tmp_path / "example.yaml").write_text(re.search(r"```yaml\n(.*?)```", text, re.S)[1])
    assert load(file).fingerprint == names["instance"].fingerprint


@needs_data
@pytest.mark.parametrize(("number", "cost"), [(1, 6), (2, 6), (3, 5)])
def test_the_optima_of_cbs_ta(number, cost):
    result = solve_here(load(DATA / "formats" / "assignment" / f"mapfta_simple1_a{number}.yaml"))
    assert (result.status, result.cost) == ("optimal", cost)


@needs_data
@pytest.mark.parametrize(("objective", "cost"), [("soc", 509), ("makespan", 9)])
def test_a_hundred_agents_share_their_goals(objective, cost):
    instance = load(DATA / "movingai" / "random-32-32-10-random-1.scen", agents=100)
    result = solve_here(instance, assign=True, objective=objective)
    assert (result.status, result.cost) == ("optimal", cost)


def test_a_long_closure_of_a_goal_counts_in_the_first_bound():
    instance = Instance.from_grid(ROW, [((0, 0), (4, 0))], closed=[Closed((4, 0), 0, 20_000)])
    assert solve_here(instance, give_up_above=0).lower_bound == 20_001
