"""What can be generated. The command line reads this without importing NumPy."""

# Each kind of map, with its own settings and their defaults.
KINDS: dict[str, dict[str, float]] = {
    "empty": {},
    "random": {"density": 0.2},
    "room": {"room_size": 4},
    "maze": {"corridor_width": 2},
    "warehouse": {"corridor_width": 1},
}

SCENARIOS = ("random", "crossing")
