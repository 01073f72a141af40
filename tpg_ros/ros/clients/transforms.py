"""The robot's pose, and other frames, from TF."""

from __future__ import annotations

import math
import time
from typing import Any

from rclpy.node import Node
from rclpy.time import Time

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Pose
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.messages.geometry import compose, yaw_from_ros
from tpg_ros.ros.parameters import Parameters

try:
    import tf2_ros
except ImportError:
    tf2_ros = None

_WATCH_SECONDS = 1.0  # For which a stamp is watched, to tell a dead source from another clock.
_OTHER_CLOCK = 3600.0  # Seconds. An age beyond it is more likely a clock of another kind.


class Transforms:
    """Listens on the executor's thread. Any thread may ask."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self.has_had_robot = False
        self._node = node
        self._parameters = parameters
        self._stamp = 0  # The latest of the robot's.
        self._looked_at = self._advanced_at = -math.inf
        self._buffer = None
        if tf2_ros is not None:
            self._buffer = tf2_ros.Buffer()
            self._listener = tf2_ros.TransformListener(self._buffer, node)
            # After a reset, the buffer would refuse each new transform as too old.
            running_clock(node).on_reset.append(self._buffer.clear)

    def to_map_frame(self, pose: Pose, frame: str) -> Pose:
        map_frame = self._parameters.map_frame
        if frame in ("", map_frame):
            return pose
        if (transform := self._lookup(frame)) is None:
            lack = "TF does not join them" if self._buffer else "tf2_ros is not installed"
            raise InputError(f"the frame {quoted(frame)} is not {quoted(map_frame)}, and {lack}")
        return compose(_planar(transform), pose)

    def robot(self) -> Pose | None:
        """None if TF has never known the robot. Raises `InputError` if what it knows is stale."""
        timeout = self._parameters.pose_timeout
        is_first_look = time.monotonic() > self._looked_at + timeout
        give_up = time.monotonic() + _WATCH_SECONDS * is_first_look
        while (transform := self._lookup(self._parameters.robot_frame)) is not None:
            self.has_had_robot = True
            age = self._note(Time.from_msg(transform.header.stamp).nanoseconds)
            if abs(age) <= timeout or time.monotonic() <= self._advanced_at + timeout:
                return _planar(transform)
            if time.monotonic() > give_up:
                clocks = ", that use_sim_time is as Nav2's, and that the clocks agree"
                raise InputError(
                    f"the transform from TF is stale: {abs(age):.1f} s old; check the localiser"
                    + clocks * (not 0 < age < _OTHER_CLOCK)
                )
            time.sleep(0.05)
        if self.has_had_robot:
            raise InputError("the transform from TF is stale: it has stopped; check the localiser")
        return None

    def _note(self, stamp: int) -> float:
        """Keep track of whether the stamps advance, and return this one's age."""
        now = time.monotonic()
        if stamp != self._stamp and now <= self._looked_at + self._parameters.pose_timeout:
            self._advanced_at = self._looked_at
        self._stamp, self._looked_at = stamp, now
        return float(self._node.get_clock().now().nanoseconds - stamp) / 1e9 if stamp else 0.0

    def _lookup(self, frame: str) -> Any:
        if self._buffer is None:
            return None
        try:
            return self._buffer.lookup_transform(self._parameters.map_frame, frame, Time())
        except tf2_ros.ExtrapolationException as error:
            # The frames are joined, but one link has fallen out of the buffer.
            raise InputError(
                f"the transform of {quoted(frame)} from TF is stale; check the localiser ({error})"
            ) from None
        except tf2_ros.TransformException:
            return None


def _planar(stamped: Any) -> Pose:
    shift = stamped.transform.translation
    return Pose(shift.x, shift.y, yaw_from_ros(stamped.transform.rotation))
