"""A node that tells the localiser where the robot was spawned, and ends once it has listened."""

from __future__ import annotations

import math

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.clock import Clock, ClockType

from tpg_ros.errors import RobotStateError
from tpg_ros.mission import Pose
from tpg_ros.mission.location import MAX_COORDINATE
from tpg_ros.ros.clients.robot_state import ROBOT_STATE_PARAMETERS, RobotState
from tpg_ros.ros.messages.geometry import pose_to_ros
from tpg_ros.ros.parameters import Parameter, Parameters
from tpg_ros.ros.runtime import WorkerNode, run_node

_SPAWN = [
    Parameter(axis, 0.0, f"the spawn pose's {axis}", -MAX_COORDINATE, MAX_COORDINATE)
    for axis in Pose._fields
]
_LOOK_SECONDS = 0.25
_LOOKS_A_SENDING = 4  # AMCL answers with its next scan, and each sending starts it afresh.
_TOLERANCE = 0.3  # Metres, and radians.
_VARIANCE = 0.05**2


class InitialPose(WorkerNode):
    def __init__(self) -> None:
        super().__init__("initial_pose")
        values = Parameters(self, (*_SPAWN, *ROBOT_STATE_PARAMETERS))
        self._spawn = Pose(values.x, values.y, values.yaw)
        self._state = RobotState(self, values)
        self._publisher = self.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
        self._message = PoseWithCovarianceStamped()
        self._message.header.frame_id = values.map_frame
        self._message.pose.pose = pose_to_ros(self._spawn, values.map_frame).pose
        for diagonal in (0, 7, 35):  # x, y and yaw.
            self._message.pose.covariance[diagonal] = _VARIANCE
        self._looks = 0
        self.create_timer(_LOOK_SECONDS, self._look, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _look(self) -> None:
        if self.stopping:
            return
        if not (lack := self._lack()):
            self.get_logger().info(f"the localiser has taken the pose {self._spawn}")
            self.stopping = True
            return
        if self._looks % _LOOKS_A_SENDING == 0:
            self._publisher.publish(self._message)
        self._looks += 1
        self.get_logger().warning(lack, skip_first=True, throttle_duration_sec=30)

    def _lack(self) -> str:
        try:
            here = self._state.location().pose
        except RobotStateError:
            if not self._publisher.get_subscription_count():
                return f"no localiser listens on {self._publisher.topic_name} yet"
            return "the localiser has no pose yet; it needs a map, scans and odometry"
        turn = math.remainder((here.yaw or 0.0) - (self._spawn.yaw or 0.0), math.tau)
        is_near = max(here.distance_to(self._spawn), abs(turn)) <= _TOLERANCE
        return "" if is_near else f"the localiser has the robot at {here}, not at {self._spawn}"


def main() -> int:
    return run_node(InitialPose)
