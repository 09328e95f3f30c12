"""What the files in lp/tasks/ say is what is solved and checked; and rules can speak of the tasks."""

import shutil

import pytest
from common import ROOT, solve_here
from rule_support import write_rules

from aspmapf import Closed, Graph, InputError, Instance, Stop, Task, validate

ROW, HALL = [[0] * 5], [[0] * 5] * 2
BACK = Instance.from_grid(ROW, [((3, 0), (0, 0))])
PAIR = Instance.from_grid(HALL, [((0, 0), (4, 1)), ((4, 0), (0, 1))])
CALLS = Instance.from_grid(ROW, [((0, 0), (4, 0))], tasks={0: Task(stops=[(3, 0), Stop((1, 0), 1)])})
LANE = Instance(
    Graph.from_edges([("a", "b", 3)]), [("a", "b")], closed=[Closed("a", 1, 9), Closed("b", 0, 5)]
)
DOOR = Instance.from_grid(ROW, [((0, 0), (4, 0))], closed=[Closed((2, 0), 0, 5)])
QUEUE = Instance.from_grid(ROW, [((1, 0), (4, 0)), ((0, 0), (3, 0))])
INCLUDE = '#include "tasks.lp".\n'


def edited(tmp_path, name, old, new):
    copy = shutil.copytree(ROOT / "lp", tmp_path / "lp")
    text = (file := copy / "tasks" / name).read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1) if old else text + new)
    return copy


@pytest.mark.parametrize(
    ("instance", "settings", "stock", "edit", "cost"),
    [
        (BACK, {"turns": True}, 5, ("turns.lp", "G != H.", "G != H, (H,G) != (east,west)."), 3),
        (BACK, {"turns": True}, 5, ("turns.lp", "", "final_mode(heading,east)."), 7),
        (CALLS, {}, 9, ("stops.lp", "stop(A,I,_,_), not stop(A,I+1,_,_).", "stop(A,I,_,_)."), 4),
        (LANE, {}, None, ("lanes.lp", "barred(lane,M,wait)  :- way(M).", ""), 6),
        (DOOR, {}, 8, ("closed.lp", "T <= To.", "T <= To + 2."), 10),
        (DOOR, {}, 8, ("closed.lp", "T <= To.", "T < To."), 7),
        (QUEUE, {"robust": 2}, 8, ("robust.lp", "T-K..T+K", "T-1..T+1"), 7),
        (PAIR, {"assign": True}, 2, ("goals.lp", "", "member(all,(1,0)). member(all,(4,0))."), 1),
        (PAIR, {"assign": True}, 2, ("goals.lp", "", ":- at(0,(0,1),_)."), 10),
    ],
)
def test_an_edit_changes_the_meaning(tmp_path, instance, settings, stock, edit, cost):
    copy = edited(tmp_path, *edit)
    before, after = solve_here(instance, **settings), solve_here(instance, **settings, encodings=copy)
    assert (before.cost, after.status, after.cost) == (stock, "optimal", cost)
    assert validate(instance, after.paths, **settings, encodings=copy) is None
    assert after.standard == (stock is not None and cost >= stock)


def test_the_edited_text_judges_a_plan(tmp_path):
    copy = edited(
        tmp_path, "turns.lp", "switch(heading,H,wait,G) :- way(H,(X,Y)), way(G,((Y,-X);(-Y,X))).", ""
    )
    fault = validate(BACK, {"0": [(3, 0)] * 3 + [(2, 0), (1, 0), (0, 0)]}, turns=True, encodings=copy)
    assert (fault.kind, fault.time, fault.place) == ("rule", 3, (2, 0))
    assert "turns.lp: agent 0 is at (2,0) at time 3, which the memory heading does not allow" in fault.message


def test_a_memory_of_a_task_may_not_read_the_plan(tmp_path):
    copy = edited(tmp_path, "turns.lp", "", "\nfinal_mode(heading,east) :- at(_,(1,0),_).")
    with pytest.raises(InputError, match=r"turns.lp, line \d+: final_mode/2 must follow from the instance"):
        solve_here(BACK, turns=True, encodings=copy)


