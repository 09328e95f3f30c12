"""Each use of time that docs/time.md lists: proven with the right value, or said not to be."""

import json

import pytest
from common import CASES, run_cli, solve_here
from rule_support import remarks, write_rules

import aspmapf

# One agent goes from 0 to 2, directly in two steps or by 5 and 6 in three. Vertex 3 lies behind the goal.
LINE_FILE = CASES / "time" / "line.lp"
LINE = aspmapf.load(LINE_FILE)

ODOMETER = "steps(0,0). steps(N+1,T+1) :- steps(N,T), at(0,_,T+1)."
LATE = "ok(T) :- at(0,_,T), T*T > 48."

PROVEN = [
    ("occurs(visit(V,T)) :- at(_,V,T). seen(E) :- occurs(E). :- seen(visit(2,40)).", 41),
    ("occurs(visit(V,T)) :- at(_,V,T). task(visit(2,70);rest). :- task(E), E != rest, not occurs(E).", 2),
    ("occurs(visit(V,T)) :- at(_,V,T). soon(visit(V,T-1)) :- at(_,V,T). :- occurs(E), not soon(E).", None),
    ("busy(V,(T,T+2)) :- at(_,V,T). :- busy(2,(F,L)), F <= 30, 30 <= L.", 31),
    ("left(100-T) :- at(0,2,T). :- left(L), L > 60.", 40),
    ("speed(0,7). clock(K*T) :- at(A,2,T), speed(A,K). :- clock(140).", 21),
    ("length(10). there(T/L) :- at(0,2,T), length(L). :- there(2).", 30),
    ("period(50). :- at(0,2,T), period(P), T\\P = 20, T < 100.", 71),
    ("open(0..19;26..999). shut :- at(0,2,T), T < 30, not open(T). :- shut.", 26),
    (":- at(0,1,S), at(0,2,T), |T-S| = 200.", 3),
    (":- at(0,0,S), at(0,2,T), T-S < 9.", 9),
    ("before(S) :- at(0,0,T), S = 0..T. :- not before(5).", 7),
    (":- at(0,2,T), T < 20; at(0,2,T+D) : D = 1..90.", 20),
    (":- at(0,_,T), T <= 40, N = #count { S : at(0,2,S), T-3 < S <= T }, N = 3.", 39),
    (":- #count { T : at(0,2,T) } < 300.", 2),
    (":- #max { T : at(0,2,T) } < 900.", 2),
    ("first(F) :- F = #min { S : at(0,2,S) }. :- first(F), F < 12.", 12),
    ("m(M) :- M = #max { 0; S : move(0,_,1,S) }. :- at(0,2,T), m(M), T < M+5.", 5),
    ("later(T) :- at(0,2,T), T > 60. later(T-1) :- later(T), T > 0. :- not later(0).", 2),
    ("gong(3). gong(T+7) :- gong(T). :- gong(T), at(0,2,T), T < 50.", 46),
    ("light(red,0). next(red,green;green,amber;amber,red). light(D,T+1) :- light(C,T), next(C,D). "
     ":- move(0,_,_,T), not light(red,T).", 6),
    ("on(T) :- at(0,3,T). off(0). on(T+1) :- on(T), not off(T+1). off(T+1) :- off(T), not on(T+1). "
     "done :- on(T), at(0,2,T). :- not done.", 4),
    ("since(T,T) :- at(0,3,T). since(S,T+1) :- since(S,T). ok :- since(S,T), T = S+80. :- not ok.", 4),
    ("red(T) ; green(T) :- at(_,_,T). :- green(T), green(T+1). :- move(0,_,_,T), red(T).", 3),
    ("{ slow(T) } :- at(0,_,T). :- slow(T), slow(T+1). :- at(0,_,T), not slow(T), not slow(T+1).", 2),
    ("{ pick(T) } :- at(0,2,T), T <= 20. :- pick(T), T < 15. :- not pick(_). :- pick(T), at(0,2,T-3).", 13),
    (":- at(0,1,T), T*T < 49.", 3),
    ("waits(T) :- at(0,V,T), at(0,V,T-1), V != 2. :- N = #count { T : waits(T) }, N*N != 9.", 5),
    ("trip(S,T) :- at(0,3,S), at(0,2,T), S < T. :- not trip(_,50).", 4),
    ("spot(5). ok :- at(_,V,T), spot(V), T > 3, T*T > 1500. :- not ok.", 41),
    ("1 { q(T) : at(0,2,T), T = 40 } :- at(0,2,40). :- q(_).", 41),
    (":- at(0,2,T), T = 96 ? 4.", 101),
    (":- at(0,2,T), T = 60 + 20*(-1)**65.", 41),
    ("busy(T,T+2) :- at(0,2,T). busy(100,ever) :- at(0,1,_). :- busy(F,L), L = ever, F > 50.", 3),
    ("#count { : a } = 1 :- at(0,1,_). :- a.", 3),
    (":- at(0,2,T), |T-10| = 50.", 61),
    (":- #count { T : at(0,2,T), |T| < 2*|T| - 100 } < 50.", 2),
    ("#const c=40. c. :- c, at(0,2,c()).", 41),
    ("per(1;3). len(1,2). :- per(G), at(0,2,T), T = 20*G, #count { L : len(G,L), T\\(G*L) = 1 } = 0.", 61),
    ("shut(30,ever). hit :- at(0,2,T), shut(F,L), T = F, T <= L. :- hit.", 31),
    ("on(T) :- at(0,3,T). on(T) :- on(S), S = T-1. :- not on(90).", 4),
    ("w(0,0). w(M,T) :- w(N,T-1), at(0,_,T), M = N+1. :- w(7,T), at(0,2,T).", 8),
    (":- at(_,1,T), T < 1000000.", 3),
    ("p(0..99,3). p(V) :- at(0,V,_). :- p(3), p(1,3). :- at(0,1,1).", 3),
    ("gong(3). gong(T+7) :- gong(T). d(1) :- at(0,1,_). d(70) :- at(0,5,_), at(0,1,_). "
     ":- d(D), gong(T), not gong(T+D). :- at(0,5,T), T < 3.", 5),
    ("h((T,a)) :- at(0,2,T). { p(T) } :- at(0,2,T), #count { 1 : not h(_) } = 0.", 2),
    (ODOMETER, 2),
    (f"{ODOMETER} :- steps(7,T), at(0,2,T).", 8),
    (f"{ODOMETER} limit(30). seen(N+1) :- steps(N,T), at(0,2,T). :- seen(N), limit(L), N <= L.", 30),
    (f"{ODOMETER} :- not steps(200,_).", 2),
    ("stay(V,1,T) :- at(0,V,T), not at(0,V,T-1). stay(V,N+1,T) :- stay(V,N,T-1), at(0,V,T). "
     ":- not stay(5,3,_).", 5),
    ("green(0). red(T+3) :- green(T). green(T+4) :- red(T). "
     ":- move(0,_,_,T), red(S), S-2 <= T, T <= S+1.", 6),
]  # fmt: skip

