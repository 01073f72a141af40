"""How far to charge at a stop, and how long that takes where no battery can be read."""

from __future__ import annotations

import math

from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.mission import Charger, Limits
from tpg_ros.mission.limits import SECONDS_AN_HOUR
from tpg_ros.planning import Action, Waypoint

_EXTRA_SHARE = 0.02  # Of the battery, for what is used before the robot is off the dock.


def charger_at(stop: Waypoint, limits: Limits) -> Charger | None:
    there = (c for c in limits.chargers if (c.location.x, c.location.y) == (stop.x, stop.y))
    return next(there, None) if stop.action is Action.CHARGE else None


def power_at(stop: Waypoint, limits: Limits) -> float:
    charger = charger_at(stop, limits)
    return (charger and charger.power) or limits.charge_power


def level_for(stop: Waypoint, limits: Limits, policy: Policy, in_hand: float) -> float | None:
    """The share of the battery that the plan counts on, or None for a whole charge.

    `in_hand` is the Wh that the executor keeps out of its plans.
    """
    is_planned = math.isfinite(power_at(stop, limits)) and math.isfinite(stop.remaining_energy)
    if not is_planned or policy.always_charge:
        return None
    level = (stop.remaining_energy + stop.charged + in_hand) / limits.battery_capacity
    return level + _EXTRA_SHARE if level + _EXTRA_SHARE < policy.charged_fraction else None


def seconds_for(stop: Waypoint, record: RunRecord, level: float | None) -> float:
    limits, power = record.limits, power_at(stop, record.limits)
    if math.isinf(power) or record.left.energy is None:
        return limits.depot_time
    lack = (level or 1.0) * limits.battery_capacity - record.left.energy
    return limits.depot_time + SECONDS_AN_HOUR * max(0.0, lack) / power
