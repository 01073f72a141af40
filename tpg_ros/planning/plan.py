"""Plan on a trip source whose lengths are final."""

from __future__ import annotations

import dataclasses

import numpy as np

from tpg_ros import solver
from tpg_ros.maps import Costmap, inflate, load_map
from tpg_ros.mission import Mission, Pose, Site
from tpg_ros.planning.assembly import assemble
from tpg_ros.planning.engines import find_itinerary
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.leg_table import LegTable, legs_between, poses_of
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.tour import Tour
from tpg_ros.trips import Blame, MapTrips, Monitor, StraightTrips, TripSource


def plan_tour(
    mission: Mission,
    trips: TripSource | None = None,
    settings: Settings | None = None,
    monitor: Monitor | None = None,
) -> Tour:
    """Plan a mission. By default trips follow its site's map or, with none, straight lines.

    Tasks that cannot be served are listed in `Tour.skipped`. If the robot cannot even get home,
    this raises `StrandedError`.
    """
    settings, monitor = settings or Settings(), monitor or Monitor()
    source = trips or _site_trips(mission.site, settings)
    poses = poses_of(mission)
    table = LegTable(poses, source.lengths(poses, monitor))
    explainer = Explainer(mission, table, lambda leg: source.trips([leg])[0].failure)

    def on_length(length: float) -> None:
        monitor.best_length = length
        monitor.report("solving")

    monitor.report("solving")
    itinerary = find_itinerary(mission, table, settings, monitor, on_length=on_length)
    if itinerary is None:
        (way_home,) = source.trips([(mission.origin.pose, mission.home.pose)])
        is_blocked = way_home.blame is Blame.START
        raise dataclasses.replace(explainer, is_start_blocked=is_blocked).stranded()
    legs = legs_between(itinerary.stops)
    return assemble(itinerary, explainer, dict(zip(legs, source.trips(legs), strict=True)))


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request pays for that."""
    solver.warm_up()
    MapTrips(Costmap(np.zeros((2, 2), dtype=np.uint8), 1.0)).lengths([Pose(0, 0), Pose(1, 1)])


def _site_trips(site: Site, settings: Settings) -> TripSource:
    if site.map is None:
        return StraightTrips()
    return MapTrips(inflate(load_map(site.map), site.inflation), threads=settings.threads)
