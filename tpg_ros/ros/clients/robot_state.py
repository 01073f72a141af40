"""Where the robot is, and how much charge it has."""

from __future__ import annotations

from rclpy.node import Node

from tpg_ros.errors import InputError, RobotStateError
from tpg_ros.mission import Location, Pose
from tpg_ros.ros.clients.battery import Battery
from tpg_ros.ros.clients.reported_pose import LATCHED, ReportedPose
from tpg_ros.ros.clients.transforms import Transforms
from tpg_ros.ros.parameters import Parameter, Parameters, seconds, topic

__all__ = ["LATCHED", "ROBOT_STATE_PARAMETERS", "RobotState"]

ROBOT_STATE_PARAMETERS = (
    topic("map_frame", "map", "the frame of places and tours"),
    topic("robot_frame", "base_link", "the robot's frame in TF"),
    topic("pose_topic", "amcl_pose", "the robot's pose, where TF does not have it"),
    topic("battery_topic", "battery_state", "the robot's BatteryState"),
    seconds("pose_timeout", 5.0, "the age at which the pose from TF is stale"),
    seconds("battery_timeout", 30.0, "the age at which a battery reading is stale"),
    Parameter("battery_full", 1.0, "BatteryState.percentage when full", low=0.01, high=100),
    Parameter("battery_empty", 0.0, "the same when the robot stops; below 1, a share", high=100),
    Parameter("battery_empty_voltage", 0.0, "the voltage at which the robot stops", high=1000),
    Parameter("battery_full_voltage", 0.0, "above 0, the charge goes by the voltage", high=1000),
)


class RobotState:
    """Listens on the executor's thread. Any thread may ask."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self.battery = Battery(node, parameters)
        self.reported_pose = ReportedPose(node, parameters)
        self._transforms = Transforms(node, parameters)

    def to_map_frame(self, pose: Pose, frame: str) -> Pose:
        return self._transforms.to_map_frame(pose, frame)

    def location(self) -> Location:
        """Once TF has known the robot, no pose topic stands in for it: that would be older."""
        try:
            pose = self._transforms.robot() or self.to_map_frame(*self.reported_pose.latest())
        except InputError as error:
            raise RobotStateError(f"the robot's pose is unknown: {error}") from None
        return Location(*pose)

    @property
    def has_had_pose(self) -> bool:
        return self._transforms.has_had_robot or self.reported_pose.has_had_one

    @property
    def has_battery(self) -> bool:
        return self.battery.is_offered

    @property
    def is_on_charger(self) -> bool:
        return self.battery.is_on_charger

    def charge(self) -> float:
        """The battery's usable charge, from 0 to 1."""
        return self.battery.charge()