UNPROVEN = [
    (":- at(0,2,T), T*T = 400.", "computes with a time", 21),
    (":- at(0,2,T), T*T = 10000000.", "computes with a time", 2),
    ("ok :- at(0,2,T), T*T = 400. :- not ok. fine :- at(0,2,T), T*T = 4. :- not fine.", "computes", 2),
    ("early :- at(0,2,T), T*T < 50. here :- at(0,2,T), T*T > 50, not early. :- not here.", "computes", 8),
    (":- N = #count { T : at(0,2,T) }, N < 5.", "counts, adds up or chooses", 2),
    ("1 { pick(T) : at(0,_,T) } 1. :- pick(T), not at(0,3,T).", "counts, adds up or chooses", 4),
    ("{ pick(T) } :- at(0,_,T). :- pick(T), not at(0,3,T). :- not pick(_).", "chosen at any step", 4),
    ("pair(S,T) :- at(0,2,S), at(0,2,T), S < T. :- pair(2,_).", "two times", 3),
    (f"{ODOMETER} :- steps(N,T), N*N = 49, at(0,2,T).", "never repeats itself", 8),
    (f"{ODOMETER} :- {{ steps(_,_) }} 5.", "never repeats itself", 2),
    (":- at(0,2,T), #count { T : at(0,2,T); S+30 : at(0,0,S), S < 1 } = 1.", "may coincide", 31),
    (f"{LATE} :- at(0,2,T), not ok(T).", "computes", 7),
    (f"{LATE} gap(T) :- ok(T), not ok(T+1). :- gap(_). :- at(0,2,T), not ok(T).", "computes", 7),
    (f"{LATE} here(T) :- at(0,2,T). gone :- ok(T), not here(T+3). :- gone.", "computes", 2),
    (f"{LATE} 1 {{ pick(T) : ok(T) }} 1. :- pick(T), not at(0,1,T).", "computes", 8),
    ("n(T,N) :- at(0,_,T), N = #count { S : at(0,_,S), S < T }. :- n(T,N), N < T.", "counts", 2),
    ("pair(S,T) :- at(0,2,S), at(0,2,T), S < T. :- at(0,2,T), not pair(T,T+1).", "two times", 2),
    ("ok :- at(0,2,S) : 0 <= S-100 <= 5. :- not ok.", "cannot be worked out", 2),
    (":- F = #min { T : at(0,3,T) }, #count { S : at(0,2,S), S < F } >= 50.", "further ahead", 4),
    ("shift(ever). :- shift(L), #count { S : at(0,2,S), S <= L } < 50.", "further ahead", 2),
    (":- { T\\4 <= 24 : at(0,2,T) } < 38.", "counts", 2),
    (":- at(0,2,T), #count { T : at(0,2,S), S < 5 } = T.", "compares an aggregate", 2),
    ("{ h(S+T) : S = 0..1 } = 2 :- at(0,1,T). h(T+1) :- h(T), at(0,_,T+1).", "hides a time", 2),
    (":- at(0,2,1000000).", "further ahead", 2),
    (":- not at(0,2,1000000).", "further ahead", 2),
]


