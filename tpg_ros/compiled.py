"""Compile hot loops with Numba where it is installed, and run them as they are elsewhere."""

from __future__ import annotations

import functools
import logging
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

try:
    import numba
except ImportError:
    AVAILABLE = False
else:
    AVAILABLE = not numba.config.DISABLE_JIT

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL so that threads run in parallel."""
    return _compile(function, inline="never")


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small helper whose call would cost more than its body."""
    return _compile(function, inline="always")


def _compile(function: Function, inline: str) -> Function:
    if not AVAILABLE:
        return function
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, inline=inline)(function))
    except RuntimeError:  # A read-only robot has no folder for the cache.
        return cast(Function, numba.njit(nogil=True, inline=inline)(function))


@functools.cache
def warn_if_uncompiled() -> None:
    """Say, once in a process, that the hot loops run slowly."""
    if not AVAILABLE:
        logging.getLogger("tpg_ros").warning(
            "Numba is not available, so the search runs uncompiled and large missions get "
            "longer tours. Install python3-numba, or run: pip install numba"
        )


def core_count(threads: int | None = None) -> int:
    """Return `threads`, or the number of cores that this process may use."""
    if threads:
        return threads
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
