"""A stand-in for Nav2's planner server. test/ros/contract holds it to the real one's habits.

Behaviour, all optional; places are [x, y]:
    map         a map file, to plan on; `boxes` of [x, y, side] may stand on it
    costmap     publish that map's costmap while active
    recorded    a file of lengths recorded from Nav2, to replay
    stretch     with neither map nor record, each length is the straight line times this
    delay       seconds for each path
    activating  accept goals, answer with straight lines, and do not tell the state
    inactive    reject goals
    error       abort each goal with this code
    one_way     pairs of places with no path from the first to the second
    blocked     places with no path in or out
    short       places that each path misses by 0.4 m
    faults      by goal number, or "all": reject, silent, preempt or wrong_path
    hangs_at    places to which a goal gets no answer
    few_iterations      SmacHybrid runs out of iterations before it runs out of time
And only when it starts:
    plugins     the ids of PLUGINS that are loaded (GridBased)
    max_planning_time   of SmacHybrid (5)
    unmanaged   it is no lifecycle node
"""

import functools
import json
import math
import time
from pathlib import Path

import nav2_paths
import numpy as np
from geometry_msgs.msg import PoseStamped
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav2_msgs.action import ComputePathToPose
from nav2_paths import INVALID_PLANNER, NO_VALID_PATH, TIMEOUT, NoPathError
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from scripted import ScriptedNode

from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.messages.geometry import pose_from_ros
from tpg_ros.ros.runtime import run_node

PLUGINS = {
    "GridBased": "nav2_navfn_planner::NavfnPlanner",
    "ThetaStar": "nav2_theta_star_planner::ThetaStarPlanner",
    "SmacHybrid": "nav2_smac_planner::SmacPlannerHybrid",
}
ROBOT = [-7.0, -7.0]  # Where paths begin without use_start.
GOAL_OCCUPIED = 206


