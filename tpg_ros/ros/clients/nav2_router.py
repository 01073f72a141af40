"""Nav2's route server as a `PathPlanner`."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import nav2_msgs.action as nav2
import numpy as np

from tpg_ros.errors import (
    PlannerAbsentError,
    PlannerInactiveError,
    PlannerSilentError,
    TripSourceError,
)
from tpg_ros.files.text import quoted
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.action_caller import ActionCaller, Answer, ClientNode, Ending
from tpg_ros.ros.messages.geometry import frame_of, pose_to_ros
from tpg_ros.ros.parameters import Parameters
from tpg_ros.trips import Monitor, Trip
from tpg_ros.trips.graph_trips import GraphTrips

_NO_ROUTE = 405
_FAULTS = {
    401: "it cannot transform the poses; set map_frame to its route_frame",
    402: "it has no graph; set its graph_filepath",
    403: "its graph has no nodes",
    404: "its search has run out of time; raise its max_iterations",
}
_ATTEMPTS = 3
_CANCEL_SECONDS = 0.2
_SAME_NODE = 0.05  # Metres.


class Nav2Router:
    """The server names the nodes. `lanes`, the site's own graph, adds the stretches to them."""

    tolerance = 0.0

    def __init__(
        self,
        client_node: ClientNode,
        parameters: Parameters,
        wait_for_turn: Callable[[Monitor], None],
    ) -> None:
        if not hasattr(nav2, "ComputeRoute"):
            raise PlannerAbsentError("this Nav2 has no route server; set cost_source to map")
        self.action = ActionCaller(client_node, nav2.ComputeRoute, parameters.route_action)
        self.name = self.action.name
        self.lanes: GraphTrips | None = None
        self._parameters, self._wait_for_turn = parameters, wait_for_turn

    def trip(self, start: Pose, goal: Pose, monitor: Monitor) -> Trip:
        """A goal that is aborted with no code was pre-empted, or on Humble has no route."""
        for attempt in range(_ATTEMPTS):
            time.sleep(0.1 * attempt)
            answer = self._ask(start, goal, monitor)
            code = getattr(answer.result, "error_code", None)
            if answer.ending is Ending.SUCCEEDED and self._is_on_our_graph(answer.result.route):
                return self._read(answer.result.route, start, goal)
            if answer.ending is Ending.ABSENT:
                raise PlannerAbsentError(f"no route server offers {self.name}; start it")
            if code == _NO_ROUTE:
                break
            if code:
                raise TripSourceError(f"{self.name} fails: {_FAULTS.get(code, 'see its log')}")
        if answer.ending is Ending.ABORTED and code != 0:
            return Trip.failed("Nav2's route server finds no lanes that lead there")
        raise self._failure(answer)

    def _ask(self, start: Pose, goal: Pose, monitor: Monitor) -> Answer:
        parameters = self._parameters
        ends = {"start": start._replace(yaw=0.0), "goal": goal._replace(yaw=0.0)}
        poses = {name: pose_to_ros(pose, parameters.map_frame) for name, pose in ends.items()}
        answer = self.action.call(
            nav2.ComputeRoute.Goal(use_start=True, use_poses=True, **poses),
            timeout=parameters.planner_timeout,
            discovery_timeout=parameters.discovery_timeout,
            cancel_timeout=_CANCEL_SECONDS,
            interrupted=lambda: monitor.cancelled() or monitor.time_left <= 0,
            before_sending=lambda: self._wait_for_turn(monitor),
        )
        monitor.planner_queries += 1
        if answer.gave_up:
            monitor.check()
        return answer

    def _is_on_our_graph(self, route: Any) -> bool:
        assert self.lanes is not None
        points = self.lanes.graph.points
        gaps = (np.abs(points - node).sum(axis=1).min() for node in _nodes_of(route))
        return bool(route.nodes) and max(gaps) <= _SAME_NODE

    def _read(self, route: Any, start: Pose, goal: Pose) -> Trip:
        assert self.lanes is not None
        if frame_of(route) not in ("", self._parameters.map_frame):
            raise TripSourceError(
                f"Nav2 routes in {quoted(frame_of(route))}; set map_frame to that"
            )
        return self.lanes.trip_through(start, _nodes_of(route), goal)

    def _failure(self, answer: Answer) -> TripSourceError:
        if answer.ending is Ending.SUCCEEDED:
            return TripSourceError(
                f"{self.name} has another graph than the site; give both the same"
            )
        if answer.ending is Ending.REJECTED:
            return PlannerInactiveError(f"{self.name} rejects goals; activate the route server")
        return PlannerSilentError(f"{self.name} {answer.ending.value}; see the route server's log")


def _nodes_of(route: Any) -> np.ndarray:
    return np.array([(node.position.x, node.position.y) for node in route.nodes], dtype=float)
