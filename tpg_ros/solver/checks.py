"""Refuse bad arguments by name, and turn good ones into plain numbers and arrays."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from tpg_ros.errors import InputError

_LONGEST_TRIP = 1e15  # Beside anything longer, rounding would swallow whole metres.


def amount(name: str, value: object, *, finite: bool = False) -> float:
    """Return a number that is zero or more."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number, zero or more, not {value!r}")
    if finite and math.isinf(value):
        raise InputError(f"{name} must be finite")
    return float(value)


def whole_number(name: str, value: object, least: int = 0) -> int:
    """Return an integer that is `least` or more."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def cost_matrix(costs: ArrayLike) -> np.ndarray:
    """Return a copy of a square matrix of lengths. Home has no carried leg, so [0][0] is 0."""
    matrix = _floats("costs", costs)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise InputError(
            f"costs must be a square matrix with home at index 0, but has shape {matrix.shape}"
        )
    _refuse_bad_lengths("costs", matrix)
    matrix[0, 0] = 0.0
    return matrix


def start_row(start_costs: ArrayLike, size: int) -> np.ndarray:
    """Return a copy of the lengths from the start to home and to each task."""
    row = _row("start_costs", start_costs, size)
    _refuse_bad_lengths("start_costs", row)
    return row


def use_at_stops(name: str, at_stop: ArrayLike | None, size: int) -> np.ndarray:
    """Return a copy of what each task uses of a resource, with nothing at home."""
    if at_stop is None:
        return np.zeros(size)
    row = _row(name, at_stop, size)
    row[0] = 0.0
    _refuse_where(name, row, ~(np.isfinite(row) & (row >= 0)), "finite, and zero or more")
    return row


def earlier_tour(initial: Iterable[Iterable[int]], task_count: int) -> list[list[int]]:
    """Return a copy of a tour that names only known tasks, each at most once."""
    try:
        tour = [[whole_number("a task in initial", k, 1) for k in tasks] for tasks in initial]
    except TypeError as error:
        raise InputError("initial must be a list of subtours, each a list of tasks") from error
    seen = set()
    for task in (task for subtour in tour for task in subtour):
        if task > task_count:
            raise InputError(f"initial names task {task}, but there are only {task_count}")
        if task in seen:
            raise InputError(f"initial names task {task} twice")
        seen.add(task)
    return tour


def _floats(name: str, values: ArrayLike) -> np.ndarray:
    try:
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be a regular array of numbers: {error}") from error


def _row(name: str, values: ArrayLike, size: int) -> np.ndarray:
    row = _floats(name, values)
    if row.shape != (size,):
        raise InputError(
            f"{name} must have {size} entries, for home and each task, but has shape {row.shape}"
        )
    return row


def _refuse_bad_lengths(name: str, lengths: np.ndarray) -> None:
    _refuse_where(name, lengths, ~(lengths >= 0), "zero or more, or inf for no path")
    too_long = (lengths > _LONGEST_TRIP) & (lengths < np.inf)
    _refuse_where(name, lengths, too_long, f"at most {_LONGEST_TRIP:g}, or inf for no path")


def _refuse_where(name: str, values: np.ndarray, wrong: np.ndarray, expected: str) -> None:
    if wrong.any():
        index = np.unravel_index(wrong.argmax(), wrong.shape)
        subscripts = "".join(f"[{i}]" for i in index)
        value = "NaN" if np.isnan(values[index]) else f"{values[index]:g}"
        sign = "negative, " if values[index] < 0 else ""
        raise InputError(f"{name}{subscripts} is {sign}{value}; it must be {expected}")
