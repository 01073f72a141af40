"""How much of the battery the robot can use."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState

from tpg_ros.errors import InputError, RobotStateError
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.parameters import Parameters

_ON_CHARGER = (BatteryState.POWER_SUPPLY_STATUS_CHARGING, BatteryState.POWER_SUPPLY_STATUS_FULL)
_OVERCHARGE = 1.2  # Gauges read a little over full; far more means another scale.
_DISAGREEMENT = 0.25  # Of a full battery, by which the percentage may exceed charge / capacity.
_OR_DO_WITHOUT = "or set use_battery to false to do without it"


class _Reading(NamedTuple):
    message: BatteryState
    number: int
    steady_time: float
    node_time: float


class Battery:
    """Listens on the executor's thread. Any thread may ask.

    A reading's age counts from its arrival, since a base's clock is often not the computer's.
    """

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._node = node
        self._clock = running_clock(node)
        self._parameters = parameters
        self._topic = node.resolve_topic_name(parameters.battery_topic)
        self._reading: _Reading | None = None
        node.create_subscription(
            BatteryState, parameters.battery_topic, self._on_message, qos_profile_sensor_data
        )

    @property
    def is_offered(self) -> bool:
        """Whether anything publishes the battery, even if no reading has arrived yet."""
        return self._reading is not None or bool(self._node.count_publishers(self._topic))

    @property
    def reading_number(self) -> int:
        return self._reading.number if self._reading else 0

    @property
    def is_fresh(self) -> bool:
        reading = self._reading
        return reading is not None and self._age(reading) <= self._parameters.battery_timeout

    @property
    def is_on_charger(self) -> bool:
        reading = self._reading
        return bool(
            reading and self.is_fresh and reading.message.power_supply_status in _ON_CHARGER
        )

    def charge(self) -> float:
        """From 0, where the robot stops, to 1."""
        try:
            if (reading := self._reading) is None:
                raise InputError(
                    f"is missing: none has arrived; check its driver, {_OR_DO_WITHOUT}"
                )
            if (age := self._age(reading)) > self._parameters.battery_timeout:
                raise InputError(
                    f"is stale: {age:.1f} s old, over battery_timeout; check its driver, and that "
                    "its stamps advance"
                )
            has_range = self._parameters.battery_full_voltage > 0
            share = self._by_voltage if has_range else self._by_percentage
            return min(1.0, max(0.0, share(reading.message)))
        except InputError as error:
            raise RobotStateError(f"the battery reading on {self._topic} {error}") from None

    def _by_voltage(self, message: BatteryState) -> float:
        empty, full = self._parameters.battery_empty_voltage, self._parameters.battery_full_voltage
        if not 0 < empty < full:
            raise InputError("needs a battery_empty_voltage between 0 and battery_full_voltage")
        if not 0 < message.voltage <= _OVERCHARGE * full:
            raise InputError(
                f"has a voltage of {message.voltage:g}, but battery_full_voltage is {full:g}"
            )
        return float((message.voltage - empty) / (full - empty))

    def _by_percentage(self, message: BatteryState) -> float:
        full, empty = self._parameters.battery_full, self._parameters.battery_empty
        empty = empty if empty < 1 else empty / full
        if empty >= 1:
            raise InputError(f"needs a battery_empty below battery_full, which is {full:g}")
        fraction = message.percentage / full
        counted = message.charge / message.capacity if message.capacity > 0 else math.nan
        if math.isnan(fraction):
            fraction = counted
        if math.isnan(fraction):
            raise InputError(
                "has NaN for its percentage; set battery_empty_voltage and battery_full_voltage "
                f"to go by its voltage, {_OR_DO_WITHOUT}"
            )
        if not 0 <= fraction <= _OVERCHARGE:
            raise InputError(
                f"has a percentage of {message.percentage:g}, outside 0 to {full:g}; if full is "
                "100, set battery_full to that"
            )
        if 0 < counted < fraction - _DISAGREEMENT:  # A charge of 0 is a field that was left out.
            raise InputError(
                f"disagrees with itself: its percentage means {fraction:.0%}, but its charge is "
                f"{counted:.0%} of its capacity; if full is 100, set battery_full to that"
            )
        return float((fraction - empty) / (1 - empty))

    def _age(self, reading: _Reading) -> float:
        """In sim time, where that runs, so that a slow or paused simulator is no fault."""
        if self._clock.is_simulated and reading.node_time > 0:
            return self._clock() - reading.node_time
        return time.monotonic() - reading.steady_time

    def _on_message(self, message: BatteryState) -> None:
        last, stamp = self._reading, message.header.stamp
        if last and (stamp.sec or stamp.nanosec) and stamp == last.message.header.stamp:
            self._reading = last._replace(message=message)  # A driver that repeats itself.
        else:
            number = self.reading_number + 1
            self._reading = _Reading(message, number, time.monotonic(), self._clock())
