"""Where the robot is, and how much charge it has."""

from __future__ import annotations

import math
import time
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from rclpy.time import Time
from sensor_msgs.msg import BatteryState

from tpg_ros.errors import InputError, RobotStateError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Location, Pose
from tpg_ros.ros.messages.geometry import compose, frame_of, pose_from_ros, yaw_from_ros
from tpg_ros.ros.parameters import Parameter, Parameters, seconds, topic

try:
    import tf2_ros
except ImportError:
    tf2_ros = None

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

ROBOT_STATE_PARAMETERS = (
    topic("map_frame", "map", "the frame of places and tours"),
    topic("robot_frame", "base_link", "the robot's frame in TF"),
    topic("pose_topic", "amcl_pose", "the robot's pose, where TF does not have it"),
    topic("battery_topic", "battery_state", "the robot's BatteryState"),
    seconds("pose_timeout", 5.0, "the age at which the pose from TF is stale"),
    seconds("battery_timeout", 10.0, "the age at which a battery reading is stale"),
    Parameter("battery_full", 1.0, "BatteryState.percentage when full", low=0.01, high=100),
)

_ON_CHARGER = (BatteryState.POWER_SUPPLY_STATUS_CHARGING, BatteryState.POWER_SUPPLY_STATUS_FULL)
_OVERCHARGE = 1.2  # Gauges read a little over full; far more means another scale.


class RobotState:
    """Listens on the executor's thread. Any thread may ask."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._node = node
        self._parameters = parameters
        self._pose: PoseWithCovarianceStamped | None = None
        self._battery: tuple[BatteryState, float] | None = None
        self._battery_topic = node.resolve_topic_name(parameters.battery_topic)
        self._transforms = None
        if tf2_ros is not None:
            self._transforms = tf2_ros.Buffer()
            self._listener = tf2_ros.TransformListener(self._transforms, node)
        # AMCL latches its pose and is silent while the robot stands; other sources do not latch.
        for qos in (LATCHED, qos_profile_sensor_data):
            node.create_subscription(
                PoseWithCovarianceStamped, parameters.pose_topic, self._on_pose, qos
            )
        node.create_subscription(
            BatteryState, parameters.battery_topic, self._on_battery, qos_profile_sensor_data
        )

    def to_map_frame(self, pose: Pose, frame: str) -> Pose:
        map_frame = self._parameters.map_frame
        if frame in ("", map_frame):
            return pose
        transform = self._lookup(frame)
        if transform is None:
            lack = "TF does not join them" if self._transforms else "tf2_ros is not installed"
            raise InputError(f"the frame {quoted(frame)} is not {quoted(map_frame)}, and {lack}")
        return compose(_planar(transform), pose)

    def location(self) -> Location:
        parameters = self._parameters
        try:
            if transform := self._lookup(parameters.robot_frame):
                if (age := self._age(transform)) > parameters.pose_timeout:
                    raise InputError(f"the transform from TF is stale: {age:.1f} s old")
                return Location(*_planar(transform))
            if (message := self._pose) is None:
                raise InputError(f"neither TF nor {parameters.pose_topic} has given one")
            return Location(*self.to_map_frame(pose_from_ros(message.pose.pose), frame_of(message)))
        except InputError as error:
            raise RobotStateError(f"the robot's pose is unknown: {error}") from None

    @property
    def has_battery(self) -> bool:
        """Whether anything publishes the battery, even if no reading has arrived yet."""
        publishers = self._node.count_publishers(self._battery_topic)
        return self._battery is not None or bool(publishers)

    @property
    def is_on_charger(self) -> bool:
        if self._battery is None:
            return False
        reading, received = self._battery
        is_fresh = time.monotonic() - received <= self._parameters.battery_timeout
        return is_fresh and reading.power_supply_status in _ON_CHARGER

    def charge(self) -> float:
        """The battery's charge, from 0 to 1."""
        parameters = self._parameters
        subject = f"the battery reading on {parameters.battery_topic}"
        if self._battery is None:
            raise RobotStateError(f"{subject} is missing: none has arrived")
        reading, received = self._battery
        age = max(time.monotonic() - received, self._age(reading))
        if age > parameters.battery_timeout:
            raise RobotStateError(f"{subject} is stale: {age:.1f} s old, over battery_timeout")
        fraction = reading.percentage / parameters.battery_full
        if math.isnan(fraction) and reading.capacity > 0:
            fraction = reading.charge / reading.capacity
        if math.isnan(fraction):
            raise RobotStateError(f"{subject} has NaN for its percentage")
        if not 0 <= fraction <= _OVERCHARGE:
            raise RobotStateError(
                f"{subject} has a percentage of {reading.percentage:g}, outside 0 to "
                f"{parameters.battery_full:g}; if full is 100, set battery_full to that"
            )
        return float(min(1.0, fraction))

    def _age(self, message: Any) -> float:
        """Seconds since a message's stamp; 0 if it has none."""
        stamp = Time.from_msg(message.header.stamp).nanoseconds
        return float(self._node.get_clock().now().nanoseconds - stamp) / 1e9 if stamp else 0.0

    def _lookup(self, frame: str) -> Any:
        if self._transforms is None:
            return None
        try:
            return self._transforms.lookup_transform(self._parameters.map_frame, frame, Time())
        except tf2_ros.TransformException:
            return None

    def _on_pose(self, message: PoseWithCovarianceStamped) -> None:
        self._pose = message

    def _on_battery(self, message: BatteryState) -> None:
        self._battery = (message, time.monotonic())


def _planar(stamped: Any) -> Pose:
    shift = stamped.transform.translation
    return Pose(shift.x, shift.y, yaw_from_ros(stamped.transform.rotation))
