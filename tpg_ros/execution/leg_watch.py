"""Decide when a leg that is under way must be given up, since Nav2 may never do so itself."""

from __future__ import annotations

import dataclasses
import math

from tpg_ros.execution.gauge import Gauge
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.route import Route, location_of
from tpg_ros.execution.steps import Observation
from tpg_ros.mission import Limits, Mission, Remaining, Task
from tpg_ros.planning.budget import fits, service_time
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
        self._route = route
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
            or ("" if is_blind else self._shortage(to_goal or 0.0, observation))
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

    def _shortage(self, to_goal: float, observation: Observation) -> str:
        if self._stop.task is None:  # It is on its way to a dock, and can do no better.
            return ""
        mission = self._gauge.cautious_mission((), self._stop.location)
        rest, way_home = max(to_goal, self._planned - self._driven), observation.way_home
        if not mission.is_shift:
            has_enough = self._has_enough(mission, rest + self._onward, way_home)
        else:
            of_fuel, of_the_rest = _by_what_renews(mission, self._stop)
            ways = [observation.way_to_charger, way_home if mission.limits.home_charges else None]
            nearest = min((way for way in ways if way is not None), default=None)
            to_charge = self._route.length_to_charge(mission.limits.home_charges) - self._planned
            has_enough = self._has_enough(of_fuel, rest + to_charge, nearest)
            has_enough &= self._has_enough(of_the_rest, rest + self._onward, way_home)
        if has_enough:
            return ""
        return f"after {self._driven:.1f} m of it, only enough is left to get home"

    def _has_enough(self, mission: Mission, by_route: float, direct: float | None) -> bool:
        """For the way to a dock, the stop's work and turning back, with the margin."""
        direct = by_route if direct is None else direct
        if fits(mission, [self._stop], [direct + _ESTIMATE_ERROR]):
            return True
        # A plan may use up all that there is, and must not be stopped for going as planned.
        is_route_open = direct <= by_route * (1 + _ESTIMATE_SHARE) + _ESTIMATE_ERROR
        return is_route_open and fits(mission, [self._stop], [max(0.0, by_route - _SLACK)])


def _by_what_renews(mission: Mission, stop: Stop) -> tuple[Mission, Mission]:
    """One mission with only the limit that chargers renew, and one with only the others."""
    limits = mission.limits
    work = service_time(stop.task, limits) if stop.task else 0.0
    rates = Limits(
        speed=limits.speed,
        service_time=limits.service_time,
        energy_reserve=limits.energy_reserve,
        energy_per_metre=limits.energy_per_metre + limits.energy_per_second / limits.speed,
        energy_per_task=limits.energy_per_task + limits.energy_per_second * work,
    )
    fuel = {"energy" if mission.has_battery else "range"}

    def limited_by(names: set[str]) -> Mission:
        amounts = dataclasses.asdict(mission.remaining)
        left = Remaining(**{name: amounts[name] if name in names else None for name in amounts})
        return Mission(mission.home, limits=rates, remaining=left)

    return limited_by(fuel), limited_by({"range", "duration", "load"} - fuel)
