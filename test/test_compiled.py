"""Which form of the kernels runs, and that the slow one never runs unannounced."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tpg_ros import compiled

needs_compiling = pytest.mark.skipif(not compiled.AVAILABLE, reason="there is no compiled module")

PLAN_TWICE = """
import numpy as np
from tpg_ros import compiled
from tpg_ros.solver import solve

for _ in range(2):
    assert not solve(np.random.default_rng(0).random((17, 17)), max_iterations=5).skipped
print(compiled.describe())
"""


@pytest.fixture
def package(tmp_path):
    """A copy of the package as it is installed."""
    return shutil.copytree(Path(compiled.__file__).parent, tmp_path / "tpg_ros")


def run(package, program, **variables):
    environment = os.environ | variables | {"PYTHONPATH": str(package.parent)}
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=environment, cwd=package, capture_output=True, text=True)


def assert_uncompiled(ended, reason):
    assert ended.stdout.startswith(f"uncompiled, because {reason}")
    [warning] = ended.stderr.splitlines()
    assert reason in warning
    assert "slower" in warning


@needs_compiling
def test_a_current_build_runs_silently_wherever_it_is_moved_and_whatever_else_changes(package):
    with (package / "solver" / "team.py").open("a") as file:
        file.write("# No kernel uses this module.\n")
    ended = run(package, PLAN_TWICE)
    assert (ended.stdout, ended.stderr) == (compiled.describe() + "\n", "")


@needs_compiling
@pytest.mark.parametrize(
    "name", ["solver/search/anneal.py", "solver/search/primitives.py", "solver/problem.py"]
)
def test_a_change_to_a_kernel_a_helper_or_a_constant_retires_the_build(package, name):
    with (package / name).open("a") as file:
        file.write("# Edited.\n")
    assert_uncompiled(run(package, PLAN_TWICE), f"{name} has changed")


@needs_compiling
def test_a_damaged_module_is_reported(package):
    [module] = package.glob("_kernels.*")
    module.write_bytes(b"damaged")
    assert_uncompiled(run(package, PLAN_TWICE), "the kernels cannot be loaded")


def test_a_missing_module_is_reported(package):
    for module in package.glob("_kernels.*"):
        module.unlink()
    assert_uncompiled(run(package, PLAN_TWICE, TPG_UNCOMPILED=""), "the kernels were not built")


def test_the_python_form_can_be_asked_for(package):
    assert_uncompiled(run(package, PLAN_TWICE, TPG_UNCOMPILED="1"), "TPG_UNCOMPILED is set")


@needs_compiling
def test_a_kernel_in_a_new_file_says_that_it_runs_uncompiled(package):
    (package / "new.py").write_text("from .compiled import kernel\n@kernel\ndef one(): return 1")
    ended = run(package, "from tpg_ros.new import one; print(one())")
    assert ended.stdout == "1\n"
    assert "tpg_ros.new.one is newer than the build" in ended.stderr


@pytest.mark.parametrize("mark", [compiled.kernel, compiled.lean_kernel, compiled.inlined])
def test_another_program_s_functions_run_as_they_are(mark, caplog):
    assert mark(lambda text: text * 2)("a") == "aa"
    assert not caplog.records
