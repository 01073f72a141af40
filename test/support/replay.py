"""Plan on the lengths that were recorded from Nav2's other planner plugins."""

import functools
import itertools

import numpy as np

from support.data import recorded
from support.missions import Roads, mission_among
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Pose
from tpg_ros.planning import ConfirmingPlanner, Settings, check_tour, plan_tour
from tpg_ros.trips import MapTrips

PLUGINS = {
    "Theta*": "nav2_depot_theta",
    "Smac Hybrid, Dubins": "nav2_depot_dubins_yaw",
    "Smac Hybrid, Reeds-Shepp": "nav2_depot_rs_yaw",
}
TASKS = 16  # As many as have distinct places.


@functools.cache
def _record(plugin):
    record = recorded(PLUGINS[plugin], "nav2-lengths-other")
    return record, MapTrips(inflate(load_map(record["map"])))


def replay(plugin, seed, settings=None):
    """Return the queries a leg, and the share by which the tour exceeds the full matrix's."""
    (record, estimator), settings = _record(plugin), settings or Settings()
    poses, lengths = [Pose(*place) for place in record["places"]], np.array(record["lengths"])
    table = dict(zip(itertools.product(poses, poses), lengths.ravel(), strict=True))
    roads = Roads(lambda start, goal: float(table[start, goal]))
    roads.minds_headings = poses[0].yaw is not None
    limit = (4 + 2 * (seed % 3)) * lengths.mean() + lengths.max()
    mission = mission_among(record["places"], TASKS, seed, float(limit))
    tour = ConfirmingPlanner(roads).plan_tour(mission, estimator, settings)
    assert check_tour(mission, tour, roads.length_of) == []
    best = plan_tour(mission, roads, settings)
    assert len(tour.skipped) == len(best.skipped)
    return tour.planner_queries / (len(tour.waypoints) - 1), tour.length / best.length - 1
