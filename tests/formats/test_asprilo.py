"""asprilo's domains M and Md, and its occurs/3 plans."""

import pytest
from common import DATA, needs_data
from format_support import refusal, result_of, written

from aspmapf import InputError, load, read_plan, save_plan, validate


def init(kind, name, attribute, value):
    return f"init(object({kind},{name}), value({attribute},{value})).\n"


def placed(kind, *cells):
    return "".join(init(kind, name, "at", cell) for name, cell in enumerate(cells, 1))


def occurs(robot, action, time):
    return f"occurs(object(robot,{robot}),action({action}),{time})"


FLOOR = init("grid", 1, "xsize", 3) + init("grid", 1, "ysize", 2)
ROBOTS = init("robot", 10, "at", (1, 1)) + init("robot", 2, "at", (1, 2))
GOALS = (3, 1), (2, 2)
MD = FLOOR + ROBOTS + placed("destination", *GOALS)
ORDERS = "".join(init("product", n, "on", (n, 1)) + init("order", n, "line", (n, 1)) for n in (1, 2))
M = FLOOR + ROBOTS + placed("shelf", *GOALS) + ORDERS
STATION = placed("pickingStation", (2, 1))
PATHS = {"2": [(1, 2), (1, 2), (2, 2)], "10": [(1, 1), (2, 1), (3, 1)]}
MOVES = [occurs(10, "move,(1,0)", 1), occurs(2, "move,(1,0)", 2), occurs(10, "move,(1,0)", 2)]


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    return load(written(tmp_path_factory.mktemp("asprilo"), "md.lp", MD))


@pytest.mark.parametrize(
    "text",
    [
        "% agent(1)\n#program base.\n" + MD.replace("destination", "dest") + placed("highway", (2, 1)),
        M + STATION + init("order", 1, "pickingStation", 1) + init("robot", 2, "max_energy", 0),
        M + placed("destination", *GOALS),
        MD.replace(FLOOR, "init(object(node,(X,Y)),value(at,(X,Y))) :- X = 1..3, Y = 1..2."),
        FLOOR + ROBOTS + placed("shelf", *GOALS),
    ],
)
def test_spellings_of_one_instance(tmp_path, instance, text):
    other = load(written(tmp_path, "instance", text))
    assert (other.agents, other.graph.size) == ((("2", (1, 2), None), ("10", (1, 1), None)), 6)
    assert other.fingerprint == instance.fingerprint
    assert {task.potential_goals for task in other.tasks.values()} == {GOALS}
    assert any("shelves are the destinations" in note for note in other.notes) == text.endswith(
        placed("shelf", *GOALS)
    )


def test_a_file_that_derives_its_own_agents_is_read_as_facts(tmp_path):
    rules = (
        "agent(R) :- start(R,_). start(R,C) :- init(object(robot,R),value(at,C)). vertex(C) :- start(_,C)."
    )
    own = load(written(tmp_path, "a.lp", ROBOTS + rules + "goal(R,C) :- start(R,C)."))
    assert own.agents[0] == ("2", "(1,2)", "(1,2)")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (M + STATION + init("order", 1, "line", (2, 1)), "line 12: this instance is of asprilo's domain A"),
        (
            M.replace("line,(1, 1)", "line,(1, 4)"),
            "not of asprilo's domain M or Md: order 1 asks for 4 units",
        ),
        (M.replace("on,(1, 1)", "on,1") + STATION, "line 7: this instance is of asprilo's domain B or C"),
        (M + init("product", 1, "on", (2, 1)), "product 1 is on 2 shelves"),
        (
            M.replace("line,(2, 1)", "line,(1, 1)"),
            "line 10: this instance is not of asprilo's domain M or Md",
        ),
        (M.replace("line,(2, 1)", "line,(7, 1)"), "order 2 asks for product 7, which is on no shelf"),
        (M + init("shelf", 3, "at", (2, 1)), "the numbers of shelves (3) and of products (2) differ"),
        (
            M + STATION + init("robot", 2, "carries", 1),
            "domain A, and only M and Md are read: robot 2 carries",
        ),
        (M + placed("dest", (1, 1), (2, 2)), "the destinations are not where the ordered shelves are"),
        (MD + init("robot", 2, "energy", 9), "line 7: robot 2 has energy 9"),
        (MD + init("robot", 3, "at", (2, 1)), "the numbers of robots (3) and of destinations (2) differ"),
        (MD.replace("(1, 2)", "(1, 1)"), "line 4: robots 10 and 2 both start at (1,1)"),
        (MD.replace("(2, 2)", "(3, 1)"), "line 6: destination 1 and destination 2 are both at (3,1)"),
        (MD.replace("(3, 1)", "(0, 1)"), "line 5: destination 1 is at (0,1), which is not a node"),
        (MD.replace("(3, 1)", "pair(3,1)"), "line 5: the place of destination 1 must be (X,Y)"),
        (MD.replace("ysize,2", "ysize,99999"), "size limit"),
        (MD.replace("ysize", "xsize"), "line 2: the grid needs one xsize"),
        (
            MD + placed("robots", (2, 1)),
            "line 7: asprilo's domains M and Md have no objects of the type robots",
        ),
        (FLOOR + ROBOTS, "no destinations, orders or shelves"),
    ],
)
def test_what_is_not_m_is_refused(tmp_path, text, message):
    assert message in refusal(written(tmp_path, "a.lp", text))


def test_a_plan_for_an_asprilo_instance_is_written_as_occurs(tmp_path, instance):
    save_plan(result_of(instance, PATHS.values()), tmp_path / "plan.lp")
    assert (tmp_path / "plan.lp").read_text().splitlines()[1:] == [f"{move}." for move in MOVES]
    assert read_plan(tmp_path / "plan.lp", instance) == PATHS and validate(instance, PATHS) is None
    with pytest.raises(InputError, match="cannot hold --at-goal vanish"):
        save_plan(result_of(instance, PATHS.values(), at_goal="vanish"), tmp_path / "plan.lp")


def test_what_clingo_prints_is_read(tmp_path, instance):
    text = f"Answer: 1\n{MOVES[0]}\nAnswer: 2\n{' '.join(MOVES)} move(robot(10),(1,0),1)\nOPTIMUM FOUND\n"
    assert read_plan(written(tmp_path, "out.txt", text), instance) == PATHS


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (occurs(2, "pickup,()", 3), "line 4: the action pickup belongs to asprilo's domains A, B and C"),
        (occurs(2, "move,(0,-1)", 2), "line 4: robot 2 has two actions at time 2"),
        (occurs(2, "move,(0,0)", 1), "line 4: a move is (1,0)"),
        (occurs(2, "move,(0,1)", 0), "line 4: the time of an action is a whole number from 1 up"),
        (occurs(2, "move,(0,1)", 999_999_999), "size limit"),
        (occurs(3, "move,(0,1)", 1), "the instance has no agent 3"),
        (occurs(2, "move,(1,-1)", 3), "along no edge"),
    ],
)
def test_a_broken_plan_is_refused_or_invalid(tmp_path, instance, more, message):
    path = written(tmp_path, "plan.lp", ".\n".join([*MOVES, more, ""]))
    try:
        outcome = validate(instance, read_plan(path, instance))
    except InputError as error:
        outcome = error
    assert message in str(outcome)


@needs_data
def test_the_published_samples():
    for path in (DATA / "formats" / "asprilo").glob("*.lp"):
        if "_o0_" in path.name:
            assert f"_r{len(load(path).agents)}_" in path.name
        else:
            assert "domain A" in refusal(path)
