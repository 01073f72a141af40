"""Compile hot loops with Numba where it is installed, and run them as they are elsewhere."""

from __future__ import annotations

import functools
import hashlib
import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

try:
    import numba
    import numba.extending
except ImportError:
    AVAILABLE = False
else:
    AVAILABLE = not numba.config.DISABLE_JIT

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL so that threads run in parallel."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Like `kernel`, without reference counts on arrays. It is faster, but cannot make an array."""
    return _compile(function, _nrt=False, error_model="numpy")


def inlined(function: Function) -> Function:
    """Compile a helper into each kernel that calls it. Called from Python, it stays Python."""
    if AVAILABLE:
        numba.extending.register_jitable(forceinline=True)(function)
    return function


def _compile(function: Function, **options: Any) -> Function:
    if not AVAILABLE:
        return function
    # Numba notices a change to a kernel's own file, but not to the helpers compiled into it.
    # It names cache files after the function, so a name that follows the sources is never stale.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # A read-only robot has no folder for the cache.
        return cast(Function, numba.njit(nogil=True, **options)(function))


@functools.cache
def _fingerprint(folder: Path) -> str:
    """Digest the sources of the subpackage of tpg_ros that holds `folder`."""
    while folder.parent.name != "tpg_ros" and (folder.parent / "__init__.py").exists():
        folder = folder.parent
    sources = [Path(__file__), *sorted(folder.rglob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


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
