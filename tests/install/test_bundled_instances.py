"""What instances/README.md says is true."""

import re

import pytest
from common import ROOT, solve_here

from aspmapf import load
from aspmapf.cli.main import main

FOLDER = ROOT / "instances"
README = (FOLDER / "README.md").read_text()
LISTED = {
    name: numbers for name, *numbers in re.findall(r"^\| `(.+)` \|.*\| (\d+) \| (\d+) \|$", README, re.M)
}


@pytest.mark.parametrize(
    "name", sorted(p.name for p in FOLDER.iterdir() if p.suffix not in (".md", ".map", ".txt"))
)
def test_the_listed_optimum(name):
    result = solve_here(load(FOLDER / name, map=FOLDER / "floor.txt" if name == "robots.csv" else None))
    assert [result.status, str(len(result.paths)), str(result.cost)] == ["optimal", *LISTED[name]]


def test_the_commands_make_the_grids(tmp_path, monkeypatch):
    (tmp_path / "instances").mkdir()
    monkeypatch.chdir(tmp_path)
    for command in re.findall(r"^aspmapf (generate .*)", README, re.M):
        assert main(command.split()) == 0
    made = {path.name: path.read_text() for path in (tmp_path / "instances").iterdir()}
    assert made == {p.name: p.read_text() for p in FOLDER.iterdir() if p.suffix in (".scen", ".map")}
