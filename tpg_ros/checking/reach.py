"""Whether the robots can get to a place and back, by the ways and on their batteries."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence

from tpg_ros.checking.finding import Finding
from tpg_ros.execution import Policy
from tpg_ros.execution.allowances import at_drain
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType
from tpg_ros.planning import Settings, plan_tour
from tpg_ros.planning.budget import fits
from tpg_ros.planning.explain import errand
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.trips import Monitor, TripSource
from tpg_ros.trips.remembered import RememberedTrips

_SETTINGS = Settings(threads=1, max_iterations=20)
_MORE_RANGE = "Add a charger on the way, or check the limits and rates"


def reach_faults(
    places: Sequence[Location], bases: Sequence[Mission], trips: TripSource, monitor: Monitor
) -> Iterator[Finding]:
    """`bases` has each robot's home and limits. A place is fine if any of them can serve it."""
    docks = [p for b in bases for p in (b.home, *(c.location for c in b.limits.chargers))]
    poses = list(dict.fromkeys(place.pose for place in (*docks, *places)))
    table = LegTable(poses, trips.lengths(poses, monitor))
    known = RememberedTrips(trips, poses)
    for place in places:
        monitor.check()
        joined = [b for b in bases if math.isfinite(_round_trip(b.home, place, table))]
        if not joined:
            yield _cut_off(bases[0].home, place, table, trips)
        elif all(shortages := [_shortage(base, place, table, known, 1.0) for base in joined]):
            message = f"{place} is beyond the battery's reach: {shortages[0]}"
            yield Finding("out_of_reach", message, _MORE_RANGE, place)
        elif all(_shortage(b, place, table, known, 1 + Policy.drain_margin) for b in joined):
            message = f"{place} is in reach only without the executor's drain_margin"
            yield Finding("out_of_reach", message, _MORE_RANGE, place, is_error=False)


def _round_trip(home: Location, place: Location, table: LegTable) -> float:
    return table.length(home, place) + table.length(place, home)


def _cut_off(home: Location, place: Location, table: LegTable, trips: TripSource) -> Finding:
    has_way_in, has_way_out = (
        table.length(*leg) < math.inf for leg in ((home, place), (place, home))
    )
    way = "back to home" if has_way_in else "there from home" if has_way_out else "there or back"
    leg = (place.pose, home.pose) if has_way_in else (home.pose, place.pose)
    cause = trips.trips([leg])[0].failure
    remedy = (
        "Add the missing lane" if "lanes" in cause else "Move it, or look for a door on the map"
    )
    return Finding("cut_off", f"{place} is cut off, with no way {way}: {cause}", remedy, place)


def _shortage(
    base: Mission, place: Location, table: LegTable, trips: TripSource, drain: float
) -> str:
    """Empty if a visit fits, by way of chargers if need be."""
    task = Task(TaskType.MOVE, place)
    limits: Limits = at_drain(base.limits, Remaining(), drain)[0]
    mission = Mission(base.home, [task], limits=dataclasses.replace(limits, latest_return=None))
    stops = errand(mission, task)[1:]
    if not limits.idle_power and fits(mission, stops, table.along(base.home, stops)):
        return ""
    skipped = plan_tour(mission, trips, _SETTINGS).skipped
    return skipped[0].message if skipped else ""
