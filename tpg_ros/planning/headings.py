"""Choose a heading for each place that has none, for a planner whose paths depend on headings."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from tpg_ros.maps.costmap import INSCRIBED, LETHAL
from tpg_ros.mission import Pose
from tpg_ros.trips import Leg, MapTrips, TripSource

MOST_HEADINGS = 5

_COMPASS = [math.remainder(step * math.tau / 16, math.tau) for step in range(16)]
_AXES = _COMPASS[::4]
_DISTINCT = math.radians(30)
_AS_GOOD = math.radians(15)
_RUN_UP = np.linspace(0.1, 0.9, 9)  # Metres that should be open before and behind a place.


class Headings:
    """A place keeps its heading for the whole tour, so that its confirmed legs stay true.

    The first choice is the way that the robot arrives or, by a wall, the nearest with more room.
    """

    def __init__(self, poses: Sequence[Pose], estimator: TripSource, known: Iterable[Pose]) -> None:
        """The `known` poses have legs in the cache, and so their headings are preferred."""
        self._estimator = estimator
        self._options: dict[Pose, list[float]] = {}  # The first is in use.
        self._known: dict[tuple[float, float], list[float]] = {}
        for pose in known:
            if pose.yaw is not None:
                self._known.setdefault(pose[:2], []).append(pose.yaw)
        given = {pose[:2]: pose.yaw for pose in poses if pose.yaw is not None}
        for pose in poses:
            if pose.yaw is None and pose[:2] in given:  # The robot need not move between the two.
                self._options[pose] = [given[pose[:2]]]

    def posed(self, pose: Pose) -> Pose:
        return pose._replace(yaw=self._options[pose][0]) if pose in self._options else pose

    def choose(self, legs: Iterable[Leg]) -> bool:
        """Give every end of these legs a heading. Return whether any had none."""
        legs = [leg for leg in legs if leg[0] != leg[1]]
        count = len(self._options)
        arrivals = {leg[1]: leg for leg in reversed(legs) if self._is_open(leg[1])}
        trips = self._estimator.trips(list(arrivals.values()))
        for (start, goal), trip in zip(arrivals.values(), trips, strict=True):
            heading = trip.arrival_heading
            self._choose(goal, start.bearing_to(goal) if heading is None else heading)
        for start, goal in legs:
            if self._is_open(start):
                self._choose(start, start.bearing_to(goal))
        return len(self._options) > count

    def turn(self, pose: Pose) -> bool:
        """Take the next heading, if this pose has another."""
        if len(self._options.get(pose, ())) < 2:
            return False
        del self._options[pose][0]
        return True

    def reopen(self, pose: Pose) -> None:
        """Let the pose have its headings again, from the first."""
        self._options.pop(pose, None)

    def _is_open(self, pose: Pose) -> bool:
        return pose.yaw is None and pose not in self._options

    def _choose(self, pose: Pose, natural: float) -> None:
        known = [yaw for yaw in self._known.get(pose[:2], ()) if _between(yaw, natural) < _AS_GOOD]
        natural = min(known, key=lambda yaw: _between(yaw, natural), default=natural)

        def preference(yaw: float) -> tuple[int, bool, bool, float]:
            return -self._room(pose, yaw), yaw != natural, yaw not in _AXES, _between(yaw, natural)

        options: list[float] = []
        for yaw in sorted([natural, *_COMPASS], key=preference):
            if all(_between(yaw, other) >= _DISTINCT for other in options):
                options.append(yaw)
        self._options[pose] = options[:MOST_HEADINGS]

    def _room(self, pose: Pose, yaw: float) -> int:
        """How many steps of the run-up are open, ahead and behind."""
        if not isinstance(self._estimator, MapTrips):
            return 0
        room = 0
        for steps in (_RUN_UP, -_RUN_UP):
            points = np.outer(steps, (math.cos(yaw), math.sin(yaw))) + pose[:2]
            costs = self._estimator.costmap.values_at(points, outside=LETHAL)
            room += int(np.cumprod(~np.isin(costs, (INSCRIBED, LETHAL))).sum())
        return room


def _between(first: float, second: float) -> float:
    return abs(math.remainder(first - second, math.tau))
