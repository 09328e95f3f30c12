"""Tables, drawn floors, and the text formats of other solvers."""

import csv
import io
import zipfile

import pytest

import aspmapf
from aspmapf.formats.maps import read_map
from aspmapf.formats.plans import read_stored

FLOOR = "......\n.##...\n......\n"
AGENTS = [("r1", (0, 0), (5, 2)), ("r2", (4, 1), (0, 2))]


@pytest.fixture
def load(tmp_path):
    def load(text, name="agents.csv", **more):
        (tmp_path / "floor.txt").write_text(FLOOR)
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return aspmapf.load(tmp_path / name, **({"map": tmp_path / "floor.txt"} | more))

    return load


@pytest.mark.parametrize(
    "text",
    [
        "robot,start_x,start_y,goal_x,goal_y\nr1,0,0,5,2\nr2,4,1,0,2\n",
        "Goal Y;Goal X;Agent;Start Y;Start X\r\n2;5;r1;0;0\r\n2;0;r2;1;4,0\r\n;;;;\r\n",
        '\ufeffsep=,\n"Night shift",,\n\n"Name","startX","startY","goalX","goalY"\n'
        '"r1","0","0","5","2"\nr2,4,1,0,2',
        "\tname\tstart row\tstart column\tgoal row\tgoal column\n0\tr1\t0\t0\t2\t5\n1\tr2\t1\t4\t2\t0\n",
        "# name sx sy gx gy\nr1   0 0   5 2\n# a remark\nr2   4.000000000000000000e+00 1E+00   0 2  \n",
        'id,robot name,from,to\n7,r1,"(0, 0)","(5, 2)"\n8,r2,4 1,"0,2"\n',
        "Robot ID,Start (x),Start (y),Target X [cell],Target Y [cell]\nr1,0,0,5,2\nr2,4.0,1.0,0.0,2.0\n",
        'name,"start (row, col)","Goal [y,x]"\nr1,"(0,0)","(2,5)"\nr2,"(1,4)","(2,0)"\n',
        "name,start x (row),start y (col),goal_r,goal_c\nr1,0,0,2,5\nr2,1,4,2,0\n",
        'No.,Robot ID,"Starting\nX","Starting\nY",tx,ty\n1,r1,0,0,5,2\n# a "remark\n2,r2,4,1,0,2\n',
        "vehicle,id,start,goal\nforklift,r1,(0,0),(5,2)\nforklift,r2,(4, 1),[0,2]\n",
        "  name  sx  sy  gx  gy\n0   r1   0   0   5   2\n1   r2   4   1   0   2\n",
    ],
)
@pytest.mark.parametrize("name", ["agents.csv", "agents.scen"])
def test_a_table_is_read_by_its_titles(load, text, name):
    instance = load(text, name)
    assert (list(instance.agents), instance.notes) == (AGENTS, ())


def test_a_table_may_name_its_map_and_headings_and_no_column_is_lost_in_silence(load):
    instance = load("sx,sy,gx,gy,Map,Heading,Priority\n0,0,5,2,floor.txt,South,3\n", map=None)
    assert instance.tasks == {"0": aspmapf.Task(heading="south")} and instance.graph.size == 16
    assert instance.notes == ("these columns of the table are not read: Priority",)


