"""Straight-line distances. SciPy's `cdist` gives the same, but is slower to load than to run."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_ROWS_AT_ONCE = 64  # So that the result is the only large array.


def distances_between(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the matrix of distances between x, y rows."""
    x, y = np.ascontiguousarray(points.T)
    squares = np.empty((len(points), len(points)))
    for first in range(0, len(points), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        squares[rows] = (x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2
    return np.sqrt(squares, out=squares)
