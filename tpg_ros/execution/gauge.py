"""Follow what is really left of each limit, and keep a margin on it."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.execution.steps import Observation
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType
from tpg_ros.planning.budget import budgets

_SHORTEST_BELIEVED = 0.7  # Leaves room for a pose that lags, or a goal reached within tolerance.


class Gauge:
    """Keeps `record.left` current: from the battery if there is a reading, else by reckoning."""

    def __init__(self, record: RunRecord, policy: Policy) -> None:
        self._record = record
        self._policy = policy
        self._factor = 1 + policy.drain_margin
        self._last: Observation | None = None
        self._is_reckoned = False  # What is left rests on the worst case, not on a reading.
        self._is_timed = True  # The time between a refill and the next leg is in no subtour.
        self.has_battery = False

    def read(self, observation: Observation) -> None:
        record, last = self._record, self._last
        here = observation.location or record.location
        planned = self._planned_metres(observation)
        driven, drain = planned * self._factor, planned
        if last and last.odometer is not None and observation.odometer is not None:
            measured = observation.odometer - last.odometer
            moved = here.pose.distance_to(last.location.pose) if here and last.location else 0.0
            # Odometry that shows much less than the robot has moved has dropped out.
            if measured >= _SHORTEST_BELIEVED * moved:
                driven = drain = measured
        self._spend(
            range=driven,
            duration=max(0.0, observation.clock - last.clock) if last else 0.0,
            energy=drain * self._worst_rate() * self._factor,
        )
        if not self._is_timed:
            self.restart_depot_clock()
        self._last = dataclasses.replace(observation, location=here)
        record.location, record.leg_under_way = here, 0.0
        if observation.location:
            record.leg_goal = None
        self._is_reckoned |= driven > 0
        if observation.charge is not None:
            self.has_battery, self._is_reckoned = True, False
            gauged = Remaining.from_charge(observation.charge, record.limits)
            record.left = record.left.least(gauged).updated(Remaining(energy=gauged.energy))

    def note_work(self, task: Task, share: float) -> None:
        self._spend(
            energy=share * self._record.limits.energy_per_task * self._factor,
            load=task.load if task.type is TaskType.DISTRIBUTE else 0.0,
        )

    def refill(self) -> None:
        self._record.left, self._is_timed = Remaining(), False

    def set_out(self) -> None:
        self._is_timed = True

    def restart_depot_clock(self) -> None:
        self._record.left = dataclasses.replace(self._record.left, duration=None)

    def cautious_mission(self, tasks: Sequence[Task], start: Location) -> Mission:
        """A mission that still fits if the drain is over the plan by the whole margin."""
        record, limits, factor = self._record, self._record.limits, self._factor
        charged = self._policy.charged_fraction if self.has_battery else 1.0
        measures_energy = math.isfinite(limits.battery_capacity)
        limits = dataclasses.replace(
            limits,
            max_tour_length=limits.max_tour_length * (1 if measures_energy else charged) / factor,
            max_tour_duration=limits.max_tour_duration / factor,
            battery_capacity=limits.battery_capacity * charged,
            energy_per_metre=self._worst_rate() * factor,
            carry_energy_per_metre=0.0,
            energy_per_task=limits.energy_per_task * factor,
        )
        left = self._amounts()
        left |= {name: left[name] / factor for name in ("range", "duration")}
        return self._mission(tasks, start, limits, left, record.return_home)

    def bare_way_home(self, start: Location) -> Mission:
        """The last resort: home with no margin, no reserve and no regard for the time."""
        if self._is_reckoned:  # The robot may well get there, and staying would strand it for sure.
            return self._mission(
                (), start, Limits(), dict.fromkeys(self._amounts(), math.inf), True
            )
        limits = dataclasses.replace(
            self._record.limits, max_tour_duration=math.inf, energy_reserve=0.0
        )
        if not self._record.gripper_is_free:
            limits = dataclasses.replace(limits, energy_per_metre=self._worst_rate())
        return self._mission((), start, limits, self._amounts() | {"duration": math.inf}, True)

    def _mission(
        self,
        tasks: Sequence[Task],
        start: Location,
        limits: Limits,
        left: dict[str, float],
        return_home: bool,
    ) -> Mission:
        remaining = Remaining(**left)
        home = self._record.home
        return Mission(
            home, tasks, limits=limits, start=start, remaining=remaining, return_home=return_home
        )

    def _worst_rate(self) -> float:
        """Any leg may have to be driven with an item, since a drop-off can fail."""
        record = self._record
        carries = any(task.type is TaskType.BRING for task in record.pending.values())
        extra = record.limits.carry_energy_per_metre if carries or record.gripper_blocked_by else 0
        return record.limits.energy_per_metre + extra

    def _planned_metres(self, observation: Observation) -> float:
        """The most of its last leg that the robot can have driven."""
        here, goal = observation.location, self._record.leg_goal
        still_to_go = here.pose.distance_to(goal.pose) if here and goal else 0.0
        return max(0.0, self._record.leg_under_way - still_to_go)

    def _amounts(self) -> dict[str, float]:
        accounts = budgets(self._record.limits, self._record.left)
        names = (field.name for field in dataclasses.fields(Remaining))
        return {name: b.first + b.reserve for name, b in zip(names, accounts, strict=True)}

    def _spend(self, **spent: float) -> None:
        left = {name: max(0.0, was - spent.get(name, 0)) for name, was in self._amounts().items()}
        self._record.left = Remaining(**{n: v for n, v in left.items() if math.isfinite(v)})
