"""Small instances with plans whose every position is known, for the tests of the views."""

from aspmapf import Graph, Instance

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