def solve(tmp_path, text, **settings):
    return solve_here(LINE, rules=[write_rules(tmp_path, f"% mine\n{text}\n")], **settings)


@pytest.mark.parametrize(("text", "cost"), PROVEN)
@pytest.mark.parametrize("strategy", ["core", "iterative"])
def test_a_listed_use_is_proven(text, cost, strategy, tmp_path):
    result = solve(tmp_path, text, strategy=strategy, give_up_above=cost or 8)
    assert (result.cost, result.checked_to, remarks(result)) == (cost, None, ())
    assert result.status == "optimal" or cost is None


@pytest.mark.parametrize(("text", "why", "cost"), UNPROVEN)
@pytest.mark.parametrize("strategy", ["core", "iterative"])
def test_any_other_use_claims_less(text, why, cost, strategy, tmp_path):
    result = solve(tmp_path, text, strategy=strategy)
    assert (result.status, result.cost) == ("feasible", cost)
    assert all(part in result.reason for part in ("line 2", why, "--max-steps"))
    if "no better plan" not in result.reason:  # or else this plan is proven, and only the bound is in doubt
        assert result.checked_to >= cost + 250 and f"step {result.checked_to}" in result.reason


@pytest.mark.parametrize("settings", [{}, {"at_goal": "vanish"}, {"max_steps": 9}], ids=str)
@pytest.mark.parametrize("guard", ["", ", at(0,_,T)", ", time(T)"])
@pytest.mark.parametrize("head", ["drop(T)", "{ drop(T) }"])
def test_an_action_may_read_the_fluent_that_it_changes(settings, guard, head, tmp_path):
    text = f"""time(0..30). pick(T) :- at(0,3,T), not carry(T). {head} :- at(0,1,T), carry(T).
        carry(T+1) :- pick(T). carry(T+1) :- carry(T), not drop(T){guard}. :- not drop(_)."""
    result = solve(tmp_path, text, **settings)
    assert (result.status, result.cost) == ("optimal", 6)


