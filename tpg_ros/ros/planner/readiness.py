"""Know whether the planner server's paths can be believed.

Nav2 accepts goals before its costmap is active, and answers them with lines through walls.
"""

from __future__ import annotations

import time
from collections.abc import Callable

from tpg_ros.errors import PlannerInactiveError
from tpg_ros.ros.clients.action_caller import ClientNode
from tpg_ros.ros.clients.nav2_planner import Nav2Planner
from tpg_ros.ros.clients.server_node import publishing_nodes
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.planner.grid_topic import GridTopic
from tpg_ros.trips import Monitor

_ACTIVE = "active"
_POLL_SECONDS = 0.05
_LEAST_PATIENCE = 1.0  # Seconds for the state, however short discovery_timeout is.


class Readiness:
    """Its methods block, and run on the worker thread."""

    def __init__(
        self, client_node: ClientNode, nav2: Nav2Planner, costmap: GridTopic, parameters: Parameters
    ) -> None:
        self._client_node = client_node
        self._nav2 = nav2
        self._costmap = costmap
        self._parameters = parameters

    def insist(self, monitor: Monitor) -> frozenset[bytes]:
        """Wait a little for the server to be active. Return what tells it from its successor."""
        nav2, timeout = self._nav2, self._parameters.discovery_timeout
        give_up = time.monotonic() + max(timeout, _LEAST_PATIENCE)

        def is_found() -> bool:
            return nav2.action.is_ready() and bool(nav2.server.name)

        self._client_node.spin_until(lambda: is_found() or monitor.cancelled(), timeout)
        monitor.check_cancelled()
        if not nav2.action.is_ready():
            raise nav2.absent()
        identity = nav2.server.identity
        while fault := self._fault(give_up - time.monotonic(), monitor.cancelled):
            monitor.check_cancelled()
            if time.monotonic() + _POLL_SECONDS > give_up or monitor.time_left <= 0:
                raise PlannerInactiveError(
                    f"the planner server of {nav2.action.name} {fault}; set the robot's initial "
                    "pose, for which Nav2's activation waits, and see the lifecycle manager's log"
                )
            time.sleep(_POLL_SECONDS)
            identity = nav2.server.identity
        return identity

    def _fault(self, timeout: float, stop: Callable[[], bool]) -> str:
        server = self._nav2.server
        if server.is_managed:
            state = server.state(max(timeout, _LEAST_PATIENCE), stop)
            if not state:
                return "does not tell its state, so it is still activating, or has died"
            return "" if state == _ACTIVE else f"is {state}, not active"
        # With no state to go by, the sign of an active server is the costmap that it offers.
        owners = {server.name, f"{server.name.rpartition('/')[0]}/global_costmap/global_costmap"}
        offers = owners.intersection(publishing_nodes(self._client_node.node, self._costmap.name))
        return "has published no costmap" if offers and not self._costmap.has_spoken else ""
