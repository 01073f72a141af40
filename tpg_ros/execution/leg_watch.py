"""Decide when a leg that is under way must be given up, since Nav2 may never do so itself."""

from __future__ import annotations

import math

from tpg_ros.execution.gauge import Gauge
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.route import Route, location_of
from tpg_ros.execution.steps import Observation
from tpg_ros.mission import Task
from tpg_ros.planning.budget import fits
from tpg_ros.planning.stop import Stop

# All in metres.
_SLACK = 0.1  # Of what the plan keeps in hand, a leg may use this much.
_MANOEUVRING = 3.0  # What a leg may take beyond its stretch, however short it is.
_NEAR = 1.5  # Driving more than _CIRCLING this near to the goal is going round it.
_CIRCLING = 8.0
_PROGRESS = 0.25
_ESTIMATE_ERROR = 0.3  # With the share below, by which the way home may seem longer than the route.
_ESTIMATE_SHARE = 0.03


class LegWatch:
    """Watches the route's next leg. `verdict` stays empty for as long as the leg may go on."""

    def __init__(self, route: Route, task: Task | None, gauge: Gauge, policy: Policy) -> None:
        self.verdict = ""
        self._planned = route.next.leg_length
        self._onward = route.length_to_depot - self._planned
        self._stop = Stop(route.next.action, location_of(route.next), task)
        self._gauge = gauge
        self._policy = policy
        self._driven = self._driven_near_goal = 0.0
        self._began: float | None = None
        self._last_progress = (0.0, 0.0)  # The metres driven by then, and the seconds.

    def look(self, observation: Observation) -> None:
        driven = self._gauge.follow(observation)
        self._began = observation.clock if self._began is None else self._began
        seconds = observation.clock - self._began
        here = observation.location
        to_goal = here.pose.distance_to(self._stop.location.pose) if here else None
        if to_goal is not None and to_goal <= _NEAR:
            self._driven_near_goal += driven - self._driven
        self._driven = driven
        is_blind = here is None and observation.odometer is None
        if is_blind or driven >= self._last_progress[0] + _PROGRESS:
            self._last_progress = (driven, seconds)
        self.verdict = (
            self.verdict
            or self._overrun()
            or self._stall(seconds)
            or ("" if is_blind else self._shortage(to_goal or 0.0, observation.way_home))
        )

    def _overrun(self) -> str:
        stretch = self._policy.leg_stretch or math.inf
        is_planned = self._planned or self._stop.task  # A robot with no pose just heads for home.
        if is_planned and self._driven > stretch * self._planned + _MANOEUVRING:
            return (
                f"Nav2 has driven {self._driven:.1f} m on a leg of {self._planned:.1f} m, which is "
                "over leg_stretch; look for a closed door or an obstacle"
            )
        if self._policy.leg_stretch and self._driven_near_goal > _CIRCLING:
            return "Nav2 circles the place; something may stand on it"
        return ""

    def _stall(self, seconds: float) -> str:
        timeout = self._policy.stall_timeout
        if timeout and seconds - self._last_progress[1] > timeout:
            return f"the robot has stood still for stall_timeout ({timeout:g} s); see Nav2's log"
        return ""

    def _shortage(self, to_goal: float, way_home: float | None) -> str:
        if self._stop.task is None:  # It is on its way home, and can do no better.
            return ""
        by_route = max(to_goal, self._planned - self._driven) + self._onward
        way_home = by_route if way_home is None else way_home
        if self._has_enough_for(way_home + _ESTIMATE_ERROR):
            return ""
        # A plan may use up all that there is, and must not be stopped for going as planned.
        is_route_open = way_home <= by_route * (1 + _ESTIMATE_SHARE) + _ESTIMATE_ERROR
        if is_route_open and self._has_enough_for(max(0.0, by_route - _SLACK)):
            return ""
        return f"after {self._driven:.1f} m of it, only enough is left to get home"

    def _has_enough_for(self, metres: float) -> bool:
        """For that far, the stop's work and turning back, with the margin."""
        mission = self._gauge.cautious_mission((), self._stop.location)
        return fits(mission, [self._stop], [metres])
