"""The solver's kernels span several files, and Numba by itself watches only one of them."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tpg_ros import compiled

HELPER = """
from tpg_ros.compiled import inlined

@inlined
def helper():
    return {}
"""
MAIN = """
from helper import helper
from tpg_ros.compiled import lean_kernel

@lean_kernel
def answer():
    return helper()

print(answer(), "loaded" if answer.stats.cache_hits else "compiled")
"""


@pytest.mark.skipif(not compiled.AVAILABLE, reason="there is no cache without Numba")
def test_a_kernel_is_loaded_from_the_cache_until_a_helper_changes(tmp_path):
    def run(value):
        (tmp_path / "helper.py").write_text(HELPER.format(value))
        environment = {**os.environ, "PYTHONPATH": str(Path(compiled.__file__).parents[1])}
        command = [sys.executable, "-B", str(tmp_path / "main.py")]
        return subprocess.check_output(command, env=environment, text=True).strip()

    (tmp_path / "main.py").write_text(MAIN)
    assert [run(1), run(1), run(2)] == ["1 compiled", "1 loaded", "2 compiled"]
