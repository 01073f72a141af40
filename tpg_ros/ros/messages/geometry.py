"""Poses to and from geometry_msgs."""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import PoseStamped, Quaternion

from tpg_ros.errors import InputError
from tpg_ros.mission import Pose
from tpg_ros.mission.location import yaw_of_quaternion


def pose_to_ros(pose: Pose, frame: str) -> PoseStamped:
    """A pose with no heading gets an all-zero orientation."""
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = float(pose.x), float(pose.y)
    if pose.yaw is None:
        message.pose.orientation.w = 0.0
    else:
        message.pose.orientation = Quaternion(z=math.sin(pose.yaw / 2), w=math.cos(pose.yaw / 2))
    return message


def pose_from_ros(message: Any) -> Pose:
    """Read a `geometry_msgs/Pose`."""
    return Pose(message.position.x, message.position.y, yaw_from_ros(message.orientation))


def yaw_from_ros(orientation: Quaternion) -> float | None:
    x, y, z, w = orientation.x, orientation.y, orientation.z, orientation.w
    if not all(map(math.isfinite, (x, y, z, w))):
        raise InputError("the orientation holds NaN or infinity")
    if not any((x, y, z, w)):
        return None
    return yaw_of_quaternion(w, x, y, z)


def compose(frame: Pose, pose: Pose) -> Pose:
    """Express `pose`, given in a frame that lies at `frame`, in that frame's parent."""
    turn = frame.yaw or 0.0
    return Pose(
        frame.x + pose.x * math.cos(turn) - pose.y * math.sin(turn),
        frame.y + pose.x * math.sin(turn) + pose.y * math.cos(turn),
        None if pose.yaw is None else math.remainder(pose.yaw + turn, math.tau),
    )


def relative(frame: Pose, pose: Pose) -> Pose:
    """The reverse of `compose`: express `pose` in a frame that lies at `frame`."""
    shifted = Pose(pose.x - frame.x, pose.y - frame.y, pose.yaw)
    return compose(Pose(0.0, 0.0, -(frame.yaw or 0.0)), shifted)


def frame_of(message: Any) -> str:
    return str(message.header.frame_id).lstrip("/")
