"""Plan on the configured cost source, and keep up with changes to the map."""

from __future__ import annotations

import functools
import time
from pathlib import Path

import numpy as np
from rclpy.node import Node

from tpg_ros.errors import MapUnavailableError
from tpg_ros.maps import Costmap, Inflation, OccupancyMap, inflate, load_map
from tpg_ros.maps.grid import OCCUPIED
from tpg_ros.mission import Mission, Site
from tpg_ros.planning import ConfirmingPlanner, Settings, Tour, plan_tour
from tpg_ros.ros.clients.action_caller import ClientNode
from tpg_ros.ros.clients.nav2_planner import Nav2Planner
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.planner.grid_topic import GridTopic
from tpg_ros.trips import MapTrips, Monitor, StraightTrips, TripCache, TripSource

_MOST_ATTEMPTS = 3


class TripSources:
    """`plan_tour` runs on the worker thread."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._parameters = parameters
        self.map_topic = GridTopic(node, parameters.map_topic, parameters.map_frame)
        self.costmap_topic = GridTopic(
            node, parameters.costmap_topic, parameters.map_frame, is_costmap=True
        )
        self.nav2 = Nav2Planner(ClientNode(node), parameters)
        self.cache = TripCache()
        self._confirming = ConfirmingPlanner(self.nav2, self.cache)
        # The grids that the cached legs belong to.
        self._map: OccupancyMap | None = None
        self._costmap: OccupancyMap | None = None

    def forget(self) -> None:
        self.cache.clear()
        _load_map.cache_clear()

    def plan_tour(self, mission: Mission, settings: Settings, monitor: Monitor) -> Tour:
        source = self._parameters.cost_source
        if source == "straight":
            return plan_tour(mission, StraightTrips(), settings, monitor)
        plan = self._with_nav2 if source == "nav2" else self._on_map
        for attempt in range(_MOST_ATTEMPTS):
            self._catch_up()
            tour = plan(mission, settings, monitor)
            # People walk through a costmap all day, so it gets one more try; the map gets all.
            changes = [(self._map, self.map_topic.grid)]
            if source == "nav2" and attempt == 0:
                changes.append((self._costmap, self.costmap_topic.grid))
            if not any(_newly_blocks(tour, old, new) for old, new in changes):
                return tour
        raise MapUnavailableError("the map keeps changing under the tour; try again once it rests")

    def _catch_up(self) -> None:
        parameters, cache = self._parameters, self.cache
        cache.max_size = parameters.cache_size
        cache.max_age, cache.max_failure_age = (
            parameters.cache_max_age,
            parameters.cache_failure_age,
        )
        new_map, new_costmap = self.map_topic.grid, self.costmap_topic.grid
        if self._map and new_map and not new_map.same_as(self._map):
            cache.clear()
        if self._costmap and new_costmap and new_costmap is not self._costmap:
            cache.forget_changes(self._costmap, new_costmap)
        self._map, self._costmap = new_map, new_costmap

    def _with_nav2(self, mission: Mission, settings: Settings, monitor: Monitor) -> Tour:
        estimator: TripSource = StraightTrips()
        if self._costmap is not None:
            estimator = self._trips(self._costmap, None, settings)
        elif occupancy := self._map or self._map_file(mission.site):
            estimator = self._trips(occupancy, mission.site.inflation, settings)
        return self._confirming.plan_tour(mission, estimator, settings, monitor)

    def _on_map(self, mission: Mission, settings: Settings, monitor: Monitor) -> Tour:
        occupancy = self._map_file(mission.site) or self._wait_for_map(monitor)
        trips = self._trips(occupancy, mission.site.inflation, settings)
        return plan_tour(mission, trips, settings, monitor)

    def _trips(
        self, grid: OccupancyMap, inflation: Inflation | None, settings: Settings
    ) -> MapTrips:
        return _map_trips(grid, inflation, self._parameters.goal_tolerance, settings.threads)

    def _map_file(self, site: Site) -> OccupancyMap | None:
        path = Path(self._parameters.map) if self._parameters.map else site.map
        return _load_map(path, path.exists() and path.stat().st_mtime) if path else None

    def _wait_for_map(self, monitor: Monitor) -> OccupancyMap:
        give_up = time.monotonic() + self._parameters.discovery_timeout
        while self._map is None:
            monitor.check()
            if time.monotonic() > give_up:
                raise MapUnavailableError(
                    f"no map has arrived on {self.map_topic.name}; start the map server, or name "
                    "a map file in the map parameter or the site file"
                )
            time.sleep(0.02)
            self._catch_up()
        return self._map


@functools.lru_cache(maxsize=1)
def _load_map(path: Path, modified: float) -> OccupancyMap:
    return load_map(path)


@functools.lru_cache(maxsize=1)
def _map_trips(
    grid: OccupancyMap, inflation: Inflation | None, tolerance: float, threads: int | None
) -> MapTrips:
    """With no `inflation`, the grid is a costmap that Nav2 has inflated."""
    costmap = inflate(grid, inflation) if inflation else Costmap.from_published(grid)
    return MapTrips(costmap, tolerance=tolerance, threads=threads)


def _newly_blocks(tour: Tour, old: OccupancyMap | None, new: OccupancyMap | None) -> bool:
    """Whether an obstacle has appeared on one of the tour's paths."""
    if old is None or new is None or new is old:
        return False
    for path in (waypoint.path for waypoint in tour.waypoints if len(waypoint.path) > 1):
        steps = np.hypot(*np.diff(path, axis=0).T).max() / new.resolution
        points = np.linspace(path[:-1], path[1:], min(int(2 * steps) + 2, 10_000)).reshape(-1, 2)
        now, before = (grid.values_at(points, outside=0) == OCCUPIED for grid in (new, old))
        if (now & ~before).any():
            return True
    return False
