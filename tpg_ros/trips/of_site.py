"""The trips that a site's own files describe."""

from __future__ import annotations

from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Site
from tpg_ros.trips.map_trips import MapTrips
from tpg_ros.trips.source import TripSource
from tpg_ros.trips.straight import StraightTrips


def site_trips(site: Site, threads: int | None = None) -> TripSource:
    """With no map, trips are straight lines."""
    if site.map is None:
        return StraightTrips()
    return MapTrips(inflate(load_map(site.map), site.inflation), threads=threads)
