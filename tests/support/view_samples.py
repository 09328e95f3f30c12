"""For the tests of the views: small instances whose plans are known, and ways to read a drawing."""

from xml.etree import ElementTree

import numpy as np
from PIL import Image, ImageColor

from aspmapf import Closed, Graph, Instance, Options, Stop, Task
from aspmapf.view.output import write_scene
from aspmapf.view.scene import Scene
from aspmapf.view.sheet import Sheet

HOSTILE = "</script><b>x"

# ...#.
# .....
GRID = Instance.from_grid(
    [[0, 0, 0, 1, 0], [0, 0, 0, 0, 0]], [("cart", (0, 1), (4, 0)), (HOSTILE, (2, 0), (0, 0))]
)
PLAN = {
    "cart": [(0, 1), (1, 1), (1, 1), (2, 1), (3, 1), (4, 1), (4, 0)],
    HOSTILE: [(2, 0), (1, 0), (0, 0)],
}
COLLISION = {**PLAN, HOSTILE: [(2, 0), (2, 1), (1, 1), (0, 1), (0, 0)]}  # both at (1,1) at time 2

RING = Instance(
    Graph.from_edges([("a", "<i>&"), ("<i>&", "c"), ("c", "d"), ("d", "a"), ("a", "d")]),
    [("one", "a", "c"), ("two", "c", "a")],
)
RING_PLAN = {"one": ["a", "<i>&", "c"], "two": ["c", "d", "a"]}

# A plan for GRID with each kind of fault, and where in cells the mark belongs.
FAULTS = {
    "vertex": (COLLISION, (1.5, 1.5)),
    "swap": ({**PLAN, HOSTILE: [(2, 0), (2, 1), (2, 1), (1, 1), (0, 1), (0, 0)]}, (2, 1.5)),
    "jump": ({**PLAN, HOSTILE: [(2, 0), (0, 0)]}, (0.5, 0.5)),
    "obstacle": ({**PLAN, HOSTILE: [(2, 0), (3, 0)]}, (3.5, 0.5)),
    "off the map": ({**PLAN, HOSTILE: [(2, 0), (2, -(10**30))]}, (2.5, -0.5)),
    "no cell": ({**PLAN, HOSTILE: [(2, 0), (1, 0), "dock"]}, (1.5, 0.5)),
    "start": ({**PLAN, HOSTILE: [(1, 0), (0, 0)]}, (1.5, 0.5)),
    "goal": ({**PLAN, HOSTILE: [(2, 0), (1, 0), (1, 0)]}, (1.5, 0.5)),
    "no path": ({"cart": PLAN["cart"]}, (2.5, 0.5)),
    "stranger": ({**PLAN, "ghost": [(0, 0)]}, None),
}

# On GRID's map. The cart dwells on its goal last, so it arrives two steps after its last move.
SHIFT = Instance(
    GRID.graph,
    [("cart", (0, 1), (3, 1)), (HOSTILE, (2, 0), None)],
    tasks={
        "cart": Task(stops=[(1, 1), Stop((3, 1), 2)]),
        HOSTILE: Task(heading="north", potential_goals=[(4, 0), (1, 0)]),
    },
    closed=[Closed((0, 0), 2, 3)],
)
SHIFT_PLAN = {"cart": [(0, 1), (1, 1), (2, 1), (3, 1)], HOSTILE: [(2, 0), (2, 0), (1, 0)]}

LIFT = Instance(
    Graph.from_edges([("a", "b", 4), ("b", "<i>&")], directed=False),
    [("one", "a", "<i>&")],
)
LIFT_PLAN = {"one": ["a", "lane(a,b,1)", "lane(a,b,2)", "lane(a,b,3)", "b", "<i>&"]}

# For each kind of fault in a task: an instance, a plan, the options, and the place of the mark.
TASK_FAULTS = {
    "stop": (SHIFT, {**SHIFT_PLAN, "cart": [(0, 1), (1, 1), (2, 1)]}, {}, (3, 1)),
    "goal": (SHIFT, {**SHIFT_PLAN, HOSTILE: [(2, 0)]}, {}, (2, 0)),
    "turn": (SHIFT, {**SHIFT_PLAN, HOSTILE: [(2, 0), (1, 0)]}, {"turns": True}, (1, 0)),
    "closed": (SHIFT, {**SHIFT_PLAN, HOSTILE: [(2, 0), (1, 0), (0, 0), (1, 0)]}, {}, (0, 0)),
    "robust": (GRID, {**PLAN, HOSTILE: [(2, 0), (1, 0), (0, 0), (0, 1), (0, 0)]}, {"robust": 3}, (0, 1)),
    "lane": (LIFT, {"one": ["a", "lane(a,b,1)", "a", *LIFT_PLAN["one"]]}, {}, "lane(a,b,1)"),
}


def svg_elements(path, tag):
    return list(ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}" + tag))


def gif_shows(path, frame, scene, point, colour):
    sheet = Sheet(scene)
    with Image.open(path) as image:
        image.seek(frame % image.n_frames)
        pixel = image.convert("RGB").getpixel(
            tuple(int(n) for n in sheet.origin + sheet.scale * np.array(point))
        )
    return pixel == ImageColor.getrgb(colour)


def write_view(instance, paths, path, **settings):
    """Returns the fault that it marked."""
    scene = Scene(instance, paths, Options.of(**settings))
    write_scene(scene, path)
    return scene.fault
