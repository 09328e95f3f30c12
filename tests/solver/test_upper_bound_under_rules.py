"""Always a plan: the upper bound alone, on a map of real size, under rules that are not followed."""

from itertools import islice, pairwise, zip_longest

import pytest
from common import ROOT, solve_here
from rule_support import edited_copy, write_rules

import aspmapf
from aspmapf.rules.problem import read_problem
from aspmapf.solver.under_rules.upper_bound import UpperBoundUnderRules

WAREHOUSE = aspmapf.load(ROOT / "instances" / "warehouse.scen", agents=12)
DWELL = "stood :- at(0,(0,15),T), at(0,(0,15),T+1), at(0,(0,15),T+2). :- not stood."


def first_plan(instance, options, report):
    upper = UpperBoundUnderRules(read_problem(instance, options, report.note), report)
    for _ in islice(upper.turns(), 400):
        if upper.has_plan:
            return


def stands_in_the_corner(paths):
    return paths[0].count((0, 15)) >= 3


def meet(paths):
    pairs = zip(paths[0] + paths[0][-1:] * 99, paths[7] + paths[7][-1:] * 99, strict=False)
    return any(abs(x - x2) + abs(y - y2) == 1 for (x, y), (x2, y2) in pairs)


def in_zone(cell):
    return bool(cell) and 8 <= cell[0] <= 28 and cell[1] in (3, 6)


def all_rest(paths):
    return all(u == v or v == w for path in paths for (u, v), (_, w) in pairwise(pairwise(path)))


@pytest.mark.parametrize(
    ("text", "is_obeyed"),
    [
        (DWELL, stands_in_the_corner),
        (":- not at(_,(0,0),_).", lambda paths: any((0, 0) in path for path in paths)),
        ("1 { v((0,0);(36,15)) } 1. :- v(V), not at(4,V,_).", lambda paths: {(0, 0), (36, 15)} & {*paths[4]}),
        ("met :- at(0,U,T), at(7,V,T), edge(U,V). :- not met.", meet),
        (":- move(A,_,_,T), move(A,_,_,T+1).", all_rest),
        ("ok :- at(0,(0,0),T), 150 <= T, T <= 170. :- not ok.", lambda paths: (0, 0) in paths[0][150:171]),
        (
            "met :- at(0,(0,0),T), at(3,(1,0),T). :- not met.",
            lambda paths: ((0, 0), (1, 0)) in zip(paths[0], paths[3], strict=False),
        ),
        (f'#include "{ROOT}/lp/examples/heading.lp". {DWELL}', stands_in_the_corner),
        (
            f'#include "{ROOT}/lp/examples/calls-in-order.lp". :- mode(1,_,1,T), T < 70.',
            lambda paths: paths[1].index((33, 12)) >= 70,
        ),
        (
            "zone((8..28,(3;6))). :- zone(U), at(_,U,T), T > 9, #count { A : at(A,V,T), zone(V) } > 1.",
            lambda paths: all(sum(map(in_zone, cells)) <= 1 for cells in list(zip_longest(*paths))[10:]),
        ),
    ],
)
def test_there_is_a_plan_without_any_proof(text, is_obeyed, tmp_path):
    result = solve_here(WAREHOUSE, strategy_function=first_plan, rules=[write_rules(tmp_path, text)])
    assert result.cost and is_obeyed(list(result.paths.values()))


def test_there_is_a_plan_under_an_edited_conflict(tmp_path):
    wide = ":- at(A,U,T), edge(U,V), at(B,V,T), A < B, 0 < T, T < 9."
    copy = edited_copy(
        tmp_path, {"conflicts/swap.lp": None, "conflicts/wide.lp": f"#program grow(k). {wide}"}
    )
    result = solve_here(WAREHOUSE, strategy_function=first_plan, encodings=copy)
    assert aspmapf.validate(WAREHOUSE, result.paths, encodings=copy) is None


@pytest.mark.parametrize("threads", [1, 2])
def test_plans_improve_and_suboptimality_ends_the_run(threads, tmp_path):
    costs, rules = [], write_rules(tmp_path, DWELL)
    result = aspmapf.solve(
        WAREHOUSE,
        rules=rules,
        threads=threads,
        suboptimality=1.1,
        on_plan=lambda plan: costs.append(plan.cost),
    )
    assert costs == sorted(costs, reverse=True) and costs[-1] == result.cost <= 1.1 * result.lower_bound
    assert stands_in_the_corner(list(result.paths.values()))
