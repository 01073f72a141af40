"""Plan on a trip source whose lengths are final."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from tpg_ros import solver
from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.maps import Costmap
from tpg_ros.mission import Mission, Pose, Robot
from tpg_ros.mission.robot import LONE_ROBOT, why_none_can
from tpg_ros.planning.assembly import assemble
from tpg_ros.planning.engines import find_itinerary
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.fleet.assembly import assemble_fleet
from tpg_ros.planning.fleet.itinerary import share_tasks
from tpg_ros.planning.leg_table import LegTable, legs_between, poses_of
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.shift import objective_of
from tpg_ros.planning.tour import FleetPlan, Tour
from tpg_ros.trips import Blame, MapTrips, Monitor, TripSource
from tpg_ros.trips.of_site import site_trips
from tpg_ros.trips.source import delays_of

Plan = Tour | FleetPlan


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
    mission, settings = for_one_robot(mission), settings or Settings()
    source, monitor = trips or site_trips(mission.site, settings.threads), monitor or Monitor()
    table = table_of(mission, source, monitor)
    explainer = Explainer(mission, table, lambda leg: source.trips([leg])[0].failure)
    itinerary = find_itinerary(mission, table, settings, monitor, on_length=_reporter(monitor))
    if itinerary is None:
        (way_home,) = source.trips([(mission.origin.pose, mission.home.pose)])
        is_blocked = way_home.blame is Blame.START
        raise dataclasses.replace(explainer, is_start_blocked=is_blocked).stranded()
    legs = legs_between(itinerary.stops)
    return assemble(itinerary, explainer, dict(zip(legs, source.trips(legs), strict=True)))


def plan_fleet(
    mission: Mission,
    trips: TripSource | None = None,
    settings: Settings | None = None,
    monitor: Monitor | None = None,
    *,
    paths: bool = True,
) -> FleetPlan:
    """Like `plan_tour`, for the mission's `robots`. Without `paths`, legs have only lengths.

    A robot that cannot get home is left out, with a warning. If none can, this raises.
    """
    mission, settings = as_fleet(mission), settings or Settings()
    source, monitor = trips or site_trips(mission.site, settings.threads), monitor or Monitor()
    table = table_of(mission, source, monitor)
    failure_of = functools.cache(lambda leg: source.trips([leg])[0].failure)
    itinerary = share_tasks(mission, table, settings, monitor, on_length=_reporter(monitor))
    if itinerary is None:
        raise Explainer(mission.alone[0], table, failure_of).stranded()
    legs = list(dict.fromkeys(itinerary.legs)) if paths else []
    found = dict(zip(legs, source.trips(legs), strict=True))
    return assemble_fleet(itinerary, table, failure_of, found)


def plan_any(mission: Mission, trips: TripSource, settings: Settings, monitor: Monitor) -> Plan:
    return (plan_fleet if mission.robots else plan_tour)(mission, trips, settings, monitor)


def for_one_robot(mission: Mission) -> Mission:
    if not mission.robots:
        return mission
    if len(mission.robots) > 1:
        raise InputError(f"one tour cannot serve {len(mission.robots)} robots; plan the fleet")
    for task in mission.tasks:
        if cause := why_none_can(mission.robots, task):
            raise InputError(f"{quoted(task.id)}: {cause}")
    return mission.for_robot(mission.robots[0], mission.tasks)


def as_fleet(mission: Mission) -> Mission:
    if mission.robots:
        return mission
    limits = dataclasses.replace(mission.limits, objective=objective_of(mission))
    robot = Robot(LONE_ROBOT, busy_for=mission.busy_for)
    return dataclasses.replace(mission, robots=[robot], limits=limits)


def table_of(mission: Mission, source: TripSource, monitor: Monitor) -> LegTable:
    poses = poses_of(mission)
    table = LegTable(poses, source.lengths(poses, monitor), delays_of(source, poses))
    monitor.report("solving")
    return table


def _reporter(monitor: Monitor) -> Callable[[float], None]:
    def on_length(length: float) -> None:
        monitor.best_length = length
        monitor.report("solving")

    return on_length


def warm_up() -> None:
    """Compile every kernel, or load it from disk, so that no request pays for that."""
    solver.warm_up()
    MapTrips(Costmap(np.zeros((2, 2), dtype=np.uint8), 1.0)).lengths([Pose(0, 0), Pose(1, 1)])
