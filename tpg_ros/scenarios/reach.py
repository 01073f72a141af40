"""How near a run came to stranding its robot."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator, Sequence

from tpg_ros.maps import OccupancyMap, inflate
from tpg_ros.mission import Location
from tpg_ros.planning import Action
from tpg_ros.scenarios.trace import Sample, Trace
from tpg_ros.trips import MapTrips

_EVERY = 0.25  # Metres between the poses from which the way home is searched.


def least_to_spare(trace: Trace, occupancy: OccupancyMap | None) -> tuple[float, float]:
    """The fewest metres that would have been left on driving straight to a dock, and when."""
    scenario, mission = trace.scenario, trace.scenario.mission
    trips = MapTrips(inflate(occupancy, mission.site.inflation)) if occupancy else None
    samples = list({sample.metres // _EVERY: sample for sample in trace.samples[::2]}.values())
    # A charger renews max_tour_length only where that stands for the battery.
    renewers = [mission.home] if mission.has_battery else scenario.charging_places
    spare = [(math.inf, 0.0)]
    for sample, left in zip(samples, _ranges_left(trace, samples), strict=True):
        if math.isfinite(left):
            spare.append((left - _way(sample, renewers, trips), sample.time))
        if scenario.battery and sample.charge is not None:
            left = sample.charge * scenario.battery.range
            spare.append((left - _way(sample, scenario.charging_places, trips), sample.time))
    return min(spare)


def _ranges_left(trace: Trace, samples: Sequence[Sample]) -> Iterator[float]:
    mission = trace.scenario.mission
    full, at_first = mission.limits.max_tour_length, mission.remaining.range
    refills = [
        docking.truth.metres
        for docking in trace.dockings
        if docking.waypoint.action is Action.DEPOT or not mission.has_battery
    ]
    for sample in samples:
        if count := bisect.bisect_left(refills, sample.metres):
            yield full - (sample.metres - refills[count - 1])
        else:
            yield min(full, math.inf if at_first is None else at_first) - sample.metres


def _way(sample: Sample, docks: Sequence[Location], trips: MapTrips | None) -> float:
    """A robot may stand nearer to a wall than the map lets a path begin."""
    legs = [(sample.pose, dock.pose) for dock in docks]
    found = [trip.length for trip in trips.trips(legs) if trip.found] if trips else []
    return min(found or [start.distance_to(goal) for start, goal in legs], default=0.0)
