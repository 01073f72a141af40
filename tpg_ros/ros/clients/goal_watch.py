"""Which goals some action servers have, whoever sent them."""

from __future__ import annotations

import functools
import math
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from action_msgs.msg import GoalStatus, GoalStatusArray
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from tpg_ros.ros.clients.server_node import identity_of, status_topic

DRIVE_ACTIONS = "navigate_to_pose navigate_through_poses follow_waypoints follow_gps_waypoints"

_STATUS_QOS = QoSProfile(depth=5, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_LIVE = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING, GoalStatus.STATUS_CANCELING)


class Goal(NamedTuple):
    action: str
    id: bytes


class _Report(NamedTuple):
    is_live: dict[Goal, bool]
    servers: frozenset[bytes]


class GoalWatch:
    """Listens on the thread that spins `node`. Any thread may ask."""

    def __init__(
        self, node: Node, actions: Iterable[str], on_change: Callable[[], object] = lambda: None
    ) -> None:
        self.last_ending = -math.inf  # When a goal was last seen to end, on the steady clock.
        self._node = node
        self._on_change = on_change
        self._reports = {action: _Report({}, frozenset()) for action in actions}
        for action in self._reports:
            node.create_subscription(
                GoalStatusArray,
                status_topic(action),
                functools.partial(self._on_status, action),
                _STATUS_QOS,
            )

    def listed(self) -> list[Goal]:
        """The live goals, and those that ended so lately that their server still lists them."""
        return [goal for report in self._reports.values() for goal in report.is_live]

    def live(self) -> list[Goal]:
        return [
            goal
            for action, report in self._reports.items()
            for goal, is_live in report.is_live.items()
            if is_live and self._still_stands(action, report)
        ]

    def _still_stands(self, action: str, report: _Report) -> bool:
        """A server that is killed never ends its goals, and its successor says nothing of them."""
        servers = identity_of(self._node, action)
        return bool(servers) and (servers <= report.servers or not report.servers)

    def _on_status(self, action: str, message: Any) -> None:
        is_live = {
            Goal(action, bytes(entry.goal_info.goal_id.uuid)): entry.status in _LIVE
            for entry in message.status_list
        }
        before = self._reports[action].is_live
        if any(was_live and not is_live.get(goal) for goal, was_live in before.items()):
            self.last_ending = time.monotonic()
        self._reports[action] = _Report(is_live, identity_of(self._node, action))
        self._on_change()