def test_a_released_copy_takes_the_task_files_that_it_lacks():
    copy = ROOT / "tests" / "stored" / "v1" / "lp"
    assert not (copy / "tasks").exists()
    assert solve_here(QUEUE, robust=2, encodings=copy).cost == 8
    assert solve_here(CALLS, turns=True, assign=True, encodings=copy).cost == 12


@pytest.mark.parametrize(
    ("instance", "rules", "cost"),
    [
        (CALLS, "stop(0,1,(2,0)). :- stop(A,1,V), at(A,V,2).", 10),  # a helper of the user's own
        (CALLS, INCLUDE + ":- stop(A,1,V), at(A,V,T), T < 5.", 11),
        (CALLS, INCLUDE + ":- stop(A,_,V,1), at(A,V,1).", 10),
        (DOOR, INCLUDE + ":- closed(V,_,To), at(_,V,To+1).", 9),
    ],
)
def test_rules_see_the_tasks_only_if_they_ask(tmp_path, instance, rules, cost):
    result = solve_here(instance, rules=write_rules(tmp_path, rules))
    assert (result.status, result.cost) == ("optimal", cost)


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        (":- takes(0,(0,1)).", 10),
        (":- takes(0,(X,_)), takes(1,(Y,_)), X < Y.", 10),
        (":- #count { V : goal(0,V) } != 2.", 2),
        (":~ takes(0,(0,1)). [5]", 7),
        (":~ takes(0,(0,1)). [9]", 10),
    ],
)
def test_rules_see_the_goal_that_is_taken(tmp_path, rules, cost):
    result = solve_here(PAIR, assign=True, rules=write_rules(tmp_path, INCLUDE + rules))
    assert (result.status, result.cost) == ("optimal", cost)


def test_constraints_that_no_assignment_obeys(tmp_path):
    rules = write_rules(tmp_path, INCLUDE + ":- takes(0,(_,Y)), takes(1,(_,Y)).")
    assert solve_here(PAIR, assign=True, rules=rules).reason.startswith("no assignment of the goals obeys")


def test_a_rule_about_a_task_without_the_include_gets_a_hint(tmp_path):
    result = solve_here(PAIR, assign=True, rules=write_rules(tmp_path, ":- takes(0,(0,1))."))
    assert result.cost == 2 and 'for the tasks, #include "tasks.lp"' in result.notes[0]


def test_without_the_parked_rule_a_goal_may_close_after_the_arrival(tmp_path):
    (copy := shutil.copytree(ROOT / "lp", tmp_path / "lp")).joinpath("conflicts", "parked.lp").unlink()
    instance = Instance.from_grid(ROW, [((0, 0), (2, 0))], closed=[Closed((2, 0), 8, 9)])
    assert (solve_here(instance).cost, solve_here(instance, encodings=copy).cost) == (10, 2)


def test_without_the_vertex_rule_nobody_passes_an_agent_as_it_parks(tmp_path):
    (copy := shutil.copytree(ROOT / "lp", tmp_path / "lp")).joinpath("conflicts", "vertex.lp").unlink()
    tasks = {1: Task(stops=[(1, 0)], potential_goals=[])}
    instance = Instance.from_grid([[0] * 3], [((0, 0), (2, 0)), ((2, 0), None)], tasks=tasks)
    result = solve_here(instance, encodings=copy)
    assert (result.status, result.cost) == ("optimal", 4)


def test_an_agent_does_not_put_off_its_last_turn_to_linger(tmp_path):
    copy = edited(tmp_path, "turns.lp", "", "final_mode(heading,north).")
    rules, instance = (
        write_rules(tmp_path, ":- not at(0,(1,0),3)."),
        Instance.from_grid([[0, 0]], [((0, 0), (1, 0))]),
    )
    result = solve_here(instance, turns=True, at_goal="vanish", encodings=copy, rules=rules)
    assert (result.status, result.paths["0"]) == ("optimal", [(0, 0), (0, 0), (1, 0), (1, 0)])
