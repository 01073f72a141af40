"""A robot that does exactly what its limits say, and keeps count."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from tpg_ros.errors import TpgError
from tpg_ros.execution import Observation, Outcome, Result, State, Step
from tpg_ros.execution.charging import power_at
from tpg_ros.execution.route import location_of
from tpg_ros.mission import Location, Mission
from tpg_ros.mission.limits import SECONDS_AN_HOUR
from tpg_ros.planning import Action, Tour
from tpg_ros.planning.stop import Stop


class Body:
    """`begin` a step, let time `pass_until` it is due or must end, and then `end` it."""

    def __init__(self, base: Mission, plan: Callable[[Mission], Tour], now: float) -> None:
        self.step: Step | None = None
        self.due = math.inf
        self.metres = self.charged = 0.0
        self.seconds: dict[str, float] = defaultdict(float)  # By what it was doing.
        self.has_errand = False  # Its time counts as busy.
        self._limits, self._plan, self._now = base.limits, plan, now
        self._place, self._items = base.origin, 0
        self._energy = min(base.limits.battery_capacity, base.remaining.energy or math.inf)
        is_plugged_in = base.starts_at_home and base.limits.home_charges
        self._power = base.limits.charge_power if is_plugged_in else 0.0
        self._driven = self._speed = 0.0  # Of the leg under way.

    def observe(self) -> Observation:
        capacity = self._limits.battery_capacity
        charge = max(0.0, self._energy) / capacity if math.isfinite(capacity) else None
        return Observation(self._now, self.metres, self._location(), charge)

    def begin(self, step: Step) -> None:
        limits, seconds = self._limits, 0.0
        if step.state is State.DRIVING:
            seconds = step.waypoint.leg_length / limits.speed + step.waypoint.delay
            self._power = self._driven = 0.0
            self._speed = step.waypoint.leg_length / (seconds or 1.0)
        elif step.state is State.DOCKING:
            charges = step.waypoint.action is Action.CHARGE or limits.home_charges
            self._power = power_at(step.waypoint, limits) if charges else 0.0
            seconds = 0.0 if step.docked else limits.depot_time
        elif step.state is State.CHARGING and math.isfinite(limits.battery_capacity):
            lack = (step.level or 1.0) * limits.battery_capacity - self._energy
            seconds = SECONDS_AN_HOUR * max(0.0, lack) / (self._power or math.inf)
        elif step.state in (State.HANDLING, State.WAITING):
            seconds = step.seconds
        self.step, self.due = step, self._now + seconds

    def pass_until(self, now: float) -> None:
        limits, seconds, self._now = self._limits, now - self._now, now
        state = self.step.state if self.step else None
        self.seconds["busy" if self.has_errand else "free"] += seconds
        if state is State.DRIVING:
            metres = seconds * self._speed
            self.metres, self._driven = self.metres + metres, self._driven + metres
            rate = limits.energy_per_metre + self._items * limits.carry_energy_per_metre
            self._energy -= metres * rate
        if not self._power:
            self._energy -= seconds * limits.energy_per_second
        elif math.isfinite(limits.battery_capacity):
            lack = limits.battery_capacity - self._energy
            needed = SECONDS_AN_HOUR * lack / self._power
            added = lack if needed <= seconds else self._power * seconds / SECONDS_AN_HOUR
            self._energy, self.charged = self._energy + added, self.charged + added
            self.seconds["charging"] += min(needed, seconds)

    def end(self) -> Outcome:
        step, is_done = self.step, self._now >= self.due
        assert step is not None
        self._place, self.step, self.due = self._location(), None, math.inf
        if not is_done:
            return Outcome(Result.INTERRUPTED)
        if step.state is State.DRIVING:
            self._place = location_of(step.waypoint)
        elif step.state is State.HANDLING:
            self._handle(step)
        elif step.mission:
            try:
                return Outcome(tour=self._plan(step.mission))
            except TpgError as error:
                return Outcome(Result.FAILED, str(error), error=error)
        return Outcome()

    def _handle(self, step: Step) -> None:
        (task,), action = step.tasks, step.waypoint.action
        self._items += (action is Action.PICK_UP) - task.in_gripper
        self._energy -= Stop(action, task.goal, task).share_of_work * self._limits.energy_per_task

    def _location(self) -> Location:
        if not (self.step and self.step.state is State.DRIVING and self._driven):
            return self._place
        stop = self.step.waypoint
        path = np.vstack([self._place.pose[:2], stop.path[1:-1], (stop.x, stop.y)])
        along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
        share = self._driven / stop.leg_length
        x, y = (float(np.interp(share * along[-1], along, axis)) for axis in path.T)
        return Location(x, y)
