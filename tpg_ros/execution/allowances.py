"""What a plan keeps in hand, and what a robot that seems stranded may hope to have."""

from __future__ import annotations

import dataclasses
import math

from tpg_ros.execution.record import RunRecord
from tpg_ros.mission import Limits, Location, Remaining

TURNING_BACK = 0.75  # Metres that a plan keeps in hand, to notice a leg going wrong and to stop.


def less_turning_back(limits: Limits, left: dict[str, float]) -> tuple[Limits, dict[str, float]]:
    metres = min(TURNING_BACK, limits.max_tour_length / 2)
    seconds = min(TURNING_BACK / limits.speed, limits.max_tour_duration / 2)
    usable = limits.battery_capacity - limits.energy_reserve
    standing = limits.energy_per_second / limits.speed
    energy = min(TURNING_BACK * (limits.energy_per_metre + standing), usable / 2)
    limits = dataclasses.replace(
        limits,
        max_tour_length=limits.max_tour_length - metres,
        max_tour_duration=limits.max_tour_duration - seconds,
        battery_capacity=limits.battery_capacity - energy,
    )
    kept = {"range": metres, "duration": seconds, "energy": energy}
    return limits, {name: max(0.0, amount - kept.get(name, 0)) for name, amount in left.items()}


def at_drain(limits: Limits, left: Remaining, factor: float) -> tuple[Limits, Remaining]:
    """For a way with no work, on which each metre uses `factor` times as much."""
    limits = dataclasses.replace(
        limits,
        max_tour_length=limits.max_tour_length / factor,
        energy_per_metre=limits.energy_per_metre * factor,
        idle_power=limits.idle_power * factor,
    )
    return limits, dataclasses.replace(left, range=left.range and left.range / factor)


def enough_for_nearest_dock(
    record: RunRecord, start: Location, limits: Limits, detour: float
) -> Remaining:
    """What is reckoned to be left or, if that is more, enough for `detour` straight lines."""
    docks = [record.home, *(charger.location for charger in limits.chargers)]
    metres = detour * min(start.pose.distance_to(dock.pose) for dock in docks)
    if math.isinf(limits.battery_capacity):
        return Remaining(range=max(metres, record.left.range or 0.0))
    rate = limits.energy_per_metre + limits.energy_per_second / limits.speed
    return Remaining(energy=max(metres * rate, record.left.energy or 0.0))
