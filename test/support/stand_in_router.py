"""A stand-in for Nav2's route server.

Behaviour: `graph` is its file; with `inactive` it rejects goals.
"""

import numpy as np
from geometry_msgs.msg import Point
from nav2_msgs.action import ComputeRoute
from nav2_msgs.msg import RouteNode
from rclpy.action import ActionServer, GoalResponse
from scripted import ScriptedNode

from tpg_ros.maps.graph_file import load_graph
from tpg_ros.mission import Pose
from tpg_ros.ros.runtime import run_node
from tpg_ros.trips.graph_trips import GraphTrips

NO_VALID_ROUTE = 405


class StandInRouter(ScriptedNode):
    def __init__(self):
        super().__init__("route_server")
        ActionServer(self, ComputeRoute, "compute_route", self._route, goal_callback=self._admit)

    def _admit(self, request):
        self.read_behaviour()
        return GoalResponse.REJECT if self.behaviour.get("inactive") else GoalResponse.ACCEPT

    def _route(self, goal):
        ends = (end.pose.position for end in (goal.request.start, goal.request.goal))
        lanes, result = GraphTrips(load_graph(self.behaviour["graph"])), ComputeRoute.Result()
        (trip,) = lanes.trips([tuple(Pose(end.x, end.y) for end in ends)])
        self.note("route")
        if not trip.found:
            result.error_code = NO_VALID_ROUTE
            goal.abort()
            return result
        result.route.header.frame_id = "map"
        points = trip.nodes.astype(np.float32).tolist()
        result.route.nodes = [RouteNode(position=Point(x=x, y=y)) for x, y in points]
        goal.succeed()
        return result


if __name__ == "__main__":
    raise SystemExit(run_node(StandInRouter))