def test_validate_blames_no_choice_that_could_hold(tmp_path):
    text = "1 { use(1..3) } 1.\nok :- use(S), at(0,3,S).\n:- not ok."
    fault = aspmapf.validate(LINE, {"0": ["0", "1", "2"]}, rules=write_rules(tmp_path, text))
    assert "line 3" in fault.message and ":- not ok." in fault.message


def test_a_bound_does_not_rest_on_a_rule_in_doubt(tmp_path):
    # Standing on the goal does it, but only long after any step that is checked.
    text = "ok :- at(0,2,T), T*T = 100000000. ok :- at(0,3,_). :- not ok."
    result = solve(tmp_path, text)
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 4, 2)


def test_a_weight_of_nothing_does_not_end_a_choice(tmp_path):
    text = "#sum { 0,T : paid(T) : at(0,_,T) } <= 5. :- at(0,_,T), not paid(T)."
    result = aspmapf.solve(LINE, rules=write_rules(tmp_path, text), time_limit=3)
    assert result.status != "unsolvable" and result.lower_bound == 2


@pytest.mark.parametrize(
    "text", ["{ not at(0,0,S) : at(0,2,S) } 100.", f"{ODOMETER} :- 50 {{ N > 0 : steps(N,_) }}."]
)
def test_a_count_of_literals_is_broken_in_the_end(text, tmp_path):
    assert aspmapf.validate(LINE, {"0": ["0", "1", "2"]}, rules=write_rules(tmp_path, text)).kind == "rule"


def test_inertia_up_to_a_name_has_no_end(tmp_path):
    result = solve(tmp_path, "on(T) :- at(0,3,T). on(T+1) :- on(T), T < horizon. :- not on(90).")
    assert (result.status, result.cost) == ("optimal", 4)


def test_no_plan_under_a_rule_in_doubt_is_not_unsolvable(tmp_path):
    rules = write_rules(tmp_path, "ok :- at(0,2,T), T*T = 100000000. :- not ok.")
    result = aspmapf.solve(LINE, rules=rules, time_limit=3)
    assert (result.status, result.lower_bound) == ("unknown", 2)


def test_the_command_warns_once_and_names_the_step(tmp_path):
    run = run_cli(
        "solve", LINE_FILE, "--rules", write_rules(tmp_path, "\n:- at(0,2,T), T*T = 90000000."), "--json"
    )
    result = json.loads(run.stdout)
    assert (run.returncode, result["status"], result["gap"]) == (0, "feasible", 0)
    assert run.stderr.count(f"line 2: warning: this rule is checked to step {result['checked_to']}") == 1


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (":- at(0,2,T), T < horizon-3.", 17),
        ("#const horizon=5. :- at(0,2,T), T < horizon-3.", 17),
        (":- N = #count { T : at(0,2,T) }, N\\5 != 0.", 6),
        (":- at(0,2,T), not at(0,2,T+1).", None),
        ("on(T) :- at(0,3,T). on(T+1) :- on(T). :- not on(horizon).", 4),
        ("p(0). p(U) :- p(T), U = T+1, U*U < 1000000. :- not p(999). :- p(1000).", 2),
        ("end(900). on(T) :- at(0,3,T). on(T+1) :- on(T), not end(T). :- not on(900). :- on(901).", 4),
    ],
)
def test_a_last_step_makes_a_rule_exact(text, cost, tmp_path):
    result = solve(tmp_path, text, max_steps=20)
    assert (result.status, result.cost) == ("optimal" if cost else "unsolvable", cost)
