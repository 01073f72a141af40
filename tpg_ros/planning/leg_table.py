"""The lengths between all the poses of a mission."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Location, Mission, Pose
from tpg_ros.planning.stop import Stop
from tpg_ros.trips import Leg
from tpg_ros.trips.source import Delays


def poses_of(mission: Mission) -> list[Pose]:
    """Each pose of the mission once, home first."""
    ends = (end for task in mission.tasks for end in (task.first_location, task.goal))
    chargers = (charger.location for charger in mission.limits.chargers)
    bases = (place for one in mission.alone or [mission] for place in (one.home, one.origin))
    places = (*bases, *ends, *chargers)
    return list(dict.fromkeys(place.pose for place in places))


def legs_between(stops: Iterable[Stop]) -> list[Leg]:
    return list(itertools.pairwise(stop.location.pose for stop in stops))


class LegTable:
    """`lengths[i, j]` is from `poses[i]` to `poses[j]`; inf where there is no path.

    For a robot's speed, `delays` gives a like table of the seconds that speed limits add.
    """

    def __init__(
        self, poses: Sequence[Pose], lengths: NDArray[np.float64], delays: Delays | None = None
    ) -> None:
        self.lengths = lengths
        self.delays = delays and functools.cache(delays)
        self._index = {pose: index for index, pose in enumerate(poses)}

    def indices(self, locations: Iterable[Location]) -> list[int]:
        return [self._index[location.pose] for location in locations]

    def among(self, poses: Sequence[Pose]) -> LegTable:
        indices = [self._index[pose] for pose in poses]
        block, whole = np.ix_(indices, indices), self.delays
        return LegTable(poses, self.lengths[block], whole and (lambda speed: whole(speed)[block]))

    def delay(self, start: Location, goal: Location, speed: float) -> float:
        row, column = self._index[start.pose], self._index[goal.pose]
        return float(self.delays(speed)[row, column]) if self.delays else 0.0

    def length(self, start: Location, goal: Location) -> float:
        return float(self.lengths[self._index[start.pose], self._index[goal.pose]])

    def along(self, start: Location, stops: Sequence[Stop]) -> list[float]:
        """The length of the leg that ends at each stop."""
        locations = [start, *(stop.location for stop in stops)]
        return [self.length(*leg) for leg in itertools.pairwise(locations)]
