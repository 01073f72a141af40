"""Paths and error codes as Nav2's planners give them, for the stand-ins."""

import dataclasses
import functools
import math

import numpy as np

from tpg_ros.maps import inflate, load_map
from tpg_ros.maps.costmap import INSCRIBED, Inflation
from tpg_ros.maps.grid import OCCUPIED
from tpg_ros.mission import Pose
from tpg_ros.trips import MapTrips

INVALID_PLANNER, START_OUTSIDE, GOAL_OUTSIDE, TIMEOUT, NO_VALID_PATH = 201, 203, 204, 207, 208
NAVFN_TOLERANCE = 0.5
TURNING_RADIUS = 0.4


class NoPathError(Exception):
    def __init__(self, code):
        self.code = code


@functools.cache
def trips_on(file, boxes=(), hugs_walls=False):
    """Each box is (x, y, side), and stands on the map."""
    occupancy = load_map(file)
    cells = occupancy.cells.copy()
    for x, y, side in boxes:
        low, high = (occupancy.cell_at(x + half, y + half) for half in (-side / 2, side / 2))
        cells[low[0] : high[0] + 1, low[1] : high[1] + 1] = OCCUPIED
    inflation = Inflation(robot_radius=0.1, inflation_radius=0.1) if hugs_walls else Inflation()
    return MapTrips(inflate(dataclasses.replace(occupancy, cells=cells), inflation), threads=1)


def navfn_path(behaviour, start, goal, tolerance=NAVFN_TOLERANCE):
    """It ends at the open cell nearest to a blocked goal."""
    boxes = tuple(map(tuple, behaviour.get("boxes", ())))
    # A path is lengthened to match a record. To shorten it much would take it through walls.
    trips = trips_on(behaviour["map"], boxes, hugs_walls="recorded" in behaviour)
    for place, code in ((start, START_OUTSIDE), (goal, GOAL_OUTSIDE)):
        if trips.costmap.cell_at(*place) is None:
            raise NoPathError(code)
    steps = np.arange(-tolerance, tolerance + 1e-6, trips.costmap.resolution).round(6)
    offsets = np.array(sorted(((x, y) for x in steps for y in steps), key=lambda o: math.hypot(*o)))
    ends = offsets[trips.costmap.values_at(offsets + goal, outside=INSCRIBED) < INSCRIBED] + goal
    if not len(ends) or not (trip := trips.trips([(Pose(*start), Pose(*ends[0]))])[0]).found:
        raise NoPathError(NO_VALID_PATH)
    return trip.path


def length_of(path):
    return float(np.hypot(*np.diff(path, axis=0).T).sum())


def turning(path, start_yaw, goal_yaw):
    """About what a car-like robot drives more, to leave and arrive at these headings."""
    if len(path) < 2:
        return 0.0
    bearings = (math.atan2(*(path[i + 1] - path[i])[::-1]) for i in (0, -2))
    angles = [
        abs(math.remainder(bearing - yaw, math.tau))
        for bearing, yaw in zip(bearings, (start_yaw, goal_yaw), strict=True)
    ]
    return TURNING_RADIUS * sum(angle - math.sin(angle) for angle in angles)


def with_length(path, length, costmap=None):
    """Cut corners, or go to and fro over the first metres, until the path is that long."""
    path = np.asarray(path, dtype=float)
    if (extra := length - length_of(path)) < 0:
        path = _pulled_tight(path, length, costmap)
        extra = length - length_of(path)
    way = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    if extra < 0:  # Nav2's start snaps to its grid.
        return np.vstack([[np.interp(-extra, way, axis) for axis in path.T], path[way > -extra]])
    count = math.ceil(extra / (2 * way[-1])) if way[-1] else 0
    reach = extra / (2 * count) if count else 0.0
    out = np.vstack([path[way < reach], [np.interp(reach, way, axis) for axis in path.T]])
    return np.vstack([*[out, out[::-1]] * count, path])


def _pulled_tight(path, length, costmap):
    for _ in range(200):
        if length_of(path) <= length:
            break
        tight = np.vstack([path[:1], (path[:-2] + 2 * path[1:-1] + path[2:]) / 4, path[-1:]])
        if costmap is not None:
            is_open = costmap.values_at(tight, outside=INSCRIBED) < INSCRIBED
            tight = np.where(is_open[:, None], tight, path)
        path = tight
    return path
