"""What a build does again, and what it leaves alone."""

import ast
import re

from support.data import ROOT

KERNEL = """
from tpg_ros.compiled import kernel, require
from tpg_ros.settings import ANSWER

@kernel
def answer(n: int) -> int:
    require(n, "n is zero")
    return ANSWER
"""


def test_the_c_is_written_again_only_when_something_that_a_kernel_uses_changes(new_toy):
    toy = new_toy()

    def written_after(**modules):
        toy.write(**modules)
        assert toy.build().returncode == 0
        return toy.c_file.stat().st_mtime_ns

    first = written_after(search=KERNEL, settings="from .deeper import ANSWER", deeper="ANSWER = 1")
    assert written_after(search=KERNEL, other="# It only talks of a kernel.") == first
    assert written_after(deeper="ANSWER = 2") != first


def test_cmake_and_pip_give_the_compiler_the_same_flags():
    [ours] = re.findall(r"C_FLAGS = (.*)", (ROOT / "kernel_build" / "extension.py").read_text())
    [cmake] = re.findall(r"_kernels PRIVATE (.*)\)", (ROOT / "CMakeLists.txt").read_text())
    assert cmake.split() == ast.literal_eval(ours)
