"""A trip source for many small plans among the same few places."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Pose
from tpg_ros.trips.monitor import Monitor
from tpg_ros.trips.source import Leg, Trip, TripSource

_MOST_TRIPS = 20_000


class RememberedTrips:
    """It finds the lengths among `places` once. Any other pose costs one search each time."""

    def __init__(self, source: TripSource, places: Sequence[Pose]) -> None:
        self._source = source
        self._poses = list(dict.fromkeys(places))
        self._trips: dict[Leg, Trip] = {}
        self.has_limits = getattr(source, "has_limits", False)
        self._delays: dict[float, NDArray[np.float64]] = {}
        self._learn([], Monitor())

    def lengths(self, poses: Sequence[Pose], monitor: Monitor) -> NDArray[np.float64]:
        if any(pose[:2] not in self._index for pose in poses):
            self._learn(poses, monitor)
        indices = [self._index[pose[:2]] for pose in poses]
        return self._lengths[np.ix_(indices, indices)]

    def delays(self, poses: Sequence[Pose], speed: float) -> NDArray[np.float64]:
        known = [Pose(*point) for point in self._index]
        if speed not in self._delays:
            self._delays[speed] = self._source.delays(known, speed)  # type: ignore[attr-defined]
        indices = [self._index[pose[:2]] for pose in poses]
        return self._delays[speed][np.ix_(indices, indices)]

    def trips(self, legs: Sequence[Leg]) -> list[Trip]:
        if len(self._trips) > _MOST_TRIPS:
            self._trips.clear()
        bare = [(Pose(*start[:2]), Pose(*goal[:2])) for start, goal in legs]
        if new := [leg for leg in dict.fromkeys(bare) if leg not in self._trips]:
            self._trips |= zip(new, self._source.trips(new), strict=True)
        return [self._trips[leg] for leg in bare]

    def _learn(self, others: Sequence[Pose], monitor: Monitor) -> None:
        poses = list(dict.fromkeys(Pose(*p[:2]) for p in [*self._poses, *others]))
        self._lengths = self._source.lengths(poses, monitor)
        self._delays.clear()
        self._index = {pose[:2]: index for index, pose in enumerate(poses)}
