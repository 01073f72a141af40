"""Trips as the crow flies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Pose
from tpg_ros.trips.monitor import Monitor
from tpg_ros.trips.source import Leg, Trip


class StraightTrips:
    """A trip source that knows of no obstacles."""

    def lengths(self, poses: Sequence[Pose], monitor: Monitor | None = None) -> NDArray[np.float64]:
        x, y = np.array([pose[:2] for pose in poses], dtype=float).reshape(-1, 2).T
        lengths = np.empty((len(x), len(x)))
        for row in range(len(x)):  # SciPy's cdist takes longer to import than this does to run.
            lengths[row] = np.sqrt((x - x[row]) ** 2 + (y - y[row]) ** 2)
        return lengths

    def trips(self, legs: Sequence[Leg]) -> list[Trip]:
        return [Trip.along(np.array([start[:2], goal[:2]], dtype=float)) for start, goal in legs]
