"""Hold paths against the grids that the node knows."""

from __future__ import annotations

import numpy as np

from tpg_ros.errors import PlannerInactiveError
from tpg_ros.maps import OccupancyMap
from tpg_ros.maps.grid import OCCUPIED
from tpg_ros.planning import Tour
from tpg_ros.trips.source import Points

_NEAR_END = 0.3  # Metres. A planner frees its start, even in a wall.
_MOST_SAMPLES = 1_000_000


def refuse_through_wall(
    path: Points, known_map: OccupancyMap | None, costmap: OccupancyMap | None
) -> None:
    """Only a costmap that has obstacles of its own can say that a wall of the map has gone."""
    if known_map is None:
        return
    points = _sampled(path, known_map.resolution)
    from_ends = np.minimum(*(np.hypot(*(points - end).T) for end in (path[0], path[-1])))
    points = points[(from_ends > _NEAR_END) & _is_occupied(known_map, points)]
    if len(points) and costmap is not None and (costmap.cells == OCCUPIED).any():
        points = points[_is_occupied(costmap, points)]
    if len(points):
        x, y = points[0]
        raise PlannerInactiveError(
            f"Nav2's path goes through the wall at ({x:.1f}, {y:.1f}), so its costmap lacks the "
            "map; set the robot's initial pose, and check that the map server is active and has "
            "the same map as the site"
        )


def newly_blocks(tour: Tour, old: OccupancyMap | None, new: OccupancyMap | None) -> bool:
    """Whether an obstacle has appeared on one of the tour's paths."""
    if old is None or new is None or new is old:
        return False
    paths = (_sampled(w.path, new.resolution) for w in tour.waypoints if len(w.path) > 1)
    return any((_is_occupied(new, path) & ~_is_occupied(old, path)).any() for path in paths)


def _is_occupied(grid: OccupancyMap, points: Points) -> np.typing.NDArray[np.bool_]:
    return np.equal(grid.values_at(points, outside=0), OCCUPIED)


def _sampled(path: Points, resolution: float) -> Points:
    """Two points a cell along the path."""
    driven = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    marks = np.linspace(0, driven[-1], int(min(2 * driven[-1] / resolution + 2, _MOST_SAMPLES)))
    return np.column_stack([np.interp(marks, driven, axis) for axis in path.T])
