"""Keep our queries away from a planner server that a driving robot is using."""

from __future__ import annotations

import time

from rclpy.node import Node

from tpg_ros.errors import RobotDrivingError
from tpg_ros.ros.clients.action_caller import ClientNode, action_name
from tpg_ros.ros.clients.goal_watch import GoalWatch
from tpg_ros.ros.clients.server_node import status_topic
from tpg_ros.ros.parameters import Parameters
from tpg_ros.trips import Monitor

_USUAL_ACTION = "compute_path_to_pose"
_QUIET_SECONDS = 0.3  # One drive is often followed at once by the next.
# The navigator's query follows its status within milliseconds, and ours must not come after it. So
# a look that took longer, as when the other thread was reading that very status, is repeated.
_FRESH_SECONDS = 0.001


class StepAside(Exception):  # noqa: N818 - It is no error.
    """The request should let others go first, and begin again once the robot stands."""


class DriveGate:
    """Nav2's planner server runs one goal at a time. A second can abort or hang the navigator."""

    def __init__(self, node: Node, client_node: ClientNode, parameters: Parameters) -> None:
        self.last_call = float("inf")  # With more seconds than this left, a request steps aside.
        self._node = node
        self._client_node = client_node
        self._parameters = parameters
        self._server = action_name(node, parameters.planner_action)
        actions = {action_name(node, name) for name in parameters.drive_actions.split()}
        beside_server = self._server.rpartition("/")[0]
        actions |= {f"{beside_server}/{action.rpartition('/')[2]}" for action in actions}
        self._drives = GoalWatch(node, actions)
        # The executor's thread may lag, so the worker looks for itself before each query.
        self._last_look = GoalWatch(client_node.node, actions)

    @property
    def is_shared(self) -> bool:
        """Under any name but the usual one, a server is shared if it has another client."""
        if self._parameters.own_planner:
            return False
        is_usual = self._server == self._node.resolve_topic_name(_USUAL_ACTION, only_expand=True)
        return is_usual or bool(self._node.count_subscribers(status_topic(self._server)))

    @property
    def is_driving(self) -> bool:
        return bool(self._drives.live()) and self.is_shared

    @property
    def is_open(self) -> bool:
        is_quiet = time.monotonic() > self._drives.last_ending + _QUIET_SECONDS
        return not self.is_shared or (is_quiet and not self._drives.live())

    def pass_through(self, monitor: Monitor) -> None:
        """Return only when a query may be sent. This runs on the worker thread."""
        patience = _FRESH_SECONDS
        while self.is_shared:
            is_open, looked = self.is_open, time.monotonic()
            self._client_node.catch_up()
            if is_open and not self._last_look.live():
                if time.monotonic() < looked + patience:
                    return
                patience *= 1.2  # A slow computer may never be so quick.
                continue
            monitor.check_cancelled()
            if monitor.time_left <= 0:
                raise self.refusal()
            if self.is_driving and monitor.time_left > self.last_call:
                raise StepAside
            time.sleep(0.01)

    def refusal(self) -> RobotDrivingError:
        return RobotDrivingError(
            "the robot was driving until the deadline, and a query to its planner server could "
            "hang the navigator; plan while it stands, raise deadline, or launch with "
            "own_planner:=true"
        )
