"""What a kernel may not do stops the build, with the line and the remedy."""

import pytest

HEADER = """
from typing import NamedTuple
import numpy as np
from numpy.typing import NDArray
from tpg_ros.compiled import AVAILABLE, Floats2D, Ints, inlined, kernel, require

TABLE = np.arange(3)
TWICE = 1
TWICE += 1

class Pair(NamedTuple):
    left: Ints
    size: int

def plain(n: int) -> int:
    return n

@inlined
def take(stack: Ints) -> int:
    stack[0] -= 1
    return stack[0]

@inlined
def forever(n: int) -> int:
    return forever(n)
"""
OPENING = """
@kernel
def run(n: int, ints: Ints, table: Floats2D, small: NDArray[np.uint8], pair: Pair) -> int:
    require(n > 0, "n must be positive")
    total = 0
"""


def refusal(toy, source):
    toy.write(module=HEADER + source)
    built = toy.build()
    assert built.returncode == 1
    assert "Traceback" not in built.stderr
    return built.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("total += 0.5", "expected int, but this is float"),
        ("ints[0] = table[0, 0]", "expected int, but this is float"),
        ("return n / 2", "expected int, but this is float"),
        ("total = take(table)", "expected 1-D int64 array, but this is 2-D float64 array"),
        ("total = take(ints, n)", "take takes 1 arguments"),
        ("total = take(stack=ints)", "pass arguments by position"),
        ("total = small[0] * 2", "wrap an element of under 64 bits in int()"),
        ("total = (n > 1) + (n > 2)", "wrap a bool in int()"),
        ("total = ints[n > 1]", "bool index"),
        ("total = n or 1", "take only bools"),
        ("total = n**2", "not available for int"),
        ("total = 0xFFFFFFFFFFFFFFFF", "64 bits"),
        ("total = ints[-1]", "negative index"),
        ("total = ints[0, 0]", "too many indices"),
        ("total = ints.shape[1]", "has no axis 1"),
        ("part = ints[1:]", "no slices"),
        ("table[0] = table[1]", "one element at a time"),
        ("total = ints.sum()", "cannot call a method"),
        ("ints = np.zeros(3)", "may call @inlined functions"),
        ("total = plain(n)", "plain is not a function marked @inlined"),
        ("total = TABLE[0]", "Pass anything else as an argument"),
        ("total += AVAILABLE", "nor a constant number"),
        ("later += 1", "no value yet"),
        ("total = pair.right", "Pair has no field right"),
        ("pair.size = 1", "a record cannot change"),
        ("total, n = ints", "cannot be unpacked"),
        ("items = [1, 2]", "this kind of expression"),
        ("del total", "this kind of statement"),
        ("assert n", "require()"),
        ("for i in enumerate(ints): pass", "a range or an array"),
        ("for i in range(0, 9, n): pass", "step of a range"),
        ("total = take(ints) - take(ints)", "either order"),
        ("total = pair.left[0] + take(pair.left)", "either order"),
        ("ints[ints[0]] = take(ints)", "either order"),
        ("ints[take(ints)] += 1", "either order"),
    ],
)
def test_a_bad_line_is_named(new_toy, line, cause):
    message = refusal(new_toy(), f"{OPENING}    {line}\n")
    assert f"module.py:{len((HEADER + OPENING).splitlines()) + 1}: " in message
    assert cause in message


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (OPENING + "    return forever(n)", "cannot recurse"),
        (OPENING + "    return TWICE", "TWICE is bound twice"),
        (OPENING + "    require(total, 'late')", "only in a kernel's opening lines"),
        ("@kernel\ndef run(n: int) -> int: return n", "begin by calling require()"),
        ("@kernel\ndef run(n) -> None: require(n, '')", "annotate every parameter"),
        ("@kernel\ndef run(n: int = 1) -> None: require(n, '')", "no defaults"),
        ("@kernel\ndef run(n: np.ndarray) -> None: require(n, '')", "known dtype and axes"),
        ("@kernel\ndef run(n: tuple[int, int]) -> None: require(n, '')", "use a NamedTuple"),
        ("@kernel\ndef run(a: Ints) -> Ints: require(1, ''); return a", "returns numbers"),
        ("class Box:\n @kernel\n def run(n: int) -> None: pass", "top level"),
    ],
)
def test_a_bad_function_is_named(new_toy, source, cause):
    assert cause in refusal(new_toy(), source)