@pytest.mark.parametrize(
    ("text", "names", "note"),
    [
        ("colour,sx,sy,gx,gy\n#ff0000,0,0,5,2\n#00ff00,4,1,0,2\n", ["0", "1"], "not read: colour"),
        ('name,sx,sy,gx,gy\n"#a",0,0,5,2\n#b,4,1,0,2\n', ["#a"], "in quotes: line 3"),
        ("id,sx,sy,gx,gy\n1,0,0,5,2\n#2,4,1,0,2\n", ["1"], "in quotes: line 3"),
        ("# sx sy gx gy\n1\n0 0 2 5\n", ["0"], "whatever a comment calls it"),
        ("a,b,c,d,sx,sy,gx,gy,e\n1,2,3,4,0,0,5,2,5\n", ["0"], "not read: a, b, c, d and e"),
        ("sx,sy,gx,gy,from,start,width\n0,0,5,2,bay,8:00,60\n", ["0"], "not read: from, start and width"),
    ],
)
def test_no_row_or_column_is_lost_in_silence(load, text, names, note):
    instance = load(text)
    assert [agent.name for agent in instance.agents] == names and instance.notes[0].endswith(note)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('sx,sy,gx,gy,note\n0,0,5,2,"fragile\n4,1,0,2,\n', 2, "a quote in this row is not closed"),
        ('sx,sy,gx,gy,note\n0,0,5,2,"\n4,1,0,2,"\n', 2, "a quote in this row is not closed"),
        ("   sx  sy  gx  gy note\n0   0   0   5   2\n", 2, "4 cells for 5 titles"),
        ("start (y x);goal\n0 0;5 2\n", 1, "both have the row first"),
        ("start x (1-based),sy,gx,gy\n1,1,5,2\n", 1, "no column start_x"),
        ("agents=2\nsolver=planner\nsolved=0\n", None, "this is a plan"),
        ("% optimal: sum of costs 0, makespan 0\nat(0,(0,0),0).\n", None, "this is a plan"),
        ("agents:\n- {name: a, start: [0, 0], goal: [1, 0]}\n", None, "either a map or a roadmap"),
        ("start_x,start_y,goal_x\n0,0,5\n", 1, "no column goal_y"),
        ("start_x,start_y,goal_x,goal_y,Start X\n0,0,5,2,1\n", 1, "'start_x' and 'Start X' both give"),
        ("sx,sy,gx,gy\n0,0,5,2\n\n1,0,#REF!,2\n", 4, "the goal x must be a whole number"),
        ("sx,sy,gx,gy\n0,0,5\n", 2, "the goal y must be a whole number"),
        ("sx,sy,gx,gy\n0,0,0,5,2\n", 2, "5 cells, but line 1 has 4 titles"),
        ("sx,sy,gx,gy\n0,0,1,1\n", 2, "is an obstacle"),
        ("name,sx,sy,gx,gy\na,1,0,2,0\nb,2,0,3,0\nTotal,3,0,5,0\n", 4, "looks like a total"),
        ("sx,sy,gx,gy\n", None, "no agents"),
        ("2\n0,0,2,5,\n", 1, "is 2 here, but 1 follow"),
        ("1\n0,0,5,2,\n", 2, "the row, y, comes first"),
        ("map_file=floor.txt\nagents=2\n0,0,5,2\n", None, "would draw the agents at random"),
        ("map_file=floor.txt\nrandom_problem=1\n0,0,5,2\n", None, "would draw the agents at random"),
        ("map_file=floor.txt\ntask_num=5\n", 2, "MAPD"),
        ("0:(0,0),(3,2),\n1:(1,0),(2,2),\n", None, "this is a plan"),
    ],
)
def test_a_fault_is_named_with_its_line(load, text, line, cause):
    with pytest.raises(aspmapf.InputError) as refusal:
        load(text)
    assert refusal.value.line == line and cause in refusal.value.cause


@pytest.mark.parametrize("name", ["a.scen", "a.txt"])
@pytest.mark.parametrize(
    "above",
    [
        "version 1\n# columns: bucket map w h sx sy gx gy len\n",
        "# start_row start_col goal_row goal_col\n# best solution_cost 7\n",
        "id\tscenario\twidth\theight\tstart_x\tstart_y\tgoal_x\tgoal_y\tlength\n",
    ],
)
def test_no_title_or_comment_makes_a_scenario_a_table(load, above, name):
    assert load(above + "7.0\tfloor.map\t6\t3\t1\t0\t5\t2\t0\n", name).agents == (("0", (1, 0), (5, 2)),)


@pytest.mark.parametrize(
    "text",
    [
        "% agent, start, goal\nvertex(a;b). edge(a,b).\nagent(0). start(0,a). goal(0,b).\n",
        "1 2\n. .\n# start_row start_col goal_row goal_col\n1\n0 0 0 1\n",
    ],
)
def test_no_comment_makes_another_format_a_table(load, text):
    assert load(text, "a.txt", map=None).goals == [1]


