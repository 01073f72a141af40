"""The steps on a dock, at home or at a charger: getting on it, charging, and getting off."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable

from tpg_ros.execution import charging
from tpg_ros.execution.gauge import Gauge
from tpg_ros.execution.phase import Phase
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.execution.route import depot_waypoint
from tpg_ros.execution.steps import State, Step
from tpg_ros.planning import Action, Waypoint


class DockVisit:
    """On a charger the record says only `may_be_docked`, since `docked` means at home."""

    def __init__(self, record: RunRecord, gauge: Gauge, policy: Policy) -> None:
        self._record = record
        self._gauge = gauge
        self._policy = policy
        self._stop = depot_waypoint(record.home)  # As planned, which says how far to charge.

    def begin(self, state: State, phase: Phase, planned: Waypoint) -> tuple[Step, Phase]:
        """`planned` is the route's next waypoint."""
        record, limits, home = self._record, self._record.limits, depot_waypoint(self._record.home)
        docked = record.docked or (state is State.UNDOCKING and record.may_be_docked)
        if state is State.DOCKING and phase is Phase.BEFORE_CHARGER:
            self._stop, record.docked, record.may_be_docked = planned, False, True
            charger = charging.charger_at(planned, limits)
            return Step(state, planned, dock_id=charger.dock_id if charger else ""), phase
        if state is State.DOCKING:
            self._stop = planned if planned.action is Action.DEPOT else home
            phase, record.may_be_docked = Phase.BEFORE_DOCK, not docked
        elif state is State.UNDOCKING:
            record.docked, record.may_be_docked = False, docked
        stop = self._stop if self._stop.action is Action.CHARGE else home
        step = Step(state, stop, seconds=limits.depot_time, docked=docked)
        if state is State.CHARGING:
            level = charging.level_for(self._stop, limits, self._policy, self._gauge.energy_in_hand)
            step = dataclasses.replace(
                step, level=level, seconds=charging.seconds_for(self._stop, record, level)
            )
        return step, phase

    def ended(
        self, step: Step, phase: Phase, is_last_visit: bool, needs_more: Callable[[], bool]
    ) -> Phase:
        """Take a step that has succeeded, and return the next phase."""
        record, gauge = self._record, self._gauge
        if step.state is State.UNDOCKING:
            record.docked = record.may_be_docked = gauge.is_plugged_in = False
            return Phase.UNDOCKED if phase is Phase.LOADED else Phase.LOCATING
        if phase is Phase.BEFORE_CHARGER:
            gauge.is_plugged_in = True
            return Phase.ON_CHARGER
        if phase is Phase.ON_CHARGER:
            gauge.recharge(step.level)
            return Phase.AWAY
        record.docked, record.may_be_docked = True, False
        gauge.is_plugged_in = record.limits.home_charges
        if step.state is State.DOCKING and self._needs_charge(is_last_visit, needs_more):
            return Phase.NEEDS_CHARGE
        if step.state is State.CHARGING and step.level:
            gauge.refill_all_but_battery()
            gauge.recharge(step.level)
        elif step.state is State.CHARGING:
            gauge.refill()
        return Phase.FINISHING if is_last_visit else Phase.REFILLED

    def _needs_charge(self, is_last_visit: bool, needs_more: Callable[[], bool]) -> bool:
        """If the answer is no, everything but the battery has been refilled."""
        gauge, limits = self._gauge, self._record.limits
        # The next run reads the battery. Without one, it must be able to count on a full charge.
        may_end_at_once = is_last_visit and gauge.has_battery
        is_planned = self._stop.charged > 0 and math.isfinite(limits.charge_power)
        is_due = self._policy.always_charge or is_planned or not gauge.has_reading
        if limits.home_charges and is_due and not may_end_at_once:
            return True
        gauge.refill_all_but_battery()
        return limits.home_charges and needs_more()
