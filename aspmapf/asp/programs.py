"""Where the logic programs are, and which of them a run reads."""

from pathlib import Path

from aspmapf.model.options import Options

LIBRARY, TASK_LIBRARY = "state-graph.lp", "tasks.lp"  # any rules file may include them by these names
ROBUST = "tasks/robust.lp"

# Each encoding's files in movement/, and those in conflicts/ that hold under every variant.
_ENCODINGS = {
    "at": ("at", "vertex swap"),
    "move": ("move one-position arrival", "vertex opposite-edges"),
    "pass": ("pass one-position arrival", "vertex opposite-edges"),
    "shift": ("shift shifts one-position arrival", "vertex opposite-shifts"),
    "pass-graph": ("pass-graph arrival", "vertex opposite-edges"),
    "shift-graph": ("shift-graph shifts", "opposite-shifts"),
}
_WITHOUT_MOVEMENT: dict[str, list[str]] = {
    "cbs": [],
    "bcp": [],
    "lazy-cbs": ["objectives/late", "baselines/lazy_cbs"],
}


def stock_folder() -> Path:
    """The installed `lp/`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "lp" if (package / "lp").is_dir() else package.parent / "lp"


def program_files(options: Options) -> list[Path]:
    """The files that a run with these options reads, without the user's `--rules`."""
    return list(named_program_files(options).values())


def named_program_files(options: Options) -> dict[str, Path]:
    names = [f"{name}.lp" for name in _names(options)] + [ROBUST] * bool(options.robust)
    return {name: program_path(name, options) for name in names}


def program_path(name: str, options: Options) -> Path:
    """A copy of `lp/` takes the task files that it lacks from the installed one."""
    path = Path(options.encodings or stock_folder()) / name
    return stock_folder() / name if name.startswith("tasks/") and not path.exists() else path


def is_conflict(name: str) -> bool:
    return name.startswith("conflicts/") or name == ROBUST


def _names(options: Options) -> list[str]:
    if options.method in _WITHOUT_MOVEMENT:
        return _WITHOUT_MOVEMENT[options.method]
    movement, conflicts = (names.split() for names in _ENCODINGS[options.encoding])
    form = "-shifts" if options.encoding == "shift-graph" else ""
    conflicts += [f"follow{form}"] * (options.motion == "pebble")
    conflicts += [f"parked{form}"] * (options.at_goal == "stay")
    objectives = ["late"] + ["soc"] * (options.objective == "soc")
    if options.method == "core":
        movement += ["slices"] * (options.objective == "soc")
    else:
        movement.append("windows")
        objectives.append("horizon")
    if options.method == "iterative" and options.objective == "soc":
        objectives.append("budget")
    folders = {"movement": movement, "conflicts": conflicts, "objectives": objectives}
    return ["base", *(f"{folder}/{name}" for folder, names in folders.items() for name in names)]
