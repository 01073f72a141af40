"""Fresh installs of the first release and of the working tree, with the same libraries."""

import atexit
import functools
import shutil
import subprocess
import sys
import tempfile
import venv
from dataclasses import dataclass
from pathlib import Path

from support.data import ROOT

FIRST_RELEASE = "67324db"  # It compiled its kernels on first use, with Numba.


@dataclass(frozen=True)
class Install:
    name: str
    folder: Path

    def command(self, program: str) -> list[object]:
        """Return the words that start a program of this install, out of sight of ./dev's."""
        return ["env", "-u", "PYTHONPATH", self.folder / "bin" / program]

    def run(self, program: str, *arguments: object) -> str:
        return _output(*self.command(program), *arguments, cwd=self.folder)


@functools.cache
def scratch() -> Path:
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    return folder


@functools.cache
def both() -> tuple[Install, Install]:
    """Return the first release, and then the working tree."""
    print("Installing both versions, in a minute or two", file=sys.stderr)
    folder = scratch()
    _output("git", "archive", "-o", folder / "release.tar.gz", "--prefix=tpg_ros/", FIRST_RELEASE)
    release = _install("First release", folder / "release", folder / "release.tar.gz")
    versions = release.run("pip", "freeze", "--exclude", "tpg_ros")
    (folder / "versions.txt").write_text(versions)

    # pip builds in the folder that it is given, so it gets a copy.
    for name in _output("git", "ls-files", "--cached", "--others", "--exclude-standard").split(
        "\n"
    ):
        if (ROOT / name).is_file():
            (folder / "source" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / "source" / name)
    return release, _install(
        "Now", folder / "now", folder / "source", "-c", folder / "versions.txt"
    )


def _install(name: str, folder: Path, *pip_arguments: object) -> Install:
    venv.create(folder, with_pip=True)
    install = Install(name, folder)
    install.run("pip", "install", *pip_arguments)
    return install


def _output(*command: object, cwd: Path = ROOT) -> str:
    ended = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=cwd)
    if ended.returncode:
        raise SystemExit(f"{ended.args} failed:\n{ended.stderr}")
    return ended.stdout
