"""What one request knows of its legs: a planner's answers, and estimates of the rest."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Pose
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.trips import Leg, Monitor, PathPlanner, StraightTrips, Trip, TripCache, TripSource

# Unasked legs are scaled by this quantile of answer / estimate. Poor estimates scatter, which
# makes it low; unasked legs then look attractive, and more of them are asked.
_OPTIMISM_QUANTILE = 0.1
_REVERSE_SURCHARGE = 1.002  # So that a tie goes to the direction that is already confirmed.
_SHORTEST_SAMPLE = 1.0  # Metres. Below it, the grid decides the ratio.


class Survey:
    """Asks the planner at most once for each leg, and not at all for those in the cache."""

    def __init__(
        self,
        poses: Sequence[Pose],
        estimator: TripSource,
        planner: PathPlanner,
        cache: TripCache,
        monitor: Monitor,
    ) -> None:
        self.poses = poses
        self._index = {pose: index for index, pose in enumerate(poses)}
        self._planner = planner
        self._cache = cache
        self._monitor = monitor
        self._straight = StraightTrips().lengths(poses)
        estimates = estimator.lengths(poses, monitor)
        self._looks_isolated = np.isfinite(estimates).sum(axis=0) <= 1
        # Only the planner may call a place unreachable.
        self._estimates = np.where(np.isfinite(estimates), estimates, self._straight)
        self.answers = cache.among(planner.name, lambda leg: all(p in self._index for p in leg))
        self.cut_off: dict[Pose, str] = {}  # Poses with no way in or out, and why.

    def knows(self, leg: Leg) -> bool:
        return _stands_still(leg) or leg in self.answers or any(p in self.cut_off for p in leg)

    def trip(self, leg: Leg) -> Trip:
        """Return what is known of a leg, asking the planner if nothing is."""
        if _stands_still(leg):
            return Trip(0.0)
        if leg not in self.answers:
            for pose in leg:
                if pose in self.cut_off:
                    return Trip.failed(self.cut_off[pose])
            self._monitor.check()
            self.answers[leg] = self._planner.trip(*leg, self._monitor)
            self._cache.put(self._planner.name, leg, self.answers[leg])
        return self.answers[leg]

    def estimate(self, leg: Leg) -> float:
        return float(self._estimates[self._index[leg[0]], self._index[leg[1]]])

    def looks_isolated(self, pose: Pose) -> bool:
        """Whether the estimator finds no way to this pose from any other."""
        return bool(self._looks_isolated[self._index[pose]])

    def predicted(self) -> LegTable:
        """The best guess at each leg: its answer, its reverse's, or its corrected estimate."""
        found = {leg: trip.length for leg, trip in self.answers.items() if trip.found}
        ratios = [
            length / self.estimate(leg)
            for leg, length in found.items()
            if self.estimate(leg) >= _SHORTEST_SAMPLE
        ]
        lengths = self._estimates * (np.quantile(ratios, _OPTIMISM_QUANTILE) if ratios else 1.0)
        for (start, goal), length in found.items():
            reverse = self._index[goal], self._index[start]
            lengths[reverse] = min(length * _REVERSE_SURCHARGE, 2 * lengths[reverse])
        return self._table(lengths)

    def confirmed(self) -> LegTable:
        """Only the legs that the planner has found."""
        return self._table(np.full_like(self._straight, math.inf))

    def at_least(self) -> LegTable:
        """Lengths that no answer can undercut: a path may miss each end by the tolerance."""
        return self._table(np.maximum(0.0, self._straight - 2 * self._planner.tolerance))

    def _table(self, unasked: NDArray[np.float64]) -> LegTable:
        lengths = unasked
        for pose in self.cut_off:
            lengths[self._index[pose], :] = lengths[:, self._index[pose]] = math.inf
        for (start, goal), trip in self.answers.items():
            lengths[self._index[start], self._index[goal]] = trip.length
        for row, column in np.argwhere(self._straight == 0):
            if _stands_still((self.poses[row], self.poses[column])):
                lengths[row, column] = 0.0
        return LegTable(self.poses, lengths)


def _stands_still(leg: Leg) -> bool:
    """Two headings at one position are a real leg, and a long one for a car-like robot."""
    start, goal = leg
    return start[:2] == goal[:2] and (start.yaw == goal.yaw or None in (start.yaw, goal.yaw))
