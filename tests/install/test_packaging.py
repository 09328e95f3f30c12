"""A wheel holds everything, and solves from outside the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

from common import ROOT

from aspmapf.asp.programs import stock_folder


def test_a_checkout_reads_its_own_logic_programs():
    assert stock_folder().resolve() == (ROOT / "lp").resolve()


def test_every_folder_of_code_is_a_package():
    """import-linter would pass over any other."""
    folders = {path.parent for path in (ROOT / "aspmapf").rglob("*.py")}
    assert [folder for folder in folders if not (folder / "__init__.py").exists()] == []


def test_a_wheel_is_whole_and_solves(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in ("aspmapf", "lp"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / file, source)
    wanted = {path.relative_to(source).as_posix() for path in source.glob("*/**/*") if path.is_file()}
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
        held = {name.replace("aspmapf/lp/", "lp/") for name in wheel.namelist()}
    assert wanted <= held and any(name.endswith(".bin") for name in held)
    code = "import aspmapf.asp.programs as l, aspmapf.cli.main as m; print(l.stock_folder()); m.run()"
    done = subprocess.run(
        [sys.executable, "-c", code, "solve", ROOT / "instances" / "warehouse.scen"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith(f"{site / 'aspmapf' / 'lp'}\noptimal: sum of costs 598") and not done.stderr
