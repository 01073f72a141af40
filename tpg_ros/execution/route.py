"""The waypoints that are still ahead."""

from __future__ import annotations

import itertools
from collections import deque

from tpg_ros.mission import Location, Mission
from tpg_ros.planning import Action, Tour, Waypoint
from tpg_ros.planning.budget import fits
from tpg_ros.planning.stop import Stop


def depot_waypoint(home: Location, leg_length: float = 0.0) -> Waypoint:
    yaw = home.yaw or 0.0
    return Waypoint(
        x=home.x, y=home.y, yaw=yaw, action=Action.DEPOT, place=home.name, leg_length=leg_length
    )


def location_of(waypoint: Waypoint) -> Location:
    return Location(waypoint.x, waypoint.y, waypoint.yaw, waypoint.place)


class Route:
    """It ends at the depot even if the robot will not go there, since that leg must still fit."""

    def __init__(self, tour: Tour, home: Location) -> None:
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

    def advance(self) -> None:
        """Drop the next waypoint, unless it is the last."""
        if len(self.waypoints) > 1:
            self.waypoints.popleft()

    def before_depot(self) -> list[Waypoint]:
        return list(itertools.takewhile(lambda w: w.action is not Action.DEPOT, self.waypoints))

    def fits(self, mission: Mission) -> bool:
        """Whether the way to the next depot visit, with its tasks, fits what is left now."""
        tasks = {task.id: task for task in mission.tasks}
        ahead = self._through_depot()
        stops = [Stop(w.action, location_of(w), tasks.get(w.task_id)) for w in ahead]
        return fits(mission, stops, [waypoint.leg_length for waypoint in ahead])

    def _through_depot(self) -> list[Waypoint]:
        return list(itertools.islice(self.waypoints, len(self.before_depot()) + 1))
