"""Plan on a trip source whose lengths are final."""

from __future__ import annotations

import numpy as np

from tpg_ros import solver
from tpg_ros.maps import Costmap, inflate, load_map
from tpg_ros.mission import Mission, Pose
from tpg_ros.planning.assembly import assemble
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.itinerary import order_stops
from tpg_ros.planning.leg_table import LegTable, legs_between, poses_of
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.tour import Tour
from tpg_ros.trips import MapTrips, Monitor, StraightTrips, TripSource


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
    source = trips or _site_trips(mission)
    monitor = monitor or Monitor()
    poses = poses_of(mission)
    table = LegTable(poses, source.lengths(poses, monitor))
    explainer = Explainer(mission, table, lambda leg: source.trips([leg])[0].failure)

    def on_length(length: float) -> None:
        monitor.best_length = length
        monitor.report("solving")

    monitor.report("solving")
    itinerary = order_stops(mission, table, settings or Settings(), monitor, on_length=on_length)
    if itinerary is None:
        raise explainer.stranded()
    legs = legs_between(itinerary.stops)
    return assemble(itinerary, explainer, dict(zip(legs, source.trips(legs), strict=True)))


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request pays for that."""
    solver.warm_up()
    MapTrips(Costmap(np.zeros((2, 2), dtype=np.uint8), 1.0)).lengths([Pose(0, 0), Pose(1, 1)])


def _site_trips(mission: Mission) -> TripSource:
    site = mission.site
    return MapTrips(inflate(load_map(site.map), site.inflation)) if site.map else StraightTrips()
