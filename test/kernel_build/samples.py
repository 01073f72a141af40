"""Kernels that between them use everything that docs/kernels.md allows."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tpg_ros import compiled
from tpg_ros.compiled import Bools, Floats, Floats3D, Ints, Ints2D, inlined, kernel, require

FIRST, SECOND = range(2)
LARGE = 2**40 + SECOND
NEVER = -np.inf


class Tables(NamedTuple):
    cube: Floats3D
    counts: Ints2D
    small: NDArray[np.uint8]


class State(NamedTuple):
    tables: Tables
    seen: Bools
    scale: float
    backwards: bool


@kernel
def whole_numbers(a: int, b: int) -> tuple[int, int, float, int, int, bool]:
    require(b != 0, "b is zero")
    bits = (a & b | ~a ^ LARGE) + (a >> 2) + (b << 3)
    return a // b, a % b, a / b, bits, max(a, -b, 0) - min(+a, abs(b)), a in (FIRST, SECOND, b)


@kernel
def real_numbers(x: float, y: float) -> tuple[float, float, int, int, bool, bool]:
    require(math.isfinite(x), "x is not finite")
    total: float = 0
    total += x * x + math.sqrt(abs(x)) + math.log(1 + x**2) + math.log2(2 + abs(x))
    total -= math.exp(-abs(x)) * math.sin(x) / (2 + math.cos(x))
    odd = math.isnan(y) or math.isinf(y)
    return total, max(min(x, y), NEVER), int(x), math.floor(x) + math.ceil(x), odd, -1 < x <= y


@compiled.kernel
def walk_tables(state: State, most: int) -> tuple[float, int]:
    _check(state.tables, len(state.seen))
    tables = state.tables
    total, steps = 0.0, 0
    for layer in range(len(tables.cube) - 1, -1, -1):
        if state.seen[layer] and not state.backwards:
            continue
        if steps >= most:
            break
        for row in tables.cube[layer]:
            largest, where = _largest(row)
            total += state.scale * largest + tables.cube[layer, 0, where]
            tables.counts[layer, where] += int(tables.small[layer]) * 200
            steps += 1
        state.seen[layer] ^= bool(steps % 2)
        tables.cube[layer, 0][:] = steps
    return total, steps


@inlined
def _check(tables: Tables, layers: int) -> None:
    require(len(tables.cube) == len(tables.counts) == len(tables.small) == layers, "layers differ")
    require(tables.cube.shape[2] == tables.counts.shape[1] > 0, "columns differ")


@inlined
def _largest(row: Floats) -> tuple[float, int]:
    best = index = 0
    while index < len(row):
        best, index = (index if row[index] > row[best] else best), index + 1
    return row[best], best


@kernel
def careless(values: Ints, index: int) -> int:
    require(len(values) > 0, "there are no values")
    return values[index] * values[index]


@kernel
def wait_for_answer(signals: Ints, patience: int) -> bool:
    """Raise the first signal, and say whether another thread raised the second meanwhile."""
    require(len(signals) == 2, "there must be two signals")
    for turn in range(patience):
        signals[int(math.sin(turn) > 2)] = 1  # C cannot tell which, so it reads the second anew.
        if signals[SECOND]:
            return True
    return False
