"""The robot's pose from a topic, for where TF does not have it."""

from __future__ import annotations

import dataclasses
import time
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data

from tpg_ros.errors import InputError
from tpg_ros.mission import Pose
from tpg_ros.ros.messages.geometry import compose, frame_of, pose_from_ros, relative
from tpg_ros.ros.parameters import Parameters

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

_SAME_MOMENT = 0.1  # Seconds within which odometry counts as having come with a pose.
_FARTHEST_UNSEEN = 1.0  # Metres. By default AMCL reports every 0.25 m.


@dataclass(frozen=True)
class _Report:
    pose: Any
    frame: str
    arrival: float
    odometry: Pose | None
    is_from_topic: bool


class ReportedPose:
    """AMCL is silent while the robot stands, so age alone does not make its pose stale."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._node = node
        self._parameters = parameters
        self._topic = node.resolve_topic_name(parameters.pose_topic)
        self._report: _Report | None = None
        self._odometry: Pose | None = None
        # AMCL latches its pose; other sources do not.
        for qos in (LATCHED, qos_profile_sensor_data):
            node.create_subscription(
                PoseWithCovarianceStamped, parameters.pose_topic, self._on_pose, qos
            )

    @property
    def has_had_one(self) -> bool:
        return self._report is not None

    def latest(self) -> tuple[Pose, str]:
        """The last report, moved on by the odometry since, and its frame."""
        report, odometry = self._report, self._odometry
        if report is None:
            raise InputError(f"neither TF nor {self._topic} has given one")
        is_old = time.monotonic() - report.arrival > self._parameters.pose_timeout
        if is_old and report.is_from_topic and not self._node.count_publishers(self._topic):
            raise InputError(f"the one from {self._topic} is stale: its publisher has gone")
        pose = pose_from_ros(report.pose)
        if odometry is None or report.odometry is None:
            return pose, report.frame
        if (moved := odometry.distance_to(report.odometry)) > _FARTHEST_UNSEEN:
            raise InputError(
                f"the one from {self._topic} is stale: the robot has moved {moved:.1f} m since; "
                "check the localiser"
            )
        return compose(pose, relative(report.odometry, odometry)), report.frame

    def note_odometry(self, odometry: Pose) -> None:
        report, self._odometry = self._report, odometry
        if report and (report.odometry is None or time.monotonic() < report.arrival + _SAME_MOMENT):
            self._report = dataclasses.replace(report, odometry=odometry)

    def offer(self, stamped: Any) -> None:
        """Take a `PoseStamped` from elsewhere, for as long as the topic gives none."""
        if not (self._report and self._report.is_from_topic):
            self._keep(stamped.pose, frame_of(stamped), is_from_topic=False)

    def _on_pose(self, message: PoseWithCovarianceStamped) -> None:
        self._keep(message.pose.pose, frame_of(message), is_from_topic=True)

    def _keep(self, pose: Any, frame: str, is_from_topic: bool) -> None:
        self._report = _Report(pose, frame, time.monotonic(), self._odometry, is_from_topic)
