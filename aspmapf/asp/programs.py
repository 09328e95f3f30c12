"""Where the logic programs are, and which of them a run reads."""

from pathlib import Path

from aspmapf.model.options import Options

LIBRARY = "state-graph.lp"  # any rules file may include it by this name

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
    folder = Path(options.encodings) if options.encodings else stock_folder()
    return [folder / f"{name}.lp" for name in _names(options)]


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
