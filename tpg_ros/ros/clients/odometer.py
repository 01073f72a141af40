"""The distance driven."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data

from tpg_ros.errors import InputError
from tpg_ros.mission import Pose
from tpg_ros.ros.messages.geometry import pose_from_ros

_SHORTEST_STEP = 0.05  # Metres. Smaller steps would add up the jitter of a standing robot.
_LONGEST_STEP = 5.0  # A larger one is odometry being reset.


class Odometer:
    """`metres` is None until odometry has arrived."""

    def __init__(
        self, node: Node, topic: str, on_pose: Callable[[Pose], None] = lambda pose: None
    ) -> None:
        self._on_pose = on_pose
        self.metres: float | None = None
        self._last = (0.0, 0.0)
        node.create_subscription(Odometry, topic, self._on_odometry, qos_profile_sensor_data)

    def _on_odometry(self, message: Odometry) -> None:
        here = (message.pose.pose.position.x, message.pose.pose.position.y)
        step = math.dist(here, self._last)
        if not math.isfinite(step):
            return
        with contextlib.suppress(InputError):
            self._on_pose(pose_from_ros(message.pose.pose))
        if self.metres is None:
            self.metres, self._last = 0.0, here
        elif step >= _SHORTEST_STEP:
            self.metres += step if step <= _LONGEST_STEP else 0.0
            self._last = here
