"""Random numbers and stacks that behave the same compiled and uncompiled, and allocate nothing."""

from __future__ import annotations

import numpy as np

from tpg_ros.compiled import Ints, inlined


def new_generator(seed: np.random.SeedSequence) -> Ints:
    """Return the state of a generator. Each thread has its own, so that runs repeat."""
    return np.random.default_rng(seed).integers(1, 2**62, size=1)


@inlined
def _random_bits(generator: Ints) -> int:
    """Return 32 bits by multiply-with-carry, which never overflows a signed 64-bit integer."""
    state = 2083801278 * (generator[0] & 0xFFFFFFFF) + (generator[0] >> 32)
    generator[0] = state
    return state & 0xFFFFFFFF


@inlined
def random_below(generator: Ints, end: int) -> int:
    return _random_bits(generator) * end >> 32


@inlined
def random_fraction(generator: Ints) -> float:
    """Return a number strictly between 0 and 1."""
    return (_random_bits(generator) + 0.5) * 2.0**-32


def new_stack(capacity: int) -> Ints:
    """Return an empty stack: entry 0 is its size, and the items follow."""
    return np.zeros(capacity + 1, dtype=np.int64)


@inlined
def push(stack: Ints, item: int) -> None:
    stack[0] += 1
    stack[stack[0]] = item


@inlined
def pop(stack: Ints) -> int:
    stack[0] -= 1
    return stack[stack[0] + 1]


@inlined
def pop_any(stack: Ints, generator: Ints) -> int:
    index = 1 + random_below(generator, stack[0])
    item = stack[index]
    stack[index] = pop(stack)
    return item
