"""An edit of lp/ changes the answer, or is refused by name."""

import json
import random
from pathlib import Path

import pytest
from common import CASES, OBJECTIVES, VARIANTS, random_instance, run_cli, solve_here
from exhaustive import GONE
from rule_support import Variant, assert_agrees, edited_copy, spell, stock_clash, write_rules

import aspmapf
from aspmapf import InputError, Instance, Options
from aspmapf.rules import fingerprints
from aspmapf.rules.fingerprints import is_stock

OPEN = Instance.from_grid([[0] * 5] * 3, [((0, 0), (4, 0)), ((0, 2), (4, 2))])
CORRIDOR_SWAP = CASES / "corridor-swap.scen"
WAIT, WEIGHT = "step(V,V) :- vertex(V).", "weight(A,1) :- agent(A)."


def no_swap(instance, rng):
    def clash(before, after, done, motion):
        return after[0] == after[1] or (motion == "pebble" and after[0] == before[1])

    return Variant(clash=clash), {"conflicts/swap.lp": None, "conflicts/opposite-edges.lp": None}


def shared_vertex(instance, rng):
    """One vertex holds any number of agents, but none beside one that has parked."""
    vertex = rng.randrange(instance.graph.size)

    def clash(before, after, done, motion):
        swaps = after[0] == before[1] and after[1] == before[0] and after[0] != after[1]
        arrived = after[0] == after[1] and (after[0] != vertex or done[1])
        return arrived or swaps or (motion == "pebble" and after[0] == before[1])

    change = "B != A.", f"B != A, V != {spell(instance, vertex)}."
    return Variant(clash=clash), {"conflicts/vertex.lp": change}, vertex not in instance.goals


def no_parking(instance, rng):
    def clash(before, after, done, motion):
        return not any(done) and stock_clash(before, after, done, motion)

    return Variant(clash=clash), {"conflicts/parked.lp": None}, {"motion": "parallel"}


def safety_distance(instance, rng):
    def too_close(memory, time, before, after):
        near = (b in instance.graph.successors(a) for a in after if a != GONE for b in after)
        return None if any(near) else memory

    rule = ":- at(A,U,T), at(B,V,T), edge(U,V)."
    where = [
        {"conflicts/vertex.lp": rule.replace(":-", ":- reach(k,A,U,T),")},
        {"conflicts/mine.lp": rule},
        {"base.lp": f"near(U,V) :- edge(U,V). {rule.replace('edge', 'near')}"},
        {"conflicts/vertex.lp": '#include "../more.lp".', "more.lp": rule},
    ]
    return Variant(watch=too_close), rng.choice(where)


def more_steps(instance, rng):
    def steps(vertex):
        near = instance.graph.successors(vertex)
        return list({vertex, *near, *(far for middle in near for far in instance.graph.successors(middle))})

    return Variant(steps=steps), {"base.lp": "step(U,W) :- edge(U,V), edge(V,W)."}


def fewer_steps(instance, rng):
    shut = rng.randrange(instance.graph.size)
    change = "edge(U,V).", f"edge(U,V), V != {spell(instance, shut)}."
    return Variant(steps=lambda u: [u, *(v for v in instance.graph.successors(u) if v != shut)]), {
        "base.lp": change
    }


def no_waiting(instance, rng):
    return Variant(steps=instance.graph.successors), {"base.lp": (WAIT, "")}


def weights(instance, rng):
    chosen = [rng.randint(1, 4) for _ in instance.agents]
    facts = " ".join(f"weight({agent},{weight})." for agent, weight in enumerate(chosen))
    doubled = ("penalty(A,D,W)", "penalty(A,D,2*W)")
    return rng.choice(
        [
            (Variant(weights=chosen), {"objectives/soc.lp": (WEIGHT, facts)}, {"objective": "soc"}),
            (Variant(weights=[2] * len(chosen)), {"objectives/soc.lp": doubled}, {"objective": "soc"}),
        ]
    )


def deadline(instance, rng):
    """Agent 0 is at most one step late."""
    dist = solve_here(instance.first(1)).cost or 0

    def watch(memory, time, before, after):
        return None if time > dist + 1 and after[0] not in (before[0], GONE) else memory

    return Variant(watch=watch), {"objectives/late.lp": ":- delay(k,0,D), late(0,D), D > 1."}, dist < 8


EDITS = [
    no_swap,
    shared_vertex,
    no_parking,
    safety_distance,
    more_steps,
    fewer_steps,
    no_waiting,
    weights,
    deadline,
]