def test_agents_without_a_map_ask_for_one(load):
    with pytest.raises(aspmapf.InputError, match="give the map with --map"):
        load("sx,sy,gx,gy\n0,0,5,2\n", map=None)


def test_pibt2_takes_its_first_agents_and_finds_its_map(load):
    instance = load(
        "# two of three\nmap_file=floor.txt\nagents=2\nseed=0\n0,0,5,2\n4,1,0,2\n1,0,2,0\n", map=None
    )
    assert [agent[1:] for agent in instance.agents] == [agent[1:] for agent in AGENTS]


def zipped():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("sheet.xml", "<sheet/>")
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("league.agents", "3\n931\n12\n77\n"),
        ("numbers.csv", "4,3,5,2\n4,1,0,2\n"),
        ("numbers.scen", "12 7 33\n5 6 7\n"),
        ("league.json", '{"mapFile": "a.map", "agentFile": "a.agents", "teamSize": 10}'),
        ("ros.yaml", "image: floor.pgm\nresolution: 0.05\n"),
        ("task.xml", '<root><agent id="0" start_i="1"/></root>'),
        ("task.pddl", "(define (problem p) (:init (at a v1)))"),
        ("agents.xlsx", zipped()),
        ("floor.png", b"\x89PNG\r\n\x1a\n\0\0"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 14 else "",
)
def test_another_format_is_called_that(load, name, content):
    with pytest.raises(
        aspmapf.InputError, match="not an instance in a format that aspmapf reads: a MovingAI"
    ) as bad:
        load(content, name, map=None)
    assert "UTF-8" not in bad.value.cause


@pytest.mark.parametrize(
    "text",
    [
        FLOOR,
        "# The ground floor\n" + FLOOR.replace("\n", "  \r\n"),
        "3,6\n" + FLOOR.replace("#", "@"),
        "3 6\n" + "".join(" ".join(row) + " \n" for row in FLOOR.split()),
        "sep=;\n0E+00;0;0;0;0;0\n0;1.0;1;0;0;0\n0;0;0;0;0;0\n;;;;;\n",
        "# 6 by 3\n# ------\n" + FLOOR.replace("#", "X"),
        ",0,1,2,3,4,5\n0,0,0,0,0,0,0\n1,0,1,1,0,0,0\n2,0,0,0,0,0,0\n",
        FLOOR.replace(".", "0 ").replace("#", "1 ").replace(" ", ".000000000000000000e+00 "),
        ",,,,,,\n,.,.,.,.,.,.\n,.,#,#,.,.,.\n,.,.,.,.,.,.\n",
        FLOOR.replace(".", "0,0;").replace("#", "1,0;"),
        "\t0\t1\t2\t3\t4\t5\n"
        + "".join(
            f"{y}" + row.replace(".", "\tFalse").replace("#", "\tTrue") + "\n"
            for y, row in enumerate(FLOOR.split())
        ),
        "height 3\nwidth 6\nmap\n.E..S.\n.TT...\n......\n",
    ],
)
def test_a_floor_in_any_spelling(tmp_path, text):
    (path := tmp_path / "floor").write_bytes(text.encode())
    assert (read_map(path).grid < 0).tolist() == [[sign == "#" for sign in row] for row in FLOOR.split()]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("####\n#  #\n####\n", "line 2: ' ' at x = 1 is no cell"),
        ("....\n...\n", "line 2: the row has 3 cells"),
        ("3,4\n....\n....\n", "promises 3 rows, but 2"),
        ("......\n#dock#\n......\n", "line 2: 'd' at x = 1"),
        ("......\n# dock\n......\n", "line 2: ' ' at x = 1"),
        ("0,,0\n,0,0\n", "line 1: the row has an empty cell"),
        (",0,0\n0,0,\n", "line 2: the row has an empty cell"),
        ("0,0\n,\n0,0\n", "line 2: the row is empty"),
        ("\t#\t\n#\t\t\n", "no free cell"),
        ("# # # D\n# . . #\n", "line 1: 'D' at x = 3"),
        ("0,0;0,1\n", "line 1: the row has a fraction"),
        ("0\t0\n\t\n0\t0\n", "line 2: the row is empty"),
        ("10 10\n", "not a map in a format"),
        ("99999,99999\n....\n", "size limit"),
        ("P2\n4 3\n255\n", "not a map in a format"),
    ],
)
def test_a_faulty_floor(tmp_path, text, cause):
    (path := tmp_path / "floor").write_text(text)
    with pytest.raises(aspmapf.InputError, match=cause):
        read_map(path)


