"""One spell of a dispatcher's work: a run that takes jobs as they come, and ends at home."""

from __future__ import annotations

import dataclasses
import math

from tpg_ros.execution.machine import TourMachine
from tpg_ros.execution.phase import Phase
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.execution.route import Route, depot_waypoint, location_of
from tpg_ros.execution.steps import Observation, Outcome, State, Step
from tpg_ros.mission import Limits, Location, Mission, Remaining
from tpg_ros.mission.limits import SECONDS_AN_HOUR
from tpg_ros.planning import Action
from tpg_ros.planning.budget import service_time
from tpg_ros.planning.stop import Stop

TOP_UP_BELOW = 0.6  # Of the battery, for an idle robot whose home has no charger.
_DETOUR = 2.0  # Times the straight line, with the margin.


def with_way_to_charger(limits: Limits, home: Location) -> Limits:
    """A tour may end at a home with no charger, but a robot on duty must be able to go on."""
    if limits.home_charges or not limits.chargers or math.isinf(limits.battery_capacity):
        return limits
    metres = min(home.pose.distance_to(charger.location.pose) for charger in limits.chargers)
    rate = limits.energy_per_metre + limits.energy_per_second / limits.speed
    needed = min(_DETOUR * metres * rate, limits.battery_capacity / 3)
    return dataclasses.replace(limits, energy_reserve=max(limits.energy_reserve, needed))


class Spell(TourMachine):
    """With no job left it goes home, by way of a charger if home has none."""

    def __init__(self, record: RunRecord, policy: Policy) -> None:
        super().__init__(record, policy)
        self._charger: Location | None = None  # The one that it is heading for with no job.
        self._has_topped_up = self._sets_out_idle = False

    @property
    def has_new_errand(self) -> bool:
        """Whether a job has come while it drives with none."""
        return self._sets_out_idle and bool(self.record.pending)

    def report(self, step: Step, outcome: Outcome) -> None:
        super().report(step, outcome)
        self._sets_out_idle = False

    def wants_top_up(self, observation: Observation) -> bool:
        limits = self.record.limits
        if limits.home_charges or not limits.chargers:
            return False
        left, share = self.record.left, observation.charge
        if share is None and math.isfinite(limits.battery_capacity):
            share = 1.0 if left.energy is None else left.energy / limits.battery_capacity
        elif share is None:
            share = 1.0 if left.range is None else left.range / limits.max_tour_length
        return share < TOP_UP_BELOW

    def when_free(self, step: Step | None, seconds: float, observation: Observation) -> Mission:
        """The outlook from the end of the stop in hand, when `step` has taken `seconds` so far."""
        mission = self.outlook()
        limits, left = mission.limits, dataclasses.asdict(mission.remaining)
        start = observation.location or mission.origin
        if self.phase.is_at_depot and (step or start.pose.distance_to(mission.home.pose) < 2):
            start = mission.home
        if observation.charge is not None and step is None:  # It charges while it stands idle.
            read = dataclasses.asdict(Remaining.from_charge(observation.charge, limits))
            left |= {name: amount for name, amount in read.items() if amount is not None}
        busy = metres = 0.0
        if step and step.state is State.DRIVING and (step.waypoint.task_id or self.record.pending):
            goal, leg = location_of(step.waypoint), step.waypoint.leg_length
            metres = max(start.pose.distance_to(goal.pose), leg - seconds * limits.speed)
            start, busy = goal, metres / limits.speed + self._work_at(step)
        elif step and step.state in (State.HANDLING, State.WAITING, State.CHARGING):
            start = location_of(step.waypoint) if step.state is State.HANDLING else start
            busy = max(0.0, step.seconds - seconds) * (step.state is not State.CHARGING)
            busy = max(busy, self._charging_seconds(step, seconds, mission))
        spent = {"range": metres, "duration": busy, "energy": metres * limits.energy_per_metre}
        left = {name: max(0.0, amount - spent.get(name, 0)) for name, amount in left.items()}
        busy += _overrun(step, seconds + metres / limits.speed, limits.speed) if step else 0.0
        return dataclasses.replace(mission, start=start, remaining=Remaining(**left), busy_for=busy)

    def _work_at(self, step: Step) -> float:
        if (task := self.record.pending.get(step.waypoint.task_id)) is None:
            return 0.0
        share = Stop(step.waypoint.action, task.goal, task).share_of_work
        return share * service_time(task, self.record.limits)

    def _charging_seconds(self, step: Step, seconds: float, mission: Mission) -> float:
        if step.state is not State.CHARGING:
            return 0.0
        limits = mission.limits
        lack = limits.battery_capacity - (mission.remaining.energy or 0.0)
        most = SECONDS_AN_HOUR * lack / limits.charge_power if math.isfinite(lack) else math.inf
        return max(0.0, min(step.seconds, limits.depot_time + most) - seconds)

    def _choose(self) -> State | None:
        seen = Observation(charge=self._gauge.charge)
        is_idle = not (self.record.pending or self._has_topped_up or self.phase is Phase.RETREATING)
        if self._charger and not is_idle and not self.phase.due:
            self._charger = self._route = None
        if is_idle and not (self._charger or self.phase.due) and self.wants_top_up(seen):
            here = (self.record.location or self.record.home).pose
            places = (charger.location for charger in self.record.limits.chargers)
            self._charger, self._route = min(places, key=lambda c: here.distance_to(c.pose)), None
        if self._charger is None or self.phase.due:
            return super()._choose()
        return State.PLANNING if self._route is None else self._follow_route()

    def _begin_leg(self, route: Route) -> Step:
        self._sets_out_idle = not self.record.pending and self.phase is not Phase.RETREATING
        return super()._begin_leg(route)

    def _mission(self, *, with_margin: bool = False, after_standing: float = 0.0) -> Mission:
        """To plan the way to a charger, take that for home."""
        mission = super()._mission(with_margin=with_margin, after_standing=after_standing)
        if self._charger is None:
            return mission
        limits = dataclasses.replace(mission.limits, energy_reserve=0.0)  # This is what it is for.
        return dataclasses.replace(mission, home=self._charger, limits=limits)

    def _planned(self, step: Step, outcome: Outcome) -> None:
        if self._charger is None:
            super()._planned(step, outcome)
        elif outcome.tour is None:
            self._route, self._has_topped_up = None, True  # It can only go home.
        else:
            *before, last = outcome.tour.waypoints or (depot_waypoint(self._charger),) * 2
            # With no amount to reach, the charge is a whole one.
            last = dataclasses.replace(last, action=Action.CHARGE, remaining_energy=math.inf)
            tour = dataclasses.replace(outcome.tour, waypoints=(*before, last))
            super()._planned(dataclasses.replace(step, mission=None), Outcome(tour=tour))

    def _dock_step_ended(self, step: Step, outcome: Outcome) -> None:
        super()._dock_step_ended(step, outcome)
        if step.state is State.CHARGING and location_of(step.waypoint).pose[:2] == (
            self._charger and self._charger.pose[:2]
        ):
            self._has_topped_up = True


def _overrun(step: Step, seconds: float, speed: float) -> float:
    """A step that has overrun may do so by as much again. Else a stuck robot seems nearly free."""
    if step.state is State.DRIVING:
        return max(0.0, seconds - step.waypoint.leg_length / speed - step.waypoint.delay)
    return max(0.0, seconds - step.seconds) if step.state is State.HANDLING else 0.0
