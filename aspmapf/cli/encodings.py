"""`aspmapf encodings`."""

import argparse
import shlex
from pathlib import Path

from aspmapf.asp.programs import stock_folder
from aspmapf.cli.terminal import print_notes, say
from aspmapf.formats.files import write_atomic
from aspmapf.model.errors import InputError

_EXAMPLES = """examples:
  aspmapf encodings my-lp
  aspmapf solve instances/warehouse.scen --encodings my-lp

A file that is already in DIR is never replaced; one that is missing is put back."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("folder", metavar="DIR", help="where to put the copy")


def run(arguments: argparse.Namespace) -> int:
    source, folder = stock_folder(), Path(arguments.folder)
    if folder.resolve().is_relative_to(source.resolve()):
        raise InputError("this is where the installed files are; name a folder for the copy", folder)
    names = sorted(path.relative_to(source) for path in (*source.rglob("*.lp"), *source.glob("README.md")))
    missing = [name for name in names if not (folder / name).exists()]
    try:
        for name in missing:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomic(folder / name, (source / name).read_bytes())
        kept = [name for name in names if (folder / name).read_bytes() != (source / name).read_bytes()]
    except OSError as error:
        raise InputError(f"cannot write the copy: {error.strerror}", error.filename or folder) from None
    print_notes(f"kept {folder / name}, which differs from the installed file" for name in kept)
    files = f"{len(missing)} file{'s' * (len(missing) != 1)}"
    say(f"copied {files} to {folder}; edit them, and solve with --encodings {shlex.quote(str(folder))}")
    return 0