@pytest.mark.parametrize(("rows", "columns"), [(10, 10), (1, 11), (100, 101)])
def test_a_size_of_ones_and_zeros_is_no_row(load, rows, columns):
    text = f"{rows} {columns} # rows cols\n" + ("0 " * columns + "\n") * rows + "1\n0 1 0 3\n"
    assert load(text, "course.txt", map=None).graph.grid.shape == (rows, columns)


@pytest.fixture
def one_on_its_goal():
    return aspmapf.Instance.from_grid([[0, 0, 0], [0, 0, 0]], [((0, 1), (0, 1)), ((0, 0), (2, 0))])


def test_the_tracker_gets_one_wait_for_an_agent_that_never_moves(one_on_its_goal, tmp_path):
    result = aspmapf.solve(one_on_its_goal)
    aspmapf.save_plan(result, tmp_path / "plan.csv")
    (row,) = csv.DictReader(io.StringIO((tmp_path / "plan.csv").read_text()))
    assert (result.cost, row["lower_cost"], row["solution_cost"], row["solution_plan"]) == (
        2,
        "2",
        "3",
        "w\nrr",
    )


@pytest.mark.parametrize(
    ("cost", "plan", "claims"),
    [(3, "w\nrr", []), (3, "\n2r", []), (2, "\nrr", [2]), (5, "w\nrrww", []), (4, "w\nrr", [4])],
)
def test_a_cost_may_be_counted_the_trackers_way_or_ours(one_on_its_goal, tmp_path, cost, plan, claims):
    (path := tmp_path / "plan.csv").write_text(f'agents,solution_cost,solution_plan\n2,{cost},"{plan}"\n')
    stored = read_stored(path, one_on_its_goal)
    assert [claim for *_, claim in stored.claims] == claims
    assert aspmapf.validate(one_on_its_goal, stored.paths) is None


@pytest.mark.parametrize(
    ("rows", "note"),
    [('den,even,7,2,"w\nrr"\n', "for another scenario"), ('a,even,1,2,"w\nrr"\n' * 2, "2 rows")],
)
def test_a_doubtful_choice_of_the_trackers_row_gets_a_note(one_on_its_goal, tmp_path, rows, note):
    one_on_its_goal.source["file"] = "a-even-1.scen"
    (path := tmp_path / "plan.csv").write_text("map_name,scen_type,type_id,agents,solution_plan\n" + rows)
    assert note in read_stored(path, one_on_its_goal).notes[0]


def test_a_further_column_does_not_pass_for_one_of_the_trackers(one_on_its_goal, tmp_path):
    (path := tmp_path / "plan.csv").write_text('path,solution_cost (old),solution_plan\nx,9,"w\nrr"\n')
    stored = read_stored(path, one_on_its_goal)
    assert (len(stored.paths["1"]), stored.claims) == (3, [])


def test_a_free_wait_of_cbs_ta_still_takes_a_step(one_on_its_goal, tmp_path):
    steps = "[{x: 0, y: 1, t: 0}, {x: 0, y: 1, t: 0}, {x: 1, y: 1, t: 1}]"
    (path := tmp_path / "plan.yaml").write_text(f"schedule:\n  agent0: {steps}\n")
    assert aspmapf.read_plan(path, one_on_its_goal) == {"0": [(0, 1), (0, 1), (1, 1)]}
