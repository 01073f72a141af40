"""Mark the hot loops that the build compiles, and run their compiled form where it is current.

docs/kernels.md says how to write one.
"""

from __future__ import annotations

import functools
import hashlib
import importlib
import inspect
import logging
import os
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])

# To a kernel, an array has one axis unless it is annotated with more.
Bools = NDArray[np.bool_]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools2D = Annotated[Bools, 2]
Ints2D = Annotated[Ints, 2]
Floats2D = Annotated[Floats, 2]
Ints3D = Annotated[Ints, 3]
Floats3D = Annotated[Floats, 3]

_REBUILD = "Run colcon build, or pip install --no-cache-dir --force-reinstall, again"
_logger = logging.getLogger("tpg_ros")


def _load() -> tuple[ModuleType | None, str, str]:
    """Return the compiled module, or else why there is none to use, and the remedy."""
    if os.environ.get("TPG_UNCOMPILED"):
        return None, "TPG_UNCOMPILED is set", "Unset it"
    try:
        module = importlib.import_module(f"{__package__}._kernels")
    except ModuleNotFoundError:
        tools = "with a C compiler and Python's headers (build-essential and python3-dev)"
        return None, "the kernels were not built for this Python", f"{_REBUILD}, {tools}"
    except ImportError as error:
        return None, f"the kernels cannot be loaded: {error}", _REBUILD
    for name, digest in module.SOURCES.items():
        source = Path(__file__).parent / name
        if not source.is_file() or hashlib.sha256(source.read_bytes()).hexdigest() != digest:
            return None, f"{name} has changed since the kernels were built", _REBUILD
    return module, "", ""


_module, _why_uncompiled, _remedy = _load()
AVAILABLE = _module is not None


def describe() -> str:
    """Say which form of the kernels runs: "compiled", or "uncompiled" and why."""
    if _module is None:
        return f"uncompiled, because {_why_uncompiled}"
    notes = [" with bounds checks"] * _module.CHECKED
    notes += [" without optimisation"] * (not _module.OPTIMISED)
    return "compiled" + " and".join(notes)


@functools.cache
def warn_if_uncompiled() -> None:
    """Say, once in a process, that the hot loops run slowly."""
    if not AVAILABLE:
        _logger.warning(
            f"the search runs {describe()}. It is hundreds of times slower, so tours of more than "
            f"14 tasks come out a few percent longer, and maps take longer to measure. {_remedy}."
        )


def kernel(function: Function) -> Function:
    """Mark a way in to compiled code, which releases the GIL. `__wrapped__` is the Python form.

    Only this package's functions are compiled. Any other runs as it is.
    """
    name = f"{function.__module__}.{function.__name__}"
    if _module is None or not name.startswith(f"{__package__}."):
        return function
    if name not in _module.KERNELS:
        _logger.warning(f"{name} is newer than the build, so it runs uncompiled. {_REBUILD}.")
        return function
    entry, signature = _module.KERNELS[name], inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return entry(*(signature.bind(*arguments, **named).args if named else arguments))

    return cast(Function, call)


def lean_kernel(function: Function) -> Function:
    """The same as `kernel`."""
    return kernel(function)


def inlined(function: Function) -> Function:
    """Mark a helper to be compiled into the kernels. Called from Python, it stays Python."""
    return function


def require(condition: object, message: str) -> None:
    """Refuse a kernel's arguments. Compiled code checks no index, so each kernel begins so."""
    if not condition:
        raise ValueError(message)


@inlined
def all_within(values: Ints, low: int, end: int) -> bool:
    """Say whether every value lies in range(low, end)."""
    within = True
    for value in values:
        within &= low <= value < end
    return within


def core_count(threads: int | None = None) -> int:
    """Return `threads`, or the number of cores that this process may use."""
    if threads:
        return threads
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
