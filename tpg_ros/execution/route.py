"""The waypoints that are still ahead."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections import deque

from tpg_ros.mission import Location, Mission, Pose
from tpg_ros.planning import Action, Tour, Waypoint
from tpg_ros.planning.budget import fits
from tpg_ros.planning.retiming import retime
from tpg_ros.planning.stop import Stop

# With allow_late, the lateness at which it is worth planning again.
_LATER, _LATER_SECONDS = 1.1, 30.0
_ON_A_LANE = 0.4  # Metres.


def depot_waypoint(home: Location, leg_length: float = 0.0) -> Waypoint:
    yaw = home.yaw or 0.0
    return Waypoint(
        x=home.x, y=home.y, yaw=yaw, action=Action.DEPOT, place=home.name, leg_length=leg_length
    )


def location_of(waypoint: Waypoint) -> Location:
    return Location(waypoint.x, waypoint.y, waypoint.yaw, waypoint.place)


def corners_ahead(stop: Waypoint, here: Location | None) -> list[Pose]:
    """Those of the leg's lanes that the robot has not passed, and that are not at its stop."""
    corners, goal = list(stop.via), location_of(stop).pose
    if here and len(corners) > 1:  # A leg that is tried again goes on from the nearest lane.
        gaps = [_gap(here.pose, *lane) for lane in itertools.pairwise(corners)]
        if min(gaps) < _ON_A_LANE:
            corners = corners[gaps.index(min(gaps)) + 1 :]
    ends = [goal, *([here.pose] if here else [])]
    return [corner for corner in corners if min(map(corner.distance_to, ends)) > _ON_A_LANE]


def _gap(pose: Pose, start: Pose, end: Pose) -> float:
    along = pose.distance_to(start) * math.cos(start.bearing_to(pose) - start.bearing_to(end))
    share = min(1.0, max(0.0, along / (start.distance_to(end) or 1.0)))
    nearest = Pose(start.x + share * (end.x - start.x), start.y + share * (end.y - start.y))
    return pose.distance_to(nearest)


class Route:
    """It ends at the depot even if the robot will not go there, since that leg must still fit."""

    def __init__(self, tour: Tour, home: Location, planned_at: float = 0.0) -> None:
        self.leave_at = -math.inf  # Until when the robot stays on the dock that it has reached.
        self._planned_at = planned_at
        self._lateness = sum(waypoint.lateness for waypoint in tour.waypoints)
        self.waypoints = deque(tour.waypoints[1:])
        if not self.waypoints or self.waypoints[-1].action is not Action.DEPOT:
            self.waypoints.append(depot_waypoint(home, tour.way_home))

    @property
    def next(self) -> Waypoint:
        return self.waypoints[0]

    @property
    def has_tasks(self) -> bool:
        return any(waypoint.task_id for waypoint in self.waypoints)

    @property
    def length_to_depot(self) -> float:
        return sum(waypoint.leg_length for waypoint in self._through_depot())

    def length_to_charge(self, home_charges: bool) -> float:
        docks = (Action.CHARGE, *[Action.DEPOT] * home_charges)
        count = next((n for n, w in enumerate(self.waypoints, 1) if w.action in docks), None)
        return sum(waypoint.leg_length for waypoint in itertools.islice(self.waypoints, count))

    def advance(self) -> None:
        """Drop the next waypoint, unless it is the last."""
        if len(self.waypoints) > 1:
            passed = self.waypoints.popleft()
            lingers = passed.wait > 0 and not passed.task_id
            self.leave_at = self._planned_at + passed.departure_time if lingers else -math.inf

    def arrive(self) -> None:
        """The next leg has been driven."""
        self.waypoints[0] = dataclasses.replace(self.next, leg_length=0.0, delay=0.0)

    def before_depot(self) -> list[Waypoint]:
        return list(itertools.takewhile(lambda w: w.action is not Action.DEPOT, self.waypoints))

    def fits(self, mission: Mission) -> bool:
        """Whether the way to the next depot visit, with its tasks, fits what is left now.

        In a shift all the rest must fit, and be about as punctual as it was planned.
        """
        if mission.is_shift or any(w.action is Action.CHARGE for w in self.waypoints):
            times = retime(mission, self.waypoints)
            allowed = self._lateness * _LATER + _LATER_SECONDS
            is_only_late = times and times.fault == "time" and not self.has_tasks
            return bool(times and (is_only_late or not times.fault) and times.lateness <= allowed)
        tasks = {task.id: task for task in mission.tasks}
        ahead = self._through_depot()
        stops = [Stop(w.action, location_of(w), tasks.get(w.task_id)) for w in ahead]
        return fits(mission, stops, [waypoint.leg_length for waypoint in ahead])

    def _through_depot(self) -> list[Waypoint]:
        return list(itertools.islice(self.waypoints, len(self.before_depot()) + 1))
