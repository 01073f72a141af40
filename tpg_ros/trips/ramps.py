"""The first and the last stretch of a trip, between a place and a route graph."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from tpg_ros.maps.costmap import INSCRIBED, LETHAL
from tpg_ros.maps.masks import Pieces
from tpg_ros.mission import Pose
from tpg_ros.trips.map_trips import MapTrips
from tpg_ros.trips.source import Points, Trip

_CANDIDATES = 5  # Nodes that are tried where a wall hides the nearest, as in Nav2.
_MOST_REMEMBERED = 20_000


class Ramps:
    """With no `ground`, every stretch is a straight line."""

    def __init__(self, points: Points, usable: NDArray[np.int64], ground: MapTrips | None) -> None:
        self._points, self._usable, self._ground = points, usable, ground
        self._x, self._y = points[usable].T.copy()
        self._stretches: dict[tuple[float, ...], Trip] = {}

    def node_of(self, pose: Pose) -> int | None:
        """The nearest node or, if a wall hides that, the nearest by way of those near."""
        squares = (self._x - pose.x) ** 2 + (self._y - pose.y) ** 2
        if not len(squares) or (self._ground and self._ground.why_blocked(pose)):
            return None
        nearest = int(self._usable[squares.argmin()])
        if self.are_in_sight(np.array([pose[:2]]), self._points[[nearest]])[0]:
            return nearest
        near = self._usable[np.argsort(squares, kind="stable")[:_CANDIDATES]].tolist()
        length, node = min((self.stretch(pose, self._points[n]).length, n) for n in near)
        return node if length < math.inf else None

    def stretch(self, pose: Pose, point: Points) -> Trip:
        """From the pose to the point. The way back is the same."""
        line = np.array([pose[:2], point], dtype=float)
        if self._ground is None or self.are_in_sight(line[:1], line[1:])[0]:
            return Trip(math.dist(*line), line)
        if (key := tuple(line.ravel().tolist())) not in self._stretches:
            if len(self._stretches) > _MOST_REMEMBERED:
                self._stretches.clear()
            (self._stretches[key],) = self._ground.trips([(Pose(*key[:2]), Pose(*key[2:]))])
        return self._stretches[key]

    def are_in_sight(self, starts: Points, ends: Points) -> NDArray[np.bool_]:
        if self._ground is None:
            return np.ones(len(starts), dtype=bool)
        return ~crosses(self._ground, starts, ends, (INSCRIBED, LETHAL))

    def why_none(self, pose: Pose) -> str:
        blocked = self._ground.why_blocked(pose) if self._ground else ""
        return blocked or f"there is no way between {pose} and the graph's nearest nodes"


def crosses(
    ground: MapTrips, starts: Points, ends: Points, costs: tuple[int, ...]
) -> NDArray[np.bool_]:
    """Whether each straight line meets a cell of these costs. Off the map, all is lethal."""
    pieces = Pieces(starts, ends, ground.costmap.resolution / 2)
    return pieces.sums(np.isin(ground.costmap.values_at(pieces.points, LETHAL), costs)) > 0