def check_edit(edit, seed, tmp_path, **settings):
    rng = random.Random(seed)
    instance = random_instance(seed, agents=(2, 2) if edit is safety_distance else (2, 3))
    variant, changes, needs = (*edit(instance, rng), {})[:3]
    if needs is not False:
        motion, at_goal = VARIANTS[seed // 2 % 4]
        settings = {"objective": rng.choice(OBJECTIVES), "motion": motion, "at_goal": at_goal} | settings
        settings |= {} if needs is True else needs
        assert_agrees(instance, variant, seed, encodings=edited_copy(tmp_path, changes), **settings)


@pytest.mark.parametrize("edit", EDITS)
def test_core_follows_an_edit(edit, tmp_path):
    for seed in range(8):
        check_edit(edit, seed, tmp_path)


@pytest.mark.parametrize("edit", EDITS)
def test_the_published_methods_follow_an_edit(edit, tmp_path):
    for seed, settings in enumerate(
        [{"strategy": "iterative"}, {"strategy": "jump", "objective": "soc"}] * 2
    ):
        check_edit(edit, seed, tmp_path, **settings)


def test_deleting_the_swap_rule_solves_the_corridor(tmp_path):
    copy = tmp_path / "my lp"
    assert run_cli("encodings", copy).returncode == 0
    assert run_cli("solve", CORRIDOR_SWAP, "--encodings", copy).returncode == 3
    swap = copy / "conflicts" / "swap.lp"
    swap.write_text("".join(line for line in swap.read_text().splitlines(True) if not line.startswith(":-")))
    run = run_cli("solve", CORRIDOR_SWAP, "--encodings", copy, "--json")
    result = json.loads(run.stdout)
    assert (run.returncode, result["status"], result["cost"], result["standard"]) == (0, "optimal", 10, False)
    assert "conflicts/swap.lp" in run.stderr and "not a standard MAPF plan" in run.stderr


FOLLOWS = [f":- reach(k,A,V,T), at(A,V,T), at(B,V,T{sign}1), B != A." for sign in "-+"]


@pytest.mark.parametrize("deleted", FOLLOWS)
@pytest.mark.parametrize("strategy", ["core", "iterative"])
def test_either_rule_against_following_is_enough(deleted, strategy, tmp_path):
    copy = edited_copy(tmp_path, {"conflicts/follow.lp": (deleted, "")})
    for seed in range(10):
        instance = random_instance(seed)
        assert_agrees(instance, Variant(), seed, encodings=copy, motion="pebble", strategy=strategy)


CROSSINGS = {
    "move": "crossed(k,U,V,T) :- reach(k,A,V,T), move(A,U,V,T).",
    "pass": "crossed(k,U,V,T) :- reach(k,A,V,T), pass(A,U,V,T), U != V.",
}


@pytest.mark.parametrize("deleted", CROSSINGS)
@pytest.mark.parametrize("encoding", CROSSINGS)
def test_only_the_rule_over_an_encodings_own_edges_forbids_a_swap(deleted, encoding, tmp_path):
    instance = Instance.from_grid([[0] * 2] * 2, [((0, 0), (1, 0)), ((1, 0), (0, 0))])
    copy = edited_copy(tmp_path, {"conflicts/opposite-edges.lp": (CROSSINGS[deleted], "")})
    result = aspmapf.solve(instance, encodings=copy, encoding=encoding, strategy="iterative")
    assert (result.status, result.cost) == ("optimal", 2 if deleted == encoding else 4)


def test_what_an_encoding_cannot_follow_is_refused(tmp_path):
    with pytest.raises(InputError, match="vertex.lp: --encoding shift moves all"):
        solve_here(OPEN, encodings=edited_copy(tmp_path, {"conflicts/vertex.lp": None}), encoding="shift")
    own = "crossed(k,U,V,T) :- move(A,U,V,T).\n:- crossed(k,U,V,T), crossed(K,V,U,T)."
    copy = edited_copy(tmp_path, {"conflicts/opposite-edges.lp": None})
    (Path(copy) / "conflicts" / "opposite-edges.lp").write_text(f"#program grow(k).\n{own}")
    with pytest.raises(InputError, match="a new rule for crossed/4"):
        solve_here(OPEN, encodings=copy, encoding="move")


def test_rules_are_told_when_agents_no_longer_park(tmp_path):
    copy = edited_copy(tmp_path, {"conflicts/parked.lp": None})
    result = solve_here(OPEN, encodings=copy, rules=write_rules(tmp_path, ":- at(0,(4,0),30)."))
    assert result.cost == 8 and any("only until it arrives" in note for note in result.notes)


def test_an_edit_of_the_installed_files_counts(tmp_path, monkeypatch):
    copy = tmp_path / edited_copy(
        tmp_path, {"conflicts/swap.lp": None, "objectives/late.lp": ":- late(0,9)."}
    )
    monkeypatch.setattr("aspmapf.asp.programs.stock_folder", lambda: copy)
    monkeypatch.setattr(fingerprints, "stock_folder", lambda: copy)
    assert aspmapf.solve(aspmapf.load(CORRIDOR_SWAP)).cost == 10
    with pytest.raises(InputError, match="late.lp: the file is edited, and --strategy lazy-cbs knows only"):
        solve_here(OPEN, strategy="lazy-cbs")
    with pytest.raises(InputError, match="swap.lp: the file is edited, and --strategy cbs knows only"):
        solve_here(OPEN, strategy="cbs")


def test_the_copy_command_never_overwrites_an_edit(tmp_path):
    copy = edited_copy(tmp_path, {"base.lp": "% mine", "conflicts/swap.lp": None})
    run = run_cli("encodings", copy)
    assert run.returncode == 0 and "copied 1 file " in run.stdout and "base.lp" in run.stderr
    assert "% mine" in (tmp_path / "lp" / "base.lp").read_text()
    assert run_cli("encodings", tmp_path / "lp" / "base.lp").returncode == 2


def test_comments_and_layout_keep_the_fast_path(tmp_path):
    copy = edited_copy(
        tmp_path, {"conflicts/swap.lp": ("B != A,", "B!=A\n  %* é *% ,"), "base.lp": "% :- agent(0)."}
    )
    assert is_stock(Options(encodings=copy))
    assert solve_here(OPEN, encodings=copy).notes == ()


def test_a_byte_order_mark_changes_nothing(tmp_path):
    base = tmp_path / edited_copy(tmp_path, {}) / "base.lp"
    base.write_text(base.read_text(), encoding="utf-8-sig")
    result = solve_here(OPEN, encodings=base.parent)
    assert (result.status, result.cost, result.notes) == ("optimal", 8, ())


def test_an_edit_that_the_run_does_not_read_is_named(tmp_path):
    copy = edited_copy(tmp_path, {"conflicts/follow.lp": ":- agent(0).", "stray.lp": ":- agent(0)."})
    assert is_stock(Options(encodings=copy))
    result = solve_here(OPEN, encodings=copy)
    assert result.cost == 8
    assert ["follow.lp is edited" in result.notes[0], "stray.lp is new" in result.notes[1]] == [True, True]
    assert solve_here(OPEN, encodings=copy, motion="pebble").status == "unsolvable"


def test_diagonal_steps_and_rules_together(tmp_path):
    diagonal = "step((X,Y),(X+A,Y+B)) :- vertex((X,Y)), vertex((X+A,Y+B)), A = (-1;1), B = (-1;1)."
    rules = write_rules(tmp_path, ":- not at(0,(2,2),_).")
    result = solve_here(OPEN, encodings=edited_copy(tmp_path, {"base.lp": diagonal}), rules=rules)
    assert (result.status, result.cost, result.standard) == ("optimal", 8, False)
    assert result.paths["0"] == [(0, 0), (1, 1), (2, 2), (3, 1), (4, 0)]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("base.lp", None, "cannot read the file"),
        ("base.lp", "step(U,V) :- edge(U,W).", "'V' is unsafe"),
        ("base.lp", "step(U,V :- edge(U,V).", "syntax error"),
        ("base.lp", "step((X,Y),(X+1,Y+1)) :- vertex((X,Y)).", "leaves the graph"),
        ("base.lp", "{ step(V,U) } :- edge(U,V).", "step/2 must follow from the instance alone"),
        ("base.lp", "step(U,V) :- start(A,U), goal(A,V), dist(A,4).", "may not depend on dist/2"),
        ("base.lp", "goal(0,(1,1)).", "a new rule for goal/2"),
        ("movement/at.lp", ("step(U,V),", "step(U,V), T != 2,"), "was changed or removed"),
        ("movement/at.lp", "at(A,V,1) :- goal(A,V).", "a new rule for at/3"),
        ("objectives/late.lp", ("late(A,0) :- agent(A).", ""), "was changed or removed"),
        ("objectives/soc.lp", ("penalty(A,D,W)", "penalty(A,D,W*D)"), "must pay the same for each step"),
        ("objectives/soc.lp", "weight(0,3).", "agent 0 needs one weight in its penalty, but has 1 and 3"),
        ("objectives/soc.lp", (WEIGHT, "weight(0,5)."), "agent 1 needs one weight"),
        ("objectives/soc.lp", (WEIGHT, "weight(A,0) :- agent(A)."), "a number from 1 up"),
        ("objectives/soc.lp", "#minimize { 1,A,T : at(A,(1,1),T) }.", "#minimize"),
        ("conflicts/vertex.lp", ":- reach(k,A,(1,1),T).", "this use of reach/4"),
        ("conflicts/vertex.lp", ":- at(A,(1,1),T), T < k.", "the number of a shot"),
        ("conflicts/vertex.lp", "#program step(t). :- at(0,(1,1),t).", "the part step is never grounded"),
        ("view.lp", ("not home(A,V)", "#false"), "was changed or removed"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(name, change, message, tmp_path):
    with pytest.raises(InputError) as refusal:
        solve_here(OPEN, encodings=edited_copy(tmp_path, {name: change}), rules=write_rules(tmp_path, ""))
    assert message in refusal.value.cause
    assert refusal.value.file == str(tmp_path / "lp" / name)
