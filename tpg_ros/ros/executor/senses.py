"""What the executor knows of the robot: its pose, its odometry and its charge."""

from __future__ import annotations

import contextlib
import math

from rclpy.node import Node

from tpg_ros.errors import RobotStateError
from tpg_ros.execution import Observation
from tpg_ros.mission import Limits, Location, Remaining
from tpg_ros.ros.clients.odometer import Odometer
from tpg_ros.ros.clients.robot_state import RobotState
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.executor.calls import Interrupted, raise_if_cancelled, wait_until
from tpg_ros.ros.parameters import Parameters


class Senses:
    def __init__(self, node: Node, parameters: Parameters) -> None:
        self.state = RobotState(node, parameters)
        self.uses_battery = False
        self._node = node
        self._clock = running_clock(node)
        self._parameters = parameters
        self._odometer = Odometer(
            node, parameters.odom_topic, self.state.reported_pose.note_odometry
        )

    def prepare_battery(self, is_required: bool, limits: Limits, interrupted: Interrupted) -> None:
        parameters, battery = self._parameters, self.state.battery
        is_limiting = self.has_range(limits)
        is_offered = parameters.use_battery and battery.is_offered
        self.uses_battery = is_required or (is_limiting and is_offered)
        if self.uses_battery:
            wait_until(
                lambda: battery.is_fresh or interrupted(), parameters.battery_timeout, self._clock
            )
            raise_if_cancelled(interrupted)
            Remaining.from_charge(battery.charge(), limits)  # Raises if it is unusable.
        elif math.isfinite(limits.battery_capacity) and not limits.depot_time:
            raise RobotStateError(
                f"nothing is read from {parameters.battery_topic} and depot_time is 0, so the "
                "robot would leave the depot uncharged; fix either"
            )
        elif is_limiting and not limits.depot_time:
            self._node.get_logger().warning(
                "no battery is read and depot_time is 0, so depot visits will not wait for a charge"
            )

    @staticmethod
    def has_range(limits: Limits) -> bool:
        return math.isfinite(min(limits.battery_capacity, limits.max_tour_length))

    def observe(self) -> Observation:
        """A pose or charge that is missing is left out; the machine then reckons it."""
        location, pose_fault = None, ""
        try:
            location = self.state.location()
        except RobotStateError as error:
            pose_fault = str(error) if self.state.has_had_pose else ""
        return Observation(
            clock=self._clock(),
            odometer=self._odometer.metres,
            location=location,
            pose_fault=pose_fault,
            charge_number=self.state.battery.reading_number,
            charge=self.charge(),
        )

    def location(self) -> Location | None:
        with contextlib.suppress(RobotStateError):
            return self.state.location()
        return None

    def charge(self) -> float | None:
        return self.reading() if self.uses_battery else None

    def reading(self) -> float | None:
        """The battery's, also where no limit rests on it."""
        with contextlib.suppress(RobotStateError):
            return self.state.charge()
        return None
