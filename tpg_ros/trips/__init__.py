"""Where trip lengths come from: straight lines, a map, or a path planner behind a cache."""

from tpg_ros.trips.cache import TripCache
from tpg_ros.trips.map_trips import MapTrips
from tpg_ros.trips.monitor import Monitor, Progress
from tpg_ros.trips.source import Blame, Leg, PathPlanner, Trip, TripSource
from tpg_ros.trips.straight import StraightTrips

__all__ = [
    "Blame",
    "Leg",
    "MapTrips",
    "Monitor",
    "PathPlanner",
    "Progress",
    "StraightTrips",
    "Trip",
    "TripCache",
    "TripSource",
]
