"""A tour along its time, for timelines."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from tpg_ros.mission import Mission
from tpg_ros.planning.tour import Action, Tour


def spans_of(tour: Tour, mission: Mission) -> Iterator[tuple[str, float, float]]:
    """When the robot is driving, waiting, working or charging. A span may be empty."""
    for previous, stop in itertools.pairwise(tour.waypoints):
        yield "driving", previous.departure_time, stop.arrival_time
        if stop.task_id:
            yield "waiting", stop.arrival_time, stop.arrival_time + stop.wait
            yield "working", stop.arrival_time + stop.wait, stop.departure_time
        else:
            charges = stop.action is Action.CHARGE or mission.limits.home_charges
            done = stop.departure_time - stop.wait
            yield "charging" if charges else "working", stop.arrival_time, done
            yield "waiting", done, stop.departure_time


def levels_of(tour: Tour, mission: Mission) -> list[tuple[float, float]]:
    """Times, with the Wh in the battery or else the metres left. None if neither is limited."""
    limits, points = mission.limits, []
    for stop in tour.waypoints:
        left = stop.remaining_energy if mission.has_battery else stop.remaining_range
        points.append((stop.departure_time if stop.task_id else stop.arrival_time, left))
        charges = stop.action is Action.CHARGE or (
            stop.action is Action.DEPOT and limits.home_charges
        )
        if charges and stop is not tour.waypoints[-1]:
            full = left + stop.charged if mission.has_battery else limits.max_tour_length
            points += [(stop.departure_time - stop.wait, full), (stop.departure_time, full)]
    return [point for point in points if math.isfinite(point[1])]
