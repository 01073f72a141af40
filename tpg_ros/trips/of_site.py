"""The trips that a site's own files describe."""

from __future__ import annotations

import numpy as np

from tpg_ros.errors import InputError
from tpg_ros.maps import Costmap, OccupancyMap, inflate, load_map
from tpg_ros.maps.costmap import INSCRIBED
from tpg_ros.maps.grid import UNKNOWN
from tpg_ros.maps.masks import SpeedZones, kept_out
from tpg_ros.mission import Site
from tpg_ros.trips.graph_trips import GraphTrips
from tpg_ros.trips.map_trips import MapTrips
from tpg_ros.trips.source import GOAL_TOLERANCE, TripSource
from tpg_ros.trips.straight import StraightTrips


def site_trips(site: Site, threads: int | None = None) -> TripSource:
    """Along its graph, or else over its map. With neither, trips are straight lines."""
    if site.map is None and (site.keepout_mask or site.speed_mask):
        raise InputError("a mask needs a map; name it with 'map'")
    return trips_over(costmap_of(site, load_map(site.map)) if site.map else None, site, threads)


def trips_over(
    costmap: Costmap | None, site: Site, threads: int | None, tolerance: float = GOAL_TOLERANCE
) -> TripSource:
    ground, mask = None, site.speed_mask
    if costmap:
        zones = SpeedZones(load_map(mask.file, is_mask=True), mask) if mask else None
        ground = MapTrips(costmap, tolerance=tolerance, threads=threads, zones=zones)
    if site.graph:
        return GraphTrips(site.graph.load(), ground, site.limits.speed)
    return ground or StraightTrips()


def ground_of(trips: TripSource) -> MapTrips | None:
    ground = trips.ground if isinstance(trips, GraphTrips) else trips
    return ground if isinstance(ground, MapTrips) else None


def costmap_of(site: Site, occupancy: OccupancyMap) -> Costmap:
    costmap = inflate(occupancy, site.inflation)
    if site.keepout_mask is None:
        return costmap
    unknown: np.ndarray = (occupancy.cells == UNKNOWN) & (costmap.cells != INSCRIBED)
    return kept_out(costmap, load_map(site.keepout_mask, is_mask=True), unknown)
