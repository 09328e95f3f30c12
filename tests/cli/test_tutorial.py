"""The commands of docs/tutorial.md print what it says they do."""

import re
import shlex
import subprocess
import sys

from common import COMMAND, ROOT

_SESSION = re.compile(r"```console\n(.*?)```", re.DOTALL)
_PROGRAMS = (
    f'aspmapf() {{ {shlex.join(COMMAND)} "$@"; }}; python() {{ {shlex.quote(sys.executable)} "$@"; }}; '
)


def test_the_tutorial(tmp_path):
    for name in ("instances", "lp"):
        (tmp_path / name).symlink_to(ROOT / name)
    sessions = "".join(_SESSION.findall((ROOT / "docs" / "tutorial.md").read_text()))
    steps = [step.splitlines() for step in re.split(r"^\$ ", sessions, flags=re.MULTILINE)[1:]]
    assert len(steps) > 10
    for command, *expected in steps:
        if command.endswith("<<END"):
            command, expected = "\n".join([command, *expected]), []
        run = subprocess.run(["sh", "-c", _PROGRAMS + command], cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, (command, run.stderr)
        for line in expected:
            assert line in run.stdout + run.stderr, (command, run.stdout, run.stderr)