class StandInPlanner(ScriptedNode):
    def __init__(self):
        super().__init__("planner_server")
        self._goals = 0
        self._running = self._costmap = self._shown = None
        self.read_behaviour()
        self._plugins = self.behaviour.get("plugins", ["GridBased"])
        self.declare_parameter("planner_plugins", self._plugins)
        for name in self._plugins:
            self.declare_parameter(f"{name}.plugin", PLUGINS[name])
        self._most_seconds = float(self.behaviour.get("max_planning_time", 5))
        self.declare_parameter("SmacHybrid.max_planning_time", self._most_seconds)
        group = ReentrantCallbackGroup()
        if not self.behaviour.get("unmanaged"):
            self.create_service(GetState, "~/get_state", self._tell_state, callback_group=group)
        self._refresh()
        self._server = ActionServer(
            self,
            ComputePathToPose,
            "compute_path_to_pose",
            self._execute,
            goal_callback=self._admit,
            cancel_callback=lambda goal: CancelResponse.ACCEPT,
            callback_group=group,
            result_timeout=10,
        )
        self.create_timer(0.2, self._refresh)

    def _refresh(self):
        if self.read_behaviour():
            self._goals = 0
        behaviour = self.behaviour
        if behaviour.get("costmap"):
            self._costmap = self._costmap or self.create_publisher(
                OccupancyGrid, "global_costmap/costmap", LATCHED
            )
            boxes = tuple(map(tuple, behaviour.get("boxes", ())))
            is_active = not (behaviour.get("activating") or behaviour.get("inactive"))
            if is_active and self._shown != boxes:
                self._costmap.publish(_published(nav2_paths.trips_on(behaviour["map"], boxes)))
                self._shown = boxes

    async def _tell_state(self, request, reply):
        self._refresh()
        if self.behaviour.get("activating"):
            await self.until(lambda: self.stopping or not self.behaviour.get("activating"))
        label = "inactive" if self.behaviour.get("inactive") else "active"
        reply.current_state = State(
            id=getattr(State, f"PRIMARY_STATE_{label.upper()}"), label=label
        )
        return reply

    def _fault(self):
        faults = self.behaviour.get("faults", {})
        return faults.get(str(self._goals), faults.get("all"))

    def _admit(self, request):
        self._refresh()
        self._goals += 1
        refuses = self.behaviour.get("inactive") or self._fault() == "reject"
        return GoalResponse.REJECT if refuses else GoalResponse.ACCEPT

    async def _execute(self, goal):
        request, fault, result = goal.request, self._fault(), ComputePathToPose.Result()
        start = _place(request.start) if request.use_start else ROBOT
        end = _place(request.goal)
        yaws = [pose_from_ros(stamped.pose).yaw or 0.0 for stamped in (request.start, request.goal)]
        self.note("query", start=start, goal=end, yaws=yaws, overlaps=self._running is not None)
        if fault == "silent" or (start != end and end in self.behaviour.get("hangs_at", [])):
            await Future()
        # As in Nav2: a new goal aborts the running one, and then gets that one's path.
        if self._running is not None:
            start, end = self._running[1:]
        if fault == "wrong_path":
            start, end = ROBOT, [ROBOT[0] + 3, ROBOT[1]]
        mine = self._running = (goal, start, end)
        code, path = await self.result_of(self.worker.submit(self._plan, request, start, end, yaws))
        pre_empted = self._running is not mine
        if not pre_empted:
            self._running = None
        if goal.is_cancel_requested:
            goal.canceled()
        elif pre_empted or fault == "preempt" or code:
            if hasattr(result, "error_code"):
                result.error_code = 0 if pre_empted else code
            goal.abort()
        else:
            result.path.header.frame_id = "map"
            result.path.poses = [_stamped(point) for point in path]
            goal.succeed()
        return result

    def _plan(self, request, start, end, yaws):
        time.sleep(self.behaviour.get("delay", 0))
        plugin = request.planner_id or (self._plugins[0] if len(self._plugins) == 1 else "")
        if plugin not in self._plugins:
            return INVALID_PLANNER, []
        try:
            return self.behaviour.get("error", 0), self._path(plugin, start, end, yaws)
        except NoPathError as error:
            if plugin == "SmacHybrid" and error.code == NO_VALID_PATH:
                if self.behaviour.get("few_iterations"):
                    return TIMEOUT, []
                time.sleep(self._most_seconds)
            return error.code, []

    def _path(self, plugin, start, end, yaws):
        behaviour = self.behaviour
        if start == end:
            return [end]
        if behaviour.get("activating"):
            return [start, end]
        blocked = behaviour.get("blocked", [])
        if start in blocked or end in blocked or [start, end] in behaviour.get("one_way", []):
            raise NoPathError(NO_VALID_PATH)
        if end in behaviour.get("short", []):
            end = [end[0] - 0.4, end[1]]
        if "map" in behaviour:
            path = nav2_paths.navfn_path(behaviour, start, end)
            if plugin == "ThetaStar" and math.dist(path[-1], end) > 1e-3:
                raise NoPathError(GOAL_OCCUPIED)
        else:
            path = _bent(start, end, behaviour.get("stretch", 1.25))
        if "recorded" in behaviour:
            length = _recorded(behaviour["recorded"])[(*start, *end)]
            walls = "map" in behaviour and nav2_paths.trips_on(
                behaviour["map"], (), hugs_walls=True
            )
            return nav2_paths.with_length(path, length, walls.costmap if walls else None)
        if plugin == "SmacHybrid":
            length = nav2_paths.length_of(path) + nav2_paths.turning(path, *yaws)
            return nav2_paths.with_length(path, length)
        return path


def _bent(start, end, stretch):
    """Two straight pieces."""
    start, end = np.array(start), np.array(end)
    sideways = np.array([start[1] - end[1], end[0] - start[0]]) * math.sqrt(stretch**2 - 1) / 2
    return np.array([start, (start + end) / 2 + sideways, end])


def _published(trips):
    costmap = trips.costmap
    costs = costmap.cells.astype(int)
    special = [costs == 0, costs == 253, costs == 254, costs == 255]
    cells = np.select(special, [0, 99, 100, -1], 1 + 97 * (costs - 1) // 251)
    message = OccupancyGrid(data=cells.ravel().tolist())
    message.header.frame_id = "map"
    info = message.info
    info.height, info.width, info.resolution = *cells.shape, costmap.resolution
    info.origin.position.x, info.origin.position.y = map(float, costmap.origin)
    return message


@functools.cache
def _recorded(file):
    record = json.loads(Path(file).read_text())
    return {
        (*start, *end): length
        for start, row in zip(record["places"], record["lengths"], strict=True)
        for end, length in zip(record["places"], row, strict=True)
    }


def _place(stamped):
    return [stamped.pose.position.x, stamped.pose.position.y]


def _stamped(point):
    pose = PoseStamped()
    pose.pose.position.x, pose.pose.position.y = map(float, point)
    return pose


if __name__ == "__main__":
    raise SystemExit(run_node(StandInPlanner))
