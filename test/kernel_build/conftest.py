"""Small packages with kernels of their own, and the real build to run on them."""

import shutil
import subprocess
import sys

import pytest

from support.data import ROOT


class Toy:
    """A package that has a copy of compiled.py. Modules name it as tpg_ros, and are rewritten."""

    def __init__(self, folder, name):
        self.name = name
        self.folder = folder / name
        self.c_file = folder / "build" / "_kernels.c"
        self.folder.mkdir()
        shutil.copy(ROOT / "tpg_ros" / "compiled.py", self.folder)
        self.write(__init__="")

    def write(self, **modules):
        for name, source in modules.items():
            (self.folder / f"{name}.py").write_text(source.replace("tpg_ros", self.name))

    def build(self, *options):
        command = [sys.executable, "-m", "kernel_build", self.folder, self.c_file.parent, *options]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.fixture(scope="session")
def new_toy(tmp_path_factory):
    return lambda name="toy": Toy(tmp_path_factory.mktemp(name), name)
