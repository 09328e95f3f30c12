"""Where the logic programs are, and which of them a run reads."""

from pathlib import Path

from aspmapf.model.options import Options


def stock_folder() -> Path:
    """The installed `lp/`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "lp" if (package / "lp").is_dir() else package.parent / "lp"


def program_files(options: Options) -> list[Path]:
    """The files of the model that these options select, without the user's `--rules`."""
    names = ["base", f"movement/{options.encoding}", "conflicts/vertex", "conflicts/swap"]
    names += ["conflicts/follow"] * (options.motion == "pebble")
    names += ["conflicts/parked"] * (options.at_goal == "stay")
    names += ["objectives/late"] + ["objectives/soc"] * (options.objective == "soc")
    folder = Path(options.encodings) if options.encodings else stock_folder()
    return [folder / f"{name}.lp" for name in names]
