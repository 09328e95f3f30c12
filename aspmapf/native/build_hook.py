"""Compiles the kernels during installation, so that not even the first run waits for the compiler."""

import shutil
import subprocess
import sys
from pathlib import Path

from setuptools.command.build_py import build_py

_COMPILED = Path("aspmapf", "native", "compiled")
_WARM_UP = "from aspmapf.native import kernels; kernels.warm_up('aspmapf.search')"


class BuildWithKernels(build_py):
    """The files are only a cache: on another platform, or if this fails, the first run compiles its own."""

    def run(self) -> None:
        super().run()
        subprocess.run([sys.executable, "-c", _WARM_UP], check=False)
        if _COMPILED.is_dir() and not self.editable_mode:
            shutil.copytree(_COMPILED, self.build_lib / _COMPILED, dirs_exist_ok=True)
