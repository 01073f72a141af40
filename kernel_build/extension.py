"""Run Cython on the joined kernels, and compile its C with setuptools. CMake compiles it itself."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

from kernel_build.sources import KernelError
from kernel_build.unit import cython_source

MODULE = "_kernels"
# CMakeLists.txt has the same. A fused multiply-add, as on aarch64, would not round as Python does.
# Unrolled, each move of a map search has a branch of its own, which the processor can then guess.
C_FLAGS = ["-O3", "-funroll-loops", "-ffp-contract=off", "-fwrapv", "-Wno-unused-function"]


def write_c(package: Path, build_folder: Path, *, checked: bool = False) -> Path:
    """Return the C file of a package's kernels. It is left untouched if they have not changed."""
    try:
        from Cython import __version__ as cython_version
    except ImportError:
        raise KernelError(
            f"{sys.executable} has no Cython. Run rosdep install, or: sudo apt install cython3"
        ) from None
    source = cython_source(package, cython_version, checked=checked)
    pyx, c_file = build_folder / f"{MODULE}.pyx", build_folder / f"{MODULE}.c"
    if not (c_file.exists() and pyx.exists() and pyx.read_text(encoding="utf-8") == source):
        build_folder.mkdir(parents=True, exist_ok=True)
        c_file.unlink(missing_ok=True)
        pyx.write_text(source, encoding="utf-8")
        draft = c_file.with_name("draft.c")  # Cython leaves a file behind even when it fails.
        if subprocess.run([sys.executable, "-m", "cython", pyx, "-o", draft]).returncode:
            raise KernelError(f"Cython refused {pyx}")
        draft.replace(c_file)
    return c_file


def compile_c(c_file: Path, destination: Path) -> None:
    """Put the extension module into the folder `destination`."""
    from setuptools import Distribution, Extension

    extension = Extension(MODULE, [str(c_file)], extra_compile_args=C_FLAGS)
    folders = ["--build-lib", str(destination), "--build-temp", str(c_file.parent)]
    distribution = Distribution({"ext_modules": [extension]})
    distribution.script_name, distribution.script_args = "", ["--quiet", "build_ext", *folders]
    distribution.parse_command_line()
    distribution.run_commands()
