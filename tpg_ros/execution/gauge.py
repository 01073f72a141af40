"""Follow what is really left of each limit, and keep a margin on it."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

from tpg_ros.execution.allowances import (
    TURNING_BACK,
    at_drain,
    enough_for_nearest_dock,
    less_turning_back,
)
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.execution.steps import Observation
from tpg_ros.mission import Limits, Location, Mission, Remaining, Task, TaskType
from tpg_ros.planning.budget import budgets

_SHORTEST_BELIEVED = 0.7  # Leaves room for a pose that lags, or a goal reached within tolerance.
_OVER_LEARNT = 1.1
_LONGEST_DETOUR = 20.0
_STRIDE = 0.25  # Metres. A leg is counted in pieces this long, so that jitter does not add up.


class Gauge:
    """Keeps `record.left` current: from the battery if there is a reading, else by reckoning."""

    def __init__(self, record: RunRecord, policy: Policy) -> None:
        self._record = record
        self._policy = policy
        self._last: Observation | None = None
        self._counted = Observation(location=record.location)  # Metres are spent up to here.
        self._followed = 0.0  # Metres of the leg under way that have been counted.
        self._range_in_battery = math.inf  # Where the charge stands for range, not for energy.
        self._is_reckoned = record.left_is_saved  # It rests on the worst case, not on a reading.
        self._is_timed = True  # The time between a refill and the next leg is in no subtour.
        self._hope: float | None = None  # None while a retreat may still keep the margin.
        self.has_battery = False
        self.is_plugged_in = record.docked and record.limits.home_charges

    @property
    def _factor(self) -> float:
        """A shift raises its margin if the robot proves to use more. It never lowers it."""
        record, factor = self._record, 1 + self._policy.drain_margin
        if record.learnt.drain <= factor + 1e-6 or not record.is_shift:
            return factor
        return record.learnt.drain * _OVER_LEARNT

    @property
    def energy_in_hand(self) -> float:
        return TURNING_BACK * self._worst_rate() * self._factor

    @property
    def charge(self) -> float | None:
        return self._last.charge if self._last else None

    @property
    def has_reading(self) -> bool:
        return self.charge is not None

    def read(self, observation: Observation) -> None:
        """Take an observation between two steps."""
        record = self._record
        if self._followed and observation.location:
            self._count(observation, self._moved(observation))
        else:
            believed = dataclasses.replace(
                observation, location=observation.location or record.location
            )
            # Since a saved record was written, anyone may have driven the robot anywhere.
            at_least = self._moved(believed) if record.left_is_saved else 0.0
            self._count(believed, max(self._planned_metres(observation), at_least))
        self._take_time_and_charge(observation)
        self._followed = record.leg_under_way = 0.0
        if observation.location:
            record.leg_goal = None

    def follow(self, observation: Observation) -> float:
        """Take an observation during a leg, and return the metres driven on it so far."""
        moved = self._moved(observation)
        uncounted = max(moved, self._measured(observation) or 0.0)
        if uncounted >= _STRIDE:
            spent = self._count(observation, moved)
            self._record.leg_under_way = max(0.0, self._record.leg_under_way - spent / self._factor)
            self._followed, uncounted = self._followed + uncounted, 0.0
        self._take_time_and_charge(observation)
        return self._followed + uncounted

    def note_work(self, task: Task, share: float) -> None:
        self._spend(
            energy=share * self._record.limits.energy_per_task * self._factor,
            load=task.load if task.type is TaskType.DISTRIBUTE else 0.0,
        )

    def refill(self) -> None:
        self._record.left, self._is_timed = Remaining(), False
        self._range_in_battery, self._last = math.inf, None

    def refill_all_but_battery(self) -> None:
        record = self._record
        left = self._in_battery()
        if not record.limits.home_charges and math.isinf(record.limits.battery_capacity):
            left = dataclasses.replace(left, range=record.left.range)
        record.left, self._is_timed = left, False

    def recharge(self, level: float | None) -> None:
        """Renew only the battery, up to `level` or else in full."""
        record, capacity = self._record, self._record.limits.battery_capacity
        if math.isinf(capacity):
            record.left = dataclasses.replace(record.left, range=None, energy=None)
        else:
            energy = max(level * capacity, self._amounts()["energy"]) if level else None
            record.left = dataclasses.replace(record.left, energy=energy)
        self._range_in_battery = math.inf
        self._last = self._last and dataclasses.replace(self._last, charge=None, charge_number=0)

    def set_out(self) -> None:
        self._is_timed, self.is_plugged_in, self._hope = True, False, None
        if self._counted.location is None:  # Or the first leg could not expose dead odometry.
            self._counted = dataclasses.replace(self._counted, location=self._record.home)

    def restart_depot_clock(self) -> None:
        self._record.left = dataclasses.replace(self._record.left, duration=None)

    def cautious_mission(self, tasks: Sequence[Task], start: Location) -> Mission:
        """A mission that still fits, with a little to spare, at the margin's full drain."""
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
            idle_power=limits.idle_power * factor,
            carry_slots=max(1, record.usable_slots, len(record.all_held)),
        )
        left = self._amounts()
        left |= {name: left[name] / factor for name in ("range", "duration")}
        limits, left = less_turning_back(limits, left)
        returns = record.return_home or bool(limits.chargers)  # The way home may have stops.
        return self._mission(tasks, start, limits, Remaining(**left), returns)

    def bare_way_home(self, start: Location) -> Mission:
        """The last resort: home with no reserve and no regard for the time.

        With chargers it keeps the margin if it can, or it would pass one by for a shorter way.
        """
        record, has_chargers = self._record, bool(self._record.limits.chargers)
        # The robot may well get there, and staying would strand it for sure.
        if self._is_reckoned and not has_chargers:
            return self._mission((), start, Limits(), Remaining(), True)
        charges_range = has_chargers and math.isinf(record.limits.battery_capacity)
        limits = dataclasses.replace(
            record.limits,
            max_tour_length=record.limits.max_tour_length if charges_range else math.inf,
            max_tour_duration=math.inf,
            energy_reserve=0.0,
            latest_return=None,
        )
        if not record.gripper_is_free:
            limits = dataclasses.replace(limits, energy_per_metre=self._worst_rate())
        left = self._in_battery() if self.has_battery else record.left
        if self._is_reckoned:
            left = enough_for_nearest_dock(record, start, limits, self._hope or 0.0)
        if has_chargers and self._hope is None:
            left = dataclasses.replace(left, range=record.left.range)  # The detour must fit too.
            limits, left = at_drain(limits, left, self._factor)
        return self._mission((), start, limits, dataclasses.replace(left, duration=None), True)

    def hope_for_more(self) -> bool:
        """Give up the margin. Then, if only reckoning puts all docks out of reach, assume more."""
        self._hope = 0.0 if self._hope is None else 1.5 * self._hope or 1.1
        may_hope = self._is_reckoned or not self._hope
        return may_hope and bool(self._record.limits.chargers) and self._hope <= _LONGEST_DETOUR

    def _mission(
        self,
        tasks: Sequence[Task],
        start: Location,
        limits: Limits,
        left: Remaining,
        return_home: bool,
    ) -> Mission:
        # Every amount is stated, or the planner would take it from its site file.
        left = Remaining(**dict.fromkeys(self._amounts(), math.inf)).updated(left)
        home = self._record.home
        return Mission(
            home, tasks, limits=limits, start=start, remaining=left, return_home=return_home
        )

    def _count(self, observation: Observation, unmeasured: float) -> float:
        """Spend the metres since the last count. Without odometry they are `unmeasured`."""
        driven, drain = unmeasured * self._factor, unmeasured
        measured = self._measured(observation)
        # Odometry that shows much less than the robot has moved has dropped out.
        if measured is not None and measured >= _SHORTEST_BELIEVED * self._moved(observation):
            driven = drain = measured
        self._spend(range=driven, energy=drain * self._worst_rate() * self._factor)
        self._range_in_battery = max(0.0, self._range_in_battery - driven)
        self._is_reckoned |= driven > 0
        self._record.location = observation.location or self._record.location
        self._counted = dataclasses.replace(observation, location=self._record.location)
        return driven

    def _measured(self, observation: Observation) -> float | None:
        now, before = observation.odometer, self._counted.odometer
        return None if now is None or before is None else now - before

    def _moved(self, observation: Observation) -> float:
        now, before = observation.location, self._counted.location
        return now.pose.distance_to(before.pose) if now and before else 0.0

    def _take_time_and_charge(self, observation: Observation) -> None:
        record, last, self._last = self._record, self._last, observation
        if last and not self.is_plugged_in and record.limits.idle_power:
            seconds = max(0.0, observation.clock - last.clock)
            self._spend(energy=seconds * record.limits.energy_per_second * self._factor)
        if not self._is_timed:
            self.restart_depot_clock()
        elif last:
            self._spend(duration=max(0.0, observation.clock - last.clock))
        # A battery may report only now and then. Its last reading must not undo the drain since.
        number = observation.charge_number
        if observation.charge is None or (last and number and number == last.charge_number):
            return
        self.has_battery, self._is_reckoned = True, False
        gauged = Remaining.from_charge(observation.charge, record.limits)
        self._range_in_battery = math.inf if gauged.range is None else gauged.range
        record.left = record.left.least(gauged).updated(Remaining(energy=gauged.energy))

    def _in_battery(self) -> Remaining:
        metres = self._range_in_battery if math.isfinite(self._range_in_battery) else None
        return Remaining(range=metres, energy=self._record.left.energy)

    def _worst_rate(self) -> float:
        """Any leg may have to be driven with an item, since a drop-off can fail."""
        record = self._record
        carries = any(task.type is TaskType.BRING for task in record.pending.values())
        extra = record.limits.carry_energy_per_metre if carries or record.gripper_blocked_by else 0
        return record.limits.energy_per_metre + extra * record.limits.carry_slots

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
